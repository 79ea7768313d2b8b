namespace StreamNet.Lidar.Signal;

/// <summary>The elastic return at one wavelength, in the units of its parallel or total channel.</summary>
/// <param name="Total">Both polarizations together.</param>
/// <param name="Parallel">Null without a perpendicular channel.</param>
/// <param name="Perpendicular">As recorded.</param>
/// <param name="Gain">The perpendicular channel's gain over the other's.</param>
internal sealed record ElasticSignal(NoisyProfile Total, NoisyProfile? Parallel = null, NoisyProfile? Perpendicular = null, double Gain = 1)
{
    /// <summary>A ratio whose denominator is weaker than this many standard deviations has no useful distribution.</summary>
    private const float SmallestSignalToNoise = 3;

    private const int Neighbours = 4;

    public static ElasticSignal FromParallel(NoisyProfile parallel, NoisyProfile perpendicular, double gain) =>
        new(NoisyProfile.Sum(parallel, 1, perpendicular, 1 / gain), parallel, perpendicular, gain);

    public static ElasticSignal FromTotal(NoisyProfile total, NoisyProfile perpendicular, double gain) =>
        new(total, NoisyProfile.Sum(total, 1, perpendicular, -1 / gain), perpendicular, gain);

    /// <summary>Perpendicular over parallel; NaN where either is saturated or the parallel signal is lost in noise.</summary>
    /// <param name="into">A profile of the same length to overwrite, in place of a new one.</param>
    public NoisyProfile? VolumeDepolarization(NoisyProfile? into = null)
    {
        if (Parallel is null || Perpendicular is null)
        {
            return null;
        }

        NoisyProfile ratio = into ?? NoisyProfile.Zero(Total.Length);
        (float[] value, float[] variance, float[] parallel, float[] noise) =
            (ratio.Value, ratio.Variance, Parallel.Value, Parallel.Variance);
        Span<float> inverse = stackalloc float[value.Length];
        inverse.Fill(1);
        BinMath.Divide(inverse, parallel, inverse);

        // A bin is judged by its neighbours. Keeping only those that happen to be strong would bias every mean.
        Span<float> around = stackalloc float[value.Length];
        parallel.CopyTo(around);
        for (int shift = 1; shift <= Neighbours; shift++)
        {
            BinMath.Add(around[shift..], parallel.AsSpan(..^shift), around[shift..]);
            BinMath.Add(around[..^shift], parallel.AsSpan(shift), around[..^shift]);
        }

        const float weakest = SmallestSignalToNoise * ((2 * Neighbours) + 1);
        for (int i = 0; i < inverse.Length; i++)
        {
            if (!(around[i] * MathF.Abs(around[i]) > weakest * weakest * noise[i] && parallel[i] * MathF.Abs(parallel[i]) > noise[i]))
            {
                inverse[i] = float.NaN;
            }
        }

        foreach (int bin in (ReadOnlySpan<int>)[.. Total.Saturated, .. Parallel.Saturated])
        {
            inverse[bin] = float.NaN;
        }

        BinMath.Multiply(Perpendicular.Value, inverse, value);
        BinMath.Multiply(value, value, variance);
        BinMath.MultiplyAdd(variance, noise, Perpendicular.Variance, variance);
        BinMath.Multiply(inverse, (float)(1 / Gain), inverse);
        BinMath.Multiply(variance, inverse, variance);
        BinMath.Multiply(variance, inverse, variance);
        BinMath.Multiply(value, (float)(1 / Gain), value);
        return ratio;
    }

    /// <summary>Whether some bins depolarize by more than a ratio. A saturated parallel channel only seems to.</summary>
    public bool Depolarizes(int from, int to, double ratio) =>
        Parallel?.Mean(from, to) > SmallestSignalToNoise * Parallel?.SigmaOfMean(from, to)
        && MeanDepolarization(from, to) > ratio && !Total.IsSaturated(from, to);

    /// <summary>The volume depolarization of a stretch of bins; NaN without a perpendicular channel.</summary>
    public double MeanDepolarization(int from, int to) => Perpendicular?.Mean(from, to) / Gain / Parallel?.Mean(from, to) ?? double.NaN;
}
