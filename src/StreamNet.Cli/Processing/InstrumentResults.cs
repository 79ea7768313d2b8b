using StreamNet.Contracts;
using StreamNet.Engine.Sites;
using StreamNet.Export;
using StreamNet.Instruments.Lidar;

namespace StreamNet.Cli.Processing;

/// <summary>
/// Takes one instrument's products from its stream to the exporter. A lidar's days are written as soon as they are final, where the
/// formats allow it. Everything else waits in a spool for the end of the run.
/// </summary>
internal sealed class InstrumentResults(InstrumentCard card, ProductExporter exporter, RunSummary summary, CancellationToken cancel)
    : IAsyncDisposable
{
    private readonly ProductSpool spool = new(exporter.Folder);
    private RecentProfiles? recent = exporter.TakesEarlyProfiles ? new RecentProfiles(card) : null;
    private Task writing = Task.CompletedTask;

    /// <summary>Runs on the stream's thread, while the products are still in the processor's cache.</summary>
    public async Task KeepAsync(StreamCommit commit)
    {
        foreach (IProduct product in commit.Preliminary is null ? commit.Products : [.. commit.Products, .. commit.Preliminary])
        {
            if (product is LidarProfile profile && recent is not null)
            {
                recent.Add(profile);
            }
            else
            {
                spool.Add(product);
            }
        }

        if (commit.Products.Exists(product => product is LidarProfile)
            && recent?.TakeBefore((commit.Horizon - SlotIntegration.LongestMemory).Date) is [_, ..] final)
        {
            await writing;
            writing = Task.Run(() => final.ForEach(day => exporter.WriteEarlyProfiles(summary.Count(day))), cancel);
        }

        if (recent is { IsFull: true })
        {
            foreach (IProduct profile in TakeRecent().SelectMany(day => day.Products))
            {
                spool.Add(profile);
            }
        }
    }

    /// <summary>Writes the rest. One instrument at a time may do so.</summary>
    public async Task FinishAsync()
    {
        await writing;
        IEnumerable<Func<ProductDay>> held = TakeRecent().Select(day => (Func<ProductDay>)(() => day));
        exporter.WriteInstrument([.. spool.Days(card).Concat(held).Select(load => (Func<ProductDay>)(() =>
        {
            cancel.ThrowIfCancellationRequested();
            return summary.Count(load());
        }))]);
    }

    public async ValueTask DisposeAsync()
    {
        await writing.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        spool.Dispose();
    }

    /// <summary>Gives up all the profiles in memory, and holds no more from now on.</summary>
    private List<ProductDay> TakeRecent()
    {
        List<ProductDay> days = recent?.TakeBefore(DateTime.MaxValue) ?? [];
        recent = null;
        return days;
    }
}
