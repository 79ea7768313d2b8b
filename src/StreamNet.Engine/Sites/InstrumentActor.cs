using Akka;
using Akka.Actor;
using Akka.Event;
using Akka.Streams;
using StreamNet.Engine.Settings;

namespace StreamNet.Engine.Sites;

/// <summary>
/// Feeds one run of an instrument's stream, and flushes it when it falls quiet. If the stream fails and the host wants it restarted, the
/// actor stops, and its supervisor makes a new one. What is sent meanwhile is dropped, and the new actor asks the host for it.
/// A correction ends the run too, and the next begins when the host has carried it out.
/// </summary>
internal sealed class InstrumentActor(Instrument instrument, IStreamHost host, IMaterializer materializer, bool missedMessages)
    : UntypedActor, IWithTimers
{
    // Null once it has failed.
    private InstrumentStream? stream;

    // A restarted stream takes nothing until the messages that it missed come again, or it would see them out of order.
    private bool awaitsRedelivery = missedMessages;

    // Whether a flush has been queued since the last message.
    private bool isFlushed;

    // Set while the host carries out a correction.
    private (Task Ended, CancellationTokenSource Stop)? correcting;

    public ITimerScheduler Timers { get; set; } = null!;

    private InstrumentStream? Ready => awaitsRedelivery || correcting is not null ? null : stream;

    protected override void OnReceive(object message)
    {
        switch (message)
        {
            case Deliver deliver:
                RunTask(() => DeliverAsync(deliver));
                break;
            case Redeliver redeliver:
                RunTask(() => RedeliverAsync(redeliver));
                break;
            case FlushNow:
                RunTask(FlushAsync);
                break;
            case Drain drain:
                RunTask(() => DrainAsync(drain));
                break;
            case Corrected:
                Reopen();
                break;
            case Failed failed:
                OnFailure(failed.Fault);
                break;
            default:
                Unhandled(message);
                break;
        }
    }

    protected override void PreStart() => Open();

    protected override void PostStop()
    {
        correcting?.Stop.Cancel();
        stream?.Abort();
    }

    private void Reopen()
    {
        correcting?.Stop.Dispose();
        (correcting, awaitsRedelivery) = (null, true);
        Open();
    }

    private void Open()
    {
        try
        {
            stream = new InstrumentStream(instrument, host, materializer);
            IActorRef self = Self;
            stream.Completion.ContinueWith(
                ended => self.Tell(new Failed(ended.Exception?.GetBaseException() ?? new OperationCanceledException())),
                CancellationToken.None,
                TaskContinuationOptions.NotOnRanToCompletion,
                TaskScheduler.Default);
            awaitsRedelivery |= host.IsBehind(instrument);
            if (awaitsRedelivery)
            {
                host.RequestRedelivery(instrument, stream.Offered);
            }

            // The last run may have ended before it could flush.
            WatchForQuiet();
        }
        catch (Exception fault)
        {
            OnFailure(fault);
        }
    }

    private void OnFailure(Exception fault)
    {
        stream?.Abort();
        stream = null;
        if (host.ShouldRestart(instrument, fault))
        {
            Context.GetLogger().Warning("{Instrument} failed and restarts after a pause: {Reason}", instrument.ToString(), fault.Message);
            Context.Stop(Self);
        }
        else
        {
            Context.Parent.Tell(new StreamLost(fault));
        }
    }

    private async Task DeliverAsync(Deliver deliver)
    {
        if (Ready is { } ready)
        {
            await OfferAsync(ready, deliver.Deliveries);
        }

        if (deliver.WantsAnswer)
        {
            Sender.Tell(Done.Instance);
        }
    }

    private async Task RedeliverAsync(Redeliver redeliver)
    {
        // Messages that were meant for an earlier run of the stream could leave a gap in this one.
        if (stream is not null && correcting is null && redeliver.After <= stream.Offered)
        {
            await OfferAsync(stream, redeliver.Deliveries);
            awaitsRedelivery &= !redeliver.IsLast;
        }
    }

    private async Task OfferAsync(InstrumentStream taker, IReadOnlyList<Delivery> deliveries)
    {
        Delivery? correction =
            deliveries.FirstOrDefault(delivery => delivery.Message.Correction is not null && delivery.Offset > taker.Offered);
        await taker.OfferAsync(deliveries.TakeWhile(delivery => !ReferenceEquals(delivery, correction)));
        if (correction is null)
        {
            WatchForQuiet();
        }
        else
        {
            BeginCorrection(taker, correction);
        }
    }

    private void BeginCorrection(InstrumentStream ending, Delivery correction)
    {
        (IActorRef self, CancellationTokenSource stop) = (Self, new());
        ending.Close();
        correcting = (Task.Run(CorrectAsync), stop);

        async Task CorrectAsync()
        {
            try
            {
                await ending.Completion;
                stop.Token.ThrowIfCancellationRequested();
                await host.CorrectAsync(instrument, correction, stop.Token);
                self.Tell(new Corrected());
            }
            catch (Exception fault)
            {
                self.Tell(new Failed(fault));
            }
        }
    }

    private async Task FlushAsync()
    {
        if (!isFlushed && Ready is { } ready && host.NeedsFlush(instrument))
        {
            isFlushed = true;
            await ready.FlushAsync();
        }
    }

    private async Task DrainAsync(Drain drain)
    {
        if (drain.Flush)
        {
            await FlushAsync();
        }

        correcting?.Stop.Cancel();
        if (drain.DropQueued)
        {
            stream?.CutShort();
        }

        stream?.Close();
        try
        {
            await Task.WhenAll(stream?.Completion ?? Task.CompletedTask, correcting?.Ended ?? Task.CompletedTask);
        }
        catch (Exception fault)
        {
            Context.Parent.Tell(new StreamLost(fault));
        }

        Context.Stop(Self);
    }

    private void WatchForQuiet()
    {
        isFlushed = false;
        if (host.QuietPeriod is { } period)
        {
            Timers.StartSingleTimer(nameof(FlushNow), new FlushNow(), period);
        }
    }

    private sealed record Failed(Exception Fault);

    private sealed record Corrected;
}
