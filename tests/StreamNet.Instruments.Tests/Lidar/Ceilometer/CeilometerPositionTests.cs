using StreamNet.Contracts;
using StreamNet.Engine.Settings;
using StreamNet.Formats.Ceilometer;

namespace StreamNet.Instruments.Tests.Lidar.Ceilometer;

public sealed class CeilometerPositionTests
{
    [Theory]
    [InlineData("cl61/live_20230730_001125.nc", "latitude: 68, longitude: 24.2", false)]
    [InlineData("cl61/live_20230730_001125.nc", "latitude: 60.2, longitude: 25", true)]
    [InlineData("cl61/live_20210829_230720.nc", "latitude: 60.2, longitude: 25", false)] // It says 0, 0.
    [InlineData("chm15k/1-profile.nc", "latitude: 44.3, longitude: 26", false)] // It says 0.443, 0.260.
    public void Live_ByTheFilesPosition_RejectsOnlyAnotherPlace(string file, string site, bool rejected)
    {
        Network network = Bench.Load($"sites: [{{id: site, {site}, instruments: [{{id: c, kind: ceilometer}}]}}]");
        IEnumerable<RawMessage> messages = new CeilometerNetCdfReader().Read(new InputFile(SharedData.Data($"profilers/{file}")));

        IReadOnlyList<IProduct> products = Bench.Live(network, [.. Bench.Address(network.Instruments.Single(), messages)]);

        Assert.Equal(
            rejected, products.OfType<Rejection>().Any(each => each.Reason.Contains("km from the site", StringComparison.Ordinal)));
        Assert.Equal(!rejected, products.OfType<LidarProfile>().Any());
    }
}
