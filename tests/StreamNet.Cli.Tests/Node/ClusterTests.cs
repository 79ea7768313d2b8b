using StreamNet.Contracts;
using StreamNet.Simulation.Brewer;
using StreamNet.Storage;
using StreamNet.Transport;
using StreamNet.Transport.Embedded;

namespace StreamNet.Cli.Tests.Node;

/// <summary>Nodes on Kafka and PostgreSQL. Each group protocol has a class, so that they wait out their time-outs side by side.</summary>
public abstract class ClusterTests(TestPostgres postgres, string group) : OnStreamNetTopics, IClassFixture<TestPostgres>
{
    /// <summary>Child processes inherit the mock's connections, so when it goes down those fall silent instead of closing.</summary>
    private const string SocketTimeoutMs = "5000";

    [Fact]
    public async Task Run_TwoNodesThroughKillFreezeAndOutages_LoseNothing()
    {
        Prerequisite.TimeToSpare();
        Kafka.SetSessionTimeout(TimeSpan.FromSeconds(5));
        SimulatedNetwork network = new(6, SimulatedNetwork.SmallLidar, new BrewerSimulator());
        string config = Folder.Write(
            "network.yaml", network.Yaml($"quiet_seconds: 0.2\nkafka: {{properties: {{socket.timeout.ms: {SocketTimeoutMs}, {group}}}}}"));
        string database = postgres.NewDatabase();
        string[] cluster = ["--config", config, "--kafka", Kafka.Servers, "--postgres", database];
        string[] alone = ["--config", config, "--data", Folder["alone"]];
        using Store store = Store.OpenPostgres(database);
        Queue<OutgoingRecord[]> parts = new(network.Records(0, 18) is var all ? all.Chunk((all.Count / 7) + 1) : []);
        Task SendAsync() => Log.PublishAsync(parts.Dequeue(), Cancel);
        async Task DrainedAsync(Service by)
        {
            TopicInfo raw = await Log.EnsureTopicAsync(Topics.Raw, Cancel);
            await by.UntilAsync(
                "the log is drained",
                () => raw.Partitions.All(span => store.Streams.Checkpoints().GetValueOrDefault(span.Partition) == span.To));
        }

        await SendAsync();
        using Service first = Service.Run(cluster), second = Service.Run(cluster);
        await Task.WhenAll(first.SaysAsync("Took partition"), second.SaysAsync("Took partition"), DrainedAsync(first));

        await SendAsync();
        first.Kill();
        await DrainedAsync(second);

        using Service third = Service.Run(cluster);
        await third.SaysAsync("Took partition");
        await SendAsync();
        second.Signal("STOP");
        await SendAsync();
        await DrainedAsync(third);
        int taken = second.Count("Took partition");
        second.Signal("CONT");
        await second.UntilAsync("it is back in the group", () => second.Count("Took partition") > taken);

        await SendAsync();
        Kafka.SetReachable(false);
        await (Kafka.IsMock ? third.SaysAsync("Trouble with Kafka") : Task.CompletedTask);
        Kafka.SetReachable(true);
        Reconnect();
        await SendAsync();

        postgres.Crash();
        await SendAsync();
        await third.UntilAsync(
            "a node misses the database", () => second.Count("Cannot use PostgreSQL") + third.Count("Cannot use PostgreSQL") > 0);
        postgres.Start();
        using Store reopened = Store.OpenPostgres(database);
        TopicInfo ends = await Log.EnsureTopicAsync(Topics.Raw, Cancel);
        await third.UntilAsync("all is stored and flushed", () =>
            ends.Partitions.All(span => reopened.Streams.Checkpoints().GetValueOrDefault(span.Partition) == span.To)
            && reopened.Streams.Positions().Values.All(position => position.Flushed == position.Offset));
        await Task.WhenAll(second.StopAsync(), third.StopAsync());

        using (EmbeddedLog embedded = new(Folder["alone"]))
        {
            await embedded.PublishAsync(all, Cancel);
        }

        InProcess.Expect(0, ["run", "--until-idle", .. alone]);
        InProcess.Expect(0, ["export", "--out", Folder["expected"], "--format", "jsonl", .. alone]);
        InProcess.Expect(0, ["export", "--out", Folder["actual"], "--format", "jsonl", .. cluster]);
        Assert.Empty(parts);
        Outcome.AssertSameFiles(Folder["expected"], Folder["actual"]);
        await Outcome.AssertTopicsAgreeAsync(Log, reopened);
        Assert.DoesNotContain(database.Split("Password=")[1].Split(';')[0], second.Said + third.Said, StringComparison.Ordinal);
    }

    [StartsFirst]
    public sealed class Classic(TestPostgres postgres) : ClusterTests(postgres, "session.timeout.ms: 6000, heartbeat.interval.ms: 500");

    [StartsFirst]
    public sealed class Consumer(TestPostgres postgres) : ClusterTests(postgres, "group.protocol: consumer");
}
