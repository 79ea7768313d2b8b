using System.ComponentModel.DataAnnotations;
using StreamNet.Engine.Recipes;
using StreamNet.Sky.Inversion;

namespace StreamNet.Instruments.Sky.Scans;

/// <summary>What the network file may say of an instrument whose sky scans are inverted.</summary>
internal abstract record SkyScanSettings : DirectSunSettings
{
    /// <summary>False leaves out level 2, and so the <c>sky-inversion</c> product.</summary>
    public bool InvertScans { get; init; } = true;

    /// <summary>By wavelength, with straight lines between, in place of the site's one figure.</summary>
    [Range(0.0, 1.0)]
    public IReadOnlyDictionary<double, double> SurfaceAlbedo { get; init; } = new SortedDictionary<double, double>();

    public InversionSettings Inversion { get; init; } = new();

    public InversionFlagSettings InversionFlags { get; init; } = new();

    public RadianceSettings Radiances { get; init; } = new();

    public static SkyScanSettings At(Step step, DateTime time) => (SkyScanSettings)SunSetup.At(step, time).Settings;

    public double AlbedoAt(double wavelengthNm, double siteAlbedo) =>
        SurfaceAlbedo.Count == 0 ? siteAlbedo : ScanChannels.AlbedoAt(SurfaceAlbedo, wavelengthNm);
}

/// <summary>For scans that come as calibrated radiances, as AERONET's do.</summary>
internal sealed record RadianceSettings
{
    /// <summary>A scan takes the nearest cloud-free optical depth within this time of its start.</summary>
    [Range(1.0, 240.0)]
    public double AodReachMinutes { get; init; } = 20;

    /// <summary>Relative, of the radiance calibration and the solar irradiance together.</summary>
    [Range(0.0, 1.0)]
    public double Uncertainty { get; init; } = 0.05;

    /// <summary>By wavelength, in µW/cm²/nm at 1 AU: in place of the built-in figures, or for other filters.</summary>
    [Range(1.0, 300.0)]
    public IReadOnlyDictionary<double, double> SolarIrradiance { get; init; } = new SortedDictionary<double, double>();
}
