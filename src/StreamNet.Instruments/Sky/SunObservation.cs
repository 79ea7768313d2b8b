using StreamNet.Atmosphere;
using StreamNet.Contracts;
using StreamNet.Sky.DirectSun;
using StreamNet.Sky.Inversion;

namespace StreamNet.Instruments.Sky;

/// <summary>A constant of one channel, as it is in force. NaN where there is none.</summary>
internal readonly record struct ChannelConstant(double Value, double RelativeUncertainty, ConstantStatus Status)
{
    public static readonly ChannelConstant None = new(double.NaN, double.NaN, ConstantStatus.Unspecified);

    public Estimate Ln => new(Math.Log(Value), RelativeUncertainty);

    /// <summary>As a product's provenance names it.</summary>
    public Constant Named(string name, double wavelengthNm) =>
        new() { Name = name, WavelengthNm = wavelengthNm, Value = Value, Status = Status };
}

/// <summary>A corrected reading with all that its product needs besides F0. It is stored while it waits for a master's readings.</summary>
/// <param name="Reading">The signals and the known attenuation.</param>
/// <param name="Flags">What was assumed or amiss.</param>
/// <param name="Platform">The position, on a moving platform.</param>
internal sealed record CorrectedSun(SunReading Reading, string[] Flags, Position? Platform)
{
    /// <summary>Of the sensor, where the file or the settings give it.</summary>
    public double? TemperatureC { get; init; }

    /// <summary>False where the air mass is in doubt, as with a wrong clock.</summary>
    public bool MayCalibrate() => DisqualifyingFlags.OfPhotometer.Allow(Use.Calibrating, Flags);
}

/// <summary>One direction of a scan.</summary>
/// <param name="Direction">Relative to the sun.</param>
/// <param name="Seconds">After the sun reading.</param>
/// <param name="Radiance">
/// For each channel, R = sky / (sun x air mass x solid view angle), per sr. NaN for a signal that is not positive.
/// </param>
internal sealed record SkyRadiance(SkyDirection Direction, double Seconds, double[] Radiance);

/// <summary>A sky scan, normalised by its own sun reading. It needs no F0.</summary>
/// <param name="Plane">Almucantar or principal plane.</param>
/// <param name="Points">In the order of the scan.</param>
/// <param name="ViewAngleSr">For each channel. Where none is configured or measured it is the nominal one, and provisional.</param>
internal sealed record NormalisedScan(ScanPlane Plane, IReadOnlyList<SkyRadiance> Points, ChannelConstant[] ViewAngleSr)
{
    public SkyPoint[] PointsOf(int channel) =>
        [.. Points.Select(point => new SkyPoint(point.Direction.ViewZenithDeg, point.Direction.AzimuthDeg, point.Radiance[channel]))];
}

/// <summary>
/// A look at the sun on its way through the stages, each of which fills in more. All arrays follow the channels of <see cref="Reading"/>,
/// the 315 and 940 nm ones included.
/// </summary>
internal sealed record SunObservation(CorrectedSun Sun)
{
    public SunReading Reading => Sun.Reading;

    /// <summary>
    /// The scan that the reading opens. Null for a plain reading, and for an earlier one that only comes again with a new F0.
    /// </summary>
    public NormalisedScan? Scan { get; init; }

    public ChannelConstant[] F0 { get; init; } = [];

    /// <summary>Missing in a channel that has no signal or no F0, or is not an aerosol channel.</summary>
    public Estimate[] Aod { get; init; } = [];

    /// <summary>The product as it is before cloud screening. Screening publishes copies.</summary>
    public SunAod Product { get; init; } = new();

    /// <summary>The verdict on the day so far; null for a reading with no optical depth.</summary>
    public CloudVerdict? Verdict { get; init; }
}
