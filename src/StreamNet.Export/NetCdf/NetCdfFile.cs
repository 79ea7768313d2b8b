using System.Buffers;

namespace StreamNet.Export.NetCdf;

/// <summary>The external types of the classic format, by their codes.</summary>
internal enum WrittenType
{
    Byte = 1,
    Char = 2,
    Float = 5,
    Double = 6,
}

/// <summary>A dimension. The record dimension has length 0, as in the file.</summary>
internal sealed record NetCdfDimension(string Name, int Length);

/// <summary>Fills one record of a variable, or the whole of a fixed one, with big-endian values. It must set every byte.</summary>
internal delegate void SlabWriter(int record, Span<byte> slab);

/// <summary>A variable. An attribute is a string, a float, a double or an array of bytes or floats; a null one is left out.</summary>
internal sealed record WrittenVariable(string Name, WrittenType Type, NetCdfDimension[] Dimensions, SlabWriter Write)
{
    public List<(string Name, object? Value)> Attributes { get; init; } = [];

    public bool HasRecords => Dimensions is [{ Length: 0 }, ..];

    public int SlabBytes { get; } = Dimensions.Aggregate(
        Type switch { WrittenType.Double => 8, WrittenType.Float => 4, _ => 1 },
        (bytes, dimension) => checked(bytes * Math.Max(1, dimension.Length)));

    public int PaddedBytes => (SlabBytes + 3) & ~3;
}

/// <summary>Writes netCDF classic with 64-bit offsets (CDF-2), front to back, so the stream need not seek.</summary>
internal sealed class NetCdfFile(int records)
{
    private const int BlockBytes = 1 << 18;

    public List<(string Name, object? Value)> Attributes { get; } = [];

    public List<WrittenVariable> Variables { get; } = [];

    public void WriteTo(Stream output)
    {
        WrittenVariable[] fixedSize = [.. Variables.Where(variable => !variable.HasRecords)];
        WrittenVariable[] perRecord = [.. Variables.Where(variable => variable.HasRecords)];
        if (perRecord is [{ } only] && only.SlabBytes != only.PaddedBytes)
        {
            throw new NotSupportedException("A lone record variable of bytes is stored unpadded, which this writer does not do.");
        }

        NetCdfHeader.Write(output, records, Attributes, [.. fixedSize, .. perRecord]);
        WriteData(output, fixedSize, 1);
        WriteData(output, perRecord, records);
    }

    private static void WriteData(Stream output, WrittenVariable[] variables, int count)
    {
        int recordBytes = variables.Sum(variable => variable.PaddedBytes), used = 0;
        byte[] block = ArrayPool<byte>.Shared.Rent(Math.Max(BlockBytes, recordBytes));
        for (int record = 0; record < count; record++)
        {
            foreach (WrittenVariable variable in variables)
            {
                variable.Write(record, block.AsSpan(used, variable.SlabBytes));
                block.AsSpan(used + variable.SlabBytes, variable.PaddedBytes - variable.SlabBytes).Clear();
                used += variable.PaddedBytes;
            }

            if (used + recordBytes > block.Length || record == count - 1)
            {
                output.Write(block, 0, used);
                used = 0;
            }
        }

        ArrayPool<byte>.Shared.Return(block);
    }
}
