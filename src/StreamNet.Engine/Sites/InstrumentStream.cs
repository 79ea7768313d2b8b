using System.Threading.Channels;
using Akka;
using Akka.Streams;
using Akka.Streams.Dsl;
using StreamNet.Engine.Recipes;
using StreamNet.Engine.Settings;

namespace StreamNet.Engine.Sites;

/// <summary>
/// One run of an instrument's stages as an Akka stream, from a bounded inbox to the host's commit. The stages are fused, so a step leaves
/// the last before the next enters the first. Steps pile up into one commit while the previous commit is under way.
/// </summary>
internal sealed class InstrumentStream
{
    private const int StepsPerCommit = 128;

    private readonly Channel<List<Input>> inbox;
    private readonly SharedKillSwitch killSwitch = KillSwitches.Shared("instrument");

    public InstrumentStream(Instrument instrument, IStreamHost host, IMaterializer materializer)
    {
        (InstrumentProcessor processor, long position) = host.Open(instrument);
        Offered = position;
        inbox = Channel.CreateBounded<List<Input>>(new BoundedChannelOptions(host.InboxCapacity) { SingleReader = true });

        long? offset = null;
        Source<Input, NotUsed> inputs = ChannelSource.FromReader(inbox.Reader).SelectMany(batch => batch);
        Source<Step, NotUsed> steps = inputs.Via(killSwitch.Flow<Input>()).Select(input =>
        {
            offset = input.Delivery?.Offset;
            return processor.Begin(input.Delivery?.Message, input.Delivery?.Prepared);
        });
        foreach (Stage stage in processor.Stages)
        {
            steps = steps.Via(Flow.Create<Step>().Select(step =>
            {
                stage.Run(step);
                return step;
            }).Named(stage.Name.Replace(' ', '-')));
        }

        // SelectAsync would log a stack trace for what may be routine, as when a site has moved, so the next stage throws instead.
        Exception? commitFault = null;
        async Task<Done> CommitAsync(StreamCommit commit)
        {
            try
            {
                if (commitFault is null)
                {
                    await host.CommitAsync(instrument, commit);
                    processor.State.MarkSaved(commit.Generation);
                }
            }
            catch (Exception fault)
            {
                commitFault = fault;
            }

            return Done.Instance;
        }

        Completion = steps
            .Select(step =>
            {
                long previous = position;
                position = offset ?? position;
                return (Previous: previous, Offset: offset, Outcome: processor.End(step));
            })
            .Batch(
                StepsPerCommit,
                first => new StreamCommit(first.Previous).Add(first.Offset, first.Outcome),
                (commit, next) => commit.Add(next.Offset, next.Outcome))
            .SelectAsync(1, CommitAsync)
            .Select(done => commitFault is null ? done : throw commitFault)
            .RunWith(Sink.Ignore<Done>(), materializer);

        // A failed stream must not leave its actor waiting for room.
        Completion.ContinueWith(_ => inbox.Writer.TryComplete(), TaskScheduler.Default);
    }

    /// <summary>Ends when the inbox is closed and all is committed, or when the stream fails.</summary>
    public Task Completion { get; }

    /// <summary>The offset of the last message that the stream has had.</summary>
    public long Offered { get; private set; }

    /// <summary>Waits for room. A message that the stream has had is skipped, and so is any once it has failed.</summary>
    public ValueTask OfferAsync(IEnumerable<Delivery> deliveries)
    {
        List<Input> batch = [];
        foreach (Delivery delivery in deliveries)
        {
            if (delivery.Offset > Offered)
            {
                Offered = delivery.Offset;
                batch.Add(new Input(delivery));
            }
        }

        return batch.Count == 0 ? ValueTask.CompletedTask : WriteAsync(batch);
    }

    public ValueTask FlushAsync() => WriteAsync([new Input(null)]);

    public void Close() => inbox.Writer.TryComplete();

    /// <summary>Ends the stream after the step that it is in. What it has done is committed.</summary>
    public void CutShort() => killSwitch.Shutdown();

    public void Abort() => killSwitch.Abort(new OperationCanceledException("The site has stopped."));

    private async ValueTask WriteAsync(List<Input> batch)
    {
        while (!inbox.Writer.TryWrite(batch) && await inbox.Writer.WaitToWriteAsync())
        {
        }
    }

    /// <summary>A delivery, or a flush where there is none.</summary>
    private sealed record Input(Delivery? Delivery);
}
