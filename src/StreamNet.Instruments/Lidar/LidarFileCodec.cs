using System.Runtime.InteropServices;
using StreamNet.Contracts;
using StreamNet.Engine.Recipes;
using StreamNet.Engine.Settings;
using StreamNet.Lidar;
using StreamNet.Lidar.Checks;
using StreamNet.Lidar.Signal;

namespace StreamNet.Instruments.Lidar;

/// <summary>A <see cref="LidarFile"/> as <see cref="FileCorrection"/> makes it, which is a third of a NIES file's size.</summary>
internal sealed class LidarFileCodec : IPreparedCodec
{
    public void SetEmptyPayload(RawMessage message) => message.Lidar = new LidarRecord();

    public void Write(BinaryWriter writer, object item)
    {
        var file = (LidarFile)item;
        (LidarPose pose, FileHeader header) = (file.Pose, file.Header!);
        writer.Write(file.Time.ToBinary());
        WriteNumbers(writer, [pose.Latitude, pose.Longitude, pose.AltitudeM, pose.ZenithDeg]);
        writer.Write(pose.Moving);
        WriteEach(writer, file.Signals, WriteSignal);
        WriteEach(writer, file.Flags, static (writer, flag) => writer.Write(flag));
        WriteEach(writer, file.Housekeeping, WriteHousekeeping);
        WriteNumbers(writer, [header.DurationS, header.LaserRateHz, header.Place.Latitude, header.Place.Longitude]);
        WriteEach(writer, header.Channels, WriteChannel);
    }

    public object Read(BinaryReader reader, Instrument instrument)
    {
        DateTime time = DateTime.FromBinary(reader.ReadInt64());
        LidarPose pose = new(reader.ReadDouble(), reader.ReadDouble(), reader.ReadDouble(), reader.ReadDouble(), reader.ReadBoolean());
        return new LidarFile(LidarSetup.Configured(instrument, time), time, pose, ReadEach(reader, ReadSignal))
        {
            Flags = ReadEach(reader, static reader => reader.ReadString()),
            Housekeeping = ReadEach(reader, ReadHousekeeping),
            Header = new(
                reader.ReadDouble(), reader.ReadDouble(), new(reader.ReadDouble(), reader.ReadDouble()), ReadEach(reader, ReadChannel)),
        };
    }

    private static void WriteSignal(BinaryWriter writer, ChannelSignal signal)
    {
        WriteBins(writer, signal.Profile.Value);
        WriteBins(writer, signal.Profile.Variance);
        WriteBins(writer, signal.Profile.Saturated);
        WriteNumbers(writer, [signal.Profile.OffsetVariance, signal.Background]);
        writer.Write(signal.Counting);
        WriteNumbers(writer, [signal.Shots, signal.BackgroundHeightM, signal.BaselineUncertainty]);
    }

    private static ChannelSignal ReadSignal(BinaryReader reader)
    {
        NoisyProfile profile = new(ReadBins<float>(reader), ReadBins<float>(reader))
        {
            Saturated = ReadBins<int>(reader),
            OffsetVariance = reader.ReadDouble(),
        };
        return new ChannelSignal(profile, reader.ReadDouble(), reader.ReadBoolean(), reader.ReadDouble())
        {
            BackgroundHeightM = reader.ReadDouble(),
            BaselineUncertainty = reader.ReadDouble(),
        };
    }

    private static void WriteHousekeeping(BinaryWriter writer, HousekeepingMean mean)
    {
        writer.Write(mean.Name);
        writer.Write(mean.Channel);
        writer.Write(mean.Value);
        writer.Write(mean.Files);
    }

    private static HousekeepingMean ReadHousekeeping(BinaryReader reader) =>
        new(reader.ReadString(), reader.ReadString(), reader.ReadDouble(), reader.ReadInt32());

    private static void WriteChannel(BinaryWriter writer, RecordedChannel channel)
    {
        writer.Write(channel.Volts);
        writer.Write(channel.Onset is not null);
        WriteNumbers(writer, channel.Onset is { } onset ? [onset.FirstLightM, onset.EdgeM] : []);
        writer.Write(channel.PiledUp);
    }

    private static RecordedChannel ReadChannel(BinaryReader reader) =>
        new(reader.ReadDouble(), reader.ReadBoolean() ? new(reader.ReadDouble(), reader.ReadDouble()) : null, reader.ReadBoolean());

    private static void WriteNumbers(BinaryWriter writer, ReadOnlySpan<double> numbers)
    {
        foreach (double number in numbers)
        {
            writer.Write(number);
        }
    }

    private static void WriteBins<T>(BinaryWriter writer, T[] bins)
        where T : unmanaged
    {
        writer.Write(bins.Length);
        writer.Write(MemoryMarshal.AsBytes(bins.AsSpan()));
    }

    private static T[] ReadBins<T>(BinaryReader reader)
        where T : unmanaged
    {
        T[] bins = reader.ReadInt32() is > 0 and int count ? new T[count] : [];
        reader.ReadExactly(MemoryMarshal.AsBytes(bins.AsSpan()));
        return bins;
    }

    private static void WriteEach<T>(BinaryWriter writer, T[] items, Action<BinaryWriter, T> write)
    {
        writer.Write(items.Length);
        foreach (T item in items)
        {
            write(writer, item);
        }
    }

    private static T[] ReadEach<T>(BinaryReader reader, Func<BinaryReader, T> read)
    {
        T[] items = reader.ReadInt32() is > 0 and int count ? new T[count] : [];
        for (int i = 0; i < items.Length; i++)
        {
            items[i] = read(reader);
        }

        return items;
    }
}
