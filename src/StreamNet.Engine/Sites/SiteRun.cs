using Akka;
using Akka.Actor;
using StreamNet.Engine.Recipes;
using StreamNet.Engine.Settings;

namespace StreamNet.Engine.Sites;

/// <summary>Runs a fixed sequence of one site's messages through its actor and streams, from no state, and saves none.</summary>
/// <param name="network">The <see cref="NetworkActor"/>.</param>
/// <param name="site">The site.</param>
/// <param name="read">Gives the messages, in batches, the same for each pass. They are numbered afresh.</param>
internal sealed class SiteRun(IActorRef network, Site site, Func<IAsyncEnumerable<Delivery[]>> read)
{
    public const int MessagesPerDelivery = 16;

    private static readonly ParallelOptions BesideTheStream =
        new() { MaxDegreeOfParallelism = Math.Max(1, Environment.ProcessorCount - 1) };

    /// <summary>Does, in place, what has not been done ahead for these deliveries.</summary>
    public static void Prepare(Site site, Delivery[] deliveries) => Parallel.For(0, deliveries.Length, BesideTheStream, i =>
    {
        if (deliveries[i] is { Prepared: null or { Item: null }, Message: var message } delivery)
        {
            deliveries[i] = delivery with
            {
                Prepared = PreparedMessage.Of(site.Find(message.Instrument), message, delivery.Prepared?.Fingerprint),
            };
        }
    });

    /// <param name="finalCalibration">Whether to make a first pass for the constants.</param>
    /// <param name="keep">Gets each instrument's work in order; different instruments' at the same time.</param>
    /// <param name="cancel">Stops the run.</param>
    public async Task RunAsync(bool finalCalibration, Func<Instrument, StreamCommit, Task> keep, CancellationToken cancel)
    {
        if (!finalCalibration)
        {
            await PassAsync(new Host(instrument => new InstrumentProcessor(instrument), keep), cancel);
            return;
        }

        Dictionary<Instrument, InstrumentProcessor> firstPasses =
            site.Instruments.ToDictionary(
                instrument => instrument, instrument => new InstrumentProcessor(instrument, null, CalibrationPass.First));
        await PassAsync(new Host(instrument => firstPasses[instrument], (_, _) => Task.CompletedTask), cancel);
        await PassAsync(
            new Host(instrument => new InstrumentProcessor(instrument, null, CalibrationPass.Final, firstPasses[instrument].State), keep),
            cancel);
    }

    private async Task PassAsync(Host host, CancellationToken cancel)
    {
        IActorRef actor = await network.Ask<IActorRef>(new StartSite(site, host), cancel);
        try
        {
            long offset = 0;
            Task accepted = Task.CompletedTask;
            await foreach (Delivery[] batch in read())
            {
                // The next messages are read and prepared while the site takes the last.
                Delivery[] deliveries = Array.ConvertAll(batch, delivery => delivery with { Offset = offset++ });
                Prepare(site, deliveries);
                await accepted;
                accepted = actor.Ask<Done>(new Deliver(deliveries), cancel);
            }

            await accepted;
            await actor.Ask<Done>(new Drain(Flush: true), cancel);
        }
        finally
        {
            actor.Tell(PoisonPill.Instance);
        }
    }

    private sealed class Host(Func<Instrument, InstrumentProcessor> open, Func<Instrument, StreamCommit, Task> keep) : IStreamHost
    {
        public TimeSpan? QuietPeriod => null;

        public (InstrumentProcessor Processor, long Position) Open(Instrument instrument) => (open(instrument), -1);

        public Task CommitAsync(Instrument instrument, StreamCommit commit) => keep(instrument, commit);

        /// <summary>Bad input is rejected, not thrown. What is left, such as a full disk, ends the run.</summary>
        public bool ShouldRestart(Instrument instrument, Exception fault) => false;

        public void RequestRedelivery(Instrument instrument, long position) =>
            throw new InvalidOperationException("The messages are delivered once.");
    }
}
