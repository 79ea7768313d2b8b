using StreamNet.Atmosphere;
using StreamNet.Engine.Recipes;
using StreamNet.Instruments.Photometry;
using StreamNet.Sky.DirectSun;
using StreamNet.Sky.Inversion;

namespace StreamNet.Instruments.Sky.Scans;

/// <summary>Level 1 and the improved Langley for each half-day, and the F0 that their window gives.</summary>
internal static class ImprovedLangleyStage
{
    public const string Method = "improved-langley";
    public const string AttemptName = "f0_improved_half_day";

    private static readonly HalfDayWindows<LangleyScan> Windows = new($"{F0Calibration.Name}/{Method}", scan => scan.Time);

    private static readonly RollingLangley Constant =
        new(F0Calibration.Name, Method, linear: true, SettingsAt, AttemptName) { IsInForce = F0Calibration.ImprovedLangleyIsInForce };

    public static IReadOnlyList<SunObservation> Fit(Step step, IReadOnlyList<SunObservation> observations)
    {
        IEnumerable<LangleyScan> scans =
            observations
                .Where(observation => observation.Scan is not null && observation.Sun.MayCalibrate() && IsWanted(step, observation.Reading))
                .Select(observation => ScanOf(step, observation));
        foreach ((HalfDay half, LangleyScan[] all) in Windows.Collect(step, scans))
        {
            DateTime time = OpenHalfDays.TimeOf(half);
            ImprovedLangleySettings settings = SettingsAt(step, time);
            Constant.Record(step, half, ImprovedLangley.Fit(AureolePoints.Of(step, time, all, settings.Aureole), settings));
        }

        return observations;
    }

    /// <summary>The constant for a measurement, with the method's own error in its uncertainty.</summary>
    public static ExtraterrestrialConstant? At(Step step, DateTime time)
    {
        double systematic = SettingsAt(step, time).SystematicUncertainty;
        return Constant.At(step, time) is { } estimate
            ? estimate with { LnUncertainty = Array.ConvertAll(estimate.LnUncertainty, scatter => double.Hypot(scatter, systematic)) }
            : null;
    }

    private static ImprovedLangleySettings SettingsAt(Step step, DateTime time) =>
        ((SkyRadiometerSettings)SkyScanSettings.At(step, time)).ImprovedLangley;

    private static bool IsWanted(Step step, SunReading reading) =>
        !step.IsBadPeriod(reading.Time) && SettingsAt(step, reading.Time) is var settings && reading.Path.AirMass <= settings.MaximumAirMass
        && (SunSetup.At(step, reading.Time) is { CalibratesItself: true, Settings.Calibration: not F0Source.Langley }
            || (settings.Check && step.WantsAllProducts));

    private static LangleyScan ScanOf(Step step, SunObservation observation)
    {
        SunReading reading = observation.Reading;
        SkyChannel[] channels = ScanInversionStage.ChannelsOf(step, observation);
        return new LangleyScan(
            reading.Time,
            reading.Path.AirMass,
            channels,
            Array.ConvertAll(channels, channel => reading.LnSignalWithoutAir(Array.IndexOf(reading.WavelengthNm, channel.WavelengthNm))));
    }
}
