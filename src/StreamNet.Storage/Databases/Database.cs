using System.Data.Common;
using K4os.Compression.LZ4;
using StreamNet.Contracts;

namespace StreamNet.Storage.Databases;

/// <summary>
/// SQL with its values, which it calls <c>$1</c>, <c>$2</c> and so on. A value is a string, a long, a double, bytes or null;
/// a <see cref="DateTime"/> goes in as Unix seconds.
/// </summary>
internal sealed record Statement(string Sql, params object?[] Values)
{
    public static long Seconds(DateTime time) =>
        (time.Ticks / TimeSpan.TicksPerSecond) - (DateTime.UnixEpoch.Ticks / TimeSpan.TicksPerSecond);

    /// <summary>The values as a database takes them.</summary>
    internal object[] Bound() => Array.ConvertAll(Values, static given => given switch
    {
        null => DBNull.Value,
        DateTime time => Seconds(time),
        int number => (long)number,
        _ => given,
    });
}

/// <summary>
/// SQLite or PostgreSQL, behind the SQL that both speak. Any thread may use it, and readers never wait for the writer.
/// A call that fails only because the database is out of reach throws <see cref="OutageException"/>.
/// </summary>
internal abstract class Database : IDisposable
{
    /// <summary>For people, with no secret in it.</summary>
    public abstract string Description { get; }

    /// <summary>Whether several nodes can use it at once.</summary>
    public abstract bool IsShared { get; }

    public List<T> Query<T>(Statement statement, Func<DbDataReader, T> read) => Using(connection => Query(connection, statement, read));

    /// <summary>
    /// Runs a transaction. Writers take turns, on every node, so each sees all that came before and commits in that order.
    /// </summary>
    public T Write<T>(Func<Transaction, T> work) => Using(connection =>
    {
        using DbTransaction transaction = BeginWrite(connection);
        T result = work(new Transaction(this, connection));
        transaction.Commit();
        return result;
    });

    /// <summary>Gives the number of rows changed.</summary>
    public int Write(params IReadOnlyList<Statement> statements) => Write(transaction => transaction.Execute(statements));

    /// <summary>What the database's own check of its files finds wrong. A server looks after its own.</summary>
    public virtual IReadOnlyList<string> FindDamage() => [];

    public abstract void Dispose();

    /// <summary>Puts the database's own types in place of the schema's <c>{id}</c>, <c>{key}</c> and <c>{bytes}</c>.</summary>
    internal abstract string Dialect(string schema);

    internal abstract bool HasTable(string name);

    protected abstract DbConnection Connect();

    protected abstract DbTransaction BeginWrite(DbConnection connection);

    protected abstract DbCommand Command(DbConnection connection, Statement statement);

    protected abstract int Execute(DbConnection connection, IReadOnlyList<Statement> statements);

    /// <summary>Whether a fault may go away by itself. This is the place to help it along.</summary>
    protected abstract bool MayPass(DbException fault);

    private List<T> Query<T>(DbConnection connection, Statement statement, Func<DbDataReader, T> read)
    {
        using DbCommand command = Command(connection, statement);
        using DbDataReader rows = command.ExecuteReader();
        List<T> results = [];
        while (rows.Read())
        {
            results.Add(read(rows));
        }

        return results;
    }

    private T Using<T>(Func<DbConnection, T> work)
    {
        try
        {
            using DbConnection connection = Connect();
            return work(connection);
        }
        catch (Exception fault) when (fault is DbException or System.Net.Sockets.SocketException or TimeoutException)
        {
            string message = $"Cannot use {Description}: {fault.Message.Split('\n')[0].TrimEnd()}";
            throw fault is not DbException refusal || MayPass(refusal)
                ? new OutageException(message, fault)
                : new IOException(message, fault);
        }
    }

    internal sealed class Transaction(Database database, DbConnection connection)
    {
        public List<T> Query<T>(Statement statement, Func<DbDataReader, T> read) => database.Query(connection, statement, read);

        /// <summary>Runs the statements in order, and gives the number of rows changed.</summary>
        public int Execute(params IReadOnlyList<Statement> statements) =>
            statements.Count == 0 ? 0 : database.Execute(connection, statements);
    }
}

internal static class RowExtensions
{
    public static DateTime GetTime(this DbDataReader row, int column) =>
        DateTime.UnixEpoch.AddTicks(row.GetInt64(column) * TimeSpan.TicksPerSecond);

    public static DateTime? GetOptionalTime(this DbDataReader row, int column) => row.IsDBNull(column) ? null : row.GetTime(column);

    public static byte[] GetBytes(this DbDataReader row, int column) => (byte[])row.GetValue(column);

    /// <summary>Reads what was stored from <see cref="EncodedProduct.Packed"/>.</summary>
    public static IProduct GetProduct(this DbDataReader row, int column, ProductType type) =>
        type.Parse(LZ4Pickler.Unpickle(row.GetBytes(column)));
}
