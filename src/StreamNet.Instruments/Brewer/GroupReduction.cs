using StreamNet.Atmosphere;
using StreamNet.Brewer;
using StreamNet.Contracts;
using StreamNet.Engine.Recipes;
using StreamNet.Engine.Settings;
using StreamNet.Engine.State;
using StreamNet.Instruments.Weather;

namespace StreamNet.Instruments.Brewer;

/// <summary>A group after the standard reduction, with what only the ozone product needs.</summary>
internal sealed record ReducedGroup(DirectSunGroup Group, SampleMean So2, BrewerConstants Constants);

/// <summary>A Brewer's message, with its group if that could be reduced from the message and the settings alone.</summary>
internal sealed record BrewerMessage(RawMessage Message, ReducedGroup? Reduced);

/// <summary>Turns a Brewer's raw message into a <see cref="DirectSunGroup"/>.</summary>
internal static class GroupReduction
{
    private const int StepsPerFilter = 64;
    private const int MostReadings = 64;

    private static readonly ValueKey<BrewerInst> LastConstants = new("brewer/constants");

    /// <summary>The attenuations in the constants that were last used; empty before the first group.</summary>
    public static IReadOnlyList<double> NominalAttenuation(Step step) => step.Get(LastConstants)?.FilterAttenuations ?? [];

    /// <summary>Most groups need neither earlier constants nor the site's weather, and so can be reduced ahead of the stream.</summary>
    public static BrewerMessage ReduceAlone(Instrument brewer, RawMessage message)
    {
        BrewerRecord record = message.Brewer ?? throw new RejectedInputException("the message is not a Brewer's");
        DateTime time = message.Time.ToDateTime();
        var setup = (BrewerSetup)brewer.PeriodAt(time).Setup;
        return IsGroup(record) && (setup.Icf ?? record.Inst) is { } inst && (brewer.Site.Weather is null || setup.HasBarometerAt(time))
            ? new(message, Reduce(record, inst, time, brewer.PositionOf(message), setup, setup.Settings.Polarization))
            : new(message, null);
    }

    /// <summary>Reduces the other groups, and remembers the constants for any that come without.</summary>
    public static ReducedGroup? Complete(Step<BrewerSetup> step, BrewerMessage read)
    {
        (RawMessage message, BrewerRecord record) = (read.Message, read.Message.Brewer);
        if (!IsGroup(record))
        {
            return null;
        }

        DateTime time = message.Time.ToDateTime();
        BrewerSetup setup = step.SetupAt(time);
        BrewerInst? earlier = step.Get(LastConstants);
        BrewerInst inst = setup.Icf ?? record.Inst ?? earlier
            ?? throw new RejectedInputException("the file has no readable inst record; give the instrument's ICF file as 'icf'");
        List<string> flags = (setup.Icf ?? record.Inst) is null ? [BrewerFlags.EarlierConstants] : [];
        double? weatherHpa = setup.HasBarometerAt(time) ? null : WeatherHistory.PressureHpa(step, time, step.Position, flags);
        ReducedGroup reduced = read.Reduced ?? Reduce(record, inst, time, step.Position, setup, setup.Settings.Polarization, weatherHpa);
        if (!inst.Equals(earlier))
        {
            step.Set(LastConstants, inst);
        }

        return flags.Count > 0 ? reduced with { Group = reduced.Group with { Flags = [.. reduced.Group.Flags, .. flags] } } : reduced;
    }

    /// <exception cref="RejectedInputException">The record is not whole.</exception>
    public static ReducedGroup Reduce(
        BrewerRecord record, BrewerInst inst, DateTime time, Position place, BrewerSetup setup, PolarizationCurve? polarization,
        double? weatherHpa = null)
    {
        double? sitePressure = weatherHpa ?? setup.PressureHpaAt(time);

        // The ozone constants were found with the header's fixed pressure, so the ozone keeps it even where the true one is known.
        double ozonePressure = record.PressureHpa is >= 300 and <= 1100 ? record.PressureHpa
            : sitePressure
                ?? throw new RejectedInputException("the file's header has no possible pressure; give the site's 'pressure_hpa'");
        ReducedReading[] readings = Readings(record, inst, time, place, ozonePressure);
        int filter = (int)Math.Round(record.Readings[0].FilterSteps / (double)StepsPerFilter);
        var group = DirectSunGroup.Of(
            time, filter, readings, [.. inst.FilterAttenuations], sitePressure ?? ozonePressure, setup.Extinction, polarization);
        return new ReducedGroup(
            group with { Flags = [.. FlagsOf(GroupFaults.Of(group, readings, record.Summary.AirMass, setup.Settings.Screening))] },
            DirectSunGroup.Column(readings, reading => reading.So2Du),
            ConstantsOf(inst));
    }

    /// <summary>The standard reduction of each reading of a group whose summary is at this time.</summary>
    /// <exception cref="RejectedInputException">The record is not whole.</exception>
    public static ReducedReading[] Readings(BrewerRecord record, BrewerInst inst, DateTime time, Position place, double pressureHpa)
    {
        const int MinutesPerDay = 1440;
        if (record is not { Summary.TemperatureC: >= -80 and <= 80, Readings.Count: > 0 and <= MostReadings }
            || !record.Readings.All(reading => reading is { Counts.Count: BrewerOptics.Slits, Cycles: > 0 and < int.MaxValue }
                && reading.FilterSteps < (BrewerOptics.Filters - 0.5) * StepsPerFilter
                && double.IsFinite(reading.Minutes - record.Summary.Minutes))
            || inst is not
            {
                TemperatureCoefficients.Count: BrewerOptics.Slits, FilterAttenuations.Count: BrewerOptics.Filters,
                A1: > 0, A2: > 0, A3: > 0
            })
        {
            throw new RejectedInputException(
                "the group lacks readings, counts, its summary or some of its constants, or one of them is impossible");
        }

        BrewerConstants constants = ConstantsOf(inst);
        return
        [
            .. record.Readings.Select(reading => StandardReduction.Reduce(
                new BrewerCounts(
                    BrewerOptics.BySlit(slit => reading.Counts[slit]), reading.Dark, (int)reading.Cycles, record.Summary.TemperatureC),
                constants,
                SunPosition.At(
                    time.AddMinutes(Math.IEEERemainder(reading.Minutes - record.Summary.Minutes, MinutesPerDay)),
                    place.Latitude, place.Longitude),
                pressureHpa)),
        ];
    }

    /// <summary>Groups without the window serve <c>calibrate polarization</c> alone, and a lamp test is no group.</summary>
    private static bool IsGroup(BrewerRecord record) => !record.WithoutWindow && !record.StandardLamp;

    private static BrewerConstants ConstantsOf(BrewerInst inst) =>
        new(inst.TemperatureCoefficients, inst.A1, inst.A2, inst.A3, inst.B1, inst.B2, inst.DeadTimeS);

    private static IEnumerable<string> FlagsOf(GroupFaults found)
    {
        (bool Applies, string Flag)[] faults =
        [
            (found.Night, BrewerFlags.Night),
            (found.Saturated, BrewerFlags.Saturated),
            (found.NoSignal, BrewerFlags.NoSignal),
            (found.ShortGroup, BrewerFlags.ShortGroup),
            (found.OzoneUnsteady, BrewerFlags.OzoneUnsteady),
            (found.OzoneOutOfRange, BrewerFlags.OzoneOutOfRange),
            (found.HighAirMass, BrewerFlags.HighAirMass),
            (found.AirMassMismatch, BrewerFlags.AirMassMismatch),
        ];
        return faults.Where(fault => fault.Applies).Select(fault => fault.Flag);
    }
}
