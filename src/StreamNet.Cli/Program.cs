using Serilog;
using StreamNet.Cli;
using StreamNet.Contracts;

// Starting up is most of a short job, so the other cores join in before the command line is read.
bool isJob = args is ["process", ..];
using StartupProfile? profile = isJob ? StartupProfile.Start() : null;
if (isJob)
{
    HeadStart.On(() => RawMessage.Descriptor);
}

try
{
    return await CommandLineCall.RunAsync(args);
}
finally
{
    Log.Debug(
        "Allocated {Megabytes} MB; {Young}, {Middle} and {Old} collections by generation paused for {Pause}",
        GC.GetTotalAllocatedBytes() / 1_000_000,
        GC.CollectionCount(0),
        GC.CollectionCount(1),
        GC.CollectionCount(2),
        GC.GetTotalPauseDuration());
    await Log.CloseAndFlushAsync();
}
