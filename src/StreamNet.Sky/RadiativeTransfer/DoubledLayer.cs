using static StreamNet.Sky.RadiativeTransfer.StreamAlgebra;

namespace StreamNet.Sky.RadiativeTransfer;

/// <summary>
/// The diffuse reflection and transmission of a homogeneous layer, by doubling a very thin one. The forward peak that the streams cannot
/// resolve is counted as not scattered (delta-M). Doubling has no eigenvalues, so neither conservative scattering nor a view at the
/// sun's own zenith angle is a special case.
/// </summary>
internal sealed class DoubledLayer
{
    /// <summary>The slant depth of the first layer along the flattest direction. The start is of second order in it.</summary>
    private const double ThinSlantDepth = 0.25;

    /// <summary>Reflections back and forth are summed until what is left out is about the square of this.</summary>
    private const double NegligibleEcho = 1e-3;

    private readonly StreamBasis basis;
    private readonly StreamAlgebra algebra;
    private readonly double[][] reflections, transmissions;
    private readonly double[] rowDirect, columnDirect, thinRowDirect, thinColumnDirect, halfDirect;
    private readonly double[] zero, up, down, thinMoments;
    private double[] echo, spare;
    private int scatteringModes, doublings;

    public DoubledLayer(StreamBasis basis)
    {
        (this.basis, algebra) = (basis, basis.Algebra);
        double[] New() => basis.Algebra.NewMatrix();
        reflections = [.. Enumerable.Range(0, basis.Modes).Select(_ => New())];
        transmissions = [.. Enumerable.Range(0, basis.Modes).Select(_ => New())];
        (rowDirect, columnDirect, thinRowDirect, thinColumnDirect, halfDirect) = (New(), New(), New(), New(), New());
        (zero, up, down, echo, spare) = (New(), New(), New(), New(), New());
        Moments = new double[basis.Degrees * (basis.Stokes > 1 ? 4 : 1)];
        thinMoments = new double[Moments.Length];
    }

    /// <summary>The optical depth without the peak.</summary>
    public double Depth { get; private set; } = double.NaN;

    /// <summary>The scattering depth in the peak.</summary>
    public double Peak { get; private set; }

    /// <summary>The moments without the peak, as <see cref="StreamBasis.Scatter"/> takes them.</summary>
    public double[] Moments { get; }

    /// <summary>The direct transmission along a row's direction.</summary>
    public double Direct(int row) => rowDirect[row];

    public double SunDirect => columnDirect[algebra.Streams * algebra.Rows];

    /// <summary>Solves the layer, unless it is the one that was solved last.</summary>
    public void Set(OpticalLayer layer, bool nearby)
    {
        Peak = Math.Max(0, layer.Moments[basis.Degrees]);
        bool same = Depth == layer.Extinction - Peak;
        (Depth, scatteringModes) = (layer.Extinction - Peak, 0);
        for (int series = 0, at = 0; at < Moments.Length; series++)
        {
            // The peak leaves polarization as it is, so it has a part in the three alphas and none in beta1.
            double[] moments = layer.Series[series];
            for (int l = 0; l < basis.Degrees; l++, at++)
            {
                double moment = moments[l] - (series == 0 || (series < 3 && l >= 2) ? Peak : 0);
                same &= Moments[at] == moment;
                Moments[at] = moment;
                scatteringModes = moment == 0 ? scatteringModes : Math.Clamp(l + 1, scatteringModes, basis.Modes);
            }
        }

        if (!nearby)
        {
            int needed = Depth > 0 ? Math.Clamp(Math.ILogB(Depth / (ThinSlantDepth * basis.LeastCosine)) + 1, 0, 40) : 0;
            (same, doublings) = (same && needed == doublings, needed);
        }

        if (!same)
        {
            Solve();
        }
    }

    /// <summary>
    /// Lays this layer on something that reflects as <paramref name="below"/> does, or not at all. For light that comes in at the top,
    /// gives the diffuse light that goes down under the layer and the reflection of the whole.
    /// </summary>
    public void Cover(int m, double[]? below, double[] downward, double[] reflection)
    {
        bool scatters = m < scatteringModes;
        if (below is null)
        {
            (scatters ? transmissions[m] : zero).CopyTo(downward, 0);
            (scatters ? reflections[m] : zero).CopyTo(reflection, 0);
        }
        else if (scatters)
        {
            Join(reflections[m], transmissions[m], below, downward, reflection);
        }
        else
        {
            Array.Clear(downward);
            MultiplyEach(below, rowDirect, reflection);
            MultiplyEach(reflection, columnDirect, reflection);
        }
    }

    private void Solve()
    {
        for (int l = 0; l < Moments.Length; l++)
        {
            thinMoments[l] = Math.ScaleB(Moments[l], -doublings);
        }

        basis.Attenuate(Math.ScaleB(Depth, -doublings - 1), thinRowDirect, thinColumnDirect);
        MultiplyEach(thinRowDirect, thinColumnDirect, halfDirect);
        for (int m = 0; m < scatteringModes; m++)
        {
            (double[] r, double[] t) = (reflections[m], transmissions[m]);
            Start(m, r, t);
            MultiplyEach(thinRowDirect, thinRowDirect, rowDirect);
            MultiplyEach(thinColumnDirect, thinColumnDirect, columnDirect);
            for (int i = 0; i < doublings; i++)
            {
                Join(r, t, r, down, r);
                MultiplyEach(t, columnDirect, up);
                algebra.AddProduct(up, t, down, up);
                AddEach(up, rowDirect, down, t);
                MultiplyEach(rowDirect, rowDirect, rowDirect);
                MultiplyEach(columnDirect, columnDirect, columnDirect);
            }
        }

        basis.Attenuate(Depth, rowDirect, columnDirect);
    }

    /// <summary>Single and double scattering in the thin layer, attenuated as if they happened at its middle.</summary>
    private void Start(int m, double[] r, double[] t)
    {
        (double[] forward, double[] backward) = (down, up);
        basis.Scatter(m, thinMoments, forward, backward);
        algebra.AddProduct(zero, forward, forward, t);
        algebra.AddProduct(t, backward, backward, t);
        algebra.AddProduct(zero, forward, backward, r);
        algebra.AddProduct(r, backward, forward, r);
        for (int i = 0; i < r.Length; i++)
        {
            t[i] = (forward[i] + (0.5 * t[i])) * halfDirect[i];
            r[i] = (backward[i] + (0.5 * r[i])) * halfDirect[i];
        }
    }

    /// <summary>The adding equations. <paramref name="reflection"/> may be <paramref name="r"/>.</summary>
    private void Join(double[] r, double[] t, double[] below, double[] downward, double[] reflection)
    {
        algebra.AddProduct(zero, r, below, echo);
        AddEach(t, echo, columnDirect, up);
        algebra.AddProduct(up, echo, up, downward);

        // 1 / (1 - Q) = (1 + Q)(1 + Q²)(1 + Q⁴)..., which for most layers ends with its first factor.
        for (int squarings = 0; squarings < 30 && !AllWithin(echo, NegligibleEcho / algebra.Streams); squarings++)
        {
            algebra.AddProduct(zero, echo, echo, spare);
            (echo, spare) = (spare, echo);
            downward.CopyTo(up, 0);
            algebra.AddProduct(up, echo, up, downward);
        }

        MultiplyEach(below, columnDirect, up);
        algebra.AddProduct(up, below, downward, up);
        AddEach(r, rowDirect, up, reflection);
        algebra.AddProduct(reflection, t, up, reflection);
    }
}
