using System.Runtime.CompilerServices;
using K4os.Compression.LZ4;
using Microsoft.Data.Sqlite;
using SQLitePCL;
using StreamNet.Contracts;
using static StreamNet.Transport.Embedded.SqliteFile;

namespace StreamNet.Transport.Embedded;

/// <summary>The log in one SQLite file. Every topic has one partition.</summary>
internal sealed class EmbeddedLog : IMessageLog
{
    public const string FileName = "log.db";

    private const int BatchRecords = 256;
    private const int BatchBytes = 1 << 20;

    /// <summary>SQLite cannot wake another process, so a reader at the end of a topic asks this often.</summary>
    private static readonly TimeSpan PollPeriod = TimeSpan.FromMilliseconds(10);

    private static readonly string[] Migrations =
    [
        """
        CREATE TABLE topics (id INTEGER PRIMARY KEY, name TEXT NOT NULL UNIQUE, identity TEXT NOT NULL, next_position INTEGER NOT NULL);
        CREATE TABLE records (
            topic INTEGER NOT NULL, position INTEGER NOT NULL, key TEXT NOT NULL, arrived_ms INTEGER NOT NULL, value BLOB NOT NULL);
        CREATE UNIQUE INDEX records_by_position ON records (topic, position);
        CREATE INDEX records_by_key ON records (topic, key, position);
        """,
    ];

    private readonly SqliteFile file;
    private readonly GroupCommit<IReadOnlyList<OutgoingRecord>> writer;

    /// <summary>Opens the log in a data folder, making both if need be.</summary>
    public EmbeddedLog(string folder)
    {
        file = new SqliteFile("the embedded log", Path.Combine(Directory.CreateDirectory(folder).FullName, FileName), Migrations);
        file.Migrate();
        writer = new("log writer", group => file.Write(connection => Append(connection, group.SelectMany(entry => entry.Item))));
    }

    public string Description => file.Description;

    public bool PacksProducts => true;

    public Task<TopicInfo?> FindTopicAsync(string topic, CancellationToken cancel) => Task.FromResult(Find(topic));

    public async Task<TopicInfo> EnsureTopicAsync(string topic, CancellationToken cancel)
    {
        if (await FindTopicAsync(topic, cancel) is { } found)
        {
            return found;
        }

        file.Write(connection => Reserve(connection, topic, 0));
        return Find(topic)!;
    }

    public async Task PublishAsync(IReadOnlyList<OutgoingRecord> records, CancellationToken cancel)
    {
        RecordTooLargeException.ThrowIfAny(records);
        if (records.Count > 0)
        {
            await writer.WriteAsync([.. records.Select(AsStored)]).WaitAsync(cancel);
        }
    }

    public IAsyncEnumerable<IReadOnlyList<LogRecord>> ReadAsync(
        string topic, IReadOnlyList<LogSpan> spans, string? key, CancellationToken cancel) =>
        ReadAsync(topic, spans, key, (record, value) => record with { Value = value.ToArray() }, cancel);

    public async IAsyncEnumerable<IReadOnlyList<T>> ReadAsync<T>(
        string topic, IReadOnlyList<LogSpan> spans, string? key, RecordDecoder<T> decode, [EnumeratorCancellation] CancellationToken cancel)
    {
        for (LogSpan rest = spans.SingleOrDefault(); !rest.IsEmpty;)
        {
            cancel.ThrowIfCancellationRequested();
            (List<T> records, long last) = file.Use(connection => Read(connection, topic, rest, key, decode));
            if (records.Count > 0)
            {
                rest = rest with { From = last + 1 };
                yield return records;
            }
            else if (rest == rest.Endless)
            {
                await Task.Delay(PollPeriod, cancel);
            }
            else
            {
                yield break;
            }
        }
    }

    public async IAsyncEnumerable<LogBatch> SubscribeAsync(Subscription subscription, [EnumeratorCancellation] CancellationToken cancel)
    {
        PartitionLease lease = new(0);
        long from = subscription.ResumeAt(0) ?? 0;
        yield return new LogBatch(lease, [], from);
        await foreach (IReadOnlyList<LogRecord> records in
            ReadAsync(subscription.Topic, [new LogSpan(0, from, from).Endless], null, cancel))
        {
            yield return new LogBatch(lease, records, records[^1].Offset + 1);
        }
    }

    public Task<bool> TryEmptyAsync(string topic, CancellationToken cancel)
    {
        RemoveOldest(topic, DateTimeOffset.MaxValue, cancel);
        return Task.FromResult(true);
    }

    /// <summary>Removes the product records that were published before a time. Raw records stay for ever.</summary>
    public void Expire(DateTime before, CancellationToken cancel)
    {
        List<string> topics = file.Use(connection =>
        {
            using SqliteCommand command = Command(connection, "SELECT name FROM topics WHERE name <> $1", Topics.Raw);
            using SqliteDataReader rows = command.ExecuteReader();
            return rows.Cast<System.Data.IDataRecord>().Select(row => row.GetString(0)).ToList();
        });
        topics.ForEach(topic => RemoveOldest(topic, before, cancel));
    }

    /// <summary>What SQLite's own check of the file finds wrong.</summary>
    public IReadOnlyList<string> FindDamage() => file.Use<IReadOnlyList<string>>(connection =>
    {
        using SqliteCommand command = Command(connection, "PRAGMA integrity_check(1)");
        return command.ExecuteScalar() is string finding and not "ok" ? [finding] : [];
    });

    public void Dispose()
    {
        writer.Dispose();
        file.Dispose();
    }

    /// <summary>LZ4 halves a product. Raw counts are mostly noise, and would gain too little.</summary>
    private static bool IsPacked(string topic) => topic != Topics.Raw;

    private static OutgoingRecord AsStored(OutgoingRecord record) =>
        IsPacked(record.Topic) && !record.IsPacked ? record with { Value = LZ4Pickler.Pickle(record.Value.Span) } : record;

    /// <summary>By SQLite's own calls, since a <see cref="SqliteCommand"/> takes bytes only as whole arrays.</summary>
    private static void Append(SqliteConnection connection, IEnumerable<OutgoingRecord> records)
    {
        void Check(int result) => SqliteException.ThrowExceptionForRC(result, connection.Handle);
        Check(raw.sqlite3_prepare_v2(connection.Handle, "INSERT INTO records VALUES (?, ?, ?, ?, ?)", out sqlite3_stmt prepared));
        using sqlite3_stmt insert = prepared;
        Check(raw.sqlite3_bind_int64(insert, 4, DateTimeOffset.UtcNow.ToUnixTimeMilliseconds()));
        foreach (IGrouping<string, OutgoingRecord> topic in records.GroupBy(record => record.Topic))
        {
            (long id, long offset) = Reserve(connection, topic.Key, topic.Count());
            Check(raw.sqlite3_bind_int64(insert, 1, id));
            foreach (OutgoingRecord record in topic)
            {
                Check(raw.sqlite3_bind_int64(insert, 2, offset++));
                Check(raw.sqlite3_bind_text(insert, 3, record.Key));
                Check(raw.sqlite3_bind_blob(insert, 5, record.Value.Span));
                Check(raw.sqlite3_step(insert));
                Check(raw.sqlite3_reset(insert));
            }
        }
    }

    /// <summary>Takes the next offsets of a topic, which it makes if need be.</summary>
    private static (long Topic, long First) Reserve(SqliteConnection connection, string topic, int count)
    {
        using SqliteCommand command = Command(
            connection,
            """
            INSERT INTO topics (name, identity, next_position) VALUES ($1, lower(hex(randomblob(16))), $2)
            ON CONFLICT (name) DO UPDATE SET next_position = next_position + $2 RETURNING id, next_position - $2
            """,
            topic,
            count);
        using SqliteDataReader row = command.ExecuteReader();
        row.Read();
        return (row.GetInt64(0), row.GetInt64(1));
    }

    private static (List<T> Records, long LastOffset) Read<T>(
        SqliteConnection connection, string topic, LogSpan span, string? key, RecordDecoder<T> decode)
    {
        using SqliteCommand command = Command(
            connection,
            $"""
            SELECT position, key, value, arrived_ms FROM records INDEXED BY {(key is null ? "records_by_position" : "records_by_key")}
            WHERE topic = (SELECT id FROM topics WHERE name = $1) AND position >= $2 AND position < $3 {(key is null ? "" : "AND key = $4")}
            ORDER BY position
            """,
            topic,
            span.From,
            span.To,
            key ?? "");
        using SqliteDataReader rows = command.ExecuteReader();
        List<T> records = [];
        long offset = -1;
        for (int bytes = 0; bytes < BatchBytes && records.Count < BatchRecords && rows.Read();)
        {
            DateTime arrived = DateTimeOffset.FromUnixTimeMilliseconds(rows.GetInt64(3)).UtcDateTime;
            LogRecord record = new(0, offset = rows.GetInt64(0), rows.GetString(1), [], arrived);

            // SQLite's own memory, which is good until the next row.
            ReadOnlySpan<byte> stored = raw.sqlite3_column_blob(rows.Handle, 2);
            ReadOnlySpan<byte> value = IsPacked(topic) ? LZ4Pickler.Unpickle(stored) : stored;
            records.Add(decode(record, value));
            bytes += value.Length;
        }

        return (records, offset);
    }

    private TopicInfo? Find(string topic) => file.Use(connection =>
    {
        using SqliteCommand command = Command(
            connection,
            """
            SELECT identity, coalesce((SELECT min(position) FROM records WHERE topic = id), next_position), next_position
            FROM topics WHERE name = $1
            """,
            topic);
        using SqliteDataReader row = command.ExecuteReader();
        return row.Read() ? new TopicInfo($"embedded/{row.GetString(0)}", [new LogSpan(0, row.GetInt64(1), row.GetInt64(2))]) : null;
    });

    /// <summary>In short transactions, so that other writers get their turn.</summary>
    private void RemoveOldest(string topic, DateTimeOffset before, CancellationToken cancel)
    {
        const string Sql = """
            DELETE FROM records WHERE arrived_ms < $2 AND rowid IN
                (SELECT rowid FROM records WHERE topic = (SELECT id FROM topics WHERE name = $1) ORDER BY position LIMIT 500)
            """;
        while (file.Use(connection => Execute(connection, Sql, topic, before.ToUnixTimeMilliseconds())) > 0)
        {
            cancel.ThrowIfCancellationRequested();
        }
    }
}
