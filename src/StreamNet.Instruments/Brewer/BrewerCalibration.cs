using StreamNet.Atmosphere;
using StreamNet.Brewer;
using StreamNet.Contracts;
using StreamNet.Engine.Recipes;
using StreamNet.Engine.State;
using StreamNet.Instruments.Photometry;
using static System.FormattableString;

namespace StreamNet.Instruments.Brewer;

/// <summary>What turns a group's signal into optical depth.</summary>
/// <param name="LnI0">Null where there is no constant.</param>
/// <param name="Attenuation">Of the group's filter, by slit, in 1e4 log10.</param>
/// <param name="AttenuationStatus">Provisional where a stated attenuation has to stand in for a measured one.</param>
internal sealed record GroupCalibration(ExtraterrestrialConstant? LnI0, double[] Attenuation, ConstantStatus AttenuationStatus);

/// <summary>A Brewer's ln I0: configured, transferred from a master, or else from its own Langley half-days.</summary>
internal static class BrewerCalibration
{
    public const string Name = "ln_i0";

    /// <summary>Of constants by filter, this one's or the nearest is published as <c>ln_i0</c>. Most Brewers use it most.</summary>
    private const int ReferenceFilter = 3;

    private static readonly HalfDayWindows<DirectSunGroup> HalfDays = new("brewer/half-days", group => group.Time);

    private static readonly RollingLangley Langley = new(
        Name, LangleyCalibration.Method, linear: false, (step, time) => SetupAt(step, time).Settings.Langley)
    {
        IsInForce = (step, time) => SetupAt(step, time) is { Settings.LnI0: null, HasConstantsByFilter: false },
        Restate = (step, fit, time) => FiltersAt((Step<BrewerSetup>)step, time) is var now && fit.Basis is [var filter, .. var then]
            ? now.Restate(fit.LnValue, (int)filter, then)
            : fit.LnValue,
    };

    private static readonly TransferCalibration<DirectSunGroup> Transfer = new(
        Name, linear: false, TransferPointOf, (step, time) => SetupAt(step, time).Settings.Transfer,
        new TransferBands("filter", ReferenceFilter));

    /// <summary>
    /// The attenuations that transferred constants stand on. They stay as first seen, so that a new ICF does not shift the scale.
    /// </summary>
    private static readonly ValueKey<double[]> FirstAttenuations = new("brewer/transfer-footing");

    private static readonly SeriesKey<string> Announced = new("brewer/announced-constants");

    public static IReadOnlyList<DirectSunGroup> CloseHalfDays(Step<BrewerSetup> step, IReadOnlyList<DirectSunGroup> groups)
    {
        foreach ((HalfDay half, DirectSunGroup[] all) in HalfDays.Collect(step, groups).Where(closed => closed.Items.Length > 0))
        {
            BrewerSetup setup = step.SetupAt(OpenHalfDays.TimeOf(half));
            FilterTable estimate = FilterEstimates.Record(step, half, all);
            if (!setup.HasConstantsByFilter)
            {
                FilterTable filters = setup.FilterTable ?? estimate;
                (LangleyFit fit, int main) =
                    BrewerLangley.Fit(all, MayCalibrate, filters, setup.Settings.Screening, setup.Settings.Langley, setup.Sky);
                Langley.Record(step, half, fit, [main, .. filters.Attenuation[main]]);
                LampCalibration.NoteLangley(step, OpenHalfDays.TimeOf(half), accepted: fit.Refusal is null);
            }
        }

        foreach (DirectSunGroup group in groups)
        {
            AnnounceConfigured(step, group.Time);
        }

        return groups;
    }

    /// <summary>Passes on the step's groups, and earlier ones whose constant has changed.</summary>
    public static IReadOnlyList<DirectSunGroup> TransferFromMaster(Step<BrewerSetup> step, IReadOnlyList<DirectSunGroup> groups)
    {
        if (step.Instrument.Master is not null && groups.Count > 0 && step.Get(FirstAttenuations) is null)
        {
            step.Set(FirstAttenuations, groups[0].NominalAttenuation);
        }

        return Transfer.Update(step, groups);
    }

    public static GroupCalibration Of(Step<BrewerSetup> step, DirectSunGroup group)
    {
        BrewerSetup setup = step.SetupAt(group.Time);
        BrewerSettings settings = setup.Settings;
        if (setup.HasConstantsByFilter)
        {
            ExtraterrestrialConstant? byFilter = settings.LnI0ByFilter is { } given
                ? Configured(given.GetValueOrDefault(group.Filter), settings)
                : Transfer.At(step, group.Time, group.Filter);
            return new GroupCalibration(byFilter, StatedAttenuation(step, group), ConstantStatus.Configured);
        }

        FilterTable filters = FiltersAt(step, group.Time);
        return new GroupCalibration(
            Configured(settings.LnI0, settings) ?? Langley.At(step, group.Time),
            filters.Attenuation[group.Filter],
            setup.FilterTable is not null ? ConstantStatus.Configured
                : filters.TiesToConstant(group.Filter, isLangley: settings.LnI0 is null) ? ConstantStatus.Measured
                : ConstantStatus.Provisional);
    }

    /// <summary>A Langley fit and a transfer have limits of their own on the air mass.</summary>
    private static bool MayCalibrate(DirectSunGroup group) =>
        DisqualifyingFlags.OfPhotometer.Allow(Use.Calibrating, Array.FindAll(group.Flags, flag => flag != BrewerFlags.HighAirMass));

    private static BrewerSetup SetupAt(Step step, DateTime time) => ((Step<BrewerSetup>)step).SetupAt(time);

    private static FilterTable FiltersAt(Step<BrewerSetup> step, DateTime time) =>
        step.SetupAt(time).FilterTable ?? FilterEstimates.At(step, time);

    private static double[] StatedAttenuation(Step step, DirectSunGroup group)
    {
        double nominal = (step.Get(FirstAttenuations) ?? group.NominalAttenuation)[group.Filter];
        return SetupAt(step, group.Time).FilterTable?.Attenuation[group.Filter] ?? BrewerOptics.BySlit(_ => nominal);
    }

    private static TransferPoint TransferPointOf(Step step, DirectSunGroup group) =>
        BrewerTransfer.PointOf(group, MayCalibrate(group), StatedAttenuation(step, group), SetupAt(step, group.Time).Settings.Screening);

    private static ExtraterrestrialConstant? Configured(IReadOnlyList<double>? lnI0, BrewerSettings settings) => lnI0 is null
        ? null
        : new ExtraterrestrialConstant(
            BrewerOptics.WavelengthNm, [.. lnI0], BrewerOptics.BySlit(_ => settings.Uncertainty.LnI0), 0, ConstantStatus.Configured);

    /// <summary>Publishes configured constants once for each period of the settings, and again if those are edited.</summary>
    private static void AnnounceConfigured(Step<BrewerSetup> step, DateTime time)
    {
        const string Method = "configured";
        BrewerSettings settings = step.SetupAt(time).Settings;
        var period = step.Instrument.PeriodAt(time);
        if (settings is { LnI0: null, LnI0ByFilter: null } || step.Series(Announced).Get(period.From) == period.Hash)
        {
            return;
        }

        step.Series(Announced).Set(period.From, period.Hash);
        IReadOnlyList<double> reference = settings.LnI0
            ?? settings.LnI0ByFilter!.MinBy(entry => Math.Abs(entry.Key - ReferenceFilter)).Value;
        step.Publish(Configured(reference, settings)!.ToProduct(Name, Method, time, linear: false));
        foreach (int filter in settings.LnI0ByFilter?.Keys ?? [])
        {
            step.Publish(Configured(settings.LnI0ByFilter![filter], settings)!.ToProduct(
                Invariant($"{Name}_filter_{filter}"), Method, time, linear: false));
        }
    }
}
