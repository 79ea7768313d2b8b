using System.Buffers;
using System.Buffers.Binary;
using System.Runtime.InteropServices;
using Google.Protobuf;
using StreamNet.Contracts;

namespace StreamNet.Export;

/// <summary>
/// Holds one instrument's products in a scratch file until its run is over. A product can be revised weeks after its time, and the output
/// files hold only the newest revision; on disk they cost no memory. <see cref="RecentProfiles"/> spares most lidar profiles the trip.
/// </summary>
internal sealed class ProductSpool(string folder) : IDisposable
{
    /// <summary>Small enough to stay in the processor's cache until it is written.</summary>
    private const int BlockBytes = 1 << 18;

    /// <summary>A mean is revised with each slot. It waits behind this many products, so that only its last revision is written.</summary>
    private const int MostWaiting = 4;

    private readonly Dictionary<ProductType, Shelf> shelves = [];
    private readonly FileStream file = new(
        Path.Combine(folder, $".spool-{Guid.NewGuid():N}"),
        FileMode.CreateNew,
        FileAccess.ReadWrite,
        FileShare.None,
        bufferSize: 0,
        FileOptions.DeleteOnClose);

    public void Add(IProduct product)
    {
        ProductType type = ProductType.Of(product);
        Shelf shelf = shelves.TryGetValue(type, out Shelf? known) ? known : shelves[type] = new Shelf(type);
        shelf.Waiting.RemoveAll(earlier => shelf.Compare(earlier, product) == 0);
        shelf.Waiting.Add(product);
        if (shelf.Waiting.Count > MostWaiting)
        {
            Encode(shelf, shelf.Waiting[0]);
            shelf.Waiting.RemoveAt(0);
        }
    }

    /// <summary>The days, by product and then date. Each is read when it is called for, on any thread.</summary>
    public IReadOnlyList<Func<ProductDay>> Days(InstrumentCard card)
    {
        List<Func<ProductDay>> days = [];
        foreach (Shelf shelf in shelves.Values.OrderBy(shelf => shelf.Type.Name, StringComparer.Ordinal))
        {
            shelf.Waiting.ForEach(product => Encode(shelf, product));
            shelf.Waiting.Clear();
            Write(shelf);
            foreach (IGrouping<DateTime, Block> day in shelf.Written.GroupBy(block => block.Day).OrderBy(day => day.Key))
            {
                days.Add(() => new(card, shelf.Type, day.Key, Read(shelf, day)) { IsPooled = true });
            }
        }

        return days;
    }

    public void Dispose() => file.Dispose();

    private void Encode(Shelf shelf, IProduct product)
    {
        DateTime day = product.Time.ToDateTime().Date;
        if (shelf.OpenDay != day || shelf.Open.WrittenCount >= BlockBytes)
        {
            Write(shelf);
            shelf.OpenDay = day;
        }

        // The length goes in afterwards, which spares a pass over the product.
        int start = shelf.Open.WrittenCount;
        shelf.Open.Write(stackalloc byte[sizeof(int)]);
        product.WriteTo(shelf.Open);
        Span<byte> entry = MemoryMarshal.AsMemory(shelf.Open.WrittenMemory).Span[start..];
        BinaryPrimitives.WriteInt32LittleEndian(entry, entry.Length - sizeof(int));
    }

    private void Write(Shelf shelf)
    {
        if (shelf.Open.WrittenCount > 0)
        {
            shelf.Written.Add(new Block(shelf.OpenDay, file.Position, shelf.Open.WrittenCount));
            file.Write(shelf.Open.WrittenSpan);
            shelf.Open.ResetWrittenCount();
        }
    }

    private List<IProduct> Read(Shelf shelf, IEnumerable<Block> blocks)
    {
        List<IProduct> products = [];
        foreach ((_, long start, int length) in blocks)
        {
            byte[] block = ArrayPool<byte>.Shared.Rent(length);
            for (int read = 0, got; read < length; read += got)
            {
                got = RandomAccess.Read(file.SafeFileHandle, block.AsSpan(read, length - read), start + read);
                if (got == 0)
                {
                    throw new EndOfStreamException($"The scratch file {file.Name} was cut short.");
                }
            }

            for (ReadOnlySpan<byte> rest = block.AsSpan(0, length); !rest.IsEmpty;)
            {
                int size = BinaryPrimitives.ReadInt32LittleEndian(rest);
                products.Add(ProfilePool.Parse(shelf.Type, rest.Slice(sizeof(int), size)));
                rest = rest[(sizeof(int) + size)..];
            }

            ArrayPool<byte>.Shared.Return(block);
        }

        // Revisions were added in rising order, and the sort is stable, so the last of a key is the newest.
        IProduct[] sorted = [.. products.Order(shelf)];
        return [.. sorted.Where((product, index) => index == sorted.Length - 1 || shelf.Compare(product, sorted[index + 1]) != 0)];
    }

    /// <summary>Products of one type and day in the file, each after its length.</summary>
    private sealed record Block(DateTime Day, long Start, int Length);

    /// <summary>The products of one type, which go from waiting to the open block and then to the file. It compares their keys.</summary>
    private sealed class Shelf(ProductType type) : IComparer<IProduct>
    {
        public ProductType Type => type;

        public List<IProduct> Waiting { get; } = [];

        public DateTime OpenDay { get; set; }

        public ArrayBufferWriter<byte> Open { get; } = new();

        public List<Block> Written { get; } = [];

        public int Compare(IProduct? x, IProduct? y) => x!.Time.CompareTo(y!.Time) is not 0 and int order
            ? order
            : string.CompareOrdinal(type.DiscriminatorOf(x), type.DiscriminatorOf(y));
    }
}
