using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace StreamNet.Sky.Scattering;

/// <summary>The Legendre moments of a row of the kernels, from the cubics through its phase function.</summary>
internal static class PhaseMoments
{
    public const int Count = 256;

    /// <summary>Enough Gauss points for the highest polynomial across the widest step in angle.</summary>
    private const int PointsPerStep = 8;

    /// <summary>So many moments are summed side by side.</summary>
    private const int Block = 32;

    // By block, then by angle, then by moment.
    private static readonly float[] Weights = Tabulate();

    /// <summary>Gives the scattering depth times each moment, for as many as there is room for: a multiple of 32.</summary>
    public static void Of(ReadOnlySpan<float> row, Span<double> moments)
    {
        ReadOnlySpan<float> phase = row.Slice(KernelGrid.PhaseColumn, KernelGrid.AngleCount);
        Span<float> sums = stackalloc float[Count];
        for (int first = 0; first < moments.Length; first += Block)
        {
            ReadOnlySpan<Vector256<float>> weights = MemoryMarshal.Cast<float, Vector256<float>>(Weights.AsSpan(first * phase.Length));
            Vector256<float> a = default, b = default, c = default, d = default;
            for (int angle = 0; angle < phase.Length; angle++)
            {
                ReadOnlySpan<Vector256<float>> block = weights.Slice(4 * angle, 4);
                Vector256<float> value = Vector256.Create(phase[angle]);
                (a, b) = (Vector256.FusedMultiplyAdd(block[0], value, a), Vector256.FusedMultiplyAdd(block[1], value, b));
                (c, d) = (Vector256.FusedMultiplyAdd(block[2], value, c), Vector256.FusedMultiplyAdd(block[3], value, d));
            }

            Span<Vector256<float>> done = MemoryMarshal.Cast<float, Vector256<float>>(sums.Slice(first, Block));
            (done[0], done[1], done[2], done[3]) = (a, b, c, d);
        }

        // What the angles miss of the scattering lies in the forward peak, which adds to every moment alike.
        double missed = (double)row[KernelGrid.ScatteringColumn] - sums[0];
        for (int l = 0; l < moments.Length; l++)
        {
            moments[l] = sums[l] + missed;
        }
    }

    private static float[] Tabulate()
    {
        double[] angles = KernelGrid.AnglesDeg, table = new double[angles.Length * Count], polynomials = new double[Count];
        (double[] nodes, double[] weights) = Legendre.GaussRule(PointsPerStep);
        for (int step = 1; step < angles.Length; step++)
        {
            for (int point = 0; point < PointsPerStep; point++)
            {
                double angle = double.Lerp(angles[step - 1], angles[step], (nodes[point] + 1) / 2);
                double solidAngle =
                    Math.PI * double.SinPi(angle / 180) * weights[point] * double.DegreesToRadians(angles[step] - angles[step - 1]);
                Legendre.Polynomials(double.CosPi(angle / 180), polynomials);
                CubicStencil cubic = CubicStencil.At(angles, angle);
                for (int i = 0; i < cubic.Weights.Length; i++)
                {
                    Lanes.AddScaled(polynomials, solidAngle * cubic.Weights[i], table.AsSpan((cubic.First + i) * Count, Count));
                }
            }
        }

        float[] blocks = new float[table.Length];
        for (int i = 0; i < table.Length; i++)
        {
            (int angle, int l) = Math.DivRem(i, Count);
            blocks[(((l / Block * angles.Length) + angle) * Block) + (l % Block)] = (float)table[i];
        }

        return blocks;
    }
}
