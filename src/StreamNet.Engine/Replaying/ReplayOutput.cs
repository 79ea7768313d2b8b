using System.Buffers;
using System.Collections.Concurrent;
using StreamNet.Contracts;
using StreamNet.Engine.Node;
using StreamNet.Storage;

namespace StreamNet.Engine.Replaying;

/// <summary>
/// Gathers a replay's products into large commits, since each rewrites a page of every index and waits for the disk twice.
/// A replay is often bound by its disk, so the streams, the log and the store each work on another commit. Any thread may call it.
/// </summary>
internal sealed class ReplayOutput(ProductOutlet outlet, ReplayRun run, CancellationToken cancel) : IAsyncDisposable
{
    /// <summary>Enough to keep the streams at work while the log takes one commit and the store another.</summary>
    private const int MostUnderWay = 2;

    /// <summary>A small product is as much work for a database as this many bytes of a large one.</summary>
    private const int LeastBytesOfAProduct = 3000;

    /// <summary>Ten days of profiles for local files. Two for a server, where other nodes wait and products are unpacked.</summary>
    private readonly int commitBytes = outlet.StaysPackedAndLocal ? 32 << 20 : 6 << 20;

    private readonly Lock gate = new();
    private readonly Queue<Task> underWay = [];
    private readonly ConcurrentQueue<ArrayBufferWriter<byte>> spare = [];
    private List<EncodedProduct> gathered = [];

    // Holds the gathered profiles' bytes. It is used again once they are stored, so that the garbage collector need not move them.
    private ArrayBufferWriter<byte>? buffer;
    private Task published = Task.CompletedTask, stored = Task.CompletedTask, roomMade = Task.CompletedTask;

    /// <summary>Ends when there is room for more. It fails if an earlier commit has.</summary>
    /// <param name="products">Final ones. They are encoded before this returns.</param>
    /// <param name="flush">The stream's preliminary ones, if it has ended.</param>
    public Task AddAsync(IEnumerable<IProduct> products, StreamFlush? flush)
    {
        foreach (IProduct product in products)
        {
            lock (gate)
            {
                buffer ??= spare.TryDequeue(out ArrayBufferWriter<byte>? used) ? used : new(commitBytes + (commitBytes / 8));
                gathered.Add(new EncodedProduct(product, buffer));
                if (buffer.WrittenCount >= commitBytes || gathered.Count >= commitBytes / LeastBytesOfAProduct)
                {
                    StartCommit(null);
                }
            }
        }

        lock (gate)
        {
            if (flush is { Products.Count: > 0 })
            {
                StartCommit(flush);
            }

            return stored.IsFaulted ? stored : roomMade;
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

    /// <summary>After a commit that fails, none is stored.</summary>
    private void StartCommit(StreamFlush? flush)
    {
        StoreCommit commit = new() { Replay = run, Products = gathered, Flush = flush };
        ArrayBufferWriter<byte>? filled = buffer;
        (gathered, buffer) = ([], null);
        published = AfterAsync(published, () => outlet.PublishAsync(commit, cancel));
        stored = AfterAsync(Task.WhenAll(published, stored), async () =>
        {
            await outlet.StoreAsync(commit, cancel);
            if (filled is not null)
            {
                filled.ResetWrittenCount();
                spare.Enqueue(filled);
            }
        });
        underWay.Enqueue(stored);
        roomMade = underWay.Count > MostUnderWay ? underWay.Dequeue() : roomMade;
    }

    private static async Task AfterAsync(Task earlier, Func<Task> next)
    {
        await earlier.ConfigureAwait(ConfigureAwaitOptions.ForceYielding);
        await next();
    }
}
