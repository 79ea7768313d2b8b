using StreamNet.Sky.Scattering;

namespace StreamNet.Sky.RadiativeTransfer;

/// <summary>How finely a diffuse field is resolved.</summary>
/// <param name="Streams">In both hemispheres together, which is also the number of moments that are used.</param>
/// <param name="Modes">The number of Fourier modes of azimuth; no more than the streams.</param>
/// <param name="IsPolarized">Whether each direction carries the Stokes parameters I, Q and U, or I alone.</param>
internal readonly record struct Resolution(int Streams, int Modes, bool IsPolarized);

/// <summary>The directions of a solution, and the scattering between them in each Fourier mode of azimuth.</summary>
/// <remarks>
/// With polarization each direction has three rows or columns, but the sun only that of I. A layer lit from below scatters as one lit
/// from above with the sign of U reversed. Reflections are held with that reversal, so the adding equations stay those of a scalar.
/// </remarks>
internal sealed class StreamBasis
{
    private readonly double[] weights;
    private readonly double[] zero;

    // By mode: the angular functions of each row over its cosine, and of each column times its weight.
    private readonly double[][] leaving;
    private readonly double[][] entering;
    private readonly double[] forwardFactors;
    private readonly double[] backwardFactors;

    /// <param name="resolution">The resolution.</param>
    /// <param name="sunCosine">The cosine of the solar zenith angle.</param>
    /// <param name="viewCosines">The distinct cosines of the lines of sight, all positive.</param>
    public StreamBasis(Resolution resolution, double sunCosine, double[] viewCosines)
    {
        (Degrees, Modes, Stokes) = (resolution.Streams, resolution.Modes, resolution.IsPolarized ? 3 : 1);
        (double[] nodes, double[] gaussWeights) = Legendre.GaussRule(Degrees / 2);
        double[] cosines = Array.ConvertAll(nodes, node => (node + 1) / 2);
        double[] ForEachStokes(double[] values) => [.. Enumerable.Range(0, Stokes * values.Length).Select(i => values[i / Stokes])];
        Algebra = new StreamAlgebra(Stokes * cosines.Length, Stokes * viewCosines.Length);
        (RowCosines, ColumnCosines) = (ForEachStokes([.. cosines, .. viewCosines]), [.. ForEachStokes(cosines), sunCosine]);
        LeastCosine = Math.Min(RowCosines.Min(), sunCosine);
        weights = [.. ForEachStokes(Array.ConvertAll(gaussWeights, weight => weight / 4)), 1 / (4 * Math.PI)];
        zero = Algebra.NewMatrix();
        (leaving, entering) = (new double[Modes][], new double[Modes][]);
        (forwardFactors, backwardFactors) =
            (new double[Stokes * Degrees * Algebra.Columns], new double[Stokes * Degrees * Algebra.Columns]);
        for (int m = 0; m < Modes; m++)
        {
            Tabulate(m, [.. cosines, .. viewCosines, sunCosine]);
        }
    }

    /// <summary>The number of moments in a series.</summary>
    public int Degrees { get; }

    public int Modes { get; }

    /// <summary>The number of Stokes parameters.</summary>
    public int Stokes { get; }

    public StreamAlgebra Algebra { get; }

    public double[] RowCosines { get; }

    public double[] ColumnCosines { get; }

    public double LeastCosine { get; }

    /// <summary>The light scattered once by a layer, were none of it attenuated.</summary>
    /// <param name="m">The mode.</param>
    /// <param name="moments">As optical depths: the series alpha1 and, with polarization, alpha2, alpha3 and beta1 after it.</param>
    /// <param name="forward">The transmission.</param>
    /// <param name="backward">The reflection.</param>
    public void Scatter(int m, ReadOnlySpan<double> moments, double[] forward, double[] backward)
    {
        int count = Stokes * (Degrees - m);
        double[] functions = entering[m];
        for (int column = 0, at = 0; column < ColumnCosines.Length; column++)
        {
            double parity = 1;
            for (int l = m; l < Degrees; l++, at += Stokes, parity = -parity)
            {
                double i = moments[l] * functions[at];
                if (Stokes > 1)
                {
                    (double alpha2, double alpha3, double beta1) =
                        (moments[Degrees + l], moments[(2 * Degrees) + l], moments[(3 * Degrees) + l]);
                    (double q, double u) = ((beta1 * functions[at]) + (alpha2 * functions[at + 1]), alpha3 * functions[at + 2]);
                    i += beta1 * functions[at + 1];
                    (forwardFactors[at + 1], backwardFactors[at + 1]) = (q, parity * q);
                    (forwardFactors[at + 2], backwardFactors[at + 2]) = (u, -parity * u);
                }

                (forwardFactors[at], backwardFactors[at]) = (i, parity * i);
            }
        }

        Array.Clear(forwardFactors, ColumnCosines.Length * count, (Algebra.Columns - ColumnCosines.Length) * count);
        Array.Clear(backwardFactors, ColumnCosines.Length * count, (Algebra.Columns - ColumnCosines.Length) * count);
        Algebra.AddProduct(zero, leaving[m], forwardFactors, count, count, forward);
        Algebra.AddProduct(zero, leaving[m], backwardFactors, count, count, backward);
    }

    /// <summary>
    /// The direct transmission of an optical depth along each row's direction, and along each column's, as whole matrices.
    /// </summary>
    public void Attenuate(double depth, double[] byRow, double[] byColumn)
    {
        for (int row = 0; row < RowCosines.Length; row++)
        {
            byRow[row] = row % Stokes == 0 ? Math.Exp(-depth / RowCosines[row]) : byRow[row - 1];
        }

        for (int column = 0; column < ColumnCosines.Length; column++)
        {
            double direct = column < Algebra.Streams ? byRow[column] : Math.Exp(-depth / ColumnCosines[column]);
            byColumn.AsSpan(column * Algebra.Rows, Algebra.Rows).Fill(direct);
            byRow.AsSpan(0, Algebra.Rows).CopyTo(byRow.AsSpan(column * Algebra.Rows));
        }
    }

    /// <summary>The reflection of a Lambertian ground, which is all in mode 0, and unpolarized.</summary>
    public void ReflectFromGround(double albedo, double[] reflection)
    {
        for (int column = 0; column < ColumnCosines.Length; column += Stokes)
        {
            for (int row = 0; row < RowCosines.Length; row += Stokes)
            {
                reflection[(column * Algebra.Rows) + row] = 4 * albedo * weights[column] * ColumnCosines[column];
            }
        }
    }

    /// <param name="m">The mode.</param>
    /// <param name="directions">The cosines of the streams, the lines of sight and the sun.</param>
    private void Tabulate(int m, double[] directions)
    {
        double[][] Table(int n) => n == 0 || Stokes > 1 ? Wigner.Table(m, n, directions, Degrees - 1) : [];
        (double[][] plain, double[][] plus, double[][] minus) = (Table(0), Table(2), Table(-2));

        // A symmetric matrix over I, Q and U, in which I stands alone.
        double Function(int l, int direction, int a, int b) =>
            a == 0 || b == 0 ? (a == b ? plain[l][direction] : 0)
            : a == b ? -(plus[l][direction] + minus[l][direction]) / 2
            : (plus[l][direction] - minus[l][direction]) / 2;

        int count = Stokes * (Degrees - m);
        (leaving[m], entering[m]) = (new double[count * Algebra.Rows], new double[count * ColumnCosines.Length]);
        for (int k = 0; k < count; k++)
        {
            (int l, int inner) = (m + (k / Stokes), k % Stokes);
            for (int row = 0; row < RowCosines.Length; row++)
            {
                leaving[m][(k * Algebra.Rows) + row] = Function(l, row / Stokes, row % Stokes, inner) / RowCosines[row];
            }

            for (int column = 0; column < ColumnCosines.Length; column++)
            {
                int direction = column < Algebra.Streams ? column / Stokes : directions.Length - 1;
                entering[m][(column * count) + k] = Function(l, direction, inner, column % Stokes) * ((2 * l) + 1) * weights[column];
            }
        }
    }
}
