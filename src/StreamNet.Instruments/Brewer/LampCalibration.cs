using StreamNet.Brewer;
using StreamNet.Contracts;
using StreamNet.Engine.Recipes;
using StreamNet.Engine.State;
using StreamNet.Instruments.Monitoring.Health;
using static System.FormattableString;

namespace StreamNet.Instruments.Brewer;

/// <summary>The standard lamp in a stream: its tests, the level in force, and the level that each constant was found at.</summary>
internal static class LampCalibration
{
    public const string R6 = "standard_lamp_r6", R5 = "standard_lamp_r5";

    /// <summary>The places of the two ratios among a summary's means.</summary>
    private const int R5Column = 4, R6Column = 5;

    /// <summary>For so long after a constant is first seen, further tests refine its reference.</summary>
    private const double SettlingDays = 2;

    private const int MostReferences = 32;

    private static readonly SeriesKey<LampTest> Tests = new("brewer/lamp/tests") { KeptForHindsight = true };
    private static readonly SeriesKey<LampLevel> AtLangleys = new("brewer/lamp/at-half-days") { KeptForHindsight = true };
    private static readonly ValueKey<InForce> Current = new("brewer/lamp/level");
    private static readonly ValueKey<Reference[]> References = new("brewer/lamp/references");

    /// <summary>The stage that takes lamp tests.</summary>
    public static void Record(Step<BrewerSetup> step, RawMessage message)
    {
        DateTime time = message.Time.ToDateTime();
        if (message.Brewer is not { StandardLamp: true } record || step.IsBadPeriod(time))
        {
            return;
        }

        BrewerSetup setup = step.SetupAt(time);
        StandardLampSettings settings = setup.Settings.StandardLamp;
        if (TestOf(record, time, setup) is not { } test)
        {
            return;
        }

        step.Series(Tests).Set(time, test);
        step.Series(Tests).DropBefore(step.Horizon.AddDays(-(2 * settings.MaximumAgeDays) - SettlingDays));
        step.Clear(Current);
        if (At(step, time) is not { } level)
        {
            return;
        }

        // A ratio has no one wavelength; each is published under its shortest slit.
        step.Publish(Product(R6, BrewerOptics.WavelengthNm[1], level.R6, level.R6Uncertainty, level, time, settings));
        step.Publish(Product(R5, BrewerOptics.WavelengthNm[0], level.R5, double.NaN, level, time, settings));
        if ((setup.Icf ?? record.Inst) is { } inst && level.Tests >= settings.ConfirmingTests
            && OzoneReference(step, time, inst.B1) is var (reference, _))
        {
            LampRule.Check(step, time, level.R6, reference, inst.A1, settings);
        }
    }

    /// <summary>Null where there is no test near enough. Live, only earlier tests count.</summary>
    public static LampLevel? At(Step<BrewerSetup> step, DateTime time)
    {
        IReadOnlySeries<LampTest>? hindsight = step.Hindsight(Tests);
        IReadOnlySeries<LampTest> tests = hindsight ?? step.Series(Tests);
        StandardLampSettings settings = step.SetupAt(time).Settings.StandardLamp;
        if (Nearest(time, tests.AtOrBefore(time)?.Time, hindsight?.AtOrAfter(time)?.Time) is not { } nearest
            || (nearest - time).Duration().TotalDays > settings.MaximumAgeDays)
        {
            return null;
        }

        // One level serves for all times on the same side of the same test.
        DateTime near = nearest.AddTicks(Math.Sign((time - nearest).Ticks));
        if (step.Get(Current) is not { } known || known.Time != near)
        {
            step.Set(Current, known = new InForce(near, Level(tests, near, looksAhead: hindsight is not null, settings)));
        }

        return known.Level;
    }

    /// <summary>
    /// The R6 that goes with an ozone constant. A configured one belongs to the first constant that it meets: when the files bring
    /// another, that has taken up the lamp's change, and correcting again would count it twice.
    /// </summary>
    public static (double R6, ConstantStatus Status)? OzoneReference(Step<BrewerSetup> step, DateTime time, double etc)
    {
        double? given = step.SetupAt(time).Settings.StandardLamp.ReferenceR6;
        Reference reference = ReferenceFor(step, time, Invariant($"ozone_etc {etc}"), given);
        return given is { } r6 && Array.Find(step.Get(References)!, other => other.GivenR6 == given)!.Constant == reference.Constant
            ? (r6, ConstantStatus.Configured)
            : reference.R6 is { } first ? (first, ConstantStatus.Provisional)
            : null;
    }

    /// <summary>Keeps the lamp's level at a Langley half-day, if that was accepted.</summary>
    public static void NoteLangley(Step<BrewerSetup> step, DateTime time, bool accepted)
    {
        Series<LampLevel> levels = step.Series(AtLangleys);
        if (accepted && At(step, time) is { } level)
        {
            levels.Set(time, level);
        }
        else
        {
            levels.Remove(time);
        }

        if (levels.AtOrBefore(step.Horizon) is { } oldestNeeded)
        {
            levels.DropBefore(oldestNeeded.Time.AddDays(-step.SetupAt(time).Settings.Langley.WindowDays - 1));
        }
    }

    /// <summary>Whether the lamp has stepped since ln I0 was configured or measured. A transfer finds its own steps.</summary>
    public static bool OutdatesLnI0(Step<BrewerSetup> step, DateTime time)
    {
        BrewerSettings settings = step.SetupAt(time).Settings;
        if (settings.TransferFrom is not null)
        {
            return false;
        }

        double? then = (settings.LnI0 ?? settings.LnI0ByFilter?.Values.SelectMany(values => values)) is { } lnI0
            ? ReferenceFor(step, time, Invariant($"ln_i0 {lnI0.Sum()}"), null).R6
            : R6BehindLangley(step, time, settings.Langley.WindowDays);
        return At(step, time) is { } now && (now.PossibleStep > 0 || Math.Abs(now.R6 - then ?? 0) > settings.StandardLamp.MinimumStep);
    }

    private static DateTime? Nearest(DateTime time, DateTime? before, DateTime? after) =>
        after - time < time - before ? after : before ?? after;

    /// <summary>The mean level at the half-days that the Langley constant of a time is the mean of.</summary>
    private static double? R6BehindLangley(Step step, DateTime time, double windowDays)
    {
        IReadOnlySeries<LampLevel>? hindsight = step.Hindsight(AtLangleys);
        IReadOnlySeries<LampLevel> levels = hindsight ?? step.Series(AtLangleys);
        return Nearest(time, levels.AtOrBefore(time)?.Time, hindsight?.AtOrAfter(time)?.Time) is { } nearest
            ? levels.Between(nearest.AddDays(-windowDays), nearest.AddDays(hindsight is null ? 0 : windowDays))
                .Where(entry => step.Instrument.PeriodAt(entry.Time) == step.Instrument.PeriodAt(nearest))
                .Average(entry => entry.Value.R6)
            : null;
    }

    /// <summary>The level at the first test after a constant was first seen; until there is one, at the last before.</summary>
    private static Reference ReferenceFor(Step<BrewerSetup> step, DateTime time, string constant, double? givenR6)
    {
        Reference[] all = step.Get(References) ?? [];
        int index = Array.FindIndex(all, other => other.Constant == constant && other.GivenR6 == givenR6);
        Reference reference = index >= 0 ? all[index] : new Reference(constant, givenR6, time, null, IsSettled: false);
        if (reference.IsSettled)
        {
            return reference;
        }

        IReadOnlySeries<LampTest>? hindsight = step.Hindsight(Tests);
        IReadOnlySeries<LampTest> tests = hindsight ?? step.Series(Tests);
        StandardLampSettings settings = step.SetupAt(time).Settings.StandardLamp;
        if ((tests.AtOrAfter(reference.From) ?? tests.AtOrBefore(reference.From))?.Time is { } first)
        {
            LampLevel level = Level(tests, first, looksAhead: true, settings);
            bool settled = hindsight is not null || (first >= reference.From && time > first.AddDays(SettlingDays));
            reference = reference with { R6 = level.R6, IsSettled = settled };
        }

        if (index < 0 || reference != all[index])
        {
            step.Set(
                References,
                index < 0 ? [.. all.TakeLast(MostReferences - 1), reference] : [.. all[..index], reference, .. all[(index + 1)..]]);
        }

        return reference;
    }

    private static LampLevel Level(IReadOnlySeries<LampTest> tests, DateTime time, bool looksAhead, StandardLampSettings settings)
    {
        TimeSpan reach = TimeSpan.FromDays(settings.MaximumAgeDays);
        int most = settings.MedianTests + (2 * settings.ConfirmingTests);
        var before = tests.Between(time - reach, time).TakeLast(most);
        var after = looksAhead ? tests.Between(time.AddTicks(1), time + reach).Take(most) : [];
        return StandardLamp.At([.. before.Concat(after).Select(entry => entry.Value)], time, settings);
    }

    /// <summary>Null for a test in which the lamp was unsteady.</summary>
    private static LampTest? TestOf(BrewerRecord record, DateTime time, BrewerSetup setup)
    {
        if (record.Summary is not { Means.Count: > R6Column, StandardDeviations.Count: > R6Column } summary
            || !double.IsFinite(summary.Means[R5Column] + summary.Means[R6Column]))
        {
            throw new RejectedInputException("the lamp test lacks its ratios");
        }

        var test = new LampTest(time, summary.Means[R6Column], summary.Means[R5Column]);
        if (setup.Icf is { } icf && record.Inst is { TemperatureCoefficients.Count: BrewerOptics.Slits } own)
        {
            test = StandardLamp.Restate(
                test, [.. icf.TemperatureCoefficients.Zip(own.TemperatureCoefficients, (now, then) => now - then)], summary.TemperatureC);
        }

        return summary.StandardDeviations[R6Column] > setup.Settings.StandardLamp.MaximumSd || double.IsNaN(test.R6) ? null : test;
    }

    private static Calibration Product(
        string name, double nm, double value, double uncertainty, LampLevel level, DateTime time, StandardLampSettings settings)
    {
        string doubt = level.Tests < settings.ConfirmingTests
            ? Invariant($"only {level.Tests} of the {settings.ConfirmingTests} tests needed")
            : level.PossibleStep > 0 ? Invariant($"a test is {level.PossibleStep:0} from this level of R6, which may be a step")
            : "";
        return new Calibration
        {
            Time = time.ToStamp(),
            Name = name,
            Method = "standard-lamp",
            Status = doubt.Length == 0 ? ConstantStatus.Measured : ConstantStatus.Provisional,
            Reason = doubt,
            Samples = (uint)level.Tests,
            WavelengthNm = { nm },
            Value = { value },
            ValueUncertainty = { uncertainty },
        };
    }

    private sealed record InForce(DateTime Time, LampLevel Level);

    /// <param name="Constant">Its name and value.</param>
    /// <param name="GivenR6">The settings' reference when it was seen.</param>
    /// <param name="From">When it was first seen.</param>
    /// <param name="R6">The lamp's level then.</param>
    /// <param name="IsSettled">Whether that is final.</param>
    private sealed record Reference(string Constant, double? GivenR6, DateTime From, double? R6, bool IsSettled);
}
