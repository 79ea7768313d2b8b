using Serilog;
using StreamNet.Cli;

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
