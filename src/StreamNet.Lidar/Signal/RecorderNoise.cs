using System.Numerics;

namespace StreamNet.Lidar.Signal;

/// <summary>The variance of the mean count in one bin of the grid, as a polynomial in that mean (less its background).</summary>
/// <param name="Floor">From sky light and electronics.</param>
/// <param name="Linear">From the signal's own shot noise.</param>
/// <param name="Quadratic">From the dead-time correction.</param>
internal readonly record struct RecorderNoise(double Floor, double Linear, double Quadratic)
{
    private const int StepsInBlock = 20;
    private const int FloorBlocks = 5;
    private const int ShotBlocks = 12;
    private const int BinsInShotBlock = 32;

    /// <summary>Nearer than this the signal curves too sharply to tell noise from structure.</summary>
    private const double ShotNoiseFromM = 450;

    /// <summary>Poisson statistics. Correcting for dead time turns a variance N into N (1 + N τ).</summary>
    public static RecorderNoise OfCounter(double background, double busyPerCount, BeamGeometry beam)
    {
        double bins = Math.Max(1, beam.BinsPerStep);

        // A bin with no count at all is not known exactly.
        double floor = Math.Max(background * (1 + (background * busyPerCount)), 0.5 / bins);
        return new RecorderNoise(floor / bins, (1 + (2 * background * busyPerCount)) / bins, busyPerCount / bins);
    }

    /// <summary>An analog channel's gain is unknown and its noise is correlated, so both terms are measured on the record itself.</summary>
    public static RecorderNoise OfAnalog(ReadOnlySpan<float> counts, BeamGeometry beam)
    {
        double bins = Math.Max(1, beam.BinsPerStep);
        int group = Math.Clamp((int)Math.Round(bins), 1, Math.Max(1, counts.Length / (2 * StepsInBlock)));
        double rounding = 1.0 / 12;
        return new RecorderNoise(Math.Max(FloorOf(counts, group) * group, rounding) / bins, ShotNoiseOf(counts, beam.BinWidthM) / bins, 0);
    }

    /// <param name="signal">The range-corrected signal, in counts.</param>
    /// <param name="weight">What the range correction multiplied it by.</param>
    /// <param name="unit">What a count is worth.</param>
    /// <param name="variance">Receives the variance of the signal, in those units.</param>
    public void Variance(ReadOnlySpan<float> signal, ReadOnlySpan<float> weight, double unit, Span<float> variance)
    {
        Span<float> light = stackalloc float[signal.Length];
        BinMath.PositivePart(signal, light);
        BinMath.WeightedSum(weight, (float)(Floor * unit * unit), light, (float)(Linear * unit * unit), variance);
        BinMath.Multiply(variance, weight, variance);
        if (Quadratic > 0)
        {
            BinMath.Multiply(light, (float)(Math.Sqrt(Quadratic) * unit), light);
            BinMath.MultiplyAdd(light, light, variance, variance);
        }
    }

    /// <summary>
    /// The scatter of grid-sized means in blocks at the end of the record. Their median ignores a block with cirrus in it.
    /// </summary>
    private static double FloorOf(ReadOnlySpan<float> counts, int group)
    {
        int steps = Math.Min(StepsInBlock, counts.Length / group);
        Span<double> variances = stackalloc double[Math.Clamp(counts.Length / (4 * steps * group), 1, FloorBlocks)];
        int at = counts.Length;
        foreach (ref double variance in variances)
        {
            double sum = 0, squares = 0;
            for (int step = 0; step < steps; step++)
            {
                float total = 0;
                foreach (float count in counts.Slice(at -= group, group))
                {
                    total += count;
                }

                (sum, squares) = (sum + total, squares + ((double)total * total));
            }

            variance = (squares - (sum * sum / steps)) / (steps - 1) / (group * group);
        }

        return QuickMedian.Of(variances);
    }

    /// <summary>Variance for each count of signal, from the roughness of the near range beyond that of the background.</summary>
    private static double ShotNoiseOf(ReadOnlySpan<float> counts, double binWidthM)
    {
        int first = (int)(ShotNoiseFromM / binWidthM);
        int blocks = Math.Min(ShotBlocks, ((counts.Length / 2) - first) / BinsInShotBlock);
        if (blocks < 1)
        {
            return 0;
        }

        double floor = Roughness(counts[^Math.Min(4 * BinsInShotBlock, counts.Length / 2)..]);
        Span<double> gains = stackalloc double[blocks];
        int found = 0;
        for (int i = 0; i < blocks; i++)
        {
            ReadOnlySpan<float> block = counts.Slice(first + (i * BinsInShotBlock), BinsInShotBlock);
            double mean = BinMath.Sum(block) / BinsInShotBlock;
            if (mean > 0 && mean * mean > 100 * floor)
            {
                gains[found++] = (Roughness(block) - floor) / mean;
            }
        }

        // With few blocks the beam ends in cloud, and the roughness is the cloud's.
        return found < 3 ? 0 : Math.Max(0, QuickMedian.Of(gains[..found]));
    }

    /// <summary>The variance of white noise, from fourth differences, which a smooth signal does not enter.</summary>
    private static double Roughness(ReadOnlySpan<float> x)
    {
        (Vector<float> squares, int count, int i) = (Vector<float>.Zero, x.Length - 4, 0);
        for (; i <= count - BinMath.Width; i += BinMath.Width)
        {
            Vector<float> differences = BinMath.Load(x, i) + BinMath.Load(x, i + 4) + (6 * BinMath.Load(x, i + 2))
                - (4 * (BinMath.Load(x, i + 1) + BinMath.Load(x, i + 3)));
            squares += differences * differences;
        }

        float sum = Vector.Sum(squares);
        for (; i < count; i++)
        {
            float difference = x[i] + x[i + 4] + (6 * x[i + 2]) - (4 * (x[i + 1] + x[i + 3]));
            sum += difference * difference;
        }

        return sum / (70.0 * count);
    }
}
