using System.Globalization;
using Microsoft.Data.Sqlite;
using SQLitePCL;

namespace StreamNet.Storage.Databases;

/// <summary>
/// One statement that changes rows, to be run many times within a transaction. A <see cref="SqliteCommand"/> would look up each value
/// by its name every time, and takes bytes only as whole arrays.
/// </summary>
internal sealed class SqliteStatement : IDisposable
{
    private readonly sqlite3 database;
    private readonly sqlite3_stmt statement;

    /// <summary>For each of SQLite's parameters, the place of its value.</summary>
    private readonly int[] places;

    /// <param name="connection">An open one.</param>
    /// <param name="sql">It calls its values <c>$1</c>, <c>$2</c> and so on.</param>
    public SqliteStatement(SqliteConnection connection, string sql)
    {
        database = connection.Handle!;
        Check(raw.sqlite3_prepare_v2(database, sql, out statement));
        places = new int[raw.sqlite3_bind_parameter_count(statement)];
        for (int i = 0; i < places.Length; i++)
        {
            string name = raw.sqlite3_bind_parameter_name(statement, i + 1).utf8_to_string();
            places[i] = int.Parse(name.AsSpan(1), CultureInfo.InvariantCulture) - 1;
        }
    }

    /// <summary>Gives the number of rows changed.</summary>
    public int Execute(object[] values)
    {
        for (int i = 0; i < places.Length; i++)
        {
            Check(Bind(i + 1, values[places[i]]));
        }

        int before = raw.sqlite3_total_changes(database);
        Check(raw.sqlite3_step(statement));
        Check(raw.sqlite3_reset(statement));
        return raw.sqlite3_total_changes(database) - before;
    }

    public void Dispose() => statement.Dispose();

    private int Bind(int parameter, object value) => value switch
    {
        long number => raw.sqlite3_bind_int64(statement, parameter, number),
        string text => raw.sqlite3_bind_text(statement, parameter, text),
        ReadOnlyMemory<byte> bytes => raw.sqlite3_bind_blob(statement, parameter, bytes.Span),
        byte[] bytes => raw.sqlite3_bind_blob(statement, parameter, bytes),
        double number => raw.sqlite3_bind_double(statement, parameter, number),
        DBNull => raw.sqlite3_bind_null(statement, parameter),
        _ => throw new ArgumentException($"SQLite takes no {value.GetType().Name}.", nameof(value)),
    };

    private void Check(int result) => SqliteException.ThrowExceptionForRC(result, database);
}
