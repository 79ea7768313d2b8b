using System.Text;
using StreamNet.Engine.Settings;
using StreamNet.Engine.State;
using StreamNet.Instruments.Lidar;
using StreamNet.Lidar;
using StreamNet.Lidar.Checks;
using StreamNet.Lidar.Signal;

namespace StreamNet.Instruments.Tests.Lidar;

public sealed class LidarFileCodecTests
{
    private static readonly Instrument Lidar = new SimulatedStation().Network.Instruments.Single();

    [Fact]
    public void Read_FileWithEveryPropertySet_GivesItBack()
    {
        NoisyProfile profile = new([1, float.NaN], [3, 4]) { OffsetVariance = 5, Saturated = [6, 7] };
        ChannelSignal signal = new(profile, 8, Counting: true, 9) { BackgroundHeightM = 10, BaselineUncertainty = 11 };
        DateTime time = SimulatedStation.Start;
        LidarFile file = new(LidarSetup.Configured(Lidar, time), time, new LidarPose(12, 13, 14, 15, Moving: true), [signal, signal])
        {
            Flags = ["one", "two"],
            Housekeeping = [new("name", "channel", 16, 17)],
            Header = new(18, 19, new HeaderPlace(20, 21), [new RecordedChannel(22, new SignalOnset(23, 24), PiledUp: true)]),
        };

        // A property that is added to one of these types fails here, until it is set above and so is put to the test.
        Assert.DoesNotMatch(""":(0|false|null|""|\[\])[,}]""", Text(file));
        Assert.Equal(
            ["Clouds", "Flags", "Header", "Housekeeping", "Obstruction", "Pose", "Setup", "Signals", "Time"],
            typeof(LidarFile).GetProperties().Select(property => property.Name).Order());
        AssertComesBack(file);
    }

    [Fact]
    public void Read_PlainFile_GivesItBack()
    {
        LidarFile file = FileCorrection.Correct(Lidar, new SimulatedStation().Observe(SimulatedStation.Dusty)[0]);

        AssertComesBack(file with { Header = file.Header! with { Channels = [.. file.Header.Channels, default] } });
    }

    private static void AssertComesBack(LidarFile file)
    {
        using MemoryStream bytes = new();
        LidarFileCodec codec = new();
        codec.Write(new BinaryWriter(bytes), file);
        bytes.Position = 0;

        var read = (LidarFile)codec.Read(new BinaryReader(bytes), Lidar);

        Assert.Equal(Text(file), Text(read));
        Assert.Same(file.Setup, read.Setup);
        Assert.Equal(bytes.Length, bytes.Position);
    }

    /// <summary>Bit for bit, all that correction sets but the settings. Clouds and obstruction come later, from screening.</summary>
    private static string Text(LidarFile file) =>
        Encoding.UTF8.GetString(StateCodec.Encode(new { file.Time, file.Pose, file.Signals, file.Flags, file.Housekeeping, file.Header }));
}
