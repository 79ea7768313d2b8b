using StreamNet.Engine.Node;
using StreamNet.Storage;

namespace StreamNet.Engine.Replaying;

/// <summary>
/// Gathers one site's replayed products into large commits, since each rewrites a page of every index and waits for the disk twice.
/// A replay is often bound by its disk, so the streams, the log and the store each work on another commit. Any thread may call it.
/// </summary>
internal sealed class ReplayOutput(ProductOutlet outlet, ReplayRun run, CancellationToken cancel) : IAsyncDisposable
{
    /// <summary>A commit is full at either. The bytes are those of a day of profiles.</summary>
    private const int CommitBytes = 3 << 20, CommitProducts = 1000;

    /// <summary>Enough to keep the streams at work while SQLite moves its journal into the database.</summary>
    private const int MostUnderWay = 3;

    private readonly Lock gate = new();
    private readonly Queue<Task> underWay = [];
    private List<EncodedProduct> gathered = [];
    private long gatheredBytes;
    private Task published = Task.CompletedTask, stored = Task.CompletedTask;

    /// <summary>Ends when there is room for more. It fails if an earlier commit has.</summary>
    /// <param name="products">Final ones.</param>
    /// <param name="flush">The stream's preliminary ones, if it has ended.</param>
    public Task AddAsync(EncodedProduct[] products, StreamFlush? flush)
    {
        lock (gate)
        {
            gathered.AddRange(products);
            gatheredBytes += products.Sum(product => product.Packed.Length);
            bool isDue = gatheredBytes >= CommitBytes || gathered.Count >= CommitProducts || flush is { Products.Count: > 0 };
            return isDue ? StartCommit(flush) : stored.IsFaulted ? stored : Task.CompletedTask;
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

            return stored;
        }
    }

    /// <summary>After a failure, no commit may still be at work on a log or a store that the caller is about to close.</summary>
    public async ValueTask DisposeAsync() => await Task.WhenAll(published, stored).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

    /// <summary>Gives the commit that must end before there is room for another. After one that fails, none is stored.</summary>
    private Task StartCommit(StreamFlush? flush)
    {
        StoreCommit commit = new() { Replay = run, Products = gathered, Flush = flush };
        (gathered, gatheredBytes) = ([], 0);
        published = AfterAsync(published, () => outlet.PublishAsync(commit, cancel));
        stored = AfterAsync(Task.WhenAll(published, stored), () => outlet.StoreAsync(commit, cancel));
        underWay.Enqueue(stored);
        return underWay.Count > MostUnderWay ? underWay.Dequeue() : Task.CompletedTask;
    }

    private static async Task AfterAsync(Task earlier, Func<Task> next)
    {
        await earlier.ConfigureAwait(ConfigureAwaitOptions.ForceYielding);
        await next();
    }
}
