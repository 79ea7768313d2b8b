using Akka;
using Akka.Actor;
using Akka.Pattern;
using Akka.Streams;
using StreamNet.Engine.Settings;

namespace StreamNet.Engine.Sites;

/// <summary>
/// Routes one site's raw messages, each to its instrument and to those that follow it. Every <see cref="InstrumentActor"/> has a back-off
/// supervisor of its own, so a failed one starts again from its stored state while the others go on.
/// </summary>
internal sealed class SiteActor(Site site, IStreamHost host, IMaterializer materializer) : UntypedActor
{
    private static readonly TimeSpan FirstBackOff = TimeSpan.FromMilliseconds(200), LongestBackOff = TimeSpan.FromSeconds(30);

    /// <summary>A stream that has run for this long is back at the first back-off.</summary>
    private static readonly TimeSpan SoundRun = TimeSpan.FromMinutes(1);

    /// <summary>An instrument's actor deals with its stream's faults. If it throws, the whole site restarts.</summary>
    private static readonly OneForOneStrategy Escalate = new(_ => Directive.Escalate);

    private readonly Dictionary<Instrument, IActorRef> supervisors = [];
    private Exception? fatal;

    protected override void OnReceive(object message)
    {
        switch (message)
        {
            case Deliver { WantsAnswer: true } deliver:
                RunTask(() => DeliverAsync(deliver));
                break;
            case Deliver deliver:
                SharesOf(deliver).ForEach(share => share.Supervisor.Tell(share.Deliver));
                break;
            case Redeliver redeliver:
                supervisors[redeliver.Instrument].Tell(redeliver);
                break;
            case FlushNow:
                TellAll(message);
                break;
            case StreamLost lost:
                fatal ??= lost.Fault;
                break;
            case Drain drain:
                BeginDrain(drain);
                break;
            default:
                Unhandled(message);
                break;
        }
    }

    protected override void PreStart() => StartInstruments(missedMessages: false);

    /// <summary>The old streams may have held messages that they had not committed.</summary>
    protected override void PostRestart(Exception reason) => StartInstruments(missedMessages: true);

    protected override SupervisorStrategy SupervisorStrategy() => Escalate;

    private void StartInstruments(bool missedMessages)
    {
        foreach (Instrument instrument in site.Instruments)
        {
            Props stream = Props.Create<InstrumentActor>(instrument, host, materializer, missedMessages);
            BackoffOptions backOff = Backoff.OnStop(stream, "stream", FirstBackOff, LongestBackOff, randomFactor: 0, maxNrOfRetries: -1)
                .WithAutoReset(SoundRun)
                .WithSupervisorStrategy(Escalate)
                .WithFinalStopMessage(message => message is Drain);
            string name = $"instrument-{Uri.EscapeDataString(instrument.Id)}";
            supervisors[instrument] = Context.ActorOf(BackoffSupervisor.Props(backOff), name);
        }
    }

    private List<(IActorRef Supervisor, Deliver Deliver)> SharesOf(Deliver deliver)
    {
        List<(IActorRef, Deliver)> shares = [];
        foreach ((Instrument instrument, IActorRef supervisor) in supervisors)
        {
            Delivery[] read = [.. deliver.Deliveries.Where(delivery => instrument.Takes(delivery.Message))];
            if (read.Length > 0)
            {
                shares.Add((supervisor, deliver with { Deliveries = read }));
            }
        }

        return shares;
    }

    private async Task DeliverAsync(Deliver deliver)
    {
        await Task.WhenAll(SharesOf(deliver).Select(share => share.Supervisor.Ask<Done>(share.Deliver)));
        Answer(Sender);
    }

    /// <summary>A supervisor stops once its stream has drained, or at once during a back-off.</summary>
    private void BeginDrain(Drain drain)
    {
        IActorRef asker = Sender;
        HashSet<IActorRef> draining = [.. supervisors.Values.Select(Context.Watch)];
        void EndIfDrained()
        {
            if (draining.Count == 0)
            {
                Answer(asker);
                Context.Stop(Self);
            }
        }

        TellAll(drain);
        Become(message =>
        {
            switch (message)
            {
                case StreamLost lost:
                    fatal ??= lost.Fault;
                    break;
                case Terminated stopped:
                    draining.Remove(stopped.ActorRef);
                    EndIfDrained();
                    break;
                default:
                    Unhandled(message);
                    break;
            }
        });
        EndIfDrained();
    }

    private void TellAll(object message) => supervisors.Values.ToList().ForEach(supervisor => supervisor.Tell(message));

    private void Answer(IActorRef asker) => asker.Tell(fatal is null ? Done.Instance : new Status.Failure(fatal));
}
