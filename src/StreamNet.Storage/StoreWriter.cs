using StreamNet.Contracts;
using StreamNet.Storage.Databases;

namespace StreamNet.Storage;

/// <summary>Stores commits, as many in one transaction as are waiting.</summary>
internal sealed class StoreWriter : IDisposable
{
    private const string InsertProduct = """
        INSERT INTO products
            (run, product, site, instrument, time, discriminator, revision, change, stored, headline, body, screened, flush)
        VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12,
        """;

    private const string OnSameKey = "ON CONFLICT (run, product, site, instrument, time, discriminator) DO UPDATE SET";

    /// <summary>A final revision goes in front of any lower one, and behind a higher one that is only preliminary.</summary>
    private const string PutFinal = $"""
        {InsertProduct} NULL) {OnSameKey}
            revision = CASE WHEN products.revision > $7 THEN products.revision ELSE $7 END,
            change = CASE WHEN products.revision > $7 THEN products.change ELSE $8 END,
            stored = CASE WHEN products.revision > $7 THEN products.stored ELSE $9 END,
            headline = CASE WHEN products.revision > $7 THEN products.headline ELSE excluded.headline END,
            body = CASE WHEN products.revision > $7 THEN products.body ELSE excluded.body END,
            screened = CASE WHEN products.revision > $7 THEN products.screened ELSE excluded.screened END,
            flush = CASE WHEN products.revision > $7 THEN products.flush END,
            hidden_revision = CASE WHEN products.revision > $7 THEN $7 END,
            hidden_headline = CASE WHEN products.revision > $7 THEN excluded.headline END,
            hidden_body = CASE WHEN products.revision > $7 THEN excluded.body END
        WHERE (products.revision <= $7 AND products.body <> excluded.body)
            OR (products.flush IS NOT NULL AND coalesce(products.hidden_revision, -1) <= $7)
        """;

    /// <summary>A preliminary revision hides a lower final one, but keeps it. One that says nothing new is not a change.</summary>
    private const string PutPreliminary = $"""
        {InsertProduct} $8) {OnSameKey}
            revision = $7, headline = excluded.headline, body = excluded.body, screened = excluded.screened, flush = $8,
            change = CASE WHEN products.body = excluded.body THEN products.change ELSE $8 END,
            stored = CASE WHEN products.body = excluded.body THEN products.stored ELSE $9 END,
            hidden_revision = CASE WHEN products.flush IS NULL THEN products.revision ELSE products.hidden_revision END,
            hidden_headline = CASE WHEN products.flush IS NULL THEN products.headline ELSE products.hidden_headline END,
            hidden_body = CASE WHEN products.flush IS NULL THEN products.body ELSE products.hidden_body END
        WHERE products.revision <= $7
        """;

    private const string Unconfirmed = "run = $1 AND site = $2 AND instrument = $3 AND flush IS NOT NULL AND flush < $4";

    private const string RestoreHidden = $"""
        UPDATE products SET revision = hidden_revision, headline = hidden_headline, body = hidden_body, change = $4, stored = $5,
            screened = NULL, flush = NULL, hidden_revision = NULL, hidden_headline = NULL, hidden_body = NULL
        WHERE {Unconfirmed} AND hidden_revision IS NOT NULL
        """;

    private const string PutStream = """
        INSERT INTO streams VALUES ($1, $2, $3, $4, $5, $6) ON CONFLICT (site, instrument) DO UPDATE SET position = $3, flushed = $4,
            arrived = coalesce(excluded.arrived, streams.arrived),
            data_time = CASE WHEN excluded.data_time < streams.data_time THEN streams.data_time
                ELSE coalesce(excluded.data_time, streams.data_time) END
        """;

    private const string PutState =
        "INSERT INTO state VALUES ($1, $2, $3, $4, $5) ON CONFLICT (site, instrument, name, entry) DO UPDATE SET value = excluded.value";
    private const string DeleteState = "DELETE FROM state WHERE site = $1 AND instrument = $2 AND name = $3 AND entry = $4";

    private const string PutCheckpoint = """
        INSERT INTO checkpoints VALUES ($1, $2, $3)
        ON CONFLICT (log_partition) DO UPDATE SET resume_at = $2, streams = $3 WHERE checkpoints.resume_at <= $2
        """;

    private const string PutMark = """
        INSERT INTO log_marks VALUES ($1, $2, $3)
        ON CONFLICT (log_partition) DO UPDATE SET position = $2, hash = $3 WHERE log_marks.position < $2
        """;

    private const string DeleteProduct =
        "DELETE FROM products WHERE run = $1 AND product = $2 AND site = $3 AND instrument = $4 AND time = $5 AND discriminator = $6";

    private readonly Database database;
    private readonly GroupCommit<StoreCommit> commits;

    public StoreWriter(Database database)
    {
        this.database = database;
        commits = new("store writer", group => database.Write(transaction => Write(transaction, group)));
    }

    /// <exception cref="SupersededException">Nothing of this commit was stored.</exception>
    /// <exception cref="OutageException">It may have been stored. Trying again is safe.</exception>
    public Task CommitAsync(StoreCommit commit) => commits.WriteAsync(commit);

    /// <summary>
    /// Removes the live products that were both measured and stored before a time. Constants and alerts stay: they hold until the next.
    /// </summary>
    public void Expire(DateTime before, CancellationToken cancel)
    {
        foreach (ProductType type in
            ProductType.All.Where(type => type.Descriptor != Calibration.Descriptor && type.Descriptor != Alert.Descriptor))
        {
            Statement remove = new(
                """
                DELETE FROM products WHERE id IN
                    (SELECT id FROM products WHERE run IN ($1, $4) AND product = $2 AND time < $3 AND stored < $3 LIMIT 500)
                """,
                Store.LiveRun,
                type.Name,
                before,
                Store.NoticeRun);
            while (database.Write(remove) > 0)
            {
                cancel.ThrowIfCancellationRequested();
            }
        }
    }

    public void Dispose() => commits.Dispose();

    private int Write(Database.Transaction transaction, IReadOnlyList<GroupCommit<StoreCommit>.Entry> group)
    {
        Schema.RequireKnown(database, transaction);
        long change = transaction.Query(new("SELECT last_change FROM streamnet"), row => row.GetInt64(0))[0];
        Dictionary<StreamId, long> positions = PositionsOf(
            transaction,
            [
                .. group.Select(entry => entry.Item.Advance?.Stream).OfType<StreamId>(),
                .. group.SelectMany(entry => entry.Item.Checkpoint?.Positions ?? []).Select(position => position.Stream),
            ]);
        List<string> attempts = group.Any(entry => entry.Item.Replay is not null)
            ? transaction.Query(new("SELECT attempt FROM runs"), row => row.GetString(0))
            : [];
        List<Statement> statements = [];
        foreach (GroupCommit<StoreCommit>.Entry entry in group)
        {
            StoreCommit commit = entry.Item;
            if (commit.Replay is { } replay && !attempts.Contains(replay.Attempt))
            {
                entry.Refuse(new SupersededException($"Another replay has taken the name '{replay.Name}'."));
                continue;
            }

            if (commit.Checkpoint is { } vouching && !IsBorneOut(vouching, positions, transaction))
            {
                entry.Refuse(new PositionsLostException(
                    $"The store has lost commits for partition {vouching.Partition}, as after a failover to a replica that was behind."));
                continue;
            }

            if (commit.Advance is { } advance)
            {
                if (positions.GetValueOrDefault(advance.Stream, StreamPosition.Start.Offset) != advance.Previous)
                {
                    entry.Refuse(SupersededException.For(advance.Stream));
                    continue;
                }

                positions[advance.Stream] = advance.Position.Offset;
                statements.AddRange(Statements(advance));
                if (commit.Correction is { } progress)
                {
                    statements.Add(CorrectionList.Note(advance.Stream, progress));
                    statements.AddRange(commit.Products.Concat(commit.Notices).Select(Announcements.Settle));
                }
            }

            statements.AddRange(commit.Announced.Select(Announcements.Add));
            statements.AddRange(commit.Mark is { } mark ? [new(PutMark, mark.Partition, mark.Offset, mark.Hash)] : []);
            if (commit.Products.Count + commit.Notices.Count > 0 || commit.Flush is not null)
            {
                statements.AddRange(Statements(commit, ++change));
            }

            if (commit.Checkpoint is { } checkpoint)
            {
                statements.Add(new(PutCheckpoint, checkpoint.Partition, checkpoint.ResumeAt, string.Join('/', checkpoint.Streams)));
            }
        }

        statements.Add(new("UPDATE streamnet SET last_change = $1 WHERE last_change < $1", change));
        return transaction.Execute(statements);
    }

    private static bool IsBorneOut(Checkpoint checkpoint, Dictionary<StreamId, long> positions, Database.Transaction transaction) =>
        checkpoint.Positions.All(claim => positions.GetValueOrDefault(claim.Stream, StreamPosition.Start.Offset) >= claim.Offset)
        && checkpoint.Previous <= transaction
            .Query(new("SELECT resume_at FROM checkpoints WHERE log_partition = $1", checkpoint.Partition), row => row.GetInt64(0))
            .SingleOrDefault();

    private static Dictionary<StreamId, long> PositionsOf(Database.Transaction transaction, StreamId[] streams)
    {
        object[] sites = [.. streams.Select(stream => stream.Site).Distinct()];
        string marks = string.Join(", ", sites.Select((_, i) => $"${i + 1}"));
        return sites.Length == 0 ? [] : transaction
            .Query(
                new($"SELECT site, instrument, position FROM streams WHERE site IN ({marks})", sites),
                row => (new StreamId(row.GetString(0), row.GetString(1)), row.GetInt64(2)))
            .ToDictionary();
    }

    private static IEnumerable<Statement> Statements(StreamAdvance advance)
    {
        (string site, string instrument) = advance.Stream;
        Statement[] forgetting = advance.Remade is not { } remade ? [] :
        [
            new("DELETE FROM state WHERE site = $1 AND instrument = $2", site, instrument),
            new("UPDATE streams SET data_time = $3 WHERE site = $1 AND instrument = $2", site, instrument, remade.NewestData),
        ];
        return forgetting.Concat(advance.Changes
            .Select(change => change.Value is null
                ? new Statement(DeleteState, site, instrument, change.Name, change.Key)
                : new Statement(PutState, site, instrument, change.Name, change.Key, change.Value)))
            .Append(new(
                PutStream,
                site,
                instrument,
                advance.Position.Offset,
                advance.Position.Flushed,
                advance.LastData?.Time ?? advance.Remade?.NewestData,
                advance.LastData?.Arrived));
    }

    /// <summary>The archive holds one revision of a key, so it need not be shown those that the same commit replaces.</summary>
    private static IEnumerable<EncodedProduct> NewestOfEach(IReadOnlyList<EncodedProduct> products) => products
        .GroupBy(product => (product.Type, product.Key))
        .Select(revisions => revisions.Aggregate((newest, next) => next.Revision >= newest.Revision ? next : newest));

    private static IEnumerable<Statement> Statements(StoreCommit commit, long change)
    {
        (string run, DateTime now) = (commit.Replay?.Name ?? Store.LiveRun, DateTime.UtcNow);
        Statement Put(string sql, EncodedProduct p, string into) => new(
            sql,
            into,
            p.Type.Name,
            p.Key.Site,
            p.Key.Instrument,
            p.Key.Time,
            p.Key.Discriminator,
            (long)p.Revision,
            change,
            now,
            p.Headline,
            p.Packed,
            p.Screened);

        IEnumerable<Statement> finals =
        [
            .. commit.Removed.Select(gone =>
                new Statement(
                    DeleteProduct, run, gone.Type.Name, gone.Key.Site, gone.Key.Instrument, gone.Key.Time, gone.Key.Discriminator)),
            .. NewestOfEach(commit.Products).Select(product => Put(PutFinal, product, run)),
            .. commit.Notices.Select(notice => Put(PutFinal, notice, Store.NoticeRun)),
        ];
        return commit.Flush is not { Stream: var stream } flush ? finals :
        [
            .. finals,
            .. flush.Products.Select(product => Put(PutPreliminary, product, run)),
            new(RestoreHidden, run, stream.Site, stream.Instrument, change, now),
            new($"DELETE FROM products WHERE {Unconfirmed}", run, stream.Site, stream.Instrument, change),
            .. commit.Replay is null ? [Announcements.SettleAllBefore(flush)] : (Statement[])[],
        ];
    }
}
