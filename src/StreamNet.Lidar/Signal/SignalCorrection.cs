using System.Buffers;

namespace StreamNet.Lidar.Signal;

/// <summary>What is needed to read one channel's sums.</summary>
/// <param name="UnitsPerCount">Millivolts or megahertz for one count of a sum.</param>
/// <param name="Shots">The laser shots in each sum.</param>
/// <param name="Counting">Photon counting, as opposed to analog.</param>
internal readonly record struct Recorder(double UnitsPerCount, double Shots, bool Counting)
{
    /// <summary>The count of bins before the shot; negative where the recorder starts late.</summary>
    public int ZeroBin { get; init; }

    /// <summary>The sum from which a bin is saturated.</summary>
    public double SaturatedSum { get; init; } = double.PositiveInfinity;

    public double DeadTimeNs { get; init; }

    /// <summary>The signal with the telescope covered, in millivolts for each recorder bin.</summary>
    public float[]? Dark { get; init; }
}

/// <summary>
/// From a recorder's sums to a range-corrected signal on the grid (Shimizu and others 2010, section 2.1). Negative noise is kept.
/// </summary>
internal static class SignalCorrection
{
    /// <param name="sums">At least <see cref="BinsNeeded"/> of them.</param>
    /// <param name="recorder">How to read them.</param>
    /// <param name="beam">Where they lie.</param>
    /// <param name="backgroundM">The length, at the end of the record, that holds only background.</param>
    public static ChannelSignal Correct(ReadOnlySpan<int> sums, in Recorder recorder, BeamGeometry beam, double backgroundM)
    {
        int lateBins = Math.Max(0, -recorder.ZeroBin);
        int skipped = Math.Max(0, recorder.ZeroBin);
        float[] buffer = ArrayPool<float>.Shared.Rent(lateBins + sums.Length);
        Span<float> counts = buffer.AsSpan(0, lateBins + sums.Length - skipped);
        int tail = TailBins(beam.BinWidthM, backgroundM);
        double background = Linearize(sums[skipped..], recorder, skipped, tail, counts[lateBins..]);
        counts[..lateBins].Clear();

        RecorderNoise noise = recorder.Counting
            ? RecorderNoise.OfCounter(background, recorder.DeadTimeNs * 1e-3 * recorder.UnitsPerCount, beam)
            : RecorderNoise.OfAnalog(counts, beam);
        int recorded = Math.Min(counts.Length, beam.Weight.Length);
        int bins = beam.MeanWeight.Length;
        while (beam.Edge[bins] >= recorded)
        {
            bins--;
        }

        NoisyProfile profile = NoisyProfile.Zero(beam.MeanWeight.Length);
        BinMath.Multiply(counts[..recorded], beam.Weight.AsSpan(0, recorded), counts[..recorded]);
        beam.Average(counts, profile.Value.AsSpan(0, bins));
        ArrayPool<float>.Shared.Return(buffer);
        profile.Value.AsSpan(bins).Fill(float.NaN);

        double unit = recorder.UnitsPerCount;
        noise.Variance(profile.Value, beam.MeanWeight, unit, profile.Variance);
        BinMath.Multiply(profile.Value, (float)unit, profile.Value);
        double perHeight = unit * beam.Secant * beam.Secant;
        profile = profile with
        {
            OffsetVariance = noise.Floor * Math.Min(1, beam.BinsPerStep / tail) * perHeight * perHeight,
            Saturated = SaturatedBins(sums[skipped..(skipped + Math.Max(0, recorded - lateBins))], lateBins, recorder.SaturatedSum, beam),
        };
        return new ChannelSignal(profile, background * unit, recorder.Counting, recorder.Shots)
        {
            BackgroundHeightM = (counts.Length - (tail / 2.0)) * beam.BinWidthM / beam.Secant,
        };
    }

    /// <summary>The shortest record that has some signal besides its background.</summary>
    public static int BinsNeeded(int zeroBin, double binWidthM, double backgroundM) =>
        Math.Max(0, zeroBin) + (2 * TailBins(binWidthM, backgroundM));

    private static int TailBins(double binWidthM, double backgroundM) => Math.Max(2, (int)Math.Round(backgroundM / binWidthM));

    /// <summary>Writes counts that are proportional to the backscattered light, and gives the background that it took off.</summary>
    private static double Linearize(ReadOnlySpan<int> sums, in Recorder recorder, int skipped, int tail, Span<float> counts)
    {
        // Single precision has seven digits, and a daytime offset can take six of them. So most of it comes off first, exactly.
        double offset = sums[^1];
        if (recorder is { Counting: true, DeadTimeNs: > 0 })
        {
            // A non-paralysable counter. The bound keeps a swamped bin finite; such a bin is marked as saturated.
            float busyPerCount = (float)(recorder.DeadTimeNs * 1e-3 * recorder.UnitsPerCount);
            for (int i = 0; i < sums.Length; i++)
            {
                float free = 1 - (sums[i] * busyPerCount);
                counts[i] = sums[i] / (free > 0.05f ? free : 0.05f);
            }

            offset = counts[^1];
            BinMath.Subtract(counts, counts[^1], counts);
        }
        else
        {
            BinMath.Subtract(sums, sums[^1], counts);
        }

        if (recorder.Dark is { } dark)
        {
            BinMath.MultiplyAdd(dark.AsSpan(skipped, counts.Length), (float)(-1 / recorder.UnitsPerCount), counts, counts);
        }

        float rest = BinMath.Sum(counts[^tail..]) / tail;
        BinMath.Subtract(counts, rest, counts);
        return offset + rest;
    }

    private static int[] SaturatedBins(ReadOnlySpan<int> sums, int lateBins, double saturatedSum, BeamGeometry beam)
    {
        if (saturatedSum > int.MaxValue)
        {
            return [];
        }

        List<int>? bins = null;
        for (int at = 0; BinMath.IndexOfAtLeast(sums[at..], (int)saturatedSum) is >= 0 and int found; at++)
        {
            at += found;
            bins ??= [];
            int first = (int)((at + lateBins + 1e-3) / beam.BinsPerStep);
            int last = Math.Min((int)((at + lateBins + 1 - 1e-3) / beam.BinsPerStep), beam.MeanWeight.Length - 1);
            for (int bin = bins.Count == 0 ? first : Math.Max(first, bins[^1] + 1); bin <= last; bin++)
            {
                bins.Add(bin);
            }
        }

        return bins is null ? [] : [.. bins];
    }
}
