using StreamNet.Engine.Recipes;
using StreamNet.Engine.State;
using StreamNet.Instruments.Lidar.Checks;
using StreamNet.Lidar;
using StreamNet.Lidar.LidarRatio;

namespace StreamNet.Instruments.Lidar.LidarRatio;

/// <summary>Keeps what a photometer, a molecular signal and the lidar's own backscatter have said of the lidar ratios.</summary>
internal static class RatioEvidenceLog
{
    private static readonly SeriesKey<RatioObservation[]> MatchedKey = new("lidar-ratio/matched") { KeptForHindsight = true };
    private static readonly SeriesKey<RatioObservation[]> MeasuredKey = new("lidar-ratio/measured") { KeptForHindsight = true };

    /// <summary>Each is dated just before the slot that shows it, and so lies between that slot and the last from either side.</summary>
    private static readonly SeriesKey<AirRenewal[]> RenewedKey = new("lidar-ratio/renewed") { KeptForHindsight = true };

    private static readonly ValueKey<AirWatch> WatchKey = new("lidar-ratio/watch");

    public static bool IsFinal(Step step) => step.Hindsight(MatchedKey) is not null;

    /// <summary>What a photometer's reading gave in each slot.</summary>
    public static IReadOnlySeries<RatioObservation[]> Matched(Step step) => Series(step, MatchedKey);

    /// <summary>What a Raman or HSRL signal gave.</summary>
    public static IReadOnlySeries<RatioObservation[]> Measured(Step step) => Series(step, MeasuredKey);

    public static bool IsSound(Step step, SlotAnalysis analysis) =>
        !LidarCalibration.IsBad(step, LidarSetup.At(step, analysis.Slot.Time), analysis.Slot.Time)
        && !FaultFlags.AnyIn(analysis.Slot.Sums.Flags);

    /// <summary>Stores what a slot shows without the photometer: layers with a measured ratio, and signs of other air.</summary>
    public static void NoteOwn(Step step, SlotAnalysis analysis)
    {
        bool measures = analysis.Lidar.Molecular.Length > 0;
        if ((!measures && step.Instrument.Constraint is null) || IsFinal(step))
        {
            return;
        }

        (DateTime time, bool sound) = (analysis.Slot.Time, IsSound(step, analysis));
        if (measures)
        {
            Store(step, MeasuredKey, analysis, time, sound ? [.. analysis.Bands.SelectMany(band => band.MeasuredLayers)] : []);
        }

        // A slot that comes late, or comes again, has been passed by.
        AirWatch? last = step.Get(WatchKey) is { } known && !(known.Time > time && step.IsFarAhead(known.Time)) ? known : null;
        if (sound && !(last?.Time >= time))
        {
            AirWatch watch = AirWatch.After(last, analysis);
            step.Set(WatchKey, watch);
            Store(step, RenewedKey, analysis, time.AddTicks(-1), watch.Renewal == default ? [] : [watch.Renewal]);
        }
    }

    public static void NoteMatched(Step step, SlotAnalysis analysis, RatioObservation[] observations) =>
        Store(step, MatchedKey, analysis, analysis.Slot.Time, observations);

    /// <summary>In order of time, both ends included.</summary>
    public static RatioEvidence[] Between(Step step, DateTime from, DateTime to)
    {
        List<RatioEvidence> all = [];
        foreach ((DateTime time, RatioObservation[] observations) in Matched(step).Window(from, to))
        {
            all.Add(new RatioEvidence(time, observations, default));
        }

        foreach ((DateTime time, RatioObservation[] observations) in Measured(step).Window(from, to))
        {
            all.Add(new RatioEvidence(time, observations, default));
        }

        foreach ((DateTime time, AirRenewal[] renewal) in Series(step, RenewedKey).Window(from, to))
        {
            all.Add(new RatioEvidence(time, [], renewal[0]));
        }

        return all.Count < 2 ? [.. all] : [.. all.OrderBy(evidence => evidence.Time)];
    }

    private static IReadOnlySeries<T> Series<T>(Step step, SeriesKey<T> key)
        where T : class => step.Hindsight(key) ?? step.Series(key);

    private static void Store<T>(Step step, SeriesKey<T[]> key, SlotAnalysis analysis, DateTime time, T[] values)
    {
        Series<T[]> series = step.Series(key);
        series.DropBefore(RatioFilters.StartFor(step.Horizon - SlotIntegration.LongestMemory, analysis.Lidar.Settings.LidarRatio));
        if (values.Length > 0)
        {
            series.Set(time, values);
        }
        else if (series.Get(time) is null)
        {
            return;
        }
        else
        {
            series.Remove(time);
        }

        RatioFilters.ForgetFrom(step, time);
    }
}
