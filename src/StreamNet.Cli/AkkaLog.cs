using Akka.Event;
using Serilog.Events;

namespace StreamNet.Cli;

/// <summary>Passes Akka's warnings and errors to Serilog. It is no actor, so the actor system need not wait for it to start.</summary>
internal sealed class AkkaLog : MinimalLogger
{
    protected override void Log(object message)
    {
        if (message is Akka.Event.LogEvent entry)
        {
            LogEventLevel level = entry is Error ? LogEventLevel.Error : LogEventLevel.Warning;
            Serilog.Log.Write(level, entry.Cause, "{Message}", entry.Message?.ToString());
        }
    }
}
