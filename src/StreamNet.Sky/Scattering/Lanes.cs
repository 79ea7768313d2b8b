using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace StreamNet.Sky.Scattering;

/// <summary>
/// Vector arithmetic of a fixed width. TensorPrimitives sums in an order that depends on the processor, and an iterated fit would carry
/// that rounding into its products, which must not change when a site moves to another node. The few inner loops that cannot be
/// precompiled ask to be optimised at once. The others must not ask, or they would not be precompiled.
/// </summary>
internal static class Lanes
{
    /// <summary>The next length that these methods accept.</summary>
    public static int Pad(int length) => (length + 7) & ~7;

    public static Span<Vector256<double>> Of(Span<double> values) => MemoryMarshal.Cast<double, Vector256<double>>(values);

    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        ReadOnlySpan<Vector256<double>> x = MemoryMarshal.Cast<double, Vector256<double>>(a);
        ReadOnlySpan<Vector256<double>> y = MemoryMarshal.Cast<double, Vector256<double>>(b)[..x.Length];
        Vector256<double> even = default, odd = default;
        for (int i = 1; i < x.Length; i += 2)
        {
            even = Vector256.FusedMultiplyAdd(x[i - 1], y[i - 1], even);
            odd = Vector256.FusedMultiplyAdd(x[i], y[i], odd);
        }

        Vector256<double> sum = even + odd;
        return sum[0] + sum[1] + sum[2] + sum[3];
    }

    public static void AddScaled(ReadOnlySpan<float> source, float factor, Span<float> sum)
    {
        Span<Vector256<float>> y = MemoryMarshal.Cast<float, Vector256<float>>(sum);
        ReadOnlySpan<Vector256<float>> x = MemoryMarshal.Cast<float, Vector256<float>>(source)[..y.Length];
        Vector256<float> scale = Vector256.Create(factor);
        for (int i = 0; i < y.Length; i++)
        {
            y[i] = Vector256.FusedMultiplyAdd(x[i], scale, y[i]);
        }
    }

    public static void AddScaled(ReadOnlySpan<double> source, double factor, Span<double> sum)
    {
        Span<Vector256<double>> y = Of(sum);
        ReadOnlySpan<Vector256<double>> x = MemoryMarshal.Cast<double, Vector256<double>>(source)[..y.Length];
        Vector256<double> scale = Vector256.Create(factor);
        for (int i = 0; i < y.Length; i++)
        {
            y[i] = Vector256.FusedMultiplyAdd(x[i], scale, y[i]);
        }
    }

    /// <summary>sum += a b, element by element.</summary>
    public static void AddProducts(Span<double> a, Span<double> b, Span<double> sum)
    {
        Span<Vector256<double>> z = Of(sum), x = Of(a)[..z.Length], y = Of(b)[..z.Length];
        for (int i = 0; i < z.Length; i++)
        {
            z[i] = Vector256.FusedMultiplyAdd(x[i], y[i], z[i]);
        }
    }
}
