using StreamNet.Cli.Tests.Node;
using StreamNet.Contracts;
using StreamNet.Storage;
using StreamNet.Transport.Embedded;

namespace StreamNet.Cli.Tests.Stations;

public sealed class LostTailTests
{
    [Fact]
    public async Task Ingest_LogLostItsTailAndAnotherSiteRefilledIt_SendsThoseFilesAgainAndNoneIsSkipped()
    {
        using Station station = new("", SimulatedNetwork.SmallLidar);
        using EmbeddedLog log = station.OpenLog();
        using Store store = Store.OpenEmbedded(station.Folder["centre"]);
        string[] centre = ["--config", station.Config];
        station.Measure(0, 1.5);
        InProcess.Expect(0, ["ingest", .. centre]);
        station.Measure(1.5, 3);
        InProcess.Expect(0, ["ingest", .. centre]);
        InProcess.Expect(0, ["run", "--until-idle", .. centre]);

        using SqliteFile file = new("the log", station.Folder[$"centre/{EmbeddedLog.FileName}"], [""]);
        file.Use(connection => SqliteFile.Execute(
            connection,
            "DELETE FROM records WHERE position >= 6 AND topic = (SELECT id FROM topics WHERE name = $1); "
                + "UPDATE topics SET next_position = 6 WHERE name = $1",
            Topics.Raw));
        await log.PublishAsync(
            [.. new SimulatedNetwork(2, SimulatedNetwork.SmallLidar).Records(0, 1.5).Where(record => record.Key == "site1")],
            TestContext.Current.CancellationToken);
        using Service node = Service.Run(centre);
        await node.UntilAsync(
            "the other site has its profiles",
            () => store.Archive.All(new(ProductType.Of(new LidarProfile())) { Site = "site1" }).Count() == 6);
        Assert.Contains("messages that the log has lost: 6", Tool.Expect(1, ["verify", .. centre]).Output, StringComparison.Ordinal);

        // The same ledger, but through the node.
        var upload = Tool.StartInfo(["ingest", "--to", (await Station.AddressAsync(node)).ToString(), .. centre]);
        upload.Environment["STREAMNET_UPLOAD_TOKEN"] = station.NewToken();

        Assert.Contains("Sent 6 measurements", ProgramRun.Of(upload).Error, StringComparison.Ordinal);
        Assert.Contains("Sent 0 measurements", ProgramRun.Of(upload).Error, StringComparison.Ordinal);
        Tool.Expect(0, ["verify", .. centre]);
    }
}
