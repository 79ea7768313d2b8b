using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace StreamNet.Sky.RadiativeTransfer;

/// <summary>
/// Arithmetic on the small matrices of one Fourier mode, stored by column. A column is a direction in which light comes in: the
/// quadrature streams, then the sun. A row is one in which it leaves: the streams, then the lines of sight. Only the streams carry
/// light from one scattering to the next, so a product sums over them alone. Both sides are padded with zeros.
/// </summary>
internal sealed class StreamAlgebra(int streams, int views)
{
    public int Streams { get; } = streams;

    public int Rows { get; } = (streams + views + 3) / 4 * 4;

    public int Columns { get; } = (streams + 3) / 3 * 3;

    public double[] NewMatrix() => new double[Rows * Columns];

    /// <summary>result = addend + x y, element by element.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddEach(double[] addend, double[] x, double[] y, double[] result)
    {
        for (nuint i = 0; i < (nuint)result.Length; i += 4)
        {
            Store(Vector256.FusedMultiplyAdd(Load(x, i), Load(y, i), Load(addend, i)), result, i);
        }
    }

    /// <summary>result = x y, element by element.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void MultiplyEach(double[] x, double[] y, double[] result)
    {
        for (nuint i = 0; i < (nuint)result.Length; i += 4)
        {
            Store(Load(x, i) * Load(y, i), result, i);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool AllWithin(double[] x, double limit)
    {
        Vector256<double> beyond = default;
        for (nuint i = 0; i < (nuint)x.Length; i += 4)
        {
            beyond |= Vector256.GreaterThan(Vector256.Abs(Load(x, i)), Vector256.Create(limit));
        }

        return beyond.AsInt64() == Vector256<long>.Zero;
    }

    /// <summary>result = addend + a b. The result may be the addend, but neither factor.</summary>
    public void AddProduct(double[] addend, double[] a, double[] b, double[] result) => AddProduct(addend, a, b, Streams, Rows, result);

    /// <summary>The same for an <paramref name="a"/> of any number of columns, and a <paramref name="b"/> of any column length.</summary>
    public void AddProduct(double[] addend, double[] a, double[] b, int inner, int columnLength, double[] result)
    {
        (nuint rows, nuint stride) = ((nuint)Rows, (nuint)columnLength);
        for (nuint column = 0; column < (nuint)Columns; column += 3)
        {
            ref double factors = ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(b), column * stride);
            nuint row = 0;

            // Twelve rows at once where there are so many: nine sums then run side by side, and none waits for its last step.
            for (; row + 12 <= rows; row += 12)
            {
                nuint at = (column * rows) + row;
                (Twelve x, Twelve y, Twelve z) = (new(addend, at), new(addend, at + rows), new(addend, at + rows + rows));
                for (nuint k = 0, from = row; k < (nuint)inner; k++, from += rows)
                {
                    Twelve part = new(a, from);
                    x.Add(part, Unsafe.Add(ref factors, k));
                    y.Add(part, Unsafe.Add(ref factors, k + stride));
                    z.Add(part, Unsafe.Add(ref factors, k + stride + stride));
                }

                x.CopyTo(result, at);
                y.CopyTo(result, at + rows);
                z.CopyTo(result, at + rows + rows);
            }

            for (; row < rows; row += 4)
            {
                nuint at = (column * rows) + row;
                (Vector256<double> x, Vector256<double> y, Vector256<double> z) =
                    (Load(addend, at), Load(addend, at + rows), Load(addend, at + rows + rows));
                for (nuint k = 0, from = row; k < (nuint)inner; k++, from += rows)
                {
                    Vector256<double> part = Load(a, from);
                    x = Vector256.FusedMultiplyAdd(part, Vector256.Create(Unsafe.Add(ref factors, k)), x);
                    y = Vector256.FusedMultiplyAdd(part, Vector256.Create(Unsafe.Add(ref factors, k + stride)), y);
                    z = Vector256.FusedMultiplyAdd(part, Vector256.Create(Unsafe.Add(ref factors, k + stride + stride)), z);
                }

                Store(x, result, at);
                Store(y, result, at + rows);
                Store(z, result, at + rows + rows);
            }
        }
    }

    // Unchecked: every matrix comes from NewMatrix, or is sized from Rows and Columns by StreamBasis.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Load(double[] matrix, nuint at) =>
        Vector256.LoadUnsafe(ref MemoryMarshal.GetArrayDataReference(matrix), at);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Store(Vector256<double> value, double[] matrix, nuint at) =>
        value.StoreUnsafe(ref MemoryMarshal.GetArrayDataReference(matrix), at);

    /// <summary>Twelve rows of one column, which stay in registers.</summary>
    private struct Twelve
    {
        private Vector256<double> top, middle, bottom;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Twelve(double[] matrix, nuint at) => (top, middle, bottom) = (Load(matrix, at), Load(matrix, at + 4), Load(matrix, at + 8));

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(Twelve other, double factor)
        {
            Vector256<double> scale = Vector256.Create(factor);
            top = Vector256.FusedMultiplyAdd(other.top, scale, top);
            middle = Vector256.FusedMultiplyAdd(other.middle, scale, middle);
            bottom = Vector256.FusedMultiplyAdd(other.bottom, scale, bottom);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly void CopyTo(double[] matrix, nuint at)
        {
            Store(top, matrix, at);
            Store(middle, matrix, at + 4);
            Store(bottom, matrix, at + 8);
        }
    }
}
