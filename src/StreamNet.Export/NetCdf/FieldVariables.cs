using System.Collections;
using Google.Protobuf.Collections;
using Google.Protobuf.Reflection;
using StreamNet.Contracts;

namespace StreamNet.Export.NetCdf;

/// <summary>Lays out the fields of some products as netCDF variables, with a record for each product.</summary>
internal sealed class FieldVariables
{
    /// <summary>
    /// Lists are padded to a multiple of these, so that days agree in length. Where they differ, xarray's <c>open_mfdataset</c> spreads
    /// every variable along the list, and the three of a Langley plot then fill the memory.
    /// </summary>
    private const int ListLengthStep = 16, PlotLengthStep = 512;

    private readonly IReadOnlyList<IProduct> products;
    private readonly NetCdfDimension records;
    private readonly ProductField[] axisFields;
    private readonly Dictionary<ProductField, FieldColumn> columns;
    private readonly Dictionary<ProductField, SharedAxis> axes;

    public FieldVariables(ProductType type, IReadOnlyList<IProduct> products, NetCdfDimension records)
    {
        (this.products, this.records) = (products, records);
        columns = FieldColumn.Of(type, products).ToDictionary(column => column.Field);
        axisFields = [.. ProductField.Of(type).Where(field => field.IsAxis)];
        axes = axisFields.ToDictionary(field => field, field => new SharedAxis(columns[field].Lists));
    }

    /// <summary>
    /// The variables that hold a field: none if the instrument lacks it, and several if its axis differs between products.
    /// </summary>
    public IEnumerable<WrittenVariable> Of(ProductField field)
    {
        if (field.IsAxis)
        {
            return axes[field].Values.Length == 0 ? [] : [Coordinate(field)];
        }

        FieldColumn column = columns[field];
        bool isPlot = field.Name.StartsWith("plot_", StringComparison.Ordinal);
        if (field.ListName is null)
        {
            bool optional = field.IsPerWavelength || field.Name is "latitude" or "longitude" || isPlot;
            return optional && column.IsEmpty ? [] : [Scalar(field, column.Values)];
        }

        if (field.Name == "flags")
        {
            return [TextVariable.Of(field.Name, [records], [.. products.Select(product => Joined(product.Flags))])];
        }

        if (field.Axis is not null)
        {
            return field.IsPerWavelength && column.IsEmpty ? [] : AlongAxes(field, column.Lists);
        }

        // A clear day still has its cloud variables, so that a month of files opens as one.
        bool wanted = field.IsPerWavelength || isPlot ? HoldsAnyValue(column.Lists) : field.ListName != field.Name || !column.IsEmpty;
        return wanted ? [Listed(field, field.Name, $"{field.ListName}_index", column.Lists, isPlot ? PlotLengthStep : ListLengthStep)] : [];
    }

    private static string Joined(RepeatedField<string> words) => words.Count == 0 ? "" : string.Join(' ', words);

    private static bool HoldsAnyValue(IList?[] lists)
    {
        foreach (IList? list in lists)
        {
            for (int index = 0; index < list?.Count; index++)
            {
                if (list[index] is not null)
                {
                    return true;
                }
            }
        }

        return false;
    }

    private static WrittenType TypeOf(ProductField field) =>
        field.Labels is not null ? WrittenType.Byte : field.Leaf.FieldType == FieldType.Float ? WrittenType.Float : WrittenType.Double;

    private static void PutList(Span<byte> slab, WrittenType type, IList? list, int[]? places)
    {
        if (places is null && list is RepeatedField<float> profile)
        {
            if (profile.Count * sizeof(float) < slab.Length)
            {
                BigEndian.Fill(slab, type);
            }

            BigEndian.Copy(profile.View(), slab);
            return;
        }

        BigEndian.Fill(slab, type);
        if (places is null && list is RepeatedField<TargetClass>)
        {
            BigEndian.CopyAsBytes(RepeatedValues.EnumNumbers(list), slab);
            return;
        }

        for (int index = 0; index < list?.Count; index++)
        {
            BigEndian.Put(slab, type, places?[index] ?? index, ProductField.Number(list, index));
        }
    }

    private WrittenVariable Coordinate(ProductField field)
    {
        double[] values = axes[field].Values;
        WrittenType type = TypeOf(field);
        return new(field.Name, type, [new(field.Name, values.Length)], (_, slab) => PutList(slab, type, values, null));
    }

    private WrittenVariable Scalar(ProductField field, object?[] values)
    {
        if (field.IsText)
        {
            return TextVariable.Of(field.Name, [records], Array.ConvertAll(values, value => (string?)value));
        }

        WrittenType type = TypeOf(field);
        return new(field.Name, type, [records], (record, slab) => BigEndian.Put(slab, type, 0, ProductField.Number(values[record])));
    }

    private IEnumerable<WrittenVariable> AlongAxes(ProductField field, IList?[] lists)
    {
        // Nearly always, every list runs along the field's own axis.
        SharedAxis usual = axes[field.Axis!];
        IList?[] alongUsual = [.. lists];
        List<(ProductField? Axis, IList?[] Lists)> groups = [(field.Axis, alongUsual)];
        for (int record = 0; record < lists.Length; record++)
        {
            if (lists[record] is { } list && list.Count != usual.LengthIn(record))
            {
                (GroupOf(field.AxisIn(products[record], list.Count, axisFields))[record], alongUsual[record]) = (list, null);
            }
        }

        foreach ((ProductField? axis, IList?[] own) in groups)
        {
            if (axis is null)
            {
                yield return Listed(field, $"{field.Name}_by_index", $"{field.Name}_index", own, step: 1);
            }
            else if (axes[axis].Values.Length > 0 && (!field.IsPerWavelength || Array.Exists(own, list => list is not null)))
            {
                string name = axis == field.Axis ? field.Name : $"{field.Name}_by_{axis.Name}";
                yield return Table(field, name, new(axis.Name, axes[axis].Values.Length), own, axes[axis]);
            }
        }

        IList?[] GroupOf(ProductField? axis)
        {
            if (!groups.Exists(group => group.Axis == axis))
            {
                groups.Add((axis, new IList?[lists.Length]));
            }

            return groups.Find(group => group.Axis == axis).Lists;
        }
    }

    private WrittenVariable Listed(ProductField field, string name, string dimension, IList?[] lists, int step)
    {
        int longest = 1;
        foreach (IList? list in lists)
        {
            longest = Math.Max(longest, list?.Count ?? 0);
        }

        return Table(field, name, new(dimension, (longest + step - 1) / step * step), lists, null);
    }

    private WrittenVariable Table(ProductField field, string name, NetCdfDimension across, IList?[] lists, SharedAxis? axis)
    {
        WrittenType type = TypeOf(field);
        return field.IsText
            ? TextVariable.OfLists(name, [records, across], lists, axis)
            : new(name, type, [records, across], (record, slab) => PutList(slab, type, lists[record], axis?.PlacesOf(record)));
    }
}
