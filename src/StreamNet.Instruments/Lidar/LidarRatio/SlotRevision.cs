using StreamNet.Engine.Recipes;
using StreamNet.Engine.State;
using StreamNet.Instruments.Lidar.Raman;
using StreamNet.Lidar;
using StreamNet.Lidar.Calibration;
using StreamNet.Lidar.Classification;
using StreamNet.Lidar.Elastic;

namespace StreamNet.Instruments.Lidar.LidarRatio;

/// <summary>
/// Passes slots on again, oldest first, when a reading of the photometer comes after them or is revised. The stages before this one never
/// see the photometer, so a slot is found again just as it was, whichever instrument's data came first.
/// </summary>
internal static class SlotRevision
{
    private static readonly SeriesKey<Found> Slots = new("lidar-ratio/slots") { Cold = true };
    private static readonly ValueKey<Debt> DebtKey = new("lidar-ratio/owed");

    /// <summary>
    /// While the photometer catches up, slots are revised only as far as it has come, so that each is revised about once.
    /// The rest follow with the lidar's next slot, or in a flush.
    /// </summary>
    public static IEnumerable<SlotAnalysis> Revise(Step step, IReadOnlyList<SlotAnalysis> closed)
    {
        if (step.Instrument.Constraint is null)
        {
            return closed;
        }

        Series<Found> slots = step.Series(Slots);
        DateTime[] changed = step.PeerProducts.Count == 0 ? [] : ConstraintReadings.Take(step);
        SlotAnalysis[] revised = changed.Length > 0 || step.Get(DebtKey) is not null ? Owed(step, changed, closed) : [];
        foreach (SlotAnalysis analysis in closed)
        {
            CloudBins? rain = analysis.SuspectedRain is { } bins ? new CloudBins(bins.Start.Value, bins.End.Value - 1) : null;
            slots.Set(
                analysis.Slot.Time, new Found(analysis.Constants, analysis.Sky, analysis.SignalCeiling, analysis.Flags, rain));
            slots.DropBefore(step.Horizon - SlotIntegration.LongestMemory);
            ConstraintReadings.DropOld(step, analysis.Lidar.Settings.LidarRatio.WindowDays);
        }

        return revised.Length == 0 ? closed : revised.Concat(closed).OrderBy(analysis => analysis.Slot.Time);
    }

    /// <summary>The slots to revise now. It notes where the rest begin.</summary>
    private static SlotAnalysis[] Owed(Step step, DateTime[] changed, IReadOnlyList<SlotAnalysis> closed)
    {
        Series<Found> slots = step.Series(Slots);
        DateTime owedFrom =
            changed.Select(time => LidarSetup.SlotOf(step.Instrument, time)).Append(step.Get(DebtKey)?.From ?? DateTime.MaxValue).Min();
        if (slots.AtOrAfter(owedFrom) is null)
        {
            step.Clear(DebtKey);
            return [];
        }

        DateTime until = closed.Count > 0 || step.IsFlush ? DateTime.MaxValue.AddTicks(-1)
            : changed.Length > 0 ? LidarSetup.SlotOf(step.Instrument, changed.Max()).AddTicks(-1)
            : DateTime.MinValue;
        SlotAnalysis[] revised =
        [
            .. slots.Between(owedFrom, until).Where(slot => closed.All(other => other.Slot.Time != slot.Time))
                .Select(slot => Restore(step, slot.Time, slot.Value)).OfType<SlotAnalysis>(),
        ];
        if (slots.AtOrAfter(owedFrom > until ? owedFrom : until.AddTicks(1)) is { } next)
        {
            step.Set(DebtKey, new Debt(next.Time));
        }
        else
        {
            step.Clear(DebtKey);
        }

        return revised;
    }

    private static SlotAnalysis? Restore(Step step, DateTime time, Found found)
    {
        if (SlotIntegration.Stored(step, time) is not { } slot || slot.Lidar.Hardware != found.Constants.Hardware)
        {
            return null;
        }

        SlotAnalysis analysis =
            SlotAnalysis.Of(slot, found.Constants) with { Sky = found.Sky, SignalCeiling = found.SignalCeiling, Flags = found.Flags };
        analysis = SlotInversion.Invert(ProfileAveraging.WithMolecules(step, analysis), withParticles: false);
        return found.SuspectedRain is { } rain ? SuspectedRain.Withdraw(analysis, rain.Base, rain.Top + 1) : analysis;
    }

    /// <summary>What the earlier stages found in a slot. Fernald's solution is quicker to find again than to keep.</summary>
    private sealed record Found(LidarConstants Constants, SkyView Sky, int SignalCeiling, string[] Flags, CloudBins? SuspectedRain);

    /// <param name="From">The oldest slot that has not been revised since a reading changed.</param>
    private sealed record Debt(DateTime From);
}
