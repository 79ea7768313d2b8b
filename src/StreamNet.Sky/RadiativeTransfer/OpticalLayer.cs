using StreamNet.Sky.Scattering;

namespace StreamNet.Sky.RadiativeTransfer;

/// <summary>A homogeneous layer. Everything in it is an optical depth, so that the parts of a mixture simply add.</summary>
internal sealed class OpticalLayer(ViewGeometry geometry, int momentCount = PhaseMoments.Count)
{
    /// <summary>The depolarization factor of air.</summary>
    private const double AirDepolarization = 0.0279;

    /// <summary>The most streams of a solution with polarization.</summary>
    private const int PolarizedDegrees = 32;

    public double Extinction { get; set; }

    /// <summary>The scattering depth times alpha1, alpha2, alpha3 and beta1 of <see cref="MatrixMoments"/>.</summary>
    public double[][] Series { get; } =
        [new double[momentCount], new double[PolarizedDegrees], new double[PolarizedDegrees], new double[PolarizedDegrees]];

    /// <summary>The scattering depth times each Legendre moment of the phase function; the first is the scattering depth.</summary>
    public double[] Moments => Series[0];

    /// <summary>The scattering depth times the whole phase function, in 1/sr, at each view's scattering angle.</summary>
    public double[] Phase { get; } = new double[geometry.Views.Length];

    public void Clear()
    {
        Extinction = 0;
        Array.ForEach(Series, Array.Clear);
        Array.Clear(Phase);
    }

    /// <summary>Empties the layer and puts in an aerosol, given as a row laid out by <see cref="KernelGrid"/>.</summary>
    public void SetParticles(ReadOnlySpan<float> particles)
    {
        Clear();
        Extinction = particles[KernelGrid.ExtinctionColumn];
        PhaseMoments.Of(particles, Moments);
        for (int l = 2; l < KernelGrid.PolarizedMomentCount; l++)
        {
            int column = KernelGrid.PolarizedColumn(l);
            (Series[1][l], Series[2][l], Series[3][l]) = (particles[column], particles[column + 1], particles[column + 2]);
        }

        for (int view = 0; view < Phase.Length; view++)
        {
            Phase[view] = geometry.PhaseStencils[view].Apply(particles[KernelGrid.PhaseColumn..]);
        }
    }

    public void AddAir(double rayleighDepth, double depolarization = AirDepolarization)
    {
        double second = (1 - depolarization) / (5 * (2 + depolarization));
        Extinction += rayleighDepth;
        Moments[0] += rayleighDepth;
        Moments[2] += rayleighDepth * second;
        Series[1][2] += rayleighDepth * second * 6;
        Series[3][2] += rayleighDepth * second * Math.Sqrt(6);
        for (int view = 0; view < Phase.Length; view++)
        {
            ReadOnlySpan<double> series = geometry.Series(view);
            Phase[view] += rayleighDepth * (series[0] + (second * series[2]));
        }
    }
}
