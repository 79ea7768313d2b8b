using System.Collections;
using System.Collections.Concurrent;
using Google.Protobuf;
using Google.Protobuf.Collections;
using Google.Protobuf.Reflection;
using StreamNet.Contracts;
using Timestamp = Google.Protobuf.WellKnownTypes.Timestamp;

namespace StreamNet.Export;

/// <summary>
/// A field of a product, as tables see it. Nested messages are flattened: <c>clouds[].base_m</c> is the array <c>clouds_base_m</c>.
/// Arrays of arrays, such as the radiances behind a sky inversion, are left to JSON.
/// </summary>
internal sealed class ProductField
{
    private static readonly ConcurrentDictionary<ProductType, ProductField[]> ByType = new();

    private readonly FieldDescriptor[] path;
    private readonly Reader reader;
    private readonly FieldDescriptor? axisField;

    private ProductField(FieldDescriptor[] path)
    {
        (this.path, reader) = (path, new Reader(path));
        Name = string.Join('_', path.Select(step => step.Name));
        int lastList = Array.FindLastIndex(path, step => step.IsRepeated);
        ListName = lastList < 0 ? null : string.Join('_', path.Take(lastList + 1).Select(step => step.Name));
        axisField = path.Length == 1 ? Leaf.Axis() : null;
        (Units, LongName, StandardName, IsPerWavelength) = (Leaf.Units(), Leaf.LongName(), Leaf.StandardName(), Leaf.IsPerWavelength());
        (IsText, IsTime) = (Leaf.FieldType == FieldType.String, Leaf.FieldType == FieldType.Message);
        Labels = Leaf.FieldType switch
        {
            FieldType.Enum =>
                new(Leaf.EnumType.Values.Where(value => value.Label() is not null).ToDictionary(v => v.Number, v => v.Label()!)),
            FieldType.Bool => new() { [0] = "false", [1] = "true" },
            _ => null,
        };
    }

    public string Name { get; }

    public FieldDescriptor Leaf => path[^1];

    public string? Units { get; }

    public string LongName { get; }

    public string? StandardName { get; }

    public bool IsPerWavelength { get; }

    /// <summary>The words for the values of an enum or a bool; otherwise null.</summary>
    public SortedDictionary<int, string>? Labels { get; }

    /// <summary>The repeated field that makes this one an array; null for a single value.</summary>
    public string? ListName { get; }

    /// <summary>The field that holds this array's coordinates, if it has any.</summary>
    public ProductField? Axis { get; private set; }

    public bool IsAxis => Axis == this;

    public bool IsText { get; }

    public bool IsTime { get; }

    public static IReadOnlyList<ProductField> Of(ProductType type) => ByType.GetOrAdd(type, static type =>
    {
        ProductField[] fields = [.. Paths(type.Descriptor, []).Select(path => new ProductField(path))];
        foreach (ProductField field in fields)
        {
            field.Axis = fields.FirstOrDefault(other => other.Leaf == field.axisField);
        }

        return fields;
    });

    /// <summary>A single value as a number: seconds since 1970 for a time, NaN where it is missing.</summary>
    public static double Number(object? value) => value switch
    {
        double number => double.IsFinite(number) ? number : double.NaN,
        float number => float.IsFinite(number) ? number : double.NaN,
        Timestamp time => time.Seconds + (time.Nanos * 1e-9),
        IConvertible other => other.ToDouble(null),
        _ => double.NaN,
    };

    /// <summary>One value of an array as a number, with no boxing for the long ones.</summary>
    public static double Number(IList list, int index) => list switch
    {
        RepeatedField<float> profile => float.IsFinite(profile[index]) ? profile[index] : double.NaN,
        RepeatedField<TargetClass> classes => (int)classes[index],
        _ => Number(list[index]),
    };

    /// <summary>The value, a list for an array, or null where it is unset.</summary>
    public object? ValueIn(IProduct product) => reader.Read(product);

    public IList ListIn(IProduct product) => (IList?)reader.Read(product) ?? Array.Empty<object>();

    /// <summary>
    /// The axis along which this array runs in one product: its own, or else another of the same length,
    /// as for a calibration that is a function of height. Null where none fits.
    /// </summary>
    public ProductField? AxisIn(IProduct product, int length, IReadOnlyList<ProductField> axes) =>
        Axis is null || Axis.ListIn(product).Count == length ? Axis : axes.FirstOrDefault(axis => axis.ListIn(product).Count == length);

    private static IEnumerable<FieldDescriptor[]> Paths(MessageDescriptor message, FieldDescriptor[] above) =>
        message.Fields.InFieldNumberOrder()
            .Where(field => field.FieldType != FieldType.Bytes && !field.IsMap && !(field.IsRepeated && HoldsArrays(field)))
            .SelectMany(field => field.FieldType == FieldType.Message && field.MessageType != Timestamp.Descriptor
                ? Paths(field.MessageType, [.. above, field])
                : [[.. above, field]]);

    private static bool HoldsArrays(FieldDescriptor field) =>
        field.FieldType == FieldType.Message && field.MessageType.Fields.InFieldNumberOrder().Any(inner => inner.IsRepeated);

    /// <summary>Follows a path of fields down from a message. It asks the descriptors only once, since they are slow to answer.</summary>
    private sealed class Reader(FieldDescriptor[] path)
    {
        private readonly IFieldAccessor accessor = path[0].Accessor;
        private readonly bool canBeUnset = path[0].HasPresence, isList = path[0].IsRepeated;
        private readonly Reader? inner = path.Length > 1 ? new Reader(path[1..]) : null;

        public object? Read(IMessage message)
        {
            object? value = canBeUnset && !accessor.HasValue(message) ? null : accessor.GetValue(message);
            if (value is null || inner is null)
            {
                return value;
            }

            if (!isList)
            {
                return inner.Read((IMessage)value);
            }

            var items = (IList)value;
            object?[] values = items.Count == 0 ? [] : new object?[items.Count];
            for (int index = 0; index < values.Length; index++)
            {
                values[index] = inner.Read((IMessage)items[index]!);
            }

            return values;
        }
    }
}
