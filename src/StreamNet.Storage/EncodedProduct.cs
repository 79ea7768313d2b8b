using System.Buffers;
using Google.Protobuf;
using K4os.Compression.LZ4;
using StreamNet.Contracts;

namespace StreamNet.Storage;

/// <summary>All that the log and the archive need of a product, made once for both. It does not hold on to the product.</summary>
internal sealed class EncodedProduct
{
    /// <summary>Writing into this spares a pass over the product to find its size.</summary>
    [ThreadStatic]
    private static ArrayBufferWriter<byte>? body;

    public EncodedProduct(IProduct product)
    {
        (Type, Key, Revision) = (ProductType.Of(product), ProductKey.Of(product), product.Revision);
        (Headline, Screened) = (Storage.Headline.Of(product), ScreenedColumn.Pack(Screening.ValuesOf(product)));
        (body ??= new()).ResetWrittenCount();
        product.WriteTo(body);
        Packed = LZ4Pickler.Pickle(body.WrittenSpan);
    }

    public ProductType Type { get; }

    public ProductKey Key { get; }

    public ulong Revision { get; }

    /// <summary>See <see cref="Storage.Headline"/>.</summary>
    public double? Headline { get; }

    /// <summary>See <see cref="ScreenedColumn"/>.</summary>
    public byte[]? Screened { get; }

    /// <summary>
    /// Its Protobuf in an LZ4 pickle. Half of a lidar profile is missing values, which LZ4 removes faster than they could be written.
    /// </summary>
    public byte[] Packed { get; }

    public byte[] ToProtobuf() => LZ4Pickler.Unpickle(Packed);

    public IProduct Decode() => Type.Parse(ToProtobuf());
}
