using System.ComponentModel.DataAnnotations;
using StreamNet.Atmosphere;
using static System.FormattableString;

namespace StreamNet.Brewer;

/// <summary>The two sets of rules for a Langley half-day in Rodríguez-Franco (2015).</summary>
internal enum LangleyPreset
{
    /// <summary>Those of the Regional Brewer Calibration Center for Europe.</summary>
    Rbcce,

    /// <summary>The clear-day rules of its comparison with the World Optical Depth Research and Calibration Center.</summary>
    Worcc,
}

/// <summary>A Brewer's rules for a Langley half-day. A limit that is given overrules the preset's.</summary>
internal sealed record BrewerLangleySettings : LangleySettings
{
    private readonly double? minimumAirMass, maximumAirMass, maximumAodSd;

    public LangleyPreset Preset { get; init; }

    public override double MinimumAirMass
    {
        get => minimumAirMass ?? (IsWorcc ? 1.1 : base.MinimumAirMass);
        init => minimumAirMass = value;
    }

    public override double MaximumAirMass
    {
        get => maximumAirMass ?? (IsWorcc ? 3.0 : base.MaximumAirMass);
        init => maximumAirMass = value;
    }

    public override double MaximumAodSd { get => maximumAodSd ?? (IsWorcc ? 0.05 : base.MaximumAodSd); init => maximumAodSd = value; }

    public override double? MaximumAod { get => field ?? (IsWorcc ? 0.1 : null); init; }

    /// <summary>The limit on the ozone's trend from the first group to the last.</summary>
    [Range(0.0, 1000.0)]
    public double? MaximumOzoneChangeDu { get => field ?? (IsWorcc ? 2.5 : null); init; }

    /// <summary>The limit on the standard deviation of the half-day's groups.</summary>
    [Range(0.0, 1000.0)]
    public double MaximumOzoneSdDu { get; init; } = 2.5;

    /// <summary>Shorter groups were aborted, mostly for cloud.</summary>
    [Range(2, 64)]
    public int GroupReadings { get; init; } = 5;

    /// <summary>The share of the groups that the irradiance must show as under a clear sky.</summary>
    [Range(0.0, 1.0)]
    public double MinimumClearShare { get; init; } = 0.8;

    private bool IsWorcc => Preset == LangleyPreset.Worcc;
}

/// <summary>The Langley calibration of one half-day of a Brewer, after Rodríguez-Franco (2015).</summary>
internal static class BrewerLangley
{
    /// <summary>
    /// Gives ln I0 with no filter, and the filter that most of the readings were taken through. Groups must pass the caller's test too.
    /// </summary>
    public static (LangleyFit Fit, int MainFilter) Fit(
        IReadOnlyList<DirectSunGroup> groups, Func<DirectSunGroup, bool> isSound, FilterTable filters, GroupScreens screens,
        BrewerLangleySettings rules, ClearSky? sky)
    {
        DirectSunGroup[] inRange =
            [.. groups.Where(group => group.OzoneAirMass >= rules.MinimumAirMass && group.OzoneAirMass <= rules.MaximumAirMass)];
        DirectSunGroup[] passed =
            [.. inRange.Where(group => group.Count >= rules.GroupReadings && screens.PassesOzone(group) && isSound(group))];
        DirectSunGroup[] used = [.. passed.Where(group => sky?.IsClear(group.Time) != false)];
        LangleyFit fit = LangleyFit.Of([.. used.SelectMany(group => Points(group, filters))], rules);

        string? refusal = Cloudy(inRange, sky, rules)
            ?? (fit.Samples < rules.MinimumReadings
                ? Invariant($"only {fit.Samples} usable readings, where {rules.MinimumReadings} are needed: ")
                    + Invariant($"{inRange.Length} groups were at air mass {rules.MinimumAirMass} to {rules.MaximumAirMass}, ")
                    + Invariant($"and {inRange.Length - used.Length} of them were cloudy, aborted or flagged")
                : UnsteadyOzone(used, rules) ?? fit.Refusal);
        return (
            fit with { WavelengthNm = BrewerOptics.WavelengthNm, Refusal = refusal },
            used.Length == 0 ? 0 : used.CountBy(group => group.Filter).MaxBy(count => count.Value).Key);
    }

    private static IEnumerable<LangleyPoint> Points(DirectSunGroup group, FilterTable filters) =>
        group.AirMasses.Select((airMass, i) => new LangleyPoint(
            group.Time,
            group.OzoneAirMass,
            BrewerOptics.WavelengthNm,
            [airMass, airMass, airMass, airMass, airMass],
            BrewerOptics.BySlit(slit => group.SignalsAt(slit)[i] + filters.Ln(group.Filter, slit))));

    private static string? Cloudy(DirectSunGroup[] groups, ClearSky? sky, BrewerLangleySettings rules)
    {
        bool[] verdicts = [.. groups.Select(group => sky?.IsClear(group.Time)).OfType<bool>()];
        double share = verdicts.Count(clear => clear) / (double)verdicts.Length;
        return share < rules.MinimumClearShare
            ? Invariant($"the global and diffuse irradiance show a clear sky for only {share * 100:0}% of the groups, ")
                + Invariant($"where {rules.MinimumClearShare * 100:0}% is needed")
            : null;
    }

    private static string? UnsteadyOzone(DirectSunGroup[] groups, BrewerLangleySettings rules)
    {
        double[] ozone = [.. groups.Select(group => group.OzoneDu)];
        double[] hours = [.. groups.Select(group => (group.Time - groups[0].Time).TotalHours)];
        double sd = SampleMean.Of(ozone).Sd;
        double change = Math.Abs(LangleyLine.Fit(hours, ozone, sweeps: 0).Slope * hours[^1]);
        return sd > rules.MaximumOzoneSdDu
            ? Invariant($"the ozone was unsteady: standard deviation {sd:0.00} DU, limit {rules.MaximumOzoneSdDu}")
            : change > rules.MaximumOzoneChangeDu ? Invariant($"the ozone changed by {change:0.00} DU, limit {rules.MaximumOzoneChangeDu}")
            : null;
    }
}
