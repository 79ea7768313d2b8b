using StreamNet.Contracts;
using StreamNet.Engine.Recipes;
using StreamNet.Engine.State;
using StreamNet.Lidar;
using StreamNet.Lidar.Elastic;

namespace StreamNet.Instruments.Lidar;

/// <summary>Publishes the <c>dust-mass</c> of an hour and of a day again whenever one of their slots is published.</summary>
internal static class DustAveraging
{
    private const string Incomplete = "incomplete";

    /// <summary>A day is kept until its last slot can no longer be published again.</summary>
    private static readonly TimeSpan Memory = SlotIntegration.LongestMemory + TimeSpan.FromDays(1);

    private static readonly SeriesKey<DustSample> Samples = new("lidar/dust-mass");

    public static IEnumerable<SlotAnalysis> Publish(Step step, IReadOnlyList<SlotAnalysis> closed)
    {
        List<Period> periods = [];
        for (int index = 0; index < step.Published.Count; index++)
        {
            if (step.Published[index] is LidarProfile profile && profile.DustExtinction532.Count + profile.DustExtinction355.Count > 0)
            {
                Keep(step, profile, periods);
            }
        }

        periods.Sort((a, b) => a.Start != b.Start ? a.Start.CompareTo(b.Start) : a.Length.CompareTo(b.Length));
        foreach ((DateTime start, TimeSpan length, LidarSetup setup) in periods)
        {
            var slots = step.Series(Samples).Window(start, (start + length).AddTicks(-1));
            var within = new DustSample[slots.Length];
            for (int slot = 0; slot < within.Length; slot++)
            {
                within[slot] = slots[slot].Value;
            }

            step.Publish(Describe(start, length, within, setup));
        }

        return closed;
    }

    /// <summary>Stores a slot's dust mass in place of any earlier revision, and adds the periods that it belongs to.</summary>
    private static void Keep(Step step, LidarProfile profile, List<Period> periods)
    {
        DateTime time = profile.Time.ToDateTime();
        LidarSetup setup = LidarSetup.At(step, time);
        Series<DustSample> samples = step.Series(Samples);
        samples.DropBefore(step.Horizon - Memory);
        if (profile.HasDustMassUgM3 && !LidarCalibration.IsBad(step, setup, time))
        {
            samples.Set(time, new DustSample(profile.DustMassUgM3, profile.DustMassUgM3Uncertainty));
        }
        else
        {
            samples.Remove(time);
        }

        (TimeSpan hour, TimeSpan day) = (TimeSpan.FromHours(1), TimeSpan.FromDays(1));
        TimeSpan zone = setup.Settings.DustMeans.DayOffsetHours * hour;
        Add((time + zone).Floor(day) - zone, day);
        if (setup.Slot <= hour)
        {
            Add(time.Floor(hour), hour);
        }

        void Add(DateTime start, TimeSpan length)
        {
            periods.RemoveAll(period => period.Start == start && period.Length == length);
            periods.Add(new Period(start, length, setup));
        }
    }

    private static DustMass Describe(DateTime start, TimeSpan length, ReadOnlySpan<DustSample> samples, LidarSetup setup)
    {
        DustMass product = new()
        {
            Time = start.ToStamp(),
            Period = length.Days == 0 ? "hour" : "day",
            Coverage = Math.Min(1, samples.Length * setup.Slot / length),
        };
        if (samples.Length > 0)
        {
            (product.DustMassUgM3, product.DustMassUgM3Uncertainty) = DustMean.Of(samples, product.Coverage);
        }

        product.FlagIf(product.Coverage < setup.Settings.DustMeans.MinimumCoverage, Incomplete);
        product.FlagIf(setup.Settings.AsPublished, LidarFlags.AsPublished);
        return product;
    }

    private sealed record Period(DateTime Start, TimeSpan Length, LidarSetup Setup);
}
