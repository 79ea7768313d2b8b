using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace StreamNet.Sky.Scattering;

/// <summary>Some rows of one table, interpolated to a refractive index. One thread uses it at a time.</summary>
internal sealed class IndexedKernels(KernelTable table, int firstRow, int rowCount)
{
    private readonly float[] rows = new float[rowCount * KernelGrid.RowLength];
    private (double Real, double Imaginary) rowsIndex = (double.NaN, double.NaN);

    /// <summary>The rows, one after another. They last until the next call.</summary>
    public float[] At(double real, double imaginary)
    {
        if (rowsIndex != (real, imaginary))
        {
            (CubicStencil across, CubicStencil along) = Stencils(real, imaginary);
            Array.Clear(rows);
            for (int i = 0; i < across.Weights.Length; i++)
            {
                AddAlongImaginary(across.First + i, across.Weights[i], along);
            }

            rowsIndex = (real, imaginary);
        }

        return rows;
    }

    /// <summary>Adds a share of the derivatives of so much of each row, by the real index and by the logarithm of the imaginary.</summary>
    public void AddSlopes(double real, double imaginary, double[] amounts, double share, Span<float> byReal, Span<float> byLnImaginary)
    {
        (CubicStencil across, CubicStencil along) = Stencils(real, imaginary);
        double[] acrossSlopes = across.Slopes(table.Reals, real);
        double[] alongSlopes = along.Slopes(KernelGrid.StretchedImaginaries, KernelGrid.Stretch(imaginary));
        double stretchPerLn = 1 - Math.Exp(-KernelGrid.Stretch(imaginary));
        float[] atNode = new float[KernelGrid.RowLength];
        for (int node = 0; node < 16; node++)
        {
            (int i, int j) = Math.DivRem(node, 4);
            Array.Clear(atNode);
            AddRows(RowsOf(across.First + i, along.First + j), amounts, share, atNode);
            Lanes.AddScaled(atNode, (float)(acrossSlopes[i] * along.Weights[j]), byReal);
            Lanes.AddScaled(atNode, (float)(across.Weights[i] * alongSlopes[j] * stretchPerLn), byLnImaginary);
        }
    }

    /// <summary>Adds so much of each row, times a share, to one row.</summary>
    public static void AddRows(ReadOnlySpan<float> rows, double[] amounts, double share, Span<float> sum)
    {
        for (int row = 0; row < amounts.Length; row++)
        {
            Lanes.AddScaled(rows[(row * KernelGrid.RowLength)..], (float)(share * amounts[row]), sum);
        }
    }

    /// <summary>Adds the four nodes of one real index in one pass, which memory limits more than arithmetic does.</summary>
    private void AddAlongImaginary(int real, double weight, CubicStencil along)
    {
        Span<Vector256<float>> sum = MemoryMarshal.Cast<float, Vector256<float>>(rows.AsSpan());
        ReadOnlySpan<Vector256<float>> Node(int j) => MemoryMarshal.Cast<float, Vector256<float>>(RowsOf(real, along.First + j));
        float Weight(int j) => (float)(weight * along.Weights[j]);
        ReadOnlySpan<Vector256<float>> a = Node(0), b = Node(1), c = Node(2), d = Node(3);
        (float ofA, float ofB, float ofC, float ofD) = (Weight(0), Weight(1), Weight(2), Weight(3));
        for (int i = 0; i < sum.Length; i++)
        {
            sum[i] += (a[i] * ofA) + (b[i] * ofB) + (c[i] * ofC) + (d[i] * ofD);
        }
    }

    private ReadOnlySpan<float> RowsOf(int real, int imaginary) => table[real, imaginary][(firstRow * KernelGrid.RowLength)..];

    private (CubicStencil Real, CubicStencil Imaginary) Stencils(double real, double imaginary) =>
        (CubicStencil.At(table.Reals, real), CubicStencil.At(KernelGrid.StretchedImaginaries, KernelGrid.Stretch(imaginary)));
}
