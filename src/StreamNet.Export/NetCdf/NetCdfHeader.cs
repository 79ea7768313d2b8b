using System.Buffers;
using System.Buffers.Binary;
using System.Text;

namespace StreamNet.Export.NetCdf;

/// <summary>The header of a <see cref="NetCdfFile"/>: its dimensions, its attributes, and where each variable's data starts.</summary>
internal sealed class NetCdfHeader
{
    private const int DimensionTag = 10, VariableTag = 11, AttributeTag = 12;

    /// <summary>Enough for a lidar's.</summary>
    private const int UsualBytes = 1 << 15;

    private byte[] bytes = ArrayPool<byte>.Shared.Rent(UsualBytes);
    private int length;

    /// <summary>The variables are in the order in which their data will follow.</summary>
    public static void Write(Stream output, int records, List<(string Name, object? Value)> attributes, WrittenVariable[] variables)
    {
        NetCdfDimension[] used = [.. variables.SelectMany(variable => variable.Dimensions).Distinct()];
        List<NetCdfDimension> dimensions = [.. used.Where(each => each.Length == 0), .. used.Where(each => each.Length != 0)];
        NetCdfHeader header = new();
        "CDF\u0002"u8.CopyTo(header.Take(4));
        header.PutInt(records);
        header.PutListStart(DimensionTag, dimensions.Count);
        foreach (NetCdfDimension dimension in dimensions)
        {
            header.PutText(dimension.Name);
            header.PutInt(dimension.Length);
        }

        header.PutAttributes(attributes);
        header.PutVariables(variables, dimensions);
        output.Write(header.bytes, 0, header.length);
        ArrayPool<byte>.Shared.Return(header.bytes);
    }

    private void PutVariables(WrittenVariable[] variables, List<NetCdfDimension> dimensions)
    {
        PutListStart(VariableTag, variables.Length);
        List<int> offsetPlaces = [];
        foreach (WrittenVariable variable in variables)
        {
            PutText(variable.Name);
            PutInt(variable.Dimensions.Length);
            foreach (NetCdfDimension dimension in variable.Dimensions)
            {
                PutInt(dimensions.IndexOf(dimension));
            }

            PutAttributes(variable.Attributes);
            PutInt((int)variable.Type);
            PutInt(variable.PaddedBytes);
            offsetPlaces.Add(length);
            Take(sizeof(long));
        }

        // The data follows the header, whose length is known only now.
        long offset = length;
        for (int index = 0; index < variables.Length; index++)
        {
            BinaryPrimitives.WriteInt64BigEndian(bytes.AsSpan(offsetPlaces[index]), offset);
            offset += variables[index].PaddedBytes;
        }
    }

    private void PutAttributes(List<(string Name, object? Value)> attributes)
    {
        int count = 0;
        foreach ((_, object? value) in attributes)
        {
            count += value is null ? 0 : 1;
        }

        PutListStart(AttributeTag, count);
        foreach ((string name, object? value) in attributes)
        {
            if (value is not null)
            {
                PutText(name);
                PutValue(value);
            }
        }
    }

    private void PutValue(object value)
    {
        switch (value)
        {
            case string text:
                PutInt((int)WrittenType.Char);
                PutText(text);
                break;
            case byte[] numbers:
                PutInt((int)WrittenType.Byte);
                PutInt(numbers.Length);
                numbers.CopyTo(Take(numbers.Length));
                break;
            case float or float[]:
                float[] singles = value as float[] ?? [(float)value];
                PutInt((int)WrittenType.Float);
                PutInt(singles.Length);
                BigEndian.Copy(singles, Take(singles.Length * sizeof(float)));
                break;
            default:
                PutInt((int)WrittenType.Double);
                PutInt(1);
                BinaryPrimitives.WriteDoubleBigEndian(Take(sizeof(double)), (double)value);
                break;
        }
    }

    private void PutListStart(int tag, int count)
    {
        PutInt(count == 0 ? 0 : tag);
        PutInt(count);
    }

    private void PutText(string text)
    {
        int count = Encoding.UTF8.GetByteCount(text);
        PutInt(count);
        Encoding.UTF8.GetBytes(text, Take(count));
    }

    private void PutInt(int value) => BinaryPrimitives.WriteInt32BigEndian(Take(sizeof(int)), value);

    /// <summary>The next bytes of the header, to be filled. Zeros follow them, up to a multiple of four.</summary>
    private Span<byte> Take(int count)
    {
        int padded = (count + 3) & ~3;
        if (length + padded > bytes.Length)
        {
            byte[] larger = ArrayPool<byte>.Shared.Rent(2 * (length + padded));
            bytes.CopyTo(larger, 0);
            ArrayPool<byte>.Shared.Return(bytes);
            bytes = larger;
        }

        Span<byte> room = bytes.AsSpan(length, padded);
        room[count..].Clear();
        length += padded;
        return room[..count];
    }
}
