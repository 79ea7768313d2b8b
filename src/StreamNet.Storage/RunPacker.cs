using System.Buffers;
using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.InteropServices;
using K4os.Compression.LZ4;

namespace StreamNet.Storage;

/// <summary>
/// Writes an LZ4 pickle whose only matches are runs of one 32-bit value. The library reads it as its own. A profile is noise and runs of
/// missing values, so the library's search for other matches saves a few per cent of its bytes, and takes a tenth of a replay's CPU.
/// It does not suit the other products, which would be up to half as large again.
/// </summary>
internal static class RunPacker
{
    private const int Word = sizeof(uint);

    /// <summary>The block format wants no match to start in the last 12 bytes, or to reach into the last 5.</summary>
    private const int PlainTail = 12;

    /// <summary>A pickle's first byte: the data follows as it is; or four bytes with the saving follow, and then a block.</summary>
    private const byte Plain = 0, Compressed = 0xC0;

    private const int HeaderBytes = 1 + sizeof(int);

    /// <summary>A length of this much or more goes on after its token.</summary>
    private const int LongLength = 15;

    /// <summary>Gives the part of the buffer that it has written.</summary>
    public static ReadOnlyMemory<byte> Pickle(ReadOnlySpan<byte> data, IBufferWriter<byte> buffer)
    {
        Memory<byte> room = buffer.GetMemory(HeaderBytes + LZ4Codec.MaximumOutputSize(data.Length));
        Span<byte> pickle = room.Span;
        int blockBytes = WriteBlock(data, pickle[HeaderBytes..]), length = HeaderBytes + blockBytes;
        if (length <= data.Length)
        {
            pickle[0] = Compressed;
            BinaryPrimitives.WriteInt32LittleEndian(pickle[1..], data.Length - blockBytes);
        }
        else
        {
            (pickle[0], length) = (Plain, 1 + data.Length);
            data.CopyTo(pickle[1..]);
        }

        buffer.Advance(length);
        return room[..length];
    }

    private static int WriteBlock(ReadOnlySpan<byte> data, Span<byte> block)
    {
        ReadOnlySpan<byte> searched = data[..Math.Max(0, data.Length - PlainTail)];
        (int taken, int written) = (0, 0);
        for (int start; (start = NextRepeat(searched, Math.Max(taken, Word))) >= 0;)
        {
            while (start > Math.Max(taken, Word) && data[start - 1] == data[start - 1 - Word])
            {
                start--;
            }

            int length = searched[start..].CommonPrefixLength(searched[(start - Word)..]);
            written = WriteLiterals(data[taken..start], length - Word, block, written);
            BinaryPrimitives.WriteUInt16LittleEndian(block[written..], Word);
            written = WriteRestOfLength(length - Word, block, written + sizeof(ushort));
            taken = start + length;
        }

        return WriteLiterals(data[taken..], 0, block, written);
    }

    /// <summary>The place of a word that repeats the one before it, or -1. No run of seven bytes or more is passed over.</summary>
    private static int NextRepeat(ReadOnlySpan<byte> data, int from)
    {
        ReadOnlySpan<uint> words = from < data.Length ? MemoryMarshal.Cast<byte, uint>(data[(from - Word)..]) : [];
        int i = 1;
        while (i <= words.Length - Vector<uint>.Count
            && !Vector.EqualsAny(new Vector<uint>(words[i..]), new Vector<uint>(words[(i - 1)..])))
        {
            i += Vector<uint>.Count;
        }

        while (i < words.Length && words[i] != words[i - 1])
        {
            i++;
        }

        return i < words.Length ? from + ((i - 1) * Word) : -1;
    }

    /// <summary>Starts a sequence. Its token also holds the length of the match that follows, less the least that LZ4 allows.</summary>
    private static int WriteLiterals(ReadOnlySpan<byte> literals, int matchExcess, Span<byte> block, int at)
    {
        block[at] = (byte)((Math.Min(literals.Length, LongLength) << 4) | Math.Min(matchExcess, LongLength));
        at = WriteRestOfLength(literals.Length, block, at + 1);
        literals.CopyTo(block[at..]);
        return at + literals.Length;
    }

    private static int WriteRestOfLength(int length, Span<byte> block, int at)
    {
        for (int rest = length - LongLength; rest >= 0; rest -= byte.MaxValue)
        {
            block[at++] = (byte)Math.Min(rest, byte.MaxValue);
        }

        return at;
    }
}
