using System.Runtime.CompilerServices;
using StreamNet.Contracts;
using StreamNet.Engine.Correcting;
using StreamNet.Engine.Node;
using StreamNet.Engine.Recipes;
using StreamNet.Engine.Settings;
using StreamNet.Engine.Sites;
using StreamNet.Transport;

namespace StreamNet.Engine.Replaying;

/// <summary>
/// One site's raw messages as a replay takes them: without the retracted ones, and with the late ones in their places. A scan of the log
/// finds both. The passes then read what it has spooled or, where that did not fit, the log again.
/// </summary>
internal sealed class ReplayInput(Site site, IMessageLog log, LogSpan span, RawRouter router, MessageSpool spool) : IDisposable
{
    /// <summary>The steps of progress in the scan, and in each pass.</summary>
    public const int StepsPerReading = 100;

    private readonly SiteHistory history = new(site);
    private readonly Dictionary<string, LateMessages> lateOnes = [];

    /// <summary>Whether a measurement of this time is of any use.</summary>
    public required Func<DateTime, bool> IsWanted { get; init; }

    public required Action Progress { get; init; }

    /// <summary>The records that the scan has found to be wanted or unusable.</summary>
    public long Messages { get; private set; }

    public long Late => lateOnes.Values.Sum(found => found.Count);

    /// <param name="reject">Gets the rejections of the records that no stream can take.</param>
    /// <param name="cancel">Stops the scan.</param>
    public async Task ScanAsync(Func<IReadOnlyList<IProduct>, Task> reject, CancellationToken cancel)
    {
        ForgetLateOnes();
        Task spooling = Task.CompletedTask;
        try
        {
            await foreach (IReadOnlyList<Route> routes in ReadAsync(Progress, cancel))
            {
                List<Delivery> wanted = [];
                foreach (Delivery delivery in DeliveriesOf(routes))
                {
                    history.Note(delivery.Message, delivery.Prepared!.Fingerprint);
                    if (Matters(delivery))
                    {
                        SeeIfLate(delivery);
                        wanted.Add(delivery);
                    }
                }

                Messages += wanted.Count + routes.Count(route => route is not Route.Accepted);
                await reject([.. routes.OfType<Route.Rejected>().Select(route => route.Rejection)]);

                // Another core prepares these while the next are read.
                await spooling;
                spooling = Task.Run(() => spool.Add([.. wanted]), cancel);
            }

            await spooling;
        }
        finally
        {
            await spooling.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        if (history.HasRetracted)
        {
            // A retraction comes after its messages, and without them others may not be late.
            ForgetLateOnes();
            await foreach (IReadOnlyList<Route> routes in ReadAsync(() => { }, cancel))
            {
                DeliveriesOf(routes).Where(Matters).ToList().ForEach(SeeIfLate);
            }
        }
    }

    /// <summary>One pass, after the scan.</summary>
    public async IAsyncEnumerable<Delivery[]> InOrderAsync([EnumeratorCancellation] CancellationToken cancel)
    {
        string? ancillaryId = site.Instruments[0].Ancillary?.Id;
        LateMessages.Pass? ancillary = ancillaryId is null ? null : lateOnes[ancillaryId].Merge();
        Dictionary<string, LateMessages.Pass> passes =
            lateOnes.ToDictionary(found => found.Key, found => found.Key == ancillaryId ? ancillary! : found.Value.Merge(ancillary));
        IAsyncEnumerable<Delivery[]> logged = spool.IsWhole
            ? spool.Read(StepsPerReading, Progress).ToAsyncEnumerable()
            : ReadAsync(Progress, cancel).Select(DeliveriesOf);
        await foreach (Delivery[] deliveries in logged)
        {
            cancel.ThrowIfCancellationRequested();
            var merged = deliveries.Where(Matters).SelectMany(delivery => passes[delivery.Message.Instrument].InPlaceOf(delivery));
            foreach (Delivery[] batch in merged.Chunk(SiteRun.MessagesPerDelivery))
            {
                yield return batch;
            }
        }

        foreach (Delivery[] batch in passes.Values.SelectMany(pass => pass.Before(DateTime.MaxValue)).Chunk(SiteRun.MessagesPerDelivery))
        {
            yield return batch;
        }
    }

    public void Dispose() => lateOnes.Values.ToList().ForEach(found => found.Dispose());

    private static Delivery[] DeliveriesOf(IReadOnlyList<Route> routes) =>
    [
        .. routes.OfType<Route.Accepted>()
            .Select(route => route.Delivery with { Prepared = new(AdmissionGate.Fingerprint(route.Message), null) }),
    ];

    /// <summary>False for corrections, for what they retract, and for what is too far from the period.</summary>
    private bool Matters(Delivery delivery) =>
        delivery.Message is { Correction: null, Promoted: null } message && !history.IsRetracted(message, delivery.Prepared!.Fingerprint)
        && (AdmissionGate.TimeOf(message) is not { } time || IsWanted(time));

    private void SeeIfLate(Delivery delivery) => lateOnes[delivery.Message.Instrument].Scan(delivery, lateOnes.Values);

    private void ForgetLateOnes()
    {
        foreach (Instrument instrument in site.Instruments)
        {
            lateOnes.GetValueOrDefault(instrument.Id)?.Dispose();
            lateOnes[instrument.Id] = new LateMessages(instrument);
        }
    }

    /// <summary>All the site's records.</summary>
    private async IAsyncEnumerable<IReadOnlyList<Route>> ReadAsync(Action progress, [EnumeratorCancellation] CancellationToken cancel)
    {
        ProgressSteps reported = new(StepsPerReading, progress);
        long reached = span.From;
        Route RouteOf(LogRecord record, ReadOnlySpan<byte> value)
        {
            reached = record.Offset;
            return router.RouteOf(record, value);
        }

        await foreach (IReadOnlyList<Route> routes in log.ReadAsync(Topics.Raw, [span], site.Id, RouteOf, cancel))
        {
            yield return routes;
            reported.Reach(reached - span.From, span.To - span.From);
        }

        reported.Finish();
    }
}
