using System.Collections.Concurrent;
using System.Diagnostics;
using System.Globalization;
using StreamNet.Contracts;
using StreamNet.Engine.Correcting;
using StreamNet.Transport;
using static System.FormattableString;

namespace StreamNet.Benchmarks;

/// <summary>
/// The latency of 19 sites, each sending every second, while their node reprocesses a year of a twentieth.
/// <c>STREAMNET_BENCHMARK_DAYS</c> gives another length.
/// </summary>
internal sealed class CorrectionScenario : IScenario
{
    public string Name => "correction";

    public Task RunAsync(string scratch) => LiveSites.BesideAYearAsync(scratch, "Reprocessing", async (network, cancel) =>
    {
        RawMessage reprocess = new Correction { Kind = CorrectionKind.Reprocess }.Issue("site0", null);
        await network.Log.PublishAsync([OutgoingRecord.Of(reprocess)], cancel);
        while (network.Store.Corrections.All() is not [{ Finished: not null }])
        {
            await Task.Delay(200, cancel);
        }
    });
}

/// <summary>The same while another process replays that year, into the node's embedded log and store.</summary>
internal sealed class BesideReplayScenario : IScenario
{
    public string Name => "beside-replay";

    public Task RunAsync(string scratch) => LiveSites.BesideAYearAsync(
        scratch, "Replaying", (network, _) => ToolRun.OfAsync(["replay", "--run", "trial", "--site", "site0", .. network.Where]));
}

/// <summary>
/// A node on PostgreSQL and the embedded log: how fast it works off a backlog of 20 sites, and then its latency.
/// <c>STREAMNET_BENCHMARK_POSTGRES</c> must name an empty database, and <c>STREAMNET_BENCHMARK_DAYS</c> gives the backlog another length.
/// </summary>
internal sealed class PostgresScenario : IScenario
{
    private const string Variable = "STREAMNET_BENCHMARK_POSTGRES";

    public string Name => "postgres";

    public async Task RunAsync(string scratch)
    {
        string connection = Environment.GetEnvironmentVariable(Variable) is { Length: > 0 } given
            ? given
            : throw new InvalidOperationException($"Set {Variable} to the connection of an empty database.");
        using LidarNetwork network = new(scratch, LiveSites.Sites);
        await File.AppendAllTextAsync(network.Where[1], $"postgres: ${{{Variable}}}\n");
        using (Storage.Store store = Storage.Store.OpenPostgres(connection))
        {
            if (store.Catalogue.Instruments().Count > 0)
            {
                throw new InvalidOperationException($"{Variable} names a database in use.");
            }
        }

        int days = LiveSites.Days(usual: 10), slots = days * LidarNetwork.SlotsADay;
        await network.SendAsync(LiveSites.Sites, 0, slots);
        ToolRun backlog = await ToolRun.OfAsync(["run", "--until-idle", .. network.Where]);
        string latency = await LiveSites.MeasureAsync(network, slots, cancel => Task.Delay(TimeSpan.FromSeconds(6 * days), cancel));
        int profiles = LiveSites.Sites * slots;
        Console.WriteLine(Invariant(
            $"On PostgreSQL, {profiles} waiting profiles: {profiles / backlog.Elapsed.TotalSeconds:0} a second. Live: {latency}"));
    }
}

/// <summary>Every site but the first sends a profile a second to a running node.</summary>
internal static class LiveSites
{
    public const int Sites = 20;

    private const int Senders = Sites - 1, WarmRounds = 3;

    public static int Days(int usual) =>
        Environment.GetEnvironmentVariable("STREAMNET_BENCHMARK_DAYS") is { } days ? int.Parse(days, CultureInfo.InvariantCulture) : usual;

    /// <summary>Gives the first site a year of data, and prints how long some work on it takes, and the others' latency.</summary>
    public static async Task BesideAYearAsync(string scratch, string doing, Func<LidarNetwork, CancellationToken, Task> work)
    {
        using LidarNetwork network = new(scratch, Sites);
        int slots = Days(usual: 365) * LidarNetwork.SlotsADay;
        await network.SendAsync(1, 0, slots);
        await ToolRun.OfAsync(["run", "--until-idle", .. network.Where]);
        TimeSpan took = default;
        string latency = await MeasureAsync(network, 0, async cancel =>
        {
            long started = Stopwatch.GetTimestamp();
            await work(network, cancel);
            took = Stopwatch.GetElapsedTime(started);
        });
        Console.WriteLine(Invariant($"{doing} {slots} profiles took {took.TotalSeconds:0.0} s. The other sites meanwhile: {latency}"));
    }

    /// <summary>Gives, in words, the time from a raw message to the profile that it closes, for those sent while some work lasts.</summary>
    public static async Task<string> MeasureAsync(LidarNetwork network, int firstSlot, Func<CancellationToken, Task> work)
    {
        using CancellationTokenSource stop = new(TimeSpan.FromHours(1));
        ConcurrentDictionary<(string Site, DateTime Closes), long> sent = new();
        ConcurrentDictionary<(string Site, DateTime Time), long> seen = new();
        IAsyncEnumerable<LidarProfile> profiles = await network.FollowAsync(stop.Token);
        using Process node = network.StartNode();
        Task following = Task.Run(FollowAsync), sending = Task.Run(SendAsync);
        try
        {
            await UntilAsync(() => seen.Count >= WarmRounds * Senders && sent.Count - seen.Count <= 2 * Senders);
            long from = Stopwatch.GetTimestamp();
            await work(stop.Token);
            long to = Stopwatch.GetTimestamp();
            var during = sent.Where(message => message.Value >= from && message.Value <= to).ToList();
            await UntilAsync(() => during.All(message => seen.ContainsKey(message.Key)));
            double[] ms =
                [.. during.Select(message => Stopwatch.GetElapsedTime(message.Value, seen[message.Key]).TotalMilliseconds).Order()];
            return Invariant($"{ms.Length} messages, median {ms[ms.Length / 2]:0} ms, 99th percentile {ms[ms.Length * 99 / 100]:0} ms");
        }
        finally
        {
            node.Kill();
            await stop.CancelAsync();
            await Task.WhenAll(following, sending).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        async Task UntilAsync(Func<bool> condition)
        {
            while (!condition())
            {
                await Task.Delay(100, node.HasExited ? throw new InvalidOperationException("The node has ended.") : stop.Token);
            }
        }

        async Task FollowAsync()
        {
            await foreach (LidarProfile profile in profiles.Where(profile => profile.Site != "site0"))
            {
                seen.TryAdd((profile.Site, profile.Time.ToDateTime()), Stopwatch.GetTimestamp());
            }
        }

        async Task SendAsync()
        {
            using PeriodicTimer pace = new(TimeSpan.FromSeconds(1.0 / Senders));
            for (int i = 0; await pace.WaitForNextTickAsync(stop.Token); i++)
            {
                OutgoingRecord record = LidarNetwork.Record(1 + (i % Senders), firstSlot + (i / Senders));
                sent[(record.Key, LidarNetwork.TimeOf(firstSlot + (i / Senders) - 1))] = Stopwatch.GetTimestamp();
                _ = network.Log.PublishAsync([record], stop.Token);
            }
        }
    }
}
