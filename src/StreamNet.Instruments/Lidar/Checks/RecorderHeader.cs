using System.Globalization;
using StreamNet.Contracts;
using StreamNet.Formats.Licel;
using StreamNet.Lidar.Checks;

namespace StreamNet.Instruments.Lidar.Checks;

/// <summary>Gathers what the checks need from a transient recorder's file, beyond its corrected signals.</summary>
internal static class RecorderHeader
{
    public static FileHeader Of(LidarRecord record, LidarSetup setup, string[] flags)
    {
        var channels = new RecordedChannel[setup.Channels.Count];
        for (int i = 0; i < channels.Length; i++)
        {
            ChannelSettings wanted = setup.Channels[i];
            LidarChannel channel = FileCorrection.Find(record, wanted.Source)!;
            channels[i] = new RecordedChannel(
                channel.DetectorVolts,
                channel.BinWidthM > 0 ? SignalOnset.Of(channel.Sums(), wanted.ZeroBin, channel.BinWidthM) : null,
                PiledUp: channel.Counting && wanted.DeadTimeNs is null && flags.Contains(LidarFlags.NoDeadTime));
        }

        HeaderPlace place = record.HasLatitude ? new(record.Latitude, record.Longitude) : new(double.NaN, double.NaN);
        return new FileHeader(record.DurationS, LaserRateHz(record.Header), place, channels);
    }

    /// <summary>The third line of a Licel header gives the shots and the rate of two lasers, the count of data sets, and a third.</summary>
    private static double LaserRateHz(ReadOnlySpan<char> header)
    {
        Span<Range> parts = stackalloc Range[8];
        if (header.Split(parts[..4], '\n') < 4)
        {
            return double.NaN;
        }

        ReadOnlySpan<char> lasers = header[parts[2]].Trim();
        int count = lasers.Split(parts, ' ', StringSplitOptions.RemoveEmptyEntries);
        double highest = double.NaN;
        foreach (int field in (ReadOnlySpan<int>)[1, 3, 6])
        {
            if (field < count && int.TryParse(lasers[parts[field]], NumberStyles.None, CultureInfo.InvariantCulture, out int rateHz))
            {
                highest = double.MaxNumber(highest, rateHz);
            }
        }

        return highest;
    }
}
