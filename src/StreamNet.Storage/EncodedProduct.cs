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

    [ThreadStatic]
    private static ArrayBufferWriter<byte>? packed;

    /// <param name="product">The product.</param>
    /// <param name="buffer">Where a profile's <see cref="Packed"/> is to lie, until the buffer is used again; null for an array.</param>
    public EncodedProduct(IProduct product, IBufferWriter<byte>? buffer = null)
    {
        (Type, Key, Revision) = (ProductType.Of(product), ProductKey.Of(product), product.Revision);
        (Headline, Screened) = (Storage.Headline.Of(product), ScreenedColumn.Pack(Screening.ValuesOf(product)));
        (body ??= new()).ResetWrittenCount();
        product.WriteTo(body);
        (packed ??= new()).ResetWrittenCount();
        Packed = product is not LidarProfile ? LZ4Pickler.Pickle(body.WrittenSpan)
            : buffer is null ? RunPacker.Pickle(body.WrittenSpan, packed).ToArray()
            : RunPacker.Pickle(body.WrittenSpan, buffer);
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
    public ReadOnlyMemory<byte> Packed { get; }

    public byte[] ToProtobuf() => LZ4Pickler.Unpickle(Packed.Span);

    public IProduct Decode() => Type.Parse(ToProtobuf());
}
