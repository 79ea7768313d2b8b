using Akka.Actor;
using Akka.Streams;
using StreamNet.Engine.Settings;

namespace StreamNet.Engine.Sites;

/// <summary>Asks the <see cref="NetworkActor"/> for a new actor for this site. The answer is its <see cref="IActorRef"/>.</summary>
internal sealed record StartSite(Site Site, IStreamHost Host);

/// <summary>
/// The parent and supervisor of the site actors. One that throws is restarted, and its streams with it from their stored state.
/// None of these actors is a <see cref="ReceiveActor"/>, which would compile its handlers at every start of the program.
/// </summary>
internal sealed class NetworkActor : UntypedActor
{
    /// <summary>
    /// For the actor system. A stream with a backlog of costly steps must pause often, to commit and to let others have its thread.
    /// </summary>
    public const string Settings = """
        akka.stream.materializer.sync-processing-limit = 200
        akka.actor.default-dispatcher.throughput-deadline-time = 20ms
        """;

    private readonly IMaterializer materializer = Context.Materializer();
    private int started;

    public NetworkActor()
    {
        // Akka starts its scheduler at the first timer, on the thread pool, and blocks every caller until then. A hundred sites that set
        // their first timers together would hold all the pool's threads, and wait many seconds for it to grow.
        Context.System.Scheduler.Advanced.ScheduleOnce(TimeSpan.FromMilliseconds(1), () => { });
    }

    protected override void OnReceive(object message)
    {
        if (message is StartSite start)
        {
            string name = $"site-{++started}-{Uri.EscapeDataString(start.Site.Id)}";
            Sender.Tell(Context.ActorOf(Props.Create<SiteActor>(start.Site, start.Host, materializer), name));
        }
        else
        {
            Unhandled(message);
        }
    }

    protected override SupervisorStrategy SupervisorStrategy() => new OneForOneStrategy(_ => Directive.Restart);
}
