using System.ComponentModel;
using System.Data.Common;
using System.Diagnostics;
using Npgsql;

namespace StreamNet.Storage.Databases;

internal sealed class PostgresDatabase : Database
{
    /// <summary>The advisory lock that writers take turns on: "STREAM" in ASCII.</summary>
    private const long WriterLock = 0x53545245414D;

    /// <summary>
    /// A node that freezes or loses its network in mid-transaction would hold the lock until TCP gives up, which may be never. PostgreSQL's
    /// own idle timeout misses one that stops halfway through sending, so a writer that has waited in vain ends that session itself.
    /// </summary>
    private const string EndStalledWriter = """
        SELECT pg_terminate_backend(pid) FROM pg_locks JOIN pg_stat_activity USING (pid)
        WHERE locktype = 'advisory' AND granted AND ((classid::bigint << 32) | objid::bigint) = $1 AND datname = current_database()
            AND wait_event_type = 'Client' AND state_change < now() - interval '4 seconds'
        """;

    private readonly NpgsqlConnectionStringBuilder settings;
    private readonly NpgsqlDataSource source;

    /// <param name="connection">As Npgsql spells it, or a <c>postgresql://</c> address.</param>
    /// <exception cref="FormatException">It is neither. The message does not quote it, as it may hold a password.</exception>
    public PostgresDatabase(string connection)
    {
        settings = Parse(connection);
        Description = $"PostgreSQL at {settings.Host}:{settings.Port}, database {settings.Database ?? settings.Username}";
        source = NpgsqlDataSource.Create(settings);
    }

    public override string Description { get; }

    public override bool IsShared => true;

    public override void Dispose() => source.Dispose();

    /// <summary>Writes the database as it was at one moment, with PostgreSQL's own pg_dump, which holds up no writer.</summary>
    public async Task DumpAsync(string path, CancellationToken cancel)
    {
        ProcessStartInfo start = new("pg_dump", ["--format=custom", "--no-password", $"--file={path}"]) { RedirectStandardError = true };
        (string Name, string? Value)[] variables =
        [
            ("PGHOST", settings.Host), ("PGPORT", $"{settings.Port}"), ("PGDATABASE", settings.Database), ("PGUSER", settings.Username),
            ("PGPASSWORD", settings.Password), ("PGPASSFILE", settings.Passfile), ("PGSSLROOTCERT", settings.RootCertificate),
            ("PGSSLCERT", settings.SslCertificate), ("PGSSLKEY", settings.SslKey), ("PGCONNECT_TIMEOUT", $"{settings.Timeout}"),
            ("PGSSLMODE", settings.SslMode.ToString().Replace("Verify", "Verify-", StringComparison.Ordinal).ToLowerInvariant()),
        ];
        foreach ((string name, string? value) in variables.Where(variable => variable.Value is not null))
        {
            start.Environment[name] = value;
        }

        try
        {
            using Process dump = Process.Start(start)!;
            await using CancellationTokenRegistration interruption = cancel.Register(dump.Kill);
            string said = await dump.StandardError.ReadToEndAsync(cancel);
            await dump.WaitForExitAsync(cancel);
            if (dump.ExitCode != 0)
            {
                throw new IOException($"Cannot copy {Description}: {said.TrimEnd()}");
            }
        }
        catch (Win32Exception fault)
        {
            throw new IOException($"Cannot copy {Description} without pg_dump. Install PostgreSQL's client programs.", fault);
        }
    }

    internal override string Dialect(string schema) => schema
        .Replace("{id}", "BIGINT GENERATED ALWAYS AS IDENTITY PRIMARY KEY", StringComparison.Ordinal)
        .Replace("{key}", "TEXT COLLATE \"C\" NOT NULL", StringComparison.Ordinal)
        .Replace("{bytes}", "BYTEA", StringComparison.Ordinal);

    internal override bool HasTable(string name) => Query(new("SELECT to_regclass($1) IS NOT NULL", name), row => row.GetBoolean(0))[0];

    protected override DbConnection Connect() => source.OpenConnection();

    protected override DbTransaction BeginWrite(DbConnection connection)
    {
        DbTransaction transaction = connection.BeginTransaction(System.Data.IsolationLevel.ReadCommitted);
        Execute(connection, [new("SET LOCAL lock_timeout = '5s'"), new("SELECT pg_advisory_xact_lock($1)", WriterLock)]);
        return transaction;
    }

    protected override DbCommand Command(DbConnection connection, Statement statement)
    {
        NpgsqlCommand command = new(statement.Sql, (NpgsqlConnection)connection);
        Bind(command.Parameters, statement);
        return command;
    }

    protected override int Execute(DbConnection connection, IReadOnlyList<Statement> statements)
    {
        using NpgsqlBatch batch = new((NpgsqlConnection)connection);
        foreach (Statement statement in statements)
        {
            batch.BatchCommands.Add(new NpgsqlBatchCommand(statement.Sql));
            Bind(batch.BatchCommands[^1].Parameters, statement);
        }

        return batch.ExecuteNonQuery();
    }

    protected override bool MayPass(DbException fault)
    {
        if (fault.SqlState == PostgresErrorCodes.LockNotAvailable)
        {
            try
            {
                using DbConnection connection = Connect();
                Execute(connection, [new(EndStalledWriter, WriterLock)]);
            }
            catch (DbException)
            {
                // The caller reports the first fault, and tries again.
            }
        }
        else if (fault.IsTransient)
        {
            // After a restart of the server every pooled connection is dead.
            source.Clear();
        }

        return fault.IsTransient || fault.SqlState == PostgresErrorCodes.ReadOnlySqlTransaction;
    }

    private static void Bind(NpgsqlParameterCollection parameters, Statement statement)
    {
        foreach (object value in statement.Bound())
        {
            parameters.Add(new NpgsqlParameter { Value = value });
        }
    }

    private static NpgsqlConnectionStringBuilder Parse(string connection)
    {
        try
        {
            // Nothing is prepared or set for a session, because behind PgBouncer each transaction may get another one.
            NpgsqlConnectionStringBuilder settings =
                new() { ApplicationName = "streamnet", MaxPoolSize = 16, NoResetOnClose = true, Timeout = 10 };
            settings.GssEncryptionMode = GssEncryptionMode.Disable;
            bool isAddress =
                connection.StartsWith("postgres", StringComparison.Ordinal) && connection.Contains("://", StringComparison.Ordinal);
            DbConnectionStringBuilder given = isAddress ? FromAddress(new Uri(connection)) : new() { ConnectionString = connection };
            foreach (string key in given.Keys)
            {
                settings[key] = given[key];
            }

            return string.IsNullOrEmpty(settings.Host) ? throw new FormatException() : settings;
        }
        catch (Exception fault) when (fault is ArgumentException or FormatException or KeyNotFoundException)
        {
            throw new FormatException(
                "The PostgreSQL connection must look like 'Host=db;Database=streamnet;Username=streamnet' "
                + "or 'postgresql://streamnet@db/streamnet'.");
        }
    }

    private static DbConnectionStringBuilder FromAddress(Uri address)
    {
        string[] user = address.UserInfo.Split(':', 2);
        IEnumerable<string[]> parts =
        [
            ["Host", address.IdnHost],
            ["Port", address.Port > 0 ? $"{address.Port}" : ""],
            ["Database", address.AbsolutePath.TrimStart('/')],
            ["Username", user[0]], ["Password", user.ElementAtOrDefault(1) ?? ""],
            .. address.Query.TrimStart('?').Split('&').Select(pair => pair.Split('=', 2)),
        ];
        DbConnectionStringBuilder settings = [];
        foreach (string[] part in parts.Where(part => part is [_, { Length: > 0 }]))
        {
            // libpq spells 'verify-full' where Npgsql spells 'VerifyFull'.
            settings[part[0]] = Uri.UnescapeDataString(part[0] == "sslmode" ? part[1].Replace("-", "", StringComparison.Ordinal) : part[1]);
        }

        return settings;
    }
}
