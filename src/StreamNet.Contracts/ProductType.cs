using Google.Protobuf;
using Google.Protobuf.Reflection;

namespace StreamNet.Contracts;

/// <summary>A kind of product, such as <c>lidar-profile</c>, and its message type.</summary>
public sealed class ProductType
{
    private readonly FieldDescriptor? keyField;
    private readonly Type messageType;

    private ProductType(MessageDescriptor descriptor)
    {
        (Descriptor, messageType) = (descriptor, descriptor.ClrType);
        Name = descriptor.GetOptions().GetExtension(AnnotationsExtensions.Product);
        keyField = descriptor.Fields.InFieldNumberOrder()
            .SingleOrDefault(field => field.GetOptions()?.GetExtension(AnnotationsExtensions.Key) == true);
    }

    /// <summary>Every kind of product, by name.</summary>
    public static IReadOnlyList<ProductType> All { get; } =
    [
        .. typeof(IProduct).Assembly.GetExportedTypes()
            .Where(type => type.IsClass && type.IsAssignableTo(typeof(IProduct)))
            .Select(type => new ProductType(((IProduct)Activator.CreateInstance(type)!).Descriptor))
            .OrderBy(type => type.Name, StringComparer.Ordinal),
    ];

    public string Name { get; }

    public MessageDescriptor Descriptor { get; }

    /// <summary>Whether several products can have one time, and so are told apart by a discriminator.</summary>
    internal bool SharesTimes => keyField is not null;

    /// <summary>The kind with this name, or null.</summary>
    public static ProductType? Find(string name) => All.FirstOrDefault(type => type.Name == name);

    public static ProductType Of(IProduct product)
    {
        for (int index = 0; index < All.Count; index++)
        {
            if (All[index].messageType == product.GetType())
            {
                return All[index];
            }
        }

        throw new InvalidOperationException($"{product.GetType()} is no kind of product.");
    }

    /// <summary>Decodes the value of a message on this product's topic.</summary>
    /// <exception cref="InvalidProtocolBufferException">The bytes are not such a product.</exception>
    public IProduct Parse(ReadOnlySpan<byte> value) => (IProduct)Descriptor.Parser.ParseFrom(value);

    public override string ToString() => Name;

    /// <summary>The message that takes a product back: its key and the flag, with no values.</summary>
    internal IProduct Withdrawal(ProductKey key, ulong revision)
    {
        IProduct product = Parse([]);
        (product.Site, product.Instrument, product.Time, product.Revision) = (key.Site, key.Instrument, key.Time.ToStamp(), revision);
        keyField?.Accessor.SetValue(product, key.Discriminator);
        product.Flags.Add(CommonFlags.Withdrawn);
        (product as Assimilation)?.Id = key.ToString();
        return product;
    }

    internal string DiscriminatorOf(IProduct product) => (string?)keyField?.Accessor.GetValue(product) ?? "";
}
