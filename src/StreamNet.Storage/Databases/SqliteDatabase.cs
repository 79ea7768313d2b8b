using System.Data.Common;
using Microsoft.Data.Sqlite;

namespace StreamNet.Storage.Databases;

internal sealed class SqliteDatabase(string path) : Database
{
    private readonly string connectionString = new SqliteConnectionStringBuilder { DataSource = path }.ToString();

    public override string Description => $"the embedded store {path}";

    public override bool IsShared => false;

    public override IReadOnlyList<string> FindDamage() =>
        Query(new("PRAGMA integrity_check(3)"), row => row.GetString(0)).FindAll(finding => finding != "ok");

    public override void Dispose()
    {
        using SqliteConnection pooled = new(connectionString);
        SqliteConnection.ClearPool(pooled);
    }

    internal override string Dialect(string schema) => schema
        .Replace("{id}", "INTEGER PRIMARY KEY", StringComparison.Ordinal)
        .Replace("{key}", "TEXT NOT NULL", StringComparison.Ordinal)
        .Replace("{bytes}", "BLOB", StringComparison.Ordinal);

    internal override bool HasTable(string name) => Query(new("SELECT 1 FROM sqlite_master WHERE name = $1", name), _ => true).Count > 0;

    protected override DbConnection Connect()
    {
        SqliteConnection connection = new(connectionString);
        connection.Open();
        SQLitePCL.raw.sqlite3_busy_timeout(connection.Handle, 10_000);
        return connection;
    }

    protected override DbTransaction BeginWrite(DbConnection connection)
    {
        // Fully synchronous, or a power cut could take back changes that a reader's cursor has passed.
        using DbCommand setUp = Command(
            connection,
            new("PRAGMA page_size = 16384; PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA journal_size_limit = 67108864"));
        setUp.ExecuteNonQuery();
        return ((SqliteConnection)connection).BeginTransaction(deferred: false);
    }

    protected override DbCommand Command(DbConnection connection, Statement statement)
    {
        DbCommand command = connection.CreateCommand();
        command.CommandText = statement.Sql;
        command.Parameters.AddRange(statement.Bound().Select((value, i) => new SqliteParameter($"${i + 1}", value)).ToArray());
        return command;
    }

    protected override int Execute(DbConnection connection, IReadOnlyList<Statement> statements)
    {
        Dictionary<string, SqliteStatement> prepared = [];
        try
        {
            int changed = 0;
            foreach (Statement statement in statements)
            {
                if (!prepared.TryGetValue(statement.Sql, out SqliteStatement? command))
                {
                    prepared[statement.Sql] = command = new((SqliteConnection)connection, statement.Sql);
                }

                changed += command.Execute(statement.Bound());
            }

            return changed;
        }
        finally
        {
            foreach (SqliteStatement command in prepared.Values)
            {
                command.Dispose();
            }
        }
    }

    protected override bool MayPass(DbException fault) =>
        fault is SqliteException { SqliteErrorCode: SQLitePCL.raw.SQLITE_BUSY or SQLitePCL.raw.SQLITE_FULL or SQLitePCL.raw.SQLITE_IOERR };
}
