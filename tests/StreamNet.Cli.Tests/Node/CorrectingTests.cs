using System.IO.Compression;
using System.Text.Json;
using Microsoft.Extensions.Logging.Abstractions;
using StreamNet.Contracts;
using StreamNet.Engine.Correcting;
using StreamNet.Engine.Settings;
using StreamNet.Instruments;
using StreamNet.Simulation.Brewer;
using StreamNet.Storage;
using StreamNet.Transport;
using StreamNet.Transport.Embedded;
using StreamNet.Transport.Kafka;

namespace StreamNet.Cli.Tests.Node;

/// <summary>Corrections, edits and losses, with nodes that are real processes.</summary>
[StartsFirst]
public sealed class CorrectingTests(TestPostgres postgres) : IClassFixture<TestPostgres>, IDisposable
{
    private static readonly SimulatedNetwork Lidars = new(2, SimulatedNetwork.SmallLidar);

    private readonly TempFolder folder = new();

    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    private string Config => folder["network.yaml"];

    private string[] Where => ["--config", Config, "--data", folder.Root];

    [Theory]
    [InlineData(false, 1, 2)]
    [InlineData(true, 2, 2)]
    [InlineData(false, 3, 12, Explicit = true)]
    [InlineData(true, 4, 12, Explicit = true)]
    public async Task Run_LateDataRetractionsReprocessingAndKills_EndAsACleanRun(bool isCluster, int seed, int kills)
    {
        Prerequisite.TimeToSpare();
        using TestKafka? kafka = isCluster ? new() : null;
        Assert.SkipWhen(kafka is { IsMock: false }, "It would leave StreamNet's topics on a real broker.");
        SimulatedNetwork network = new(2, SimulatedNetwork.SmallLidar, new BrewerSimulator());
        folder.Write(
            "network.yaml", WithShortLateWindow(network.Yaml("quiet_seconds: 0.02\nkafka: {properties: {group.protocol: consumer}}")));
        kafka?.SetSessionTimeout(TimeSpan.FromSeconds(5));
        string? database = isCluster ? postgres.NewDatabase() : null;
        string[] where = kafka is null ? Where : ["--config", Config, "--kafka", kafka.Servers, "--postgres", database!];
        using Store store = database is null ? Store.OpenEmbedded(folder.Root) : Store.OpenPostgres(database);
        using IMessageLog log = kafka is null
            ? new EmbeddedLog(folder.Root)
            : new KafkaLog(new KafkaOptions(kafka.Servers) { Partitions = 4, Patience = Eventually.Patience }, NullLogger.Instance);

        Random random = new(seed);
        List<RawMessage> surviving = [];
        int[] hours = [.. Enumerable.Range(0, 12).OrderBy(hour => hour + (random.Next(3) == 0 ? random.Next(9) : 0))];
        foreach (int[] part in hours.Chunk(hours.Length / kills))
        {
            using Service node = Service.Run(where);
            foreach (int hour in part)
            {
                List<RawMessage> sent = network.Messages(hour, hour + 1);
                surviving.AddRange(sent);
                RawMessage first = surviving[random.Next(surviving.Count)];
                Correction retraction =
                    new() { Kind = CorrectionKind.Retract, From = first.Time, To = first.Time.ToDateTime().AddMinutes(70).ToStamp() };
                if (hour == part[^1] || random.Next(4) == 0)
                {
                    sent.Add(retraction.Issue(first.Site, first.Instrument));
                    surviving.RemoveAll(message =>
                        (message.Site, message.Instrument) == (first.Site, first.Instrument)
                            && retraction.Covers(message.Time.ToDateTime()));
                }

                sent.AddRange(random.Next(4) == 0 ? [Reprocess(first.Site)] : []);
                await SendAsync(log, sent);
            }

            await node.SaysAsync("begins to");
            await Task.Delay(random.Next(150), Cancel);
            node.Kill();
        }

        await SendAsync(log, [Reprocess("site0"), Reprocess("site1")]);
        InProcess.Expect(0, ["run", "--until-idle", .. where]);

        await AssertRecordIsCleanAsync(log, store, surviving);
        Assert.All(store.Corrections.All(), listed => Assert.NotNull(listed.Finished));
    }

    [Fact]
    public async Task Run_WrongClockBacklogAndEdits_AreMendedWhileItRuns()
    {
        Prerequisite.TimeToSpare();
        string yaml = WithShortLateWindow(Lidars.Yaml("quiet_seconds: 0.02"));
        folder.Write("network.yaml", yaml);
        using EmbeddedLog log = new(folder.Root);
        using Store store = Store.OpenEmbedded(folder.Root);
        using Service node = Service.Run(Where);
        List<RawMessage> all = Lidars.Messages(0, 9), wrong = [.. Lidars.Messages(8760, 8760.75).Where(message => message.Site == "site0")];
        await SendAsync(
            log, [.. Lidars.Messages(0, 1), .. Lidars.Messages(2, 7), .. wrong, .. Lidars.Messages(7, 9), .. Lidars.Messages(1, 2)]);
        await node.UntilAsync("the alerts are raised", () => store.Archive.All(new(ProductType.Of(new Alert()))).Count() == 3);
        Assert.Equal(2 * 4, store.Archive.All(new(ProductType.Of(new Rejection()))).Count());

        folder.Write("network.yaml", yaml.Replace("full_overlap_m", "ful_overlap_m", StringComparison.Ordinal));
        await node.SaysAsync("the old ones stay");
        folder.Write("network.yaml", yaml.Replace("full_overlap_m: 120", "full_overlap_m: 240", StringComparison.Ordinal));
        await SendAsync(log, [Reprocess("site1")]);
        Tool.Expect(0, [
            "retract", "--site", "site0", "--instrument", "mie-lidar", "--from", "2025-01-01", "--to", "2026-01-01",
            "--reason", "<b>clock</b>", "--wait", .. Where]);
        await node.UntilAsync("both are done", () => store.Corrections.All().Count(listed => listed.Finished is not null) == 2);
        int takenUp = node.Count("Took up the edited settings");
        node.Signal("HUP");
        await node.UntilAsync("it reads the settings again", () => node.Count("Took up the edited settings") > takenUp);

        using HttpClient client = new() { BaseAddress = new Uri(node.Said.Split("The dashboard is at ")[1].Split('\n')[0]) };
        JsonElement listing =
            JsonElement.Parse(await client.GetStringAsync("api/v1/corrections?site=site0", Cancel)).EnumerateArray().Single();
        Assert.Equal(
            "retract <b>clock</b> done", $"{listing.GetProperty("kind")} {listing.GetProperty("reason")} {listing.GetProperty("state")}");
        Assert.Equal(
            3,
            JsonElement.Parse(await client.GetStringAsync("api/v1/changes?product=lidar-profile&limit=500", Cancel)).GetProperty("items")
                .EnumerateArray().Count(item => item.GetProperty("value").GetProperty("flags").ToString() == "[\"withdrawn\"]"));
        await node.StopAsync();
        await AssertRecordIsCleanAsync(log, store, all);
    }

    [Fact]
    public async Task Run_FailoverToAReplicaThatIsBehind_LosesNothing()
    {
        Prerequisite.TimeToSpare();
        folder.Write("network.yaml", Lidars.Yaml("quiet_seconds: 0.02"));
        string database = postgres.NewDatabase();
        using EmbeddedLog log = new(folder.Root);
        using Service node = Service.Run([.. Where, "--postgres", database]);
        List<RawMessage> sent = [];
        async Task StoreAsync(string site, double fromHour, double toHour)
        {
            List<RawMessage> part = [.. Lidars.Messages(fromHour, toHour).Where(message => message.Site == site)];
            sent.AddRange(part);
            await SendAsync(log, part);
            using Store watched = Store.OpenPostgres(database);
            await node.UntilAsync("all is stored", () => watched.Streams.Checkpoints().GetValueOrDefault(0) == sent.Count
                && watched.Streams.Positions().Values.All(position => position.Flushed == position.Offset));
        }

        await StoreAsync("site0", 0, 2);
        postgres.KeepReplica();
        await StoreAsync("site0", 2, 3.5);
        postgres.FailOver();
        await StoreAsync("site1", 0, 2);
        await node.StopAsync();

        using Store store = Store.OpenPostgres(database);
        await AssertRecordIsCleanAsync(log, store, sent);
    }

    [Fact]
    public async Task Commands_OnAFolderOfFormatOne_CorrectIt()
    {
        await ZipFile.ExtractToDirectoryAsync(StoredFormatTests.Fixture, folder.Root, Cancel);
        using EmbeddedLog log = new(folder.Root);
        List<RawMessage> all = [.. (await Outcome.ReadAsync(log, Topics.Raw)).Select(record => RawMessage.Parser.ParseFrom(record.Value))];

        InProcess.Expect(0, ["verify", .. Where]);
        InProcess.Expect(0, ["replay", "--run", "final", .. Where]);
        Tool.Expect(0, ["promote", "--run", "final", .. Where]);
        Tool.Expect(0, ["reprocess", "--site", "site0", .. Where]);
        Correction retraction = new()
        {
            Kind = CorrectionKind.Retract,
            From = SimulatedNetwork.Start.ToStamp(),
            To = SimulatedNetwork.Start.AddHours(1).ToStamp(),
        };
        await SendAsync(log, [retraction.Issue("site0", "mie-lidar")]);
        InProcess.Expect(0, ["run", "--until-idle", .. Where]);

        using Store store = Store.OpenEmbedded(folder.Root);
        await AssertRecordIsCleanAsync(
            log, store, all.Where(message => message.Instrument != "mie-lidar" || !retraction.Covers(message.Time.ToDateTime())));
    }

    public void Dispose() => folder.Dispose();

    private static string WithShortLateWindow(string yaml) =>
        yaml.Replace("    kind:", "    late_window_days: 0.1\n    kind:", StringComparison.Ordinal);

    private static RawMessage Reprocess(string site) => new Correction { Kind = CorrectionKind.Reprocess }.Issue(site, null);

    private static Task SendAsync(IMessageLog log, IEnumerable<RawMessage> messages) =>
        log.PublishAsync([.. messages.Select(OutgoingRecord.Of)], Cancel);

    /// <summary>
    /// The archive, and a consumer that keeps the highest revision, have what the recipes make of these messages in order.
    /// </summary>
    private async Task AssertRecordIsCleanAsync(IMessageLog log, Store store, IEnumerable<RawMessage> surviving)
    {
        Network network = KnownKinds.Load(Config);
        string[] order = [.. network.Sites[0].Instruments.Select(instrument => instrument.Id)];
        string[] clean = Outcome.Values(
            Outcome.Clean(network, surviving.OrderBy(message => message.Time).ThenBy(message => order.IndexOf(message.Instrument))));
        List<IProduct> published = [];
        foreach (ProductType type in ProductType.All)
        {
            published.AddRange((await Outcome.ReadAsync(log, Topics.Of(type))).Select(record => type.Parse(record.Value)));
        }

        Assert.Contains(clean, product => product.StartsWith("lidar-profile", StringComparison.Ordinal));
        Assert.Equal(clean, Outcome.Values(ProductType.All.SelectMany(type => store.Archive.All(new(type)))));
        Assert.Equal(clean, Outcome.Values(Outcome.Highest(published)));
        Assert.All(published, product => Assert.InRange(product.Revision, 0ul, 1ul << 53));
        await Outcome.AssertTopicsAgreeAsync(log, store);
        Assert.Empty((await new RecordCheck(network, log, store).RunAsync(Cancel)).Faults);
    }
}
