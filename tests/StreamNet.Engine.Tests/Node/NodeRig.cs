using System.Text;
using Akka.Actor;
using Microsoft.Extensions.Logging.Abstractions;
using StreamNet.Contracts;
using StreamNet.Engine.Node;
using StreamNet.Engine.Replaying;
using StreamNet.Engine.Settings;
using StreamNet.Engine.Sites;
using StreamNet.Storage;
using StreamNet.Transport;
using StreamNet.Transport.Embedded;

namespace StreamNet.Engine.Tests.Node;

/// <summary>Nodes and replays in this process, on an embedded log and store, for a network of <see cref="TallyKind"/>s.</summary>
internal sealed class NodeRig : IDisposable
{
    public static readonly DateTime Start = new(2024, 4, 10, 0, 0, 0, DateTimeKind.Utc);

    private readonly ActorSystem system = ActorSystem.Create("test", "akka.loglevel = off, akka.stdout-loglevel = off");
    private readonly IActorRef networkActor;

    /// <param name="settings">The top level of the network file.</param>
    /// <param name="instruments">Each as SITE/ID.</param>
    public NodeRig(string settings, params string[] instruments)
    {
        Network = Load(settings, "", instruments);
        (Log, Store) = (new EmbeddedLog(Folder.Root), Store.OpenEmbedded(Folder.Root));
        networkActor = system.ActorOf(Props.Create(() => new NetworkActor()));
    }

    public TempFolder Folder { get; } = new();

    public TallyKind Kind { get; } = new();

    public Network Network { get; set; }

    public EmbeddedLog Log { get; }

    public Store Store { get; }

    public long Checkpoint => Store.Streams.Checkpoints().GetValueOrDefault(0);

    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    /// <summary>A message for every twenty minutes, from one such step to before another.</summary>
    public static List<RawMessage> Messages(string instrument, int from, int to, int bytes = 0) =>
    [
        .. Enumerable.Range(from, to - from).Select(step => new RawMessage
        {
            Site = instrument.Split('/')[0],
            Instrument = instrument.Split('/')[1],
            Time = Start.AddMinutes(20 * step).ToStamp(),
            Source = $"file{step}",
            Lidar = new LidarRecord { DurationS = step, Header = new string('x', bytes) },
        }),
    ];

    public static IEnumerable<string> Text(IEnumerable<IProduct> products) =>
        products.Select(product => $"{ProductType.Of(product)} {Encoding.UTF8.GetString(ProductJson.ToUtf8(product))}")
            .Order(StringComparer.Ordinal);

    public Network Load(string settings, string instrumentSettings, params string[] instruments) => Bench.Load(
        $"{settings}\nsites:\n" + string.Concat(instruments.Select(name => name.Split('/')).GroupBy(name => name[0]).Select(site =>
            $"- id: {site.Key}\n  latitude: 0\n  longitude: 0\n  instruments:\n"
            + string.Concat(site.Select(name => $"  - {{id: {name[1]}, kind: tally{instrumentSettings}}}\n")))),
        Kind);

    public Task SendAsync(IEnumerable<RawMessage> messages) => Log.PublishAsync([.. messages.Select(OutgoingRecord.Of)], Cancel);

    public Running StartNode(NodeOptions? options = null, IMessageLog? log = null) =>
        new(new ProcessingNode(Network, log ?? Log, Store, options ?? new(), NullLogger.Instance), this);

    /// <summary>Gives the number of messages that the node read.</summary>
    public async Task<long> RunUntilIdleAsync(IMessageLog? log = null, bool adoptLog = false)
    {
        await using Running running = StartNode(new NodeOptions { UntilIdle = true, AdoptLog = adoptLog }, log);
        await running.Ended.WaitAsync(Eventually.Patience, Cancel);
        return running.Node.Metrics.Totals.Messages;
    }

    public async Task<ReplayTotals> ReplayAsync(
        string calibration, Network? network = null, DateTime? from = null, DateTime? to = null, string[]? sites = null, long? room = null)
    {
        ReplayRun run = new("trial", calibration, sites ?? [.. Network.Sites.Select(site => site.Id)], from, to);
        Replay replay = new(network ?? Network, Log, Store, run, NullLogger.Instance) { SpoolBytes = room };
        long steps = 0;
        ReplayTotals totals = await replay.RunAsync(networkActor, () => Interlocked.Increment(ref steps), Cancel);
        Assert.Equal(replay.Steps, steps);
        return totals;
    }

    public List<IProduct> Archived(string run = Store.LiveRun) =>
        [.. ProductType.All.SelectMany(type => Store.Archive.All(new(type) { Run = run }))];

    /// <summary>Every revision on the ozone topic.</summary>
    public async Task<List<Ozone>> PublishedAsync(string? run = null) =>
        await Log.ReadAsync(Topics.Of(ProductType.Of(new Ozone()), run), [new LogSpan(0, 0, int.MaxValue)], null, Cancel)
            .SelectMany(records => records.Select(record => Ozone.Parser.ParseFrom(record.Value)))
            .ToListAsync(Cancel);

    /// <summary>Asserts that the archive is what the recipes make of these messages, with no node at all.</summary>
    public void AssertArchiveHolds(IReadOnlyList<RawMessage> messages) =>
        Assert.Equal(Text(Bench.Live(Network, messages)), Text(Archived()));

    public Task ProductsOfAsync(string instrument, int count) =>
        Eventually.TrueAsync(
            $"{instrument} has {count} products",
            () => Archived().OfType<Ozone>().Count(product => product.Instrument == instrument) == count);

    public void Dispose()
    {
        system.Dispose();
        Log.Dispose();
        Store.Dispose();
        Folder.Dispose();
    }

    internal sealed class Running : IAsyncDisposable
    {
        private readonly CancellationTokenSource stop = new();

        public Running(ProcessingNode node, NodeRig rig) =>
            (Node, Ended) = (node, Task.Run(() => node.RunAsync(rig.system, rig.networkActor, stop.Token)));

        public ProcessingNode Node { get; }

        public Task Ended { get; }

        public async ValueTask DisposeAsync()
        {
            await stop.CancelAsync();
            try
            {
                await Ended.WaitAsync(Eventually.Patience);
            }
            finally
            {
                Node.Dispose();
                stop.Dispose();
            }
        }
    }
}
