using System.Globalization;
using StreamNet.Contracts;
using StreamNet.Engine.Recipes;
using StreamNet.Engine.State;
using StreamNet.Instruments.Lidar.Checks;
using StreamNet.Lidar.Signal;

namespace StreamNet.Instruments.Lidar;

/// <summary>Averages files into slots, and decides when a slot is passed on.</summary>
internal static class SlotIntegration
{
    /// <summary>After this many late files in a row, the newest closed slot must have had a wrong date, and is forgotten.</summary>
    private const int LongestLateRun = 200;

    /// <summary>Files whose beams differ by more than this have different paths to a height, and cannot be averaged.</summary>
    private const double ZenithToleranceDeg = 3;

    /// <summary>Slots are kept this far beyond the horizon, for kinds that average over neighbours.</summary>
    private static readonly TimeSpan NeighbourReach = TimeSpan.FromHours(2);

    private static readonly SeriesKey<SlotSums> Slots =
        new("lidar/slots") { Cold = true, WithArrays = (sums, replace) => sums.WithBins(replace) };

    private static readonly ValueKey<Progress> ProgressKey = new("lidar/progress");

    /// <summary>
    /// After a step that passes on a slot, none that starts this long before its horizon can be published again. A slot lasts a day at
    /// most.
    /// </summary>
    public static TimeSpan LongestMemory { get; } = NeighbourReach + TimeSpan.FromDays(1);

    /// <summary>
    /// Gives the slots to publish, oldest first. A file closes the open slots before its own, and a late file passes on its slot at once.
    /// A closed slot's sums stay until the horizon, so a wrong clock that closes one early costs a revision and no data.
    /// </summary>
    public static IEnumerable<LidarSlot> Integrate(Step step, IReadOnlyList<LidarFile> files)
    {
        Progress progress = step.Get(ProgressKey) ?? new Progress([], DateTime.MinValue, DateTime.MinValue, 0);
        Series<SlotSums> slots = step.Series(Slots);
        List<DateTime> ready = [];
        foreach (LidarFile file in files)
        {
            DateTime slot = file.Time.Floor(file.Setup.Slot);
            slots.Set(slot, Add(slots.Get(slot), file));
            Progress trusted = step.IsFarAhead(progress.Closed) ? progress with { Closed = DateTime.MinValue } : progress;
            Progress next = Advance(trusted, slot, ready);
            if (next != progress)
            {
                step.Set(ProgressKey, progress = next);
            }
        }

        ready.AddRange(step.IsFlush ? progress.Open : []);
        List<LidarSlot> closed = new(ready.Count);
        foreach (DateTime time in files.Count > 1 ? [.. ready.Distinct()] : ready)
        {
            if (Stored(step, time) is { } slot)
            {
                closed.Add(slot);
            }
        }

        if (files.Count > 0)
        {
            slots.DropBefore(step.Horizon - NeighbourReach - files[0].Setup.Slot);
        }

        return closed;
    }

    /// <summary>The slot that starts at a time, open or closed, as far as it has come; null where there is none.</summary>
    public static LidarSlot? Stored(Step step, DateTime time)
    {
        LidarSetup setup = LidarSetup.At(step, time);
        if (step.Series(Slots).Get(time) is not { } sums || !Fits(sums, setup))
        {
            return null;
        }

        sums = setup.Air.FlagAt(step, time, sums.Pose) is { } flag ? sums with { Flags = [.. sums.Flags, flag] } : sums;
        return new LidarSlot(MeasuredGains.Apply(step, setup, time), time, sums, setup.Air.At(step, time, sums.Pose));
    }

    private static Progress Advance(Progress progress, DateTime slot, List<DateTime> ready)
    {
        if (slot == progress.Previous && progress.Open is [var only] && only == slot)
        {
            return progress;
        }

        DateTime closed = progress.LateRun < LongestLateRun ? progress.Closed : DateTime.MinValue;
        List<DateTime> open = [];
        foreach (DateTime time in progress.Open)
        {
            if (time < slot)
            {
                ready.Add(time);
                closed = time > closed ? time : closed;
            }
            else if (time > slot)
            {
                open.Add(time);
            }
        }

        bool late = slot <= closed || slot < progress.Previous;
        if (late)
        {
            ready.Add(slot);
        }

        int lateRun = late && closed > DateTime.MinValue ? progress.LateRun + 1 : 0;
        return new Progress(late ? [.. open] : [slot, .. open], closed, slot, lateRun);
    }

    /// <summary>False for sums that were saved before the network file was given other channels or another height.</summary>
    private static bool Fits(SlotSums sums, LidarSetup setup) =>
        (sums.Clear ?? sums.Cloudy) is { } signals && signals.Length == setup.Channels.Count
        && signals[0].Profile.Length == setup.Lidar.Bins;

    private static SlotSums Add(SlotSums? sums, LidarFile file)
    {
        sums = sums is not null && Fits(sums, file.Setup) ? sums : new SlotSums(file.Pose, 0, 0, null, null);
        if (Math.Abs(sums.Pose.ZenithDeg - file.Pose.ZenithDeg) > ZenithToleranceDeg)
        {
            throw new RejectedInputException(string.Create(
                CultureInfo.InvariantCulture,
                $"it points {file.Pose.ZenithDeg} degrees from the zenith, and the rest of its slot {sums.Pose.ZenithDeg}"));
        }

        SlotSums added = sums.With(file.Pose, file.Signals, file.Clouds, file.Obstruction, file.Flags);
        double startS = (file.Time - file.Time.Floor(file.Setup.Slot)).TotalSeconds;
        return added with
        {
            MeanStartS = double.Lerp(sums.MeanStartS ?? startS, startS, 1.0 / Math.Max(1, added.Files)),
            Housekeeping = HousekeepingMean.Join(sums.Housekeeping, file.Housekeeping),
        };
    }

    /// <param name="Open">The slots that hold files not yet published, oldest first. There is more than one only after a wrong
    /// clock.</param>
    /// <param name="Closed">The newest slot that later data has closed.</param>
    /// <param name="Previous">The slot of the last file.</param>
    /// <param name="LateRun">The count of late files since the last that was on time.</param>
    private sealed record Progress(DateTime[] Open, DateTime Closed, DateTime Previous, int LateRun);
}
