using System.Buffers.Binary;

namespace StreamNet.Sky.Scattering;

/// <summary>
/// The kernels of one kind of particle, from the file that is built into the library. Each refractive index, or node, is unpacked when
/// it is first needed. Any number of threads may read them.
/// </summary>
/// <remarks>
/// The file holds the spheres' nodes and then the spheroids', by real and then by imaginary index. A node is its rows, and a row is its
/// columns, little-endian: the extinction, the scattering and the first moment in single precision, and the others, divided by the
/// scattering, in half precision.
/// </remarks>
internal sealed class KernelTable
{
    public const int NodeBytes = KernelGrid.SizeCount * RowBytes;

    private const string Resource = "kernels.bin";
    private const int SingleColumns = KernelGrid.FirstMomentColumn + 1;
    private const int RowBytes = (4 * SingleColumns) + (2 * (KernelGrid.RowLength - SingleColumns));

    private readonly Lazy<float[]>[] nodes;
    private readonly int firstNode;

    private KernelTable(int realCount, int firstNode)
    {
        Reals = new double[realCount];
        for (int i = 0; i < realCount; i++)
        {
            Reals[i] = Math.Round(double.Lerp(KernelGrid.LeastReal, KernelGrid.GreatestReal, i / (realCount - 1.0)), 3);
        }

        this.firstNode = firstNode;
        nodes = new Lazy<float[]>[realCount * KernelGrid.StretchedImaginaries.Length];
        foreach (int node in Enumerable.Range(0, nodes.Length))
        {
            nodes[node] = new Lazy<float[]>(() => Sharpen(Read(node)));
        }
    }

    public static KernelTable Spheres { get; } = new(realCount: 15, firstNode: 0);

    /// <summary>A mixture of shapes has no rainbow or glory to move with the index, so half as many real nodes do.</summary>
    public static KernelTable Spheroids { get; } = new(realCount: 8, firstNode: Spheres.nodes.Length);

    public double[] Reals { get; }

    /// <summary>The rows of one node, one after another.</summary>
    public ReadOnlySpan<float> this[int real, int imaginary] => nodes[NodeOf(real, imaginary)].Value;

    public static byte[] Encode(IEnumerable<float[]> rows)
    {
        using MemoryStream bytes = new();
        using BinaryWriter writer = new(bytes);
        foreach (float[] row in rows)
        {
            Array.ForEach(row[..SingleColumns], writer.Write);
            Array.ForEach(row[SingleColumns..], value => writer.Write((Half)(value / row[KernelGrid.ScatteringColumn])));
        }

        return bytes.ToArray();
    }

    /// <summary>The rows of one node as they were made.</summary>
    public float[] Stored(int real, int imaginary) => Read(NodeOf(real, imaginary));

    private static int NodeOf(int real, int imaginary) => (real * KernelGrid.StretchedImaginaries.Length) + imaginary;

    /// <summary>
    /// Straight lines between samples of a distribution widen it by a variance of a sixth of a step squared, which would cost up to 1% in
    /// radiance. A twelfth of the second difference takes that out.
    /// </summary>
    private static float[] Sharpen(float[] table)
    {
        const int Row = KernelGrid.RowLength;
        float[] sharp = [.. table];
        Span<float> inner = sharp.AsSpan(Row..^Row);
        Lanes.AddScaled(table, -1f / 12, inner);
        Lanes.AddScaled(table.AsSpan(Row), 2f / 12, inner);
        Lanes.AddScaled(table.AsSpan(2 * Row), -1f / 12, inner);
        return sharp;
    }

    private float[] Read(int node)
    {
        byte[] bytes = new byte[NodeBytes];
        using (Stream file = typeof(KernelTable).Assembly.GetManifestResourceStream(Resource)!)
        {
            file.Position = (long)(firstNode + node) * NodeBytes;
            file.ReadExactly(bytes);
        }

        float[] table = new float[KernelGrid.SizeCount * KernelGrid.RowLength];
        for (int size = 0, at = 0; size < KernelGrid.SizeCount; size++)
        {
            Span<float> row = table.AsSpan(size * KernelGrid.RowLength, KernelGrid.RowLength);
            for (int column = 0; column < SingleColumns; column++, at += 4)
            {
                row[column] = BinaryPrimitives.ReadSingleLittleEndian(bytes.AsSpan(at));
            }

            for (int column = SingleColumns; column < row.Length; column++, at += 2)
            {
                row[column] = (float)BinaryPrimitives.ReadHalfLittleEndian(bytes.AsSpan(at)) * row[KernelGrid.ScatteringColumn];
            }
        }

        return table;
    }
}
