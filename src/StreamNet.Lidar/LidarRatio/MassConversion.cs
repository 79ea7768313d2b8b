using System.ComponentModel.DataAnnotations;

namespace StreamNet.Lidar.LidarRatio;

/// <summary>What turns extinction into mass concentration. docs/methods/lidar-ratio.md sets the defaults beside published ones.</summary>
internal sealed record MassSettings
{
    /// <summary>Dust's volume over its extinction at 532 nm, where the site has no sky inversion of dust.</summary>
    [Range(0.05, 5.0)]
    public double DustVolumeUm { get; init; } = 0.65;

    /// <summary>The same for fine particles.</summary>
    [Range(0.05, 5.0)]
    public double FineVolumeUm { get; init; } = 0.25;

    [Range(0.5, 6.0)]
    public double DustDensityGPerCm3 { get; init; } = 2.6;

    [Range(0.5, 6.0)]
    public double FineDensityGPerCm3 { get; init; } = 1.5;

    /// <summary>Brings the extinction of fine particles to 532 nm. Dust's is taken as the same at every wavelength.</summary>
    [Range(0.0, 3.0)]
    public double FineAngstromExponent { get; init; } = 1.4;

    /// <summary>The relative uncertainty of a conversion that rests on these settings alone.</summary>
    [Range(0.0, 2.0)]
    public double AssumedUncertainty { get; init; } = 0.4;

    /// <summary>The same with the site's own sky inversions.</summary>
    [Range(0.0, 2.0)]
    public double MeasuredUncertainty { get; init; } = 0.25;
}

/// <summary>From the extinction of one type of particle to its mass concentration.</summary>
/// <param name="VolumeUm">The volume for each unit of extinction at 532 nm.</param>
/// <param name="IsMeasured">Whether that is from the site's sky inversions.</param>
/// <param name="Scale">What an extinction per metre is multiplied by, to give µg/m³.</param>
/// <param name="Uncertainty">As a share of the scale.</param>
internal readonly record struct MassConversion(double VolumeUm, bool IsMeasured, double Scale, double Uncertainty)
{
    public static MassConversion OfDust(VolumeFactors? site, MassSettings settings) =>
        Of(site?.DustUm, settings.DustVolumeUm, settings.DustDensityGPerCm3, 1, settings);

    public static MassConversion OfFine(VolumeFactors? site, int wavelengthNm, MassSettings settings) => Of(
        site?.FineUm, settings.FineVolumeUm, settings.FineDensityGPerCm3, Math.Pow(wavelengthNm / 532.0, settings.FineAngstromExponent),
        settings);

    private static MassConversion Of(double? measuredUm, double assumedUm, double densityGPerCm3, double to532, MassSettings settings)
    {
        // 1/m times µm times g/cm³ is 1 g/m³.
        const double microgramsPerGram = 1e6;
        bool measured = measuredUm > 0;
        double volumeUm = measured ? measuredUm!.Value : assumedUm;
        double uncertainty = measured ? settings.MeasuredUncertainty : settings.AssumedUncertainty;
        return new MassConversion(volumeUm, measured, to532 * volumeUm * densityGPerCm3 * microgramsPerGram, uncertainty);
    }
}
