using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.InteropServices;

namespace StreamNet.Export.NetCdf;

/// <summary>Puts numbers into a variable's bytes. Whatever is not finite becomes the fill value, as it becomes null in JSON.</summary>
internal static class BigEndian
{
    private const int ExponentBits = 0x7F800000;

    public static object FillValue(WrittenType type) => type switch
    {
        WrittenType.Float => float.NaN,
        WrittenType.Double => double.NaN,
        _ => (object)new byte[] { byte.MaxValue },
    };

    public static void Put(Span<byte> slab, WrittenType type, int index, double value)
    {
        switch (type)
        {
            case WrittenType.Double:
                BinaryPrimitives.WriteDoubleBigEndian(slab[(index * 8)..], double.IsFinite(value) ? value : double.NaN);
                break;
            case WrittenType.Float:
                BinaryPrimitives.WriteSingleBigEndian(slab[(index * 4)..], double.IsFinite(value) ? (float)value : float.NaN);
                break;
            default:
                slab[index] = double.IsFinite(value) ? (byte)value : byte.MaxValue;
                break;
        }
    }

    public static void Fill(Span<byte> slab, WrittenType type)
    {
        Put(slab, type, 0, double.NaN);
        switch (type)
        {
            case WrittenType.Double:
                MemoryMarshal.Cast<byte, long>(slab).Fill(MemoryMarshal.Read<long>(slab));
                break;
            case WrittenType.Float:
                MemoryMarshal.Cast<byte, int>(slab).Fill(MemoryMarshal.Read<int>(slab));
                break;
            default:
                slab.Fill(slab[0]);
                break;
        }
    }

    /// <summary>Copies numbers that each fit a byte.</summary>
    public static void CopyAsBytes(ReadOnlySpan<int> values, Span<byte> slab)
    {
        for (int index = 0; index < values.Length; index++)
        {
            slab[index] = (byte)values[index];
        }
    }

    /// <summary>Copies a whole profile with vector instructions: nearly every byte of a lidar's file passes through here.</summary>
    public static void Copy(ReadOnlySpan<float> values, Span<byte> slab)
    {
        ReadOnlySpan<int> source = MemoryMarshal.Cast<float, int>(values);
        Span<int> target = MemoryMarshal.Cast<byte, int>(slab)[..source.Length];
        int nan = BitConverter.SingleToInt32Bits(float.NaN), index = 0;
        Vector<int> exponent = new(ExponentBits), missing = new(nan);
        for (; index <= source.Length - Vector<int>.Count; index += Vector<int>.Count)
        {
            Vector<int> bits = new(source[index..]);
            Vector.ConditionalSelect(Vector.Equals(bits & exponent, exponent), missing, bits).CopyTo(target[index..]);
        }

        for (; index < source.Length; index++)
        {
            target[index] = (source[index] & ExponentBits) == ExponentBits ? nan : source[index];
        }

        if (BitConverter.IsLittleEndian)
        {
            BinaryPrimitives.ReverseEndianness(target, target);
        }
    }
}
