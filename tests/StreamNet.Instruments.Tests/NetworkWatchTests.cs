using Microsoft.Extensions.Logging.Abstractions;
using StreamNet.Engine.Settings;

namespace StreamNet.Instruments.Tests;

/// <summary>Each edit changes the file's length, since its time of change may be too coarse to tell.</summary>
public sealed class NetworkWatchTests : IDisposable
{
    private readonly TempFolder folder = new();
    private readonly NetworkWatch watch;

    public NetworkWatchTests()
    {
        WriteOverlap("0.5");
        string path = folder.Write("network.yaml", """
            sites:
            - id: site
              latitude: 35
              longitude: 140
              instruments:
              - {id: lidar, kind: mie-lidar, overlap: overlap.csv, channels: [{source: BT0, role: total, wavelength_nm: 532}]}
            """);
        watch = new NetworkWatch(KnownKinds.Load(path), () => KnownKinds.Load(path), NullLogger.Instance);
    }

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Look_NamedFileEdited_TakesItUpOnceItIsStill()
    {
        Network before = watch.Current;
        string hash = HashOf(before);
        Assert.Same(before, watch.Look(waitUntilStill: false));

        WriteOverlap("0.75");

        Assert.Same(before, watch.Look(waitUntilStill: true));
        Network after = watch.Look(waitUntilStill: true);
        Assert.NotEqual(hash, HashOf(after));
        Assert.Same(after, watch.Look(waitUntilStill: false));
    }

    [Fact]
    public void Look_NamedFileSpoiledOrGone_KeepsTheSettingsUntilItIsMended()
    {
        Network before = watch.Current;
        string hash = HashOf(before);

        WriteOverlap("a half");
        Assert.Same(before, watch.Look(waitUntilStill: false));
        File.Delete(folder["overlap.csv"]);
        Assert.Same(before, watch.Look(waitUntilStill: false));
        WriteOverlap("0.75");

        Assert.NotEqual(hash, HashOf(watch.Look(waitUntilStill: false)));
    }

    private static string HashOf(Network network) => network.Instruments.Single().Periods[0].Hash;

    private void WriteOverlap(string at300M) => folder.Write("overlap.csv", $"height_m,overlap\n0,0\n300,{at300M}\n600,1\n");
}
