namespace StreamNet.Engine.Recipes;

/// <summary>
/// Where an instrument's data has got to in time. It follows the median of the last few messages, and notes where that jumped ahead.
/// A jump is an outage or a wrong clock, and only later data can tell which, so the way back is kept.
/// </summary>
/// <param name="Recent">The times of the last messages.</param>
/// <param name="Horizon">The start of the late window.</param>
internal sealed record InstrumentClock(DateTime[] Recent, DateTime Horizon)
{
    /// <summary>No instrument of these kinds is older; a clock that lost its battery says 1970 or 1980.</summary>
    public static readonly DateTime Earliest = new(1981, 1, 1, 0, 0, 0, DateTimeKind.Utc);

    /// <summary>How far a time may be ahead of its sending. It leaves room for a clock on local time.</summary>
    public static readonly TimeSpan LongestLead = TimeSpan.FromDays(1);

    /// <summary>The median is of this many messages, so two wrong times in a row do not move it.</summary>
    private const int MedianOf = 5;

    private const int GapsKept = 64;

    /// <summary>A longer jump may be a wrong month or year, even if the times of sending do not show it.</summary>
    private static readonly TimeSpan LongestSureOutage = TimeSpan.FromDays(27);

    public static InstrumentClock Unset { get; } = new([], Earliest);

    /// <summary>
    /// The jumps that were longer than the late window, oldest first. The first is from <see cref="Earliest"/> to the first data.
    /// </summary>
    public Gap[] Gaps { get; init; } = [];

    /// <summary>The clock after a message of this time.</summary>
    public InstrumentClock After(DateTime time, TimeSpan window)
    {
        DateTime[] recent = [.. Recent.AsSpan(Math.Max(0, Recent.Length - (MedianOf - 1))), time], sorted = [.. recent];
        Array.Sort(sorted);
        (DateTime present, DateTime median) = (Horizon + window, sorted[sorted.Length / 2]);
        if (recent.Length < MedianOf || median <= present)
        {
            return this with { Recent = recent };
        }

        // A gap lies ahead where the clock has gone back. It shrinks as data fills it.
        Gap? ahead = Array.Find(Gaps, gap => gap.To > present);
        Gap? rest = ahead?.To > median ? ahead with { From = Later(ahead.From, median) } : null;
        Gap? jumped = median - present <= window ? null
            : new Gap(Horizon == Earliest ? Earliest : present, ahead?.To < median ? ahead.To : median);
        Gap[] gaps = ahead is null && jumped is null ? Gaps
            : [.. Gaps.Where(gap => gap != ahead).Append(rest).Append(jumped).OfType<Gap>().OrderBy(gap => gap.To).TakeLast(GapsKept)];
        return new InstrumentClock(recent, median - window) { Gaps = gaps };
    }

    /// <summary>
    /// How far back the stages must keep their state: one late window of data, not counting gaps. So a few wrong times cost none of it.
    /// </summary>
    public DateTime KeptFrom(TimeSpan window)
    {
        (DateTime at, TimeSpan left) = (Horizon + window, window);
        for (int i = Gaps.Length - 1; i >= 0 && Gaps[i].From > Earliest && at - Gaps[i].To < left; i--)
        {
            if (Gaps[i].To <= at)
            {
                (at, left) = (Gaps[i].From, left - (at - Gaps[i].To));
            }
        }

        return at - left;
    }

    /// <summary>For a message from before the late window: the jump that it goes back over, or null if it is simply too late.</summary>
    /// <param name="time">When it was measured.</param>
    /// <param name="sent">When it was sent, if it says.</param>
    /// <param name="window">The late window.</param>
    public Gap? JumpUndoneBy(DateTime time, DateTime? sent, TimeSpan window)
    {
        (DateTime present, DateTime keptFrom) = (Horizon + window, KeptFrom(window));
        bool presentIsStillToCome = present - sent > LongestLead;
        return Gaps.LastOrDefault(gap =>
        {
            // Data may have been made and forgotten before the gap, and a part of a slot must not replace the whole.
            if (gap.To > present || (time < gap.From && time < keptFrom))
            {
                return false;
            }

            bool isFirst = gap.From == Earliest;
            return presentIsStillToCome
                ? time < gap.To || (!isFirst && present - time <= gap.To - gap.From + window)
                : gap.To - Later(time, gap.From) > LongestSureOutage && (!isFirst || present - gap.To < LongestSureOutage);
        });
    }

    public InstrumentClock BackAt(DateTime time, TimeSpan window) => this with { Recent = [], Horizon = time - window };

    private static DateTime Later(DateTime one, DateTime other) => one > other ? one : other;

    /// <summary>A time without data.</summary>
    internal sealed record Gap(DateTime From, DateTime To);
}
