using System.Runtime.CompilerServices;

namespace StreamNet.Sky.RadiativeTransfer;

/// <summary>
/// The diffuse light in plane-parallel layers over a Lambertian ground, by doubling and adding, as far as the streams resolve it.
/// It allocates nothing after construction, and is for one thread.
/// </summary>
internal sealed class DiffuseField
{
    private readonly ViewGeometry geometry;
    private readonly StreamBasis basis;
    private readonly int[] rowOfView;

    // By mode, then by Stokes parameter, then by view.
    private readonly double[] harmonics;

    // For light that comes in at the top of each layer: what goes down under it, and what it and all below reflect. Last is the ground.
    private readonly double[][] downwards, reflections;
    private double[] diffuse, next;

    public DiffuseField(ViewGeometry geometry, int layerCount, Resolution resolution)
    {
        if (resolution.Streams is < 4 or > 96 || resolution.Streams % 2 != 0)
        {
            throw new ArgumentOutOfRangeException(nameof(resolution), resolution, "The number of streams must be even, from 4 to 96.");
        }

        double[] cosines = [.. geometry.Cosines.Select(Math.Abs).Distinct()];
        (this.geometry, basis) = (geometry, new StreamBasis(resolution, geometry.SunCosine, cosines));
        rowOfView = Array.ConvertAll(
            geometry.Cosines, cosine => basis.Algebra.Streams + (basis.Stokes * Array.IndexOf(cosines, Math.Abs(cosine))));
        Layers = [.. Enumerable.Range(0, layerCount).Select(_ => new DoubledLayer(basis))];
        harmonics = new double[basis.Modes * basis.Stokes * rowOfView.Length];
        for (int m = 0, at = 0; m < basis.Modes; m++)
        {
            for (int stokes = 0; stokes < basis.Stokes; stokes++)
            {
                foreach (View view in geometry.Views)
                {
                    // U is odd in azimuth, and a reflection holds it with its sign reversed.
                    double turns = m * view.AzimuthDeg / 180;
                    harmonics[at++] = (m == 0 ? 1 : 2) * (stokes < 2 ? double.CosPi(turns) : Math.Sign(view.Cosine) * double.SinPi(turns));
                }
            }
        }

        downwards = [.. Layers.Select(_ => basis.Algebra.NewMatrix())];
        reflections = [.. Enumerable.Range(0, layerCount + 1).Select(_ => basis.Algebra.NewMatrix())];
        (diffuse, next) = (new double[basis.RowCosines.Length], new double[basis.RowCosines.Length]);
    }

    public DoubledLayer[] Layers { get; }

    /// <summary>Gives the radiance along each view, in 1/sr, for unit irradiance across the sun's beam at the top.</summary>
    /// <param name="optics">The layers, from the top down.</param>
    /// <param name="albedo">The ground's albedo.</param>
    /// <param name="level">The number of layers above the observer.</param>
    /// <param name="radiance">The result. With polarization it may be three times as long, for Q and then U.</param>
    /// <param name="nearby">For a finite difference: keeps the last solution's number of doublings, so that their errors cancel.</param>
    public void Solve(OpticalLayer[] optics, double albedo, int level, Span<double> radiance, bool nearby = false)
    {
        for (int k = 0; k < Layers.Length; k++)
        {
            Layers[k].Set(optics[k], nearby);
        }

        radiance.Clear();
        for (int m = 0; m < basis.Modes; m++)
        {
            if (m < 2)
            {
                basis.ReflectFromGround(m == 0 ? albedo : 0, reflections[^1]);
            }

            for (int k = Layers.Length - 1; k >= 0; k--)
            {
                Layers[k].Cover(m, m > 0 && k == Layers.Length - 1 ? null : reflections[k + 1], downwards[k], reflections[k]);
            }

            double sun = Descend(level);
            for (int stokes = 0, at = 0; at < radiance.Length; stokes++)
            {
                for (int view = 0; view < rowOfView.Length; view++, at++)
                {
                    int row = rowOfView[view] + stokes;
                    double amplitude = geometry.Cosines[view] > 0 ? diffuse[row] : Apply(reflections[level], row, sun);
                    radiance[at] += amplitude * harmonics[(m * basis.Stokes * rowOfView.Length) + at];
                }
            }
        }
    }

    /// <summary>Carries the diffuse light down to a level, and gives what is left of the beam there.</summary>
    private double Descend(int level)
    {
        double sun = 1;
        Array.Clear(diffuse);
        for (int k = 0; k < level; k++)
        {
            for (int row = 0; row < next.Length; row++)
            {
                next[row] = (Layers[k].Direct(row) * diffuse[row]) + Apply(downwards[k], row, sun);
            }

            (diffuse, next) = (next, diffuse);
            sun *= Layers[k].SunDirect;
        }

        return sun;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Apply(double[] matrix, int row, double sun)
    {
        (int streams, int rows) = (basis.Algebra.Streams, basis.Algebra.Rows);
        double sum = matrix[(streams * rows) + row] * sun;
        for (int column = 0; column < streams; column++)
        {
            sum += matrix[(column * rows) + row] * diffuse[column];
        }

        return sum;
    }
}
