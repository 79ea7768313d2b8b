using System.Runtime.CompilerServices;
using Akka.Actor;
using Microsoft.Extensions.Logging;
using StreamNet.Contracts;
using StreamNet.Engine.Correcting;
using StreamNet.Engine.Node;
using StreamNet.Engine.Recipes;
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
/// consumer group, so the live run never notices. It reads each site's messages to find the retracted and the late ones, and then once for
/// each pass.
/// </summary>
internal sealed class Replay(Network network, IMessageLog log, Store store, ReplayRun run, ILogger logger)
{
    /// <summary>No kind keeps its constants for longer than some weeks.</summary>
    public const double DefaultWarmUpDays = 60;

    /// <summary>The steps of progress in one reading of one site.</summary>
    private const int StepsPerReading = 100;

    private const int MessagesPerDelivery = 16;

    private readonly ProductOutlet outlet = new(log, store, network.Settings.ProductFormat, new Outages(logger, Outages.BatchPatience));
    private long messages, late, products, rejections;

    /// <summary>How much data on either side of the period goes into the statistics, without its products being kept.</summary>
    public TimeSpan WarmUp { get; init; } = TimeSpan.FromDays(DefaultWarmUpDays);

    /// <summary>How often <see cref="RunAsync"/> reports progress.</summary>
    public long Steps => (long)run.Sites.Count * (IsFinal ? 3 : 2) * StepsPerReading;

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
        await Parallel.ForEachAsync(sites, cancel, async (site, token) =>
            await ReplayAsync(networkActor, new SiteLog(site, raw.Partitions[raw.PartitionOf(site.Id)], router, progress), token));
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

    private async Task ReplayAsync(IActorRef networkActor, SiteLog source, CancellationToken cancel)
    {
        Dictionary<string, LateMessages> NoneLate() =>
            source.Site.Instruments.ToDictionary(instrument => instrument.Id, instrument => new LateMessages(instrument));
        Dictionary<string, LateMessages> lateOnes = NoneLate();
        void Scan(Route.Accepted route, ulong fingerprint) =>
            lateOnes[route.Message.Instrument].Scan(route.Record.Offset, route.Message, fingerprint, lateOnes.Values);

        await using ReplayOutput output = new(outlet, run, cancel);
        try
        {
            await foreach (Route[] routes in ReadAsync(source, cancel))
            {
                foreach (Route.Accepted route in routes.OfType<Route.Accepted>())
                {
                    ulong fingerprint = AdmissionGate.Fingerprint(route.Message);
                    source.History.Note(route.Message, fingerprint);
                    if (Matters(source, route))
                    {
                        Scan(route, fingerprint);
                        Interlocked.Increment(ref messages);
                    }
                }

                Interlocked.Add(ref messages, routes.Count(route => route is not Route.Accepted));
                await KeepAsync(output, [.. routes.OfType<Route.Rejected>().Select(route => route.Rejection)], null);
            }

            if (source.History.HasRetracted)
            {
                // A retraction comes after its messages, and without them others may not be late.
                lateOnes.Values.ToList().ForEach(found => found.Dispose());
                lateOnes = NoneLate();
                await foreach (Route[] routes in ReadAsync(source with { Progress = () => { } }, cancel))
                {
                    foreach (Route.Accepted route in Mattering(source, routes))
                    {
                        Scan(route, AdmissionGate.Fingerprint(route.Message));
                    }
                }
            }

            Interlocked.Add(ref late, lateOnes.Values.Sum(found => found.Count));
            await new SiteRun(networkActor, source.Site, () => InOrderAsync(source, lateOnes, cancel)).RunAsync(
                IsFinal,
                (instrument, commit) => KeepAsync(
                    output,
                    commit.Products,
                    commit.Preliminary is { } open ? new StreamFlush(ProductOutlet.IdOf(instrument), InPeriod(open)) : null),
                cancel);
            await output.FinishAsync();
        }
        finally
        {
            lateOnes.Values.ToList().ForEach(found => found.Dispose());
        }
    }

    private async IAsyncEnumerable<IReadOnlyList<RawMessage>> InOrderAsync(
        SiteLog source, Dictionary<string, LateMessages> lateOnes, [EnumeratorCancellation] CancellationToken cancel)
    {
        string? ancillaryId = source.Site.Instruments[0].Ancillary?.Id;
        LateMessages.Pass? ancillary = ancillaryId is null ? null : lateOnes[ancillaryId].Merge();
        Dictionary<string, LateMessages.Pass> passes =
            lateOnes.ToDictionary(found => found.Key, found => found.Key == ancillaryId ? ancillary! : found.Value.Merge(ancillary));
        await foreach (Route[] routes in ReadAsync(source, cancel))
        {
            var merged = Mattering(source, routes)
                .SelectMany(route => passes[route.Message.Instrument].InPlaceOf(route.Record.Offset, route.Message));
            foreach (RawMessage[] batch in merged.Chunk(MessagesPerDelivery))
            {
                yield return batch;
            }
        }

        foreach (RawMessage[] batch in passes.Values.SelectMany(pass => pass.Before(DateTime.MaxValue)).Chunk(MessagesPerDelivery))
        {
            yield return batch;
        }
    }

    private IEnumerable<Route.Accepted> Mattering(SiteLog source, Route[] routes) =>
        routes.OfType<Route.Accepted>().Where(route => Matters(source, route));

    /// <summary>False for corrections, for what they retract, and for what is too far from the period.</summary>
    private bool Matters(SiteLog source, Route.Accepted route)
    {
        // A day more, for clocks on local time and for the slots that the period's ends cut through.
        TimeSpan margin = WarmUp + TimeSpan.FromDays(1);
        return route.Message is { Correction: null, Promoted: null } message && !source.History.IsRetracted(message)
            && (AdmissionGate.TimeOf(message) is not { } time || !(run.From - time > margin || time - run.To > margin));
    }

    /// <summary>All the site's records.</summary>
    private async IAsyncEnumerable<Route[]> ReadAsync(SiteLog source, [EnumeratorCancellation] CancellationToken cancel)
    {
        (LogSpan span, long reported) = (source.Span, 0);
        void ReportUpTo(long steps)
        {
            for (; reported < steps; reported++)
            {
                source.Progress();
            }
        }

        long reached = span.From;
        Route RouteOf(LogRecord record, ReadOnlySpan<byte> value)
        {
            reached = record.Offset;
            return source.Router.RouteOf(record, value);
        }

        await foreach (IReadOnlyList<Route> routes in log.ReadAsync(Topics.Raw, [span], source.Site.Id, RouteOf, cancel))
        {
            yield return [.. routes];
            ReportUpTo(StepsPerReading * (reached - span.From) / (span.To - span.From));
        }

        ReportUpTo(StepsPerReading);
    }

    /// <summary>Encodes the products that are to be kept. The profiles among them all are then used again.</summary>
    private EncodedProduct[] InPeriod(IReadOnlyList<IProduct> made)
    {
        EncodedProduct[] kept =
            ProductOutlet.Encode(made.Where(product => product.Time.ToDateTime() is var time && !(time < run.From || time >= run.To)));
        ProfilePool.Return(made);
        return kept;
    }

    private Task KeepAsync(ReplayOutput output, IReadOnlyList<IProduct> made, StreamFlush? flush)
    {
        EncodedProduct[] finals = InPeriod(made), all = [.. finals, .. flush?.Products ?? []];
        int rejected = all.Count(product => product.Type.Descriptor == Rejection.Descriptor);
        Interlocked.Add(ref rejections, rejected);
        Interlocked.Add(ref products, all.Length - rejected);
        return output.AddAsync(finals, flush);
    }

    private sealed record SiteLog(Site Site, LogSpan Span, RawRouter Router, Action Progress)
    {
        public SiteHistory History { get; } = new(Site);
    }
}
