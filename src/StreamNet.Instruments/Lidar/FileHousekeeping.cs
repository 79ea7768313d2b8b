using StreamNet.Contracts;
using StreamNet.Lidar.Signal;

namespace StreamNet.Instruments.Lidar;

/// <summary>What a file tells of the lidar's own state, and its way into the slot's profile.</summary>
internal static class FileHousekeeping
{
    /// <summary>Of transient recorders. A header gives no voltage as zero.</summary>
    public static HousekeepingMean[] Of(LidarRecord record, LidarSetup setup, ChannelSignal[] signals)
    {
        List<HousekeepingMean> values = new(3 * signals.Length);
        for (int i = 0; i < signals.Length; i++)
        {
            string source = setup.Channels[i].Source;
            LidarChannel channel = FileCorrection.Find(record, source)!;
            string background = channel.Counting ? HousekeepingNames.BackgroundMhz : HousekeepingNames.BackgroundMv;
            values.Add(new(background, source, signals[i].Background));
            values.Add(new(HousekeepingNames.Shots, source, channel.Shots));
            values.Add(new(HousekeepingNames.DetectorVolts, source, channel.DetectorVolts == 0 ? double.NaN : channel.DetectorVolts));
        }

        return Known(values);
    }

    /// <summary>Of an interferometer's scan. A scanned channel gives two signals, and the first is the whole light.</summary>
    public static HousekeepingMean[] OfScan(LidarSetup setup, IEnumerable<ChannelSignal> signals) => Known(
        setup.Channels
            .Zip(signals, (channel, signal) => new HousekeepingMean(HousekeepingNames.BackgroundCounts, channel.Source, signal.Background))
            .DistinctBy(mean => mean.Channel));

    public static HousekeepingMean[] Of(CeilometerRecord record) => Known(
    [
        new(HousekeepingNames.WindowTransmission, "", record.HasWindowTransmissionPercent ? record.WindowTransmissionPercent : double.NaN),
        new(HousekeepingNames.LaserEnergy, "", record.HasLaserEnergyPercent ? record.LaserEnergyPercent : double.NaN),
    ]);

    public static void Describe(LidarProfile profile, SlotSums sums)
    {
        foreach (HousekeepingMean mean in sums.Housekeeping)
        {
            profile.Housekeeping.Add(new Housekeeping { Name = mean.Name, Channel = mean.Channel, Value = (float)mean.Value });
        }
    }

    private static HousekeepingMean[] Known(IEnumerable<HousekeepingMean> values) =>
        [.. values.Where(mean => float.IsFinite((float)mean.Value))];
}
