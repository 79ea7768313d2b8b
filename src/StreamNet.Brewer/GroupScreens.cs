using System.ComponentModel.DataAnnotations;

namespace StreamNet.Brewer;

/// <summary>
/// When a group of direct-sun readings counts as cloud-free. The limits on deviation and ozone are those of Rodríguez-Franco (2015).
/// </summary>
internal sealed record GroupScreens
{
    [Range(0.0, 1000.0)]
    public double MaximumOzoneSdDu { get; init; } = 2.5;

    /// <summary>At 320.1 nm. Cloud is grey, and that slit has the least noise.</summary>
    [Range(0.0, 10.0)]
    public double MaximumAodSd { get; init; } = 0.02;

    [Range(0.0, 1000.0)]
    public double MinimumOzoneDu { get; init; } = 100;

    [Range(0.0, 2000.0)]
    public double MaximumOzoneDu { get; init; } = 600;

    /// <summary>Fewer readings give no standard deviation worth testing.</summary>
    [Range(2, 64)]
    public int MinimumReadings { get; init; } = 3;

    /// <summary>Beyond this ozone air mass stray light lowers the ozone of a single monochromator. It only sets a flag.</summary>
    [Range(1.0, 15.0)]
    public double HighAirMass { get; init; } = 3.5;

    /// <summary>
    /// How far, as a share, the air mass may be from the instrument's own before position or clock are in doubt.
    /// </summary>
    [Range(0.0, 100.0)]
    public double MaximumAirMassMismatch { get; init; } = 0.02;

    /// <summary>A slit below this is clearly negative, whatever its uncertainty. It only sets a flag.</summary>
    [Range(-10.0, 0.0)]
    public double MinimumAod { get; init; } = -0.02;

    /// <summary>The sky is broken if half the groups of this long a time were unsteady.</summary>
    [Range(0.0, 1440.0)]
    public double BrokenCloudMinutes { get; init; } = 60;

    /// <summary>Under a broken sky, a group this far above the clear sky's optical depth at 320.1 nm is cloud.</summary>
    [Range(0.0, 100.0)]
    public double BrokenCloudExcess { get; init; } = 0.2;

    public bool PassesOzone(DirectSunGroup group) =>
        group.OzoneSdDu <= MaximumOzoneSdDu && group.OzoneDu >= MinimumOzoneDu && group.OzoneDu <= MaximumOzoneDu;

    /// <summary>The screens as far as they can be applied without a calibration.</summary>
    public bool IsSteady(DirectSunGroup group) =>
        group.Count >= MinimumReadings && PassesOzone(group) && group.UncalibratedAodSd() < MaximumAodSd;
}
