namespace StreamNet.Lidar;

/// <summary>
/// A quantity on the <see cref="HeightGrid"/>. NaN is missing. The arrays are shared, and never changed once the profile is made.
/// </summary>
/// <param name="Value">One value a bin.</param>
/// <param name="Variance">The square of each value's standard uncertainty.</param>
public sealed record NoisyProfile(float[] Value, float[] Variance)
{
    /// <summary>
    /// For a range-corrected signal: the variance of the background that was subtracted. That error is the same in every bin,
    /// so averaging does not reduce it. At a height z it adds this times z⁴.
    /// </summary>
    public double OffsetVariance { get; init; }

    /// <summary>The bins, rising, in which a recorder was at its limit. Their values are lower bounds.</summary>
    public int[] Saturated { get; init; } = [];

    internal int Length => Value.Length;

    internal static NoisyProfile Missing(int bins) => Zero(bins).Erase(..);

    internal static NoisyProfile Zero(int bins) => new(new float[bins], new float[bins]);

    /// <summary>The weighted sum of two profiles whose errors are independent.</summary>
    internal static NoisyProfile Sum(NoisyProfile a, double weightA, NoisyProfile b, double weightB)
    {
        NoisyProfile sum = Zero(a.Length);
        BinMath.WeightedSum(a.Value, (float)weightA, b.Value, (float)weightB, sum.Value);
        BinMath.WeightedSum(a.Variance, (float)(weightA * weightA), b.Variance, (float)(weightB * weightB), sum.Variance);
        return sum with
        {
            OffsetVariance = (weightA * weightA * a.OffsetVariance) + (weightB * weightB * b.OffsetVariance),
            Saturated = b.Saturated.Length == 0 ? a.Saturated : [.. a.Saturated.Union(b.Saturated).Order()],
        };
    }

    /// <summary>Makes some bins missing. Only what is making the profile may call this.</summary>
    internal NoisyProfile Erase(Range bins)
    {
        Value.AsSpan(bins).Fill(float.NaN);
        Variance.AsSpan(bins).Fill(float.NaN);
        return this;
    }

    internal double Sigma(int bin) => MathF.Sqrt(Variance[bin]);

    /// <summary>The mean from one bin up to, but not including, another.</summary>
    internal double Mean(int from, int to) => BinMath.Sum(Value.AsSpan(from..to)) / (double)(to - from);

    /// <summary>The uncertainty of <see cref="Mean"/> for errors that are independent from bin to bin.</summary>
    internal double SigmaOfMean(int from, int to) => Math.Sqrt(BinMath.Sum(Variance.AsSpan(from..to))) / (to - from);

    /// <summary>The same with the error of the background, for a range-corrected signal.</summary>
    internal double SigmaWithOffset(int from, int to) =>
        double.Hypot(SigmaOfMean(from, to), Math.Sqrt(OffsetVariance) * HeightGrid.HeightOf(from) * HeightGrid.HeightOf(to));

    internal bool IsSaturated(int from, int to) => from < to && Saturated.AsSpan().ContainsAnyInRange(from, to - 1);

    /// <summary>The first bin, at or above the given one, that is not saturated.</summary>
    internal int FirstUnsaturated(int bin)
    {
        foreach (int saturated in Saturated)
        {
            bin += saturated == bin ? 1 : 0;
        }

        return bin;
    }
}
