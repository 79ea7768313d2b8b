using System.Numerics.Tensors;

namespace StreamNet.Lidar.Tests;

public sealed class BinMathTests
{
    private delegate void Operation(Span<float> result);

    [Fact]
    public void EveryOperation_AgreesWithTheLibrary_AtEveryLength()
    {
        Random random = new(1);
        for (int length = 1; length < 70; length++)
        {
            float[] Row() => [.. Enumerable.Range(0, length).Select(_ => random.NextSingle() - 0.3f)];
            (float[] x, float[] y, float[] z) = (Row(), Row(), Row());
            Assert.Equal(TensorPrimitives.Sum(x), BinMath.Sum(x), 1e-5f);
            Assert.Equal(TensorPrimitives.Dot(x, y), BinMath.Dot(x, y), 1e-5f);
            Assert.Equal(TensorPrimitives.Max(x), BinMath.Max(x));

            BinMath.Exp(x, z);
            Assert.All(x.Zip(z), bin => Assert.Equal(MathF.Exp(bin.First), bin.Second, 1e-6f));

            x[random.Next(length)] = float.NaN;
            void Same(Operation theirs, Operation ours)
            {
                (float[] expected, float[] actual) = (new float[length], new float[length]);
                theirs(expected);
                ours(actual);
                Assert.Equal(expected, actual);
            }

            Same(result => TensorPrimitives.Add(x, y, result), result => BinMath.Add(x, y, result));
            Same(result => TensorPrimitives.Subtract(x, 3, result), result => BinMath.Subtract(x, 3, result));
            Same(result => TensorPrimitives.Multiply(x, 3, result), result => BinMath.Multiply(x, 3, result));
            Same(result => TensorPrimitives.Multiply(x, y, result), result => BinMath.Multiply(x, y, result));
            Same(result => TensorPrimitives.Divide(x, y, result), result => BinMath.Divide(x, y, result));
            Same(result => TensorPrimitives.MultiplyAdd(x, y, z, result), result => BinMath.MultiplyAdd(x, y, z, result));
            Same(result => TensorPrimitives.MultiplyAdd(x, 3, z, result), result => BinMath.MultiplyAdd(x, 3, z, result));
            Same(result => TensorPrimitives.Max(x, 0, result), result => BinMath.PositivePart(x, result));
        }
    }

    [Fact]
    public void Subtract_RoundsOnlyTheDifference_OfAnyTwoCounts()
    {
        Random random = new(2);
        int[] counts = [int.MinValue, int.MaxValue, .. Enumerable.Range(0, 99).Select(_ => random.Next(int.MinValue, int.MaxValue))];
        float[] result = new float[counts.Length];
        foreach (int offset in (int[])[0, int.MinValue, int.MaxValue, counts[5] - 3])
        {
            BinMath.Subtract(counts, offset, result);
            Assert.Equal(counts.Select(count => (float)((long)count - offset)), result);
        }
    }

    [Fact]
    public void IndexOfAtLeast_AgreesWithTheLibrary_AtEveryLength()
    {
        Random random = new(3);
        for (int length = 0; length < 70; length++)
        {
            int[] counts = [.. Enumerable.Range(0, length).Select(_ => random.Next(-50, 50))];
            Assert.All(
                [int.MinValue, 40, 45, 49, 50],
                limit => Assert.Equal(counts.IndexOfAnyInRange(limit, int.MaxValue), BinMath.IndexOfAtLeast(counts, limit)));
        }
    }

    [Fact]
    public void Multiply_ARowThatIsTooShort_Throws() =>
        Assert.Throws<IndexOutOfRangeException>(() => BinMath.Multiply(new float[32], new float[31], new float[32]));
}
