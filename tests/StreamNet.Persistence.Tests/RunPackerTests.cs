using System.Buffers;
using System.Runtime.InteropServices;
using K4os.Compression.LZ4;
using StreamNet.Storage;

namespace StreamNet.Persistence.Tests;

/// <summary>The judge is the LZ4 library, with which every release reads products.</summary>
public sealed class RunPackerTests
{
    /// <summary>Runs and noise of every length up to past two length bytes, at every alignment and at both ends of the data.</summary>
    [Fact]
    public void Pickle_AnyMixOfRunsAndNoise_TheLibraryReadsItBack()
    {
        Random random = new(19);
        ArrayBufferWriter<byte> buffer = new();
        List<(byte[] Data, ReadOnlyMemory<byte> Pickle)> packed = [];
        for (int trial = 0; trial < 5000; trial++)
        {
            List<byte> data = [];
            for (int parts = random.Next(6); parts > 0; parts--)
            {
                int length = random.Next(random.GetItems([8, 40, 600], 1)[0]);
                byte[] pattern = new byte[random.GetItems([1, 4, length], 1)[0]];
                random.NextBytes(pattern);
                data.AddRange(Enumerable.Range(0, length).Select(i => pattern[i % pattern.Length]));
            }

            packed.Add(([.. data], RunPacker.Pickle([.. data], buffer)));
        }

        Assert.All(packed, one => Assert.Equal(one.Data, LZ4Pickler.Unpickle(one.Pickle.Span)));
        Assert.All(packed, one => Assert.InRange(one.Pickle.Length, 0, one.Data.Length + 1));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void Pickle_NoiseBelowMissingValues_IsNearlyAsSmallAsTheLibrarys(int shift)
    {
        Random random = new(shift);
        float[] bins = [.. Enumerable.Range(0, 18_000).Select(bin => bin % 600 < 280 ? 1e-6f * random.NextSingle() : float.NaN)];
        byte[] data = [.. new byte[shift], .. MemoryMarshal.AsBytes(bins.AsSpan())];

        ReadOnlyMemory<byte> pickle = RunPacker.Pickle(data, new ArrayBufferWriter<byte>());

        Assert.Equal(data, LZ4Pickler.Unpickle(pickle.Span));
        Assert.InRange(pickle.Length, 1, 1.02 * LZ4Pickler.Pickle(data).Length);
    }
}
