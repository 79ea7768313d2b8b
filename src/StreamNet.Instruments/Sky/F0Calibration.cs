using StreamNet.Atmosphere;
using StreamNet.Contracts;
using StreamNet.Engine.Recipes;
using StreamNet.Engine.State;
using StreamNet.Instruments.Photometry;
using StreamNet.Sky.DirectSun;

namespace StreamNet.Instruments.Sky;

/// <summary>
/// The one place where F0 is looked up. An instrument with a master takes the transferred F0, and one with a configured F0 keeps it.
/// Any other calibrates itself: by the normal Langley where that is tried and succeeds, or else by the improved one.
/// The setting <c>calibration</c> names one of the two, and puts it before the configured F0.
/// </summary>
internal static class F0Calibration
{
    public const string Name = "f0";

    private const string NoWayToF0 =
        "give f0, ins_para or transfer_from; or set 'calibration: langley', which below a mountain top can be several per cent low";

    private static readonly ValueKey<Published> PublishedKey = new("f0/configured");

    private static readonly LangleyCalibration Langley = new(
        Name,
        linear: true,
        (step, time) => SunSetup.At(step, time).Settings.Langley,
        (step, time) => SunSetup.At(step, time).CalibratesItself);

    private static readonly TransferCalibration<CorrectedSun> Transfer = new(
        Name,
        linear: true,
        (_, sun) => SunCalibration.TransferPointOf(sun.Reading),
        (step, time) => SunSetup.At(step, time).Settings.Transfer,
        mayCalibrate: sun => sun.MayCalibrate());

    /// <summary>The stage that takes half-days of the normal Langley.</summary>
    public static IReadOnlyList<SunObservation> FitLangley(Step step, IReadOnlyList<SunObservation> observations)
    {
        Langley.Update(
            step,
            from observation in observations
            let reading = observation.Reading
            where observation.Sun.MayCalibrate() && reading.Signal.Any(double.IsFinite) && SunSetup.At(step, reading.Time).TriesLangley
            select SunCalibration.LangleyPointOf(reading));
        return observations;
    }

    /// <summary>The stage that pairs readings with the master's. It also passes on the earlier readings whose F0 has changed.</summary>
    public static IReadOnlyList<SunObservation> TransferFromMaster(Step step, IReadOnlyList<SunObservation> observations) =>
        step.Instrument.Master is null
            ? observations
            : [.. Transfer.Update(step, [.. observations.Select(observation => observation.Sun)])
                .Select(sun =>
                    observations.FirstOrDefault(observation => ReferenceEquals(observation.Sun, sun)) ?? new SunObservation(sun))];

    /// <summary>Whether the improved Langley gives the F0 in force, and so should publish it.</summary>
    public static bool ImprovedLangleyIsInForce(Step step, DateTime time) =>
        SunSetup.At(step, time) is { CalibratesItself: true, Settings.Calibration: not F0Source.Langley } setup
        && !(setup.TriesLangley && Langley.At(step, time) is not null);

    /// <summary>The stage that gives an observation the F0 in force.</summary>
    /// <param name="step">The step.</param>
    /// <param name="observation">The observation.</param>
    /// <param name="improvedLangley">The kind's improved Langley constant at a time, if it has that method.</param>
    public static SunObservation Apply(
        Step step, SunObservation observation, Func<Step, DateTime, ExtraterrestrialConstant?>? improvedLangley)
    {
        DateTime time = observation.Reading.Time;
        SunSetup setup = SunSetup.At(step, time);
        ExtraterrestrialConstant? measured = step.Instrument.Master is not null ? Transfer.At(step, time)
            : ImprovedLangleyIsInForce(step, time) ? improvedLangley?.Invoke(step, time)
            : setup.CalibratesItself ? WithSiteBias(Langley.At(step, time), step.Site.AltitudeM, setup.Settings)
            : null;

        // One value for the whole day, so that a drifting calibration is published once a day.
        DateTime noon = SolarDay.Of(time, step.Site.Longitude).Noon;
        ChannelConstant[] f0 = Array.ConvertAll(
            observation.Reading.WavelengthNm,
            nm => Of(measured, nm, setup.Settings)
                ?? (setup.Channels.F0(nm, noon) is > 0 and var value
                    ? new ChannelConstant(value, setup.Settings.F0Uncertainty, ConstantStatus.Configured)
                    : ChannelConstant.None));
        if (measured is null)
        {
            PublishConfigured(step, setup, observation.Reading, f0);
        }

        return observation with { F0 = f0 };
    }

    /// <summary>One channel of a measured constant, or null.</summary>
    public static ChannelConstant? Of(ExtraterrestrialConstant? measured, double nm, DirectSunSettings settings) =>
        measured?.IndexOf(nm) is >= 0 and int i && double.IsFinite(measured.LnValue[i])
            ? new ChannelConstant(
                Math.Exp(measured.LnValue[i]),
                double.IsFinite(measured.LnUncertainty[i]) ? measured.LnUncertainty[i] : settings.F0Uncertainty,
                measured.Status)
            : null;

    private static ExtraterrestrialConstant? WithSiteBias(
        ExtraterrestrialConstant? langley, double altitudeM, DirectSunSettings settings) =>
        langley is null ? null : langley with
        {
            LnUncertainty = SunCalibration.LangleyUncertaintyAt(
                altitudeM, langley.LnUncertainty, settings.MountainAltitudeM, settings.LowlandLangleyUncertainty),
        };

    /// <summary>A configured F0 is published when it is first used, and when it changes. So is the lack of any.</summary>
    private static void PublishConfigured(Step step, SunSetup setup, SunReading reading, ChannelConstant[] f0)
    {
        double[] values = Array.ConvertAll(f0, constant => constant.Value);
        if (!(values.Any(double.IsFinite) || setup.HasNoWayToF0) || step.Get(PublishedKey)?.Values.SequenceEqual(values) == true)
        {
            return;
        }

        step.Set(PublishedKey, new Published(values));
        if (setup.HasNoWayToF0)
        {
            step.Publish(ExtraterrestrialConstant.Refusal(Name, "none", reading.Time, reading.WavelengthNm, NoWayToF0));
            return;
        }

        step.Publish(new Calibration
        {
            Time = reading.Time.ToStamp(),
            Name = Name,
            Method = "configured",
            Status = ConstantStatus.Configured,
            WavelengthNm = { reading.WavelengthNm },
            Value = { values },
            ValueUncertainty = { f0.Select(constant => constant.Value * constant.RelativeUncertainty) },
        });
    }

    private sealed record Published(double[] Values);
}
