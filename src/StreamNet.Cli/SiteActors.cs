using Akka.Actor;
using Akka.Configuration;
using StreamNet.Engine.Sites;

namespace StreamNet.Cli;

/// <summary>The actor system that sites run in, logging to Serilog.</summary>
internal sealed class SiteActors : IAsyncDisposable, IDisposable
{
    /// <summary>Signals belong to the command, which drains its sites before it stops the actors.</summary>
    private const string Settings = """
        akka.loggers = ["StreamNet.Cli.AkkaLog, streamnet"]
        akka.stdout-logger-class = "StreamNet.Cli.AkkaLog, streamnet"
        akka.loglevel = WARNING
        akka.stdout-loglevel = WARNING
        akka.log-dead-letters = off
        akka.coordinated-shutdown.run-by-clr-shutdown-hook = off
        akka.coordinated-shutdown.run-by-actor-system-terminate = off
        """;

    private SiteActors()
    {
        System = ActorSystem.Create("streamnet", ConfigurationFactory.ParseString($"{Settings}\n{NetworkActor.Settings}"));
        Network = System.ActorOf(Props.Create<NetworkActor>(), "network");
    }

    public ActorSystem System { get; }

    /// <summary>The <see cref="NetworkActor"/>.</summary>
    public IActorRef Network { get; }

    /// <summary>Starts them on another thread, so that the command can get ready meanwhile.</summary>
    public static Task<SiteActors> StartAsync(CancellationToken cancel) => Task.Run(() => new SiteActors(), cancel);

    public ValueTask DisposeAsync() => new(System.Terminate());

    /// <summary>Stops them without waiting, for a job whose actors hold nothing that must be saved.</summary>
    public void Dispose() => _ = System.Terminate();
}
