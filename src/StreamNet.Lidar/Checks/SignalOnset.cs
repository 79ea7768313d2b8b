namespace StreamNet.Lidar.Checks;

/// <summary>Where a channel's signal begins, in metres from where the settings put the shot.</summary>
/// <param name="FirstLightM">Where it first stands out of the noise. Daylight moves that, but low cloud does not.</param>
/// <param name="EdgeM">Where it reaches a tenth of its first peak. Low cloud moves that, but daylight does not.</param>
internal sealed record SignalOnset(double FirstLightM, double EdgeM)
{
    private const double SearchedM = 1800, PeakWithinM = 150;
    private const float FirstLightSigmas = 10, SmallestPeakSigmas = 50, EdgeShare = 0.1f;
    private const int NoiseBins = 64;

    /// <summary>From a recorder's own sums.</summary>
    public static SignalOnset? Of(ReadOnlySpan<int> sums, int zeroBin, double binWidthM)
    {
        Span<float> tail = stackalloc float[Math.Min(NoiseBins, sums.Length / 2)];
        BinMath.Subtract(sums[^tail.Length..], 0, tail);
        float background = BinMath.Sum(tail) / tail.Length;
        BinMath.Subtract(tail, background, tail);
        float noise = Math.Max(1, MathF.Sqrt(BinMath.SumOfSquares(tail) / tail.Length));

        // The search begins before the shot, to find a signal that comes early.
        int from = Math.Clamp(zeroBin - (int)(SearchedM / binWidthM), 0, sums.Length);
        int to = Math.Clamp(zeroBin + (int)(SearchedM / binWidthM), from, sums.Length);
        int first = sums[from..to].IndexOfAnyInRange((int)Math.Min(background + (FirstLightSigmas * noise), 2e9), int.MaxValue);
        if (first < 0)
        {
            return null;
        }

        first += from;
        ReadOnlySpan<int> start = sums[first..Math.Min(sums.Length, first + 1 + (int)(PeakWithinM / binWidthM))];
        float peak = 0;
        foreach (int sum in start)
        {
            peak = Math.Max(peak, sum - background);
        }

        int edge = first + start.IndexOfAnyInRange((int)(background + (EdgeShare * peak)), int.MaxValue);
        return peak > SmallestPeakSigmas * noise ? new SignalOnset((first - zeroBin) * binWidthM, (edge - zeroBin) * binWidthM) : null;
    }

    /// <summary>From a signal on the height grid, to one of its bins.</summary>
    public static SignalOnset? Of(NoisyProfile signal)
    {
        for (int bin = 0; bin < Math.Min(signal.Length, HeightGrid.BinsBelow(SearchedM)); bin++)
        {
            if (signal.Value[bin] > FirstLightSigmas * signal.Sigma(bin))
            {
                double startM = bin * HeightGrid.StepM;
                return signal.Value[bin] > SmallestPeakSigmas * signal.Sigma(bin) ? new SignalOnset(startM, startM) : null;
            }
        }

        return null;
    }
}
