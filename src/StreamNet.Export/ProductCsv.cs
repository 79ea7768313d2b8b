using System.Buffers;
using System.Collections;
using System.Globalization;
using System.Text;
using Google.Protobuf.Collections;
using Google.Protobuf.WellKnownTypes;
using StreamNet.Contracts;

namespace StreamNet.Export;

/// <summary>
/// Products as a tidy table: a row for each height, wavelength or radius, with the product's single values repeated on each.
/// A missing value is an empty cell. The constants used and the points of Langley plots are left to JSON and netCDF.
/// </summary>
internal static class ProductCsv
{
    private static readonly UTF8Encoding Utf8 = new(encoderShouldEmitUTF8Identifier: false);
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",;\"\t\r\n");

    /// <summary>The site's position fills these where the product has none. A product without such fields gets them last.</summary>
    private static readonly (string Name, Func<Position, double> Of)[] PositionColumns =
        [("latitude", at => at.Latitude), ("longitude", at => at.Longitude), ("altitude_m", at => at.AltitudeM)];

    /// <summary>Writes a whole table of one site's products, and leaves the stream open.</summary>
    public static void Write(Stream output, ProductType type, IReadOnlyList<IProduct> products, Position? site)
    {
        ProductField[] columns =
        [
            .. Columns(type).Where(column => !column.IsPerWavelength || products.Any(product => HasValue(column, product))),
        ];
        WriteHeader(output, columns);
        WriteRows(output, columns, products, _ => site);
    }

    /// <summary>Every column that the product can have, for a table that is written in parts.</summary>
    public static ProductField[] Columns(ProductType type) =>
    [
        .. ProductField.Of(type).Where(field =>
            !field.Name.StartsWith("provenance_constants_", StringComparison.Ordinal)
                && !field.Name.StartsWith("housekeeping_", StringComparison.Ordinal)
                && !field.Name.StartsWith("plot_", StringComparison.Ordinal)),
    ];

    public static void WriteHeader(Stream output, ProductField[] columns) =>
        output.Write(Utf8.GetBytes(string.Join(',', columns.Select(column => column.Name).Concat(AddedTo(columns))) + "\n"));

    public static void WriteRows(Stream output, ProductField[] columns, IEnumerable<IProduct> products, Func<IProduct, Position?> siteOf)
    {
        using StreamWriter text = new(output, Utf8, 1 << 15, leaveOpen: true);
        ProductField[] axes = [.. columns.Where(column => column.IsAxis)];
        string[] added = [.. AddedTo(columns)];
        foreach (IProduct product in products)
        {
            Position? site = siteOf(product);
            Cell[] cells =
            [
                .. columns.Select(column => Cell.Of(column, product, axes))
                    .Select(cell => cell is { Axis: null, Text: "" } ? cell with { Text = PositionText(cell.Field!.Name, site) } : cell),
                .. added.Select(name => new Cell(null, PositionText(name, site))),
            ];
            ProductField[] filled = [.. axes.Where(axis => axis.ListIn(product).Count > 0)];
            if (filled.Length == 0)
            {
                WriteRow(text, cells, null, 0);
            }

            foreach (ProductField axis in filled)
            {
                for (int index = 0, count = axis.ListIn(product).Count; index < count; index++)
                {
                    WriteRow(text, cells, axis, index);
                }
            }
        }
    }

    /// <summary>Quotes text where CSV needs it, and puts an apostrophe before what a spreadsheet would run as a formula.</summary>
    public static string Escape(string text)
    {
        if (text.AsSpan().TrimStart() is ['=' or '+' or '-' or '@', ..] || text is ['\t' or '\r' or '\n', ..])
        {
            text = "'" + text;
        }

        return text.AsSpan().ContainsAny(NeedQuotes) ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : text;
    }

    private static IEnumerable<string> AddedTo(ProductField[] columns) =>
        PositionColumns.Select(column => column.Name).Except(columns.Select(column => column.Name));

    private static string PositionText(string column, Position? site) =>
        site is not null && Array.Find(PositionColumns, each => each.Name == column).Of is { } part
            ? part(site).ToString(CultureInfo.InvariantCulture)
            : "";

    private static bool HasValue(ProductField column, IProduct product) => column.ValueIn(product) switch
    {
        object?[] nested => nested.Any(value => value is not null),
        IList list => list.Count > 0,
        var single => single is not null,
    };

    private static void WriteRow(StreamWriter text, Cell[] cells, ProductField? axis, int index)
    {
        Span<byte> digits = stackalloc byte[FloatText.MostBytes];
        Span<char> letters = stackalloc char[FloatText.MostBytes];
        for (int column = 0; column < cells.Length; column++)
        {
            Cell cell = cells[column];
            if (cell.Axis is null)
            {
                text.Write(cell.Text);
            }
            else if (cell.Axis == axis && cell.Values is RepeatedField<float> profile)
            {
                if (float.IsFinite(profile[index]))
                {
                    text.Write(letters[..Utf8.GetChars(digits[..FloatText.Write(profile[index], digits)], letters)]);
                }
            }
            else if (cell.Axis == axis)
            {
                text.Write(Format(cell.Field!, cell.Values![index]));
            }

            text.Write(column == cells.Length - 1 ? '\n' : ',');
        }
    }

    private static string Format(ProductField field, object? value) => value switch
    {
        string text => Escape(text),
        Timestamp time => time.ToDateTime().ToIso(),
        _ when double.IsNaN(ProductField.Number(value)) => "",
        _ when field.Labels is { } labels => labels.GetValueOrDefault((int)ProductField.Number(value), ""),
        _ => Convert.ToString(value, CultureInfo.InvariantCulture)!,
    };

    /// <summary>One column of one product: values along an axis, or else a text that every row repeats.</summary>
    private readonly record struct Cell(ProductField? Field, string Text, ProductField? Axis = null, IList? Values = null)
    {
        public static Cell Of(ProductField field, IProduct product, ProductField[] axes) => field.ValueIn(product) switch
        {
            IList { Count: 0 } => new(field, ""),
            IList list when field.AxisIn(product, list.Count, axes) is { } axis => new(field, "", axis, list),
            IList { Count: 1 } list => new(field, Format(field, list[0])),
            IList list => new(field, Escape(string.Join(' ', list.Cast<object?>().Select(item => item as string ?? Word(field, item))))),
            var single => new(field, Format(field, single)),
        };

        private static string Word(ProductField field, object? item) => Format(field, item) is { Length: > 0 } word ? word : "NaN";
    }
}
