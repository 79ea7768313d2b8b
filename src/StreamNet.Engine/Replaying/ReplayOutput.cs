using StreamNet.Contracts;
using StreamNet.Engine.Node;
using StreamNet.Storage;

namespace StreamNet.Engine.Replaying;

/// <summary>
/// Gathers one site's replayed products into large commits, and writes each while the next is gathered. Every commit rewrites a page of
/// each index and waits for the disk twice, and nobody needs a replay's products promptly. A site's streams may call it at once.
/// </summary>
internal sealed class ReplayOutput(ProductOutlet outlet, ReplayRun run, CancellationToken cancel) : IAsyncDisposable
{
    /// <summary>A commit is full at either. The bytes are those of a day of lidar profiles.</summary>
    private const int CommitBytes = 3 << 20, CommitProducts = 1000;

    private readonly Lock gate = new();
    private List<EncodedProduct> gathered = [];
    private long gatheredBytes;
    private Task writing = Task.CompletedTask;

    /// <summary>Ends when there is room for more. It fails if an earlier commit has.</summary>
    /// <param name="products">Final ones. They then belong to this.</param>
    /// <param name="flush">The stream's preliminary ones, if it has ended.</param>
    public Task AddAsync(EncodedProduct[] products, StreamFlush? flush)
    {
        lock (gate)
        {
            gathered.AddRange(products);
            gatheredBytes += products.Sum(product => product.Packed.Length);
            bool isDue = gatheredBytes >= CommitBytes || gathered.Count >= CommitProducts || flush is { Products.Count: > 0 };
            return isDue ? StartCommit(flush) : writing.IsFaulted ? writing : Task.CompletedTask;
        }
    }

    /// <summary>Ends when everything is in the log and the store.</summary>
    public Task FinishAsync()
    {
        lock (gate)
        {
            if (gathered.Count > 0)
            {
                StartCommit(null);
            }

            return writing;
        }
    }

    /// <summary>After a failure, no commit may still be at work on a log or a store that the caller is about to close.</summary>
    public async ValueTask DisposeAsync() => await writing.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

    /// <summary>Gives the commit before, which this one waits for.</summary>
    private Task StartCommit(StreamFlush? flush)
    {
        (Task earlier, StoreCommit commit) = (writing, new StoreCommit { Replay = run, Products = gathered, Flush = flush });
        (gathered, gatheredBytes) = ([], 0);
        writing = Task.Run(async () =>
        {
            await earlier;
            await outlet.CommitAsync(commit, cancel);
            ProfilePool.Return(commit.Products.Select(product => product.Product));
        });
        return earlier;
    }
}
