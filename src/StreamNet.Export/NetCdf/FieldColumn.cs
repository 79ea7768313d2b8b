using System.Collections;
using StreamNet.Contracts;

namespace StreamNet.Export.NetCdf;

/// <summary>One field's value in each of a file's products.</summary>
internal sealed class FieldColumn
{
    private FieldColumn(ProductField field, int records)
    {
        Field = field;
        Values = field.ListName is null ? new object?[records] : [];
        Lists = field.ListName is null ? [] : new IList?[records];
    }

    public ProductField Field { get; }

    /// <summary>For a field that has a single value; null where it is unset.</summary>
    public object?[] Values { get; }

    /// <summary>For an array; null where it is empty.</summary>
    public IList?[] Lists { get; }

    /// <summary>Whether no product has a value or an item.</summary>
    public bool IsEmpty { get; private set; } = true;

    /// <summary>Reads one product after another, so that each is fetched from memory once and not once for each field.</summary>
    public static FieldColumn[] Of(ProductType type, IReadOnlyList<IProduct> products)
    {
        FieldColumn[] columns = [.. ProductField.Of(type).Select(field => new FieldColumn(field, products.Count))];
        for (int record = 0; record < products.Count; record++)
        {
            IProduct product = products[record];
            foreach (FieldColumn column in columns)
            {
                column.Read(product, record);
            }
        }

        return columns;
    }

    private void Read(IProduct product, int record)
    {
        if (Field.ListName is null)
        {
            IsEmpty &= (Values[record] = Field.ValueIn(product)) is null;
        }
        else if (Field.ListIn(product) is { Count: > 0 } list)
        {
            (Lists[record], IsEmpty) = (list, false);
        }
    }
}
