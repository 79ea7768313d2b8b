using StreamNet.Lidar;
using StreamNet.Lidar.Checks;
using StreamNet.Lidar.Classification;
using StreamNet.Lidar.Signal;

namespace StreamNet.Instruments.Lidar;

/// <summary>One file or scan, on the height grid: range-corrected signal or attenuated backscatter.</summary>
/// <param name="Setup">The settings of its slot.</param>
/// <param name="Time">Its start.</param>
/// <param name="Pose">Where it was taken.</param>
/// <param name="Signals">One for each of <see cref="LidarSetup.Channels"/>.</param>
internal sealed record LidarFile(LidarSetup Setup, DateTime Time, LidarPose Pose, ChannelSignal[] Signals)
{
    public string[] Flags { get; init; } = [];

    public HousekeepingMean[] Housekeeping { get; init; } = [];

    /// <summary>Null for a file that does not come from a transient recorder.</summary>
    public FileHeader? Header { get; init; }

    /// <summary>Set by screening.</summary>
    public CloudBins[] Clouds { get; init; } = [];

    public Obstruction Obstruction { get; init; }
}
