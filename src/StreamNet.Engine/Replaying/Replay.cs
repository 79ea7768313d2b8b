using Akka.Actor;
using Microsoft.Extensions.Logging;
using StreamNet.Contracts;
using StreamNet.Engine.Node;
using StreamNet.Engine.Settings;
using StreamNet.Engine.Sites;
using StreamNet.Storage;
using StreamNet.Transport;

namespace StreamNet.Engine.Replaying;

/// <summary>What a replay read and made.</summary>
/// <param name="Messages">Raw messages, those for warming up included.</param>
/// <param name="Late">How many of them had come too late for the live run.</param>
/// <param name="Products">Each revision counted.</param>
/// <param name="Rejections">In the period.</param>
internal sealed record ReplayTotals(long Messages, long Late, long Products, long Rejections);

/// <summary>
/// Reprocesses the raw topic as it stands at the start, into topics and archive rows of its own. Its state is in memory and it joins no
/// consumer group, so the live run never notices.
/// </summary>
internal sealed class Replay(Network network, IMessageLog log, Store store, ReplayRun run, ILogger logger)
{
    /// <summary>No kind keeps its constants for longer than some weeks.</summary>
    public const double DefaultWarmUpDays = 60;

    private readonly ProductOutlet outlet = new(log, store, network.Settings.ProductFormat, new Outages(logger, Outages.BatchPatience));
    private long messages, late, products, rejections;

    /// <summary>How much data on either side of the period goes into the statistics, without its products being kept.</summary>
    public TimeSpan WarmUp { get; init; } = TimeSpan.FromDays(DefaultWarmUpDays);

    /// <summary>The room of each site's <see cref="MessageSpool"/>; null for the usual.</summary>
    public long? SpoolBytes { get; init; }

    /// <summary>How often <see cref="RunAsync"/> reports progress.</summary>
    public long Steps => (long)run.Sites.Count * (IsFinal ? 3 : 2) * ReplayInput.StepsPerReading;

    private bool IsFinal => run.Calibration == "final";

    /// <summary>Replaces any earlier replay of the same name.</summary>
    /// <exception cref="IOException">The log is empty, or keeps an earlier replay of this name on its topics.</exception>
    public async Task<ReplayTotals> RunAsync(IActorRef networkActor, Action progress, CancellationToken cancel)
    {
        if (await log.FindTopicAsync(Topics.Raw, cancel) is not { } raw || raw.Partitions.All(span => span.IsEmpty))
        {
            throw new IOException($"There is nothing to replay: {log.Description} has no raw messages. Send some with 'streamnet ingest'.");
        }

        if (raw.Partitions.Any(span => span.From > 0))
        {
            logger.LogWarning("Retention has removed the oldest raw messages, so the replay starts from those that are left");
        }

        await ClearAsync(cancel);
        Site[] sites = [.. network.Sites.Where(site => run.Sites.Contains(site.Id))];
        store.Catalogue.Register(sites.SelectMany(site => site.Instruments), live: false);
        RawRouter router = new(network, raw);
        await using ReplayOutput output = new(outlet, run, cancel);
        await Parallel.ForEachAsync(sites, cancel, async (site, token) =>
        {
            using MessageSpool spool = new(site, SpoolBytes ?? MessageSpool.UsualRoom);
            using ReplayInput input = new(site, log, raw.Partitions[raw.PartitionOf(site.Id)], router, spool)
            {
                IsWanted = IsNearPeriod,
                Progress = progress,
            };
            await ReplayAsync(networkActor, site, input, output, token);
        });
        await output.FinishAsync();
        store.Runs.Finish(run);
        return new ReplayTotals(messages, late, products, rejections);
    }

    /// <summary>Empties a replay's topics. Gives the first that the log would not empty, or null.</summary>
    public static async Task<string?> EmptyTopicsAsync(IMessageLog log, string name, CancellationToken cancel)
    {
        foreach (string topic in ProductType.All.Select(type => Topics.Of(type, name)))
        {
            if (!await log.TryEmptyAsync(topic, cancel))
            {
                return topic;
            }
        }

        return null;
    }

    private async Task ClearAsync(CancellationToken cancel)
    {
        if (await EmptyTopicsAsync(log, run.Name, cancel) is { } topic)
        {
            throw new IOException(
                $"{topic} holds an earlier replay, and {log.Description} would not empty it. Choose another name with --run.");
        }

        if (store.Runs.All().Any(earlier => earlier.Name == run.Name))
        {
            logger.LogInformation("Replacing the earlier replay {Run}", run.Name);
        }

        store.Runs.Begin(run);
    }

    private async Task ReplayAsync(IActorRef networkActor, Site site, ReplayInput input, ReplayOutput output, CancellationToken cancel)
    {
        await input.ScanAsync(rejected => KeepAsync(output, rejected, null), cancel);
        Interlocked.Add(ref messages, input.Messages);
        Interlocked.Add(ref late, input.Late);
        await new SiteRun(networkActor, site, () => input.InOrderAsync(cancel)).RunAsync(
            IsFinal,
            (instrument, commit) => KeepAsync(
                output,
                commit.Products,
                commit.Preliminary is { } open ? new(ProductOutlet.IdOf(instrument), ProductOutlet.Encode(Counted(open))) : null),
            cancel);
    }

    private bool IsNearPeriod(DateTime time)
    {
        // A day more, for clocks on local time and for the slots that the period's ends cut through.
        TimeSpan margin = WarmUp + TimeSpan.FromDays(1);
        return !(run.From - time > margin || time - run.To > margin);
    }

    /// <summary>Gives the products that are in the period, and adds them to the totals.</summary>
    private IProduct[] Counted(IReadOnlyList<IProduct> made)
    {
        IProduct[] kept = [.. made.Where(product => product.Time.ToDateTime() is var time && !(time < run.From || time >= run.To))];
        int rejected = kept.Count(product => product is Rejection);
        Interlocked.Add(ref rejections, rejected);
        Interlocked.Add(ref products, kept.Length - rejected);
        return kept;
    }

    /// <summary>Encodes the products that are to be kept. The final profiles among them all are then used again.</summary>
    private Task KeepAsync(ReplayOutput output, IReadOnlyList<IProduct> made, StreamFlush? flush)
    {
        Task room = output.AddAsync(Counted(made), flush);
        ProfilePool.Return(made);
        return room;
    }
}
