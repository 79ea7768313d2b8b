using System.Numerics;
using System.Runtime.CompilerServices;

namespace StreamNet.Lidar;

/// <summary>
/// Arithmetic on rows of bins, several at a time, for what is done to every file. The names are those of <c>TensorPrimitives</c>, which
/// serves elsewhere. Its generic code cannot be compiled ahead of time, and compiling it took longer than a day's profiles do.
/// A result may overwrite an argument.
/// </summary>
internal static class BinMath
{
    /// <summary>The bins in a vector.</summary>
    public static int Width => Vector<float>.Count;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<float> Load(ReadOnlySpan<float> x, int first)
    {
        _ = x[first + Width - 1];
        return Vector.LoadUnsafe(in x[first]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(Vector<float> bins, Span<float> x, int first)
    {
        _ = x[first + Width - 1];
        bins.StoreUnsafe(ref x[first]);
    }

    public static float Sum(ReadOnlySpan<float> x)
    {
        (Vector<float> sums, int i) = (Vector<float>.Zero, 0);
        for (; i <= x.Length - Width; i += Width)
        {
            sums += Load(x, i);
        }

        float sum = Vector.Sum(sums);
        for (; i < x.Length; i++)
        {
            sum += x[i];
        }

        return sum;
    }

    public static float Dot(ReadOnlySpan<float> x, ReadOnlySpan<float> y)
    {
        (Vector<float> sums, int i) = (Vector<float>.Zero, 0);
        for (; i <= x.Length - Width; i += Width)
        {
            sums += Load(x, i) * Load(y, i);
        }

        float sum = Vector.Sum(sums);
        for (; i < x.Length; i++)
        {
            sum += x[i] * y[i];
        }

        return sum;
    }

    public static float SumOfSquares(ReadOnlySpan<float> x) => Dot(x, x);

    /// <summary>NaN if any bin is.</summary>
    public static float Max(ReadOnlySpan<float> x)
    {
        float greatest = float.NegativeInfinity;
        foreach (float value in x)
        {
            greatest = Math.Max(greatest, value);
        }

        return greatest;
    }

    /// <summary>The place of the first count that reaches a limit; -1 if none does.</summary>
    public static int IndexOfAtLeast(ReadOnlySpan<int> counts, int limit)
    {
        (Vector<int> limits, int i) = (new(limit), 0);
        while (i <= counts.Length - Width && Vector.LessThanAll(Vector.LoadUnsafe(in counts[i]), limits))
        {
            i += Width;
        }

        while (i < counts.Length && counts[i] < limit)
        {
            i++;
        }

        return i < counts.Length ? i : -1;
    }

    /// <summary>Whole counts less one of them, which is taken off exactly before they are rounded to single precision.</summary>
    public static void Subtract(ReadOnlySpan<int> counts, int offset, Span<float> result)
    {
        // The upper and lower 16 bits apart, so that no difference overflows.
        (Vector<int> low, int i) = (new(0xFFFF), 0);
        (Vector<int> offsetHigh, Vector<int> offsetLow) = (new(offset >> 16), new(offset & 0xFFFF));
        for (; i <= counts.Length - Width; i += Width)
        {
            Vector<int> some = Vector.LoadUnsafe(in counts[i]);
            Vector<float> high = Vector.ConvertToSingle((some >> 16) - offsetHigh);
            Store((high * 65_536f) + Vector.ConvertToSingle((some & low) - offsetLow), result, i);
        }

        for (; i < counts.Length; i++)
        {
            result[i] = (long)counts[i] - offset;
        }
    }

    public static void Subtract(ReadOnlySpan<float> x, float y, Span<float> result)
    {
        (Vector<float> ys, int i) = (new(y), 0);
        for (; i <= x.Length - Width; i += Width)
        {
            Store(Load(x, i) - ys, result, i);
        }

        for (; i < x.Length; i++)
        {
            result[i] = x[i] - y;
        }
    }

    public static void Add(ReadOnlySpan<float> x, ReadOnlySpan<float> y, Span<float> result) => WeightedSum(x, 1, y, 1, result);

    public static void Multiply(ReadOnlySpan<float> x, float y, Span<float> result)
    {
        int i = 0;
        for (; i <= x.Length - Width; i += Width)
        {
            Store(Load(x, i) * y, result, i);
        }

        for (; i < x.Length; i++)
        {
            result[i] = x[i] * y;
        }
    }

    public static void Multiply(ReadOnlySpan<float> x, ReadOnlySpan<float> y, Span<float> result)
    {
        int i = 0;
        for (; i <= x.Length - Width; i += Width)
        {
            Store(Load(x, i) * Load(y, i), result, i);
        }

        for (; i < x.Length; i++)
        {
            result[i] = x[i] * y[i];
        }
    }

    public static void Divide(ReadOnlySpan<float> x, ReadOnlySpan<float> y, Span<float> result)
    {
        int i = 0;
        for (; i <= x.Length - Width; i += Width)
        {
            Store(Load(x, i) / Load(y, i), result, i);
        }

        for (; i < x.Length; i++)
        {
            result[i] = x[i] / y[i];
        }
    }

    /// <summary>x y + z.</summary>
    public static void MultiplyAdd(ReadOnlySpan<float> x, ReadOnlySpan<float> y, ReadOnlySpan<float> z, Span<float> result)
    {
        int i = 0;
        for (; i <= x.Length - Width; i += Width)
        {
            Store((Load(x, i) * Load(y, i)) + Load(z, i), result, i);
        }

        for (; i < x.Length; i++)
        {
            result[i] = (x[i] * y[i]) + z[i];
        }
    }

    /// <summary>x y + z.</summary>
    public static void MultiplyAdd(ReadOnlySpan<float> x, float y, ReadOnlySpan<float> z, Span<float> result) =>
        WeightedSum(x, y, z, 1, result);

    public static void WeightedSum(ReadOnlySpan<float> x, float weightX, ReadOnlySpan<float> y, float weightY, Span<float> result)
    {
        int i = 0;
        for (; i <= x.Length - Width; i += Width)
        {
            Store((Load(x, i) * weightX) + (Load(y, i) * weightY), result, i);
        }

        for (; i < x.Length; i++)
        {
            result[i] = (x[i] * weightX) + (y[i] * weightY);
        }
    }

    public static void Exp(ReadOnlySpan<float> x, Span<float> result)
    {
        int i = 0;
        for (; i <= x.Length - Width; i += Width)
        {
            Store(Vector.Exp(Load(x, i)), result, i);
        }

        for (; i < x.Length; i++)
        {
            result[i] = MathF.Exp(x[i]);
        }
    }

    /// <summary>Each bin, or zero where it is negative. NaN stays.</summary>
    public static void PositivePart(ReadOnlySpan<float> x, Span<float> result)
    {
        int i = 0;
        for (; i <= x.Length - Width; i += Width)
        {
            Store(Vector.Max(Load(x, i), Vector<float>.Zero), result, i);
        }

        for (; i < x.Length; i++)
        {
            result[i] = Math.Max(x[i], 0);
        }
    }
}
