using StreamNet.Sky.Scattering;

namespace StreamNet.Sky.RadiativeTransfer;

/// <summary>
/// The sky as a radiometer on the ground sees it at one wavelength: clean air above, the aerosol and the rest of the air below.
/// Ozone lies above nearly all the scattering and dims sun and sky alike, so it drops out of their ratio.
/// </summary>
internal sealed class SkyModel
{
    private readonly ViewGeometry geometry;
    private readonly double rayleighDepth;
    private readonly RadianceSolver solver;
    private readonly OpticalLayer[] layers;

    public SkyModel(ViewGeometry geometry, double rayleighDepth, int streams, bool polarization, int momentCount = PhaseMoments.Count)
    {
        (this.geometry, this.rayleighDepth) = (geometry, rayleighDepth);
        layers = [new OpticalLayer(geometry, momentCount), new OpticalLayer(geometry, momentCount)];
        solver = new RadianceSolver(geometry, layers.Length, streams, polarization, momentCount);
    }

    /// <summary>Gives R, the sky radiance over the direct irradiance at the ground and the air mass, in 1/sr.</summary>
    /// <param name="particles">The aerosol, as a row laid out by <see cref="KernelGrid"/>.</param>
    /// <param name="airAbove">The share of the air that lies above the aerosol.</param>
    /// <param name="albedo">The ground's albedo.</param>
    /// <param name="relative">The result, for each view.</param>
    /// <param name="nearby">See <see cref="DiffuseField.Solve"/>.</param>
    public void Solve(ReadOnlySpan<float> particles, double airAbove, double albedo, Span<double> relative, bool nearby = false)
    {
        (OpticalLayer upper, OpticalLayer lower) = (layers[0], layers[1]);
        upper.Clear();
        upper.AddAir(airAbove * rayleighDepth);
        lower.SetParticles(particles);
        lower.AddAir((1 - airAbove) * rayleighDepth);
        solver.Solve(layers, albedo, layers.Length, relative, nearby);
        double scale = geometry.SunCosine * Math.Exp((upper.Extinction + lower.Extinction) / geometry.SunCosine);
        for (int view = 0; view < relative.Length; view++)
        {
            relative[view] *= scale;
        }
    }
}
