using StreamNet.Contracts;
using StreamNet.Storage.Databases;

namespace StreamNet.Storage;

/// <summary>A revision that was, or may have been, published, and that no final product in the archive bears out.</summary>
/// <param name="Type">The kind of product.</param>
/// <param name="Key">Its key.</param>
/// <param name="Revision">The highest that was announced.</param>
internal sealed record Announcement(ProductType Type, ProductKey Key, ulong Revision)
{
    /// <summary>The lower, final revision that the archive holds; null if it has none.</summary>
    public IProduct? Final { get; init; }
}

/// <summary>
/// The live products that may have to be taken back from the topics. A crash can repeat a final product, but a preliminary one, or one from
/// an interrupted correction, may never be made again. So each is noted here before it is published, until it is confirmed or withdrawn.
/// </summary>
internal sealed class Announcements(Database database)
{
    /// <summary>Those of a stream that are below a revision.</summary>
    public IReadOnlyList<Announcement> Unconfirmed(StreamId stream, ulong below) => database.Query(
        new(
            """
            SELECT a.product, a.time, a.discriminator, a.revision, CASE WHEN p.flush IS NULL THEN p.body ELSE p.hidden_body END
            FROM announced a LEFT JOIN products p ON p.run = $4 AND p.product = a.product AND p.site = $1 AND p.instrument = $2
                AND p.time = a.time AND p.discriminator = a.discriminator
            WHERE a.site = $1 AND a.instrument = $2 AND a.revision < $3
                AND coalesce(CASE WHEN p.flush IS NULL THEN p.revision ELSE p.hidden_revision END, -1) < a.revision
            """,
            stream.Site,
            stream.Instrument,
            (long)below,
            Store.LiveRun),
        row =>
        {
            ProductType type = ProductType.Find(row.GetString(0))!;
            ProductKey key = new(stream.Site, stream.Instrument, row.GetTime(1), row.GetString(2));
            return new Announcement(type, key, (ulong)row.GetInt64(3))
            {
                Final = row.IsDBNull(4) ? null : ProductRow.Decode(row, 4, type, key),
            };
        });

    internal static Statement Add(EncodedProduct product) => new(
        """
        INSERT INTO announced VALUES ($1, $2, $3, $4, $5, $6)
        ON CONFLICT (site, instrument, product, time, discriminator) DO UPDATE SET revision = $6 WHERE announced.revision < $6
        """,
        Values(product));

    internal static Statement Settle(EncodedProduct product) => new(
        """
        DELETE FROM announced
        WHERE site = $1 AND instrument = $2 AND product = $3 AND time = $4 AND discriminator = $5 AND revision <= $6
        """,
        Values(product));

    internal static Statement SettleAllBefore(StreamFlush flush) => new(
        "DELETE FROM announced WHERE site = $1 AND instrument = $2 AND revision < $3",
        flush.Stream.Site,
        flush.Stream.Instrument,
        (long)flush.Revision);

    private static object[] Values(EncodedProduct p) =>
        [p.Key.Site, p.Key.Instrument, p.Type.Name, p.Key.Time, p.Key.Discriminator, (long)p.Revision];
}
