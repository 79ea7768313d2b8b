using System.Globalization;
using StreamNet.Contracts;
using StreamNet.Engine.Recipes;
using StreamNet.Engine.Settings;
using StreamNet.Formats.Licel;
using StreamNet.Instruments.Lidar.Checks;
using StreamNet.Lidar;
using StreamNet.Lidar.Signal;

namespace StreamNet.Instruments.Lidar;

/// <summary>The first stage of a lidar: from the recorders' counts to range-corrected signals.</summary>
internal static class FileCorrection
{
    /// <summary>Lower than this, the air is too far from uniform along the beam for heights to mean much.</summary>
    public const double LargestZenithDeg = 80;

    public const double SmallestBinM = 0.25;
    public const double LargestBinM = 300;

    /// <summary>Labels are rounded, and some stations label a Raman line by its laser.</summary>
    private const double LabelToleranceNm = 5;

    /// <summary>A typical dead time of 4 ns loses 8% of the counts at this rate.</summary>
    private const double LinearRateMhz = 20;

    public static LidarPose PoseOf(Instrument lidar, RawMessage message, double zenithDeg)
    {
        Position at = lidar.PositionOf(message);
        return new LidarPose(at.Latitude, at.Longitude, at.AltitudeM, zenithDeg, message.Position is not null);
    }

    public static LidarFile Correct(Instrument lidar, RawMessage message)
    {
        LidarRecord record = message.Lidar
            ?? throw new RejectedInputException($"it holds {message.PayloadCase} data, not a lidar's; check the instrument's kind");
        DateTime time = message.Time.ToDateTime();
        LidarSetup setup = LidarSetup.Configured(lidar, time);
        LidarPose pose = PoseOf(lidar, message, setup.Settings.ZenithDeg ?? ZenithOf(record));
        if (setup.Settings.PositionFromFiles && !pose.Moving)
        {
            pose = record.HasLatitude && Math.Abs(record.Latitude) <= 90 && Math.Abs(record.Longitude) <= 360
                && record.AltitudeM is > -500 and < 20_000
                ? new LidarPose(record.Latitude, record.Longitude, record.AltitudeM, pose.ZenithDeg, Moving: true)
                : throw new RejectedInputException("position_from_files is set, but the header holds no possible position");
        }

        var signals = new ChannelSignal[setup.Channels.Count];
        string[] flags = [];
        for (int i = 0; i < signals.Length; i++)
        {
            ChannelSettings wanted = setup.Channels[i];
            LidarChannel channel = Find(record, wanted.Source) ?? throw new RejectedInputException(
                $"the file has no channel {wanted.Source}, which the settings name; "
                + $"it has {string.Join(", ", record.Channels.Select(c => c.Id))}");
            if (channel.BinWidthM == 0 && setup.Settings.BinWidthM is { } binWidthM)
            {
                // Other streams may be reading the same message.
                channel = new LidarChannel(channel) { BinWidthM = binWidthM };
            }

            signals[i] = Correct(setup, i, channel, pose.ZenithDeg);
            if (channel.WavelengthNm is > 200 and < 2200 && Math.Abs(channel.WavelengthNm - wanted.WavelengthNm) > LabelToleranceNm)
            {
                flags = [.. flags, LidarFlags.WavelengthMismatch];
            }

            if (channel.Counting && wanted.DeadTimeNs is null && ExceedsLinearRate(channel, wanted, setup))
            {
                flags = [.. flags, LidarFlags.NoDeadTime];
            }
        }

        return new LidarFile(setup, time, pose, signals)
        {
            Flags = flags,
            Housekeeping = FileHousekeeping.Of(record, setup, signals),
            Header = RecorderHeader.Of(record, setup, flags),
        };
    }

    public static LidarChannel? Find(LidarRecord record, string source)
    {
        for (int i = 0; i < record.Channels.Count; i++)
        {
            if (record.Channels[i].Id.Equals(source, StringComparison.OrdinalIgnoreCase))
            {
                return record.Channels[i];
            }
        }

        return null;
    }

    /// <summary>Corrects what was recorded for one of the setup's channels.</summary>
    public static ChannelSignal Correct(LidarSetup setup, int index, LidarChannel channel, double zenithDeg)
    {
        (ChannelSettings wanted, LidarSettings settings) = (setup.Channels[index], setup.Settings);
        float[]? dark = channel.Counting ? null : setup.Dark[index];
        if (Objection(channel, SignalCorrection.BinsNeeded(wanted.ZeroBin, channel.BinWidthM, settings.BackgroundM), dark) is { } objection)
        {
            throw new RejectedInputException($"channel {channel.Id} {objection.ToString(CultureInfo.InvariantCulture)}");
        }

        double unit = channel.UnitsPerCount();
        double deadTimeNs = channel.Counting ? wanted.DeadTimeNs ?? 0 : 0;
        Recorder recorder = new(unit, channel.Shots, channel.Counting)
        {
            ZeroBin = wanted.ZeroBin,
            DeadTimeNs = deadTimeNs,
            Dark = dark,
            SaturatedSum = channel.Counting
                ? settings.CountingSaturation / (deadTimeNs * 1e-3 * unit)
                : settings.AnalogSaturation * ((1L << (int)channel.AdcBits) - 1) * channel.Shots,
        };
        return SignalCorrection.Correct(channel.Sums(), recorder, setup.Beam(index, channel.BinWidthM, zenithDeg), settings.BackgroundM);
    }

    private static FormattableString? Objection(LidarChannel channel, int binsNeeded, float[]? dark)
    {
        int bins = channel.Sums().Length;
        if (channel.Shots == 0)
        {
            return $"has no laser shots";
        }

        if (channel.BinWidthM == 0)
        {
            return $"states no bin width; give the lidar's bin_width_m";
        }

        if (channel.BinWidthM is not (>= SmallestBinM and <= LargestBinM))
        {
            return $"has an impossible bin width of {channel.BinWidthM} m";
        }

        if (!channel.Counting && channel is not { AdcBits: >= 1 and <= 32, InputRange: > 1e-6 and < 1e4 })
        {
            return $"is analog, but has {channel.AdcBits} bits and an input range of {channel.InputRange} V";
        }

        if (bins < binsNeeded)
        {
            return $"has {bins} bins, too few for its zero_bin and a background of background_m";
        }

        if (dark is not null && dark.Length != bins)
        {
            return $"has {bins} bins, but {dark.Length} in the dark files";
        }

        return null;
    }

    private static bool ExceedsLinearRate(LidarChannel channel, ChannelSettings wanted, LidarSetup setup)
    {
        int first =
            Math.Clamp(wanted.ZeroBin + (int)(setup.Lidar.LowestBin * HeightGrid.StepM / channel.BinWidthM), 0, channel.Sums().Length);
        return BinMath.IndexOfAtLeast(channel.Sums()[first..], (int)Math.Min(int.MaxValue, LinearRateMhz / channel.UnitsPerCount())) >= 0;
    }

    /// <summary>
    /// Older stations count from the horizon, downward, so that -90 is straight up. A header without an angle means the same.
    /// </summary>
    private static double ZenithOf(LidarRecord record)
    {
        double zenithDeg = double.IsNaN(record.ZenithDeg) ? 0 : Math.Abs(record.ZenithDeg < -45 ? 90 + record.ZenithDeg : record.ZenithDeg);
        return zenithDeg <= LargestZenithDeg ? zenithDeg : throw new RejectedInputException(string.Create(
            CultureInfo.InvariantCulture,
            $"its zenith angle of {record.ZenithDeg} degrees is too low for a profile; if the file is wrong, set zenith_deg"));
    }
}
