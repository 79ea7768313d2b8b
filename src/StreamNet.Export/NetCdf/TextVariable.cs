using System.Collections;
using System.Text;

namespace StreamNet.Export.NetCdf;

/// <summary>Text as a netCDF variable of UTF-8 characters, whose last dimension is as long as the longest text.</summary>
internal static class TextVariable
{
    /// <summary>One text for each record, or one for the file if there are no dimensions.</summary>
    public static WrittenVariable Of(string name, NetCdfDimension[] dimensions, IReadOnlyList<string?> texts)
    {
        int width = 1;
        for (int record = 0; record < texts.Count; record++)
        {
            width = WidthWith(width, texts[record]);
        }

        return Variable(name, dimensions, width, (record, slab) =>
        {
            slab.Clear();
            Encoding.UTF8.GetBytes(texts[record].AsSpan(), slab);
        });
    }

    /// <summary>A list of texts for each record, which runs along the second dimension.</summary>
    public static WrittenVariable OfLists(string name, NetCdfDimension[] dimensions, IList?[] lists, SharedAxis? axis)
    {
        int width = 1;
        foreach (IList? list in lists)
        {
            for (int index = 0; index < list?.Count; index++)
            {
                width = WidthWith(width, (string?)list[index]);
            }
        }

        return Variable(name, dimensions, width, (record, slab) =>
        {
            slab.Clear();
            (IList? list, int[]? places) = (lists[record], axis?.PlacesOf(record));
            for (int index = 0; index < list?.Count; index++)
            {
                Encoding.UTF8.GetBytes(((string?)list[index]).AsSpan(), slab[((places?[index] ?? index) * width)..]);
            }
        });
    }

    private static int WidthWith(int width, string? text) => Math.Max(width, Encoding.UTF8.GetByteCount(text ?? ""));

    private static WrittenVariable Variable(string name, NetCdfDimension[] dimensions, int width, SlabWriter write) =>
        new(name, WrittenType.Char, [.. dimensions, new($"{name}_length", width)], write) { Attributes = [("_Encoding", "utf-8")] };
}
