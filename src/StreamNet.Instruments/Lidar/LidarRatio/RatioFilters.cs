using StreamNet.Contracts;
using StreamNet.Engine.Recipes;
using StreamNet.Engine.State;
using StreamNet.Lidar;
using StreamNet.Lidar.Elastic;
using StreamNet.Lidar.LidarRatio;

namespace StreamNet.Instruments.Lidar.LidarRatio;

/// <summary>
/// Runs each band's <see cref="RatioFilter"/> over the evidence around a slot. The window moves on in strides of half its length, so that
/// a slot can mostly go on from the filters of the one before. They come out just as if they had been run from the window's start.
/// </summary>
internal static class RatioFilters
{
    /// <summary>By the time of the last evidence that each has had.</summary>
    private static readonly SeriesKey<Run> Forward = new("lidar-ratio/forward") { Unsaved = true };

    /// <summary>The same, back from the end of the window.</summary>
    private static readonly SeriesKey<Run> Backward = new("lidar-ratio/backward") { Unsaved = true };

    /// <summary>A reading that is later than this makes the filters run from the window's start.</summary>
    private static readonly TimeSpan KeptFor = TimeSpan.FromHours(3);

    /// <summary>The time of the oldest evidence that counts for a slot.</summary>
    public static DateTime StartFor(DateTime slot, LidarRatioSettings settings) =>
        slot.AddDays(-settings.WindowDays).Floor(Stride(settings));

    /// <summary>From the evidence before a slot, with or without the slot's own observations.</summary>
    public static RatioFilter[] Before(Step step, SlotAnalysis analysis, bool withOwn)
    {
        (Series<Run> runs, DateTime time) = (step.Series(Forward), analysis.Slot.Time);
        (DateTime start, DateTime end) = (StartFor(time, analysis.Lidar.Settings.LidarRatio), withOwn ? time : time.AddTicks(-1));
        (DateTime from, RatioFilter[] filters) = runs.AtOrBefore(end) is var (last, run) && run.Serves(start, analysis.Lidar)
            ? (last.AddTicks(1), run.Filters)
            : (start, AtFirst(analysis.Lidar));
        RatioEvidence[] evidence = RatioEvidenceLog.Between(step, from, end);
        if (evidence.Length > 0)
        {
            filters = Array.ConvertAll(filters, filter => filter.After(evidence));
            runs.Set(evidence[^1].Time, new Run(start, analysis.Lidar.Settings, filters));
            runs.DropBefore(evidence[^1].Time - KeptFor);
        }

        return filters;
    }

    /// <summary>From the evidence after a slot, with final calibration; null without any.</summary>
    public static RatioFilter[]? After(Step step, SlotAnalysis analysis)
    {
        (Series<Run> runs, DateTime time, LidarSystem lidar) = (step.Series(Backward), analysis.Slot.Time, analysis.Lidar);
        (TimeSpan stride, TimeSpan window) = (Stride(lidar.Settings.LidarRatio), TimeSpan.FromDays(lidar.Settings.LidarRatio.WindowDays));
        DateTime end = (time + window).Floor(stride) + stride;

        // An entry at or before the slot shows that none is missing between them.
        if (runs.AtOrBefore(time) is not (DateTime last, Run known) || !known.Serves(end, lidar))
        {
            runs.DropBefore(DateTime.MaxValue);
            RatioEvidence[] evidence = RatioEvidenceLog.Between(step, time.AddTicks(1), end);
            Array.Reverse(evidence);
            RatioFilter[] filters = AtFirst(lidar);
            for (int from = 0, to = Math.Max(1, evidence.Count(each => each.Time > end - window)); to <= evidence.Length; from = to++)
            {
                filters = Array.ConvertAll(filters, filter => filter.After(evidence.AsSpan(from..to)));
                runs.Set(evidence[to - 1].Time, new Run(end, lidar.Settings, filters));
            }

            runs.Set(last = time, new Run(end, lidar.Settings, []));
        }

        runs.DropBefore(last);
        return runs.AtOrAfter(time.AddTicks(1))?.Value.Filters;
    }

    /// <summary>To be called when the evidence of a time changes.</summary>
    public static void ForgetFrom(Step step, DateTime time)
    {
        Series<Run> runs = step.Series(Forward);
        while (runs.AtOrAfter(time) is var (stale, _))
        {
            runs.Remove(stale);
        }
    }

    private static TimeSpan Stride(LidarRatioSettings settings) => TimeSpan.FromDays(settings.WindowDays / 2);

    private static RatioFilter[] AtFirst(LidarSystem lidar) => Array.ConvertAll(lidar.Bands, band => new RatioFilter(
        band.WavelengthNm, new RatioPrior(TypeRatios.Assumed(lidar.Settings.Fernald, band.WavelengthNm), lidar.Settings.LidarRatio)));

    /// <param name="Origin">The far end of the window.</param>
    /// <param name="Settings">Those that the filters were made for.</param>
    /// <param name="Filters">One for each band.</param>
    private sealed record Run(DateTime Origin, MethodSettings Settings, RatioFilter[] Filters)
    {
        public bool Serves(DateTime origin, LidarSystem lidar) => Origin == origin && ReferenceEquals(Settings, lidar.Settings);
    }
}
