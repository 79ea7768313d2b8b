using StreamNet.Lidar.Classification;

namespace StreamNet.Lidar.Signal;

/// <summary>The running means of one slot, as they are saved. Files with cloud, rain or fog are kept apart from the rest.</summary>
internal sealed record SlotSums(LidarPose Pose, int Files, int CloudyFiles, ChannelSignal[]? Clear, ChannelSignal[]? Cloudy)
{
    /// <summary>Every layer that screening found in any file.</summary>
    public CloudBins[] Clouds { get; init; } = [];

    public Obstruction Obstruction { get; init; }

    public int ObstructedFiles { get; init; }

    public string[] Flags { get; init; } = [];

    /// <summary>Of every file, whether or not its signals were used.</summary>
    public HousekeepingMean[] Housekeeping { get; init; } = [];

    /// <summary>From the start of the slot to the mean start of its files; null in sums that an earlier release saved.</summary>
    public double? MeanStartS { get; init; }

    /// <summary>
    /// With one more file, and what screening found in it. Channels are compared with each other, so all must be means of the same files:
    /// those that lack the fewest channels. Any other file leaves only its flags.
    /// </summary>
    public SlotSums With(LidarPose pose, ChannelSignal[] signals, CloudBins[] clouds, Obstruction obstruction, string[] flags)
    {
        string[] allFlags = flags.Length == 0 ? Flags : [.. Flags.Union(flags).Order(StringComparer.Ordinal)];
        if ((Clear ?? Cloudy) is { } kept && !LackTheSame(kept, signals))
        {
            return signals.Count(signal => signal.IsLeftOut()) < kept.Count(signal => signal.IsLeftOut())
                ? new SlotSums(pose, 0, 0, null, null).With(pose, signals, clouds, obstruction, allFlags)
                : this with { Flags = allFlags };
        }

        bool obstructed = obstruction != Obstruction.None;
        bool cloudy = obstructed || clouds.Length > 0;
        return new SlotSums(
            LidarPose.Towards(Pose, pose, 1.0 / (Files + 1)),
            Files + 1,
            CloudyFiles + (cloudy ? 1 : 0),
            ChannelSignal.Mean(Clear, cloudy ? null : signals),
            ChannelSignal.Mean(Cloudy, cloudy ? signals : null))
        {
            Clouds = clouds.Length == 0 ? Clouds : CloudBins.Union(Clouds, clouds),
            Obstruction = obstructed && Obstruction != Obstruction.Rain ? obstruction : Obstruction,
            ObstructedFiles = ObstructedFiles + (obstructed ? 1 : 0),
            Flags = allFlags,
        };
    }

    /// <summary>With each array of bins replaced, as by a copy.</summary>
    public SlotSums WithBins(Func<float[], float[]> replace)
    {
        ChannelSignal[]? Replaced(ChannelSignal[]? signals) => signals is null ? null : Array.ConvertAll(signals, signal => signal with
        {
            Profile = signal.Profile with { Value = replace(signal.Profile.Value), Variance = replace(signal.Profile.Variance) },
        });
        return this with { Clear = Replaced(Clear), Cloudy = Replaced(Cloudy) };
    }

    private static bool LackTheSame(ChannelSignal[] some, ChannelSignal[] others)
    {
        for (int i = 0; i < some.Length; i++)
        {
            if (some[i].IsLeftOut() != others[i].IsLeftOut())
            {
                return false;
            }
        }

        return true;
    }
}
