using StreamNet.Contracts;
using StreamNet.Engine.Settings;
using StreamNet.Formats.Ceilometer;

namespace StreamNet.Instruments.Tests.Lidar.Ceilometer;

public sealed class ZeroedNoiseTests
{
    [Fact]
    public void Live_RealCs135OverShallowHaze_RaisesNoAlert()
    {
        Network network =
            Bench.Load("sites: [{id: site, latitude: 51, longitude: -1, instruments: [{id: c, kind: ceilometer, slot_minutes: 5}]}]");
        InputFile hour = new(SharedData.Data("profilers/cs135/day_20140822/C_2014082201.txt.gz"));

        IReadOnlyList<IProduct> products =
            Bench.Live(network, [.. Bench.Address(network.Instruments.Single(), new CeilometerMessageReader().Read(hour))]);

        int shortOfRange = products.OfType<LidarProfile>()
            .Count(slot => slot.Clouds.Count == 0 && slot.TargetClass[slot.HeightM.IndexOf(1515)] == TargetClass.LowSignal);
        Assert.InRange(shortOfRange, 10, 13);
        Assert.Empty(products.OfType<Alert>());
    }
}
