using Google.Protobuf;
using StreamNet.Contracts;
using StreamNet.Engine.Settings;
using StreamNet.Storage;
using StreamNet.Transport;

namespace StreamNet.Engine.Node;

/// <summary>
/// The only way out for products: first their topics, and once those have acknowledged them, the store. A crash between the two repeats
/// products on a topic, with the same key, revision and values; the other order would lose them.
/// </summary>
internal sealed class ProductOutlet(IMessageLog log, Store store, ProductFormat format, Outages outages)
{
    /// <summary>Whether products go into the embedded log and store just as they were encoded.</summary>
    public bool StaysPackedAndLocal => format == ProductFormat.Protobuf && log.PacksProducts && !store.Database.IsShared;

    public static EncodedProduct[] Encode(IEnumerable<IProduct> products) => [.. products.Select(product => new EncodedProduct(product))];

    public static StreamId IdOf(Instrument instrument) => new(instrument.Site.Id, instrument.Id);

    /// <exception cref="SupersededException">The products were published, but not stored.</exception>
    public async Task CommitAsync(StoreCommit commit, CancellationToken cancel)
    {
        IReadOnlyList<EncodedProduct> preliminary = commit.Flush?.Products ?? [];
        EncodedProduct[] revocable = commit.Correction is null ? [.. preliminary] : [.. commit.Products, .. commit.Notices, .. preliminary];
        if (commit.Replay is null && revocable.Length > 0)
        {
            await StoreAsync(new StoreCommit { Announced = revocable }, cancel);
        }

        if (commit is { Replay: null, Flush: { } flush })
        {
            commit = commit with { Notices = [.. commit.Notices, .. await outages.RideOutAsync(() => TakeBack(commit, flush), cancel)] };
        }

        await PublishAsync(commit, cancel);
        await StoreAsync(commit, cancel);
    }

    /// <summary>The first half of a commit. Only a replay, which takes nothing back, may call the halves itself.</summary>
    public Task PublishAsync(StoreCommit commit, CancellationToken cancel)
    {
        IEnumerable<EncodedProduct> products = commit.Products.Concat(commit.Notices).Concat(commit.Flush?.Products ?? []);
        OutgoingRecord[] records = [.. products.Select(product => RecordOf(product, commit.Replay?.Name))];
        return outages.RideOutAsync(() => log.PublishAsync(records, cancel), cancel);
    }

    /// <summary>The second half, once <see cref="PublishAsync"/> has ended.</summary>
    public Task StoreAsync(StoreCommit commit, CancellationToken cancel) =>
        outages.RideOutAsync(() => store.Writer.CommitAsync(commit).WaitAsync(cancel), cancel);

    /// <summary>
    /// The notices for the earlier revisions that a flush does not repeat and that no final one has replaced. Where such a revision hid a
    /// final product, that comes again; otherwise the key is withdrawn.
    /// </summary>
    private EncodedProduct[] TakeBack(StoreCommit commit, StreamFlush flush)
    {
        var fresh = commit.Products.Concat(flush.Products).ToLookup(product => (product.Type, product.Key));
        List<IProduct> notices = [];
        foreach (Announcement earlier in store.Announcements.Unconfirmed(flush.Stream, below: flush.Revision))
        {
            IProduct? standing = fresh[(earlier.Type, earlier.Key)].LastOrDefault()?.Decode() ?? earlier.Final;
            if (!(standing?.Revision >= earlier.Revision))
            {
                notices.Add(standing is null ? earlier.Type.Withdrawal(earlier.Key, 0) : earlier.Type.Parse(standing.ToByteArray()));
                notices[^1].Revision = flush.Revision;
            }
        }

        return Encode(notices);
    }

    private OutgoingRecord RecordOf(EncodedProduct product, string? run)
    {
        (string topic, string key) = (Topics.Of(product.Type, run), product.Key.ToString());
        return format == ProductFormat.Json ? new OutgoingRecord(topic, key, ProductJson.ToUtf8(product.Decode()))
            : log.PacksProducts ? new OutgoingRecord(topic, key, product.Packed) { IsPacked = true }
            : new OutgoingRecord(topic, key, product.ToProtobuf());
    }
}
