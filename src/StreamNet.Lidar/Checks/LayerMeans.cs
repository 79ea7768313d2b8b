namespace StreamNet.Lidar.Checks;

/// <summary>
/// A channel's range-corrected signal in a dozen layers, which deepen with height as the signal fades. NaN where it is saturated or was
/// not recorded.
/// </summary>
internal sealed record LayerMeans(float[] Value, float[] Sigma)
{
    public const int Count = 12;

    /// <summary>The lowest layer may hold the electrical ringing of the shot, so it serves only to tell fog from no return.</summary>
    public const int First = 1;

    public const int From1Km = 5, From2Km = 7, From3Km = 8, From4Km = 9, From6Km = 10;

    /// <summary>No statement about "every height" rests on fewer layers.</summary>
    public const int Fewest = 3;

    private const double SmallestSignalToNoise = 10;

    /// <summary>A layer that outshines both its neighbours by this factor holds cloud.</summary>
    private const double CloudContrast = 3;

    /// <summary>Two profiles have one shape if they agree to this share, and to a quarter of the step between them.</summary>
    private const double ShapeTolerance = 0.06, ShapeTolerancePerStep = 0.25;

    public static LayerMeans Unknown { get; } = new([.. Enumerable.Repeat(float.NaN, Count)], new float[Count]);

    private static ReadOnlySpan<int> EdgesM => [60, 120, 240, 420, 660, 990, 1500, 2100, 3000, 4500, 6000, 8400, 12_000];

    public static (int From, int To) BinsOf(int layer) =>
        (EdgesM[layer] / (int)HeightGrid.StepM, EdgesM[layer + 1] / (int)HeightGrid.StepM);

    public static double HeightOf(int layer) => (EdgesM[layer] + EdgesM[layer + 1]) / 2.0;

    public static LayerMeans Of(NoisyProfile signal)
    {
        LayerMeans means = new(new float[Count], new float[Count]);
        for (int layer = 0; layer < Count; layer++)
        {
            (int from, int to) = BinsOf(layer);
            if (to > signal.Length || signal.IsSaturated(from, to))
            {
                means.Value[layer] = means.Sigma[layer] = float.NaN;
                continue;
            }

            (double noise, double rangeSquared) = (signal.SigmaOfMean(from, to), HeightOf(layer) * HeightOf(layer));
            means.Value[layer] = (float)signal.Mean(from, to);
            means.Sigma[layer] = (float)Math.Sqrt((noise * noise) + (signal.OffsetVariance * rangeSquared * rangeSquared));
        }

        return means;
    }

    public bool IsMeasured(int layer) => Value[layer] > SmallestSignalToNoise * Sigma[layer];

    /// <summary>Whether any layer from this one up, and below an end, is well measured.</summary>
    public bool Reaches(int layer, int end = Count) => layer < end && (IsMeasured(layer) || Reaches(layer + 1, end));

    /// <summary>The first layer that holds cloud, or <see cref="Count"/>.</summary>
    public int CloudLayer()
    {
        for (int layer = First + 1; layer < Count - 1; layer++)
        {
            if (IsMeasured(layer) && Value[layer] > CloudContrast * Math.Max(Value[layer - 1], Value[layer + 1]))
            {
                return layer;
            }
        }

        return Count;
    }

    public LayerMeans Plus(LayerMeans other, double weight)
    {
        LayerMeans sum = new(new float[Count], new float[Count]);
        for (int layer = 0; layer < Count; layer++)
        {
            (double own, double added) = (Sigma[layer], weight * other.Sigma[layer]);
            sum.Value[layer] = (float)(Value[layer] + (weight * other.Value[layer]));
            sum.Sigma[layer] = (float)Math.Sqrt((own * own) + (added * added));
        }

        return sum;
    }

    /// <summary>This signal over another in one layer, with its noise.</summary>
    public (double Value, double Sigma) Over(LayerMeans other, int layer)
    {
        double ratio = (double)Value[layer] / other.Value[layer];
        double noise = ratio * other.Sigma[layer];
        return (ratio, Math.Sqrt(((double)Sigma[layer] * Sigma[layer]) + (noise * noise)) / Math.Abs(other.Value[layer]));
    }

    /// <summary>
    /// The one factor that turns an earlier profile into this one in every layer of a range. Air changes a profile's shape and an
    /// instrument only its scale, so this is NaN where the air has changed.
    /// </summary>
    public double ScaleFrom(LayerMeans before, int end, int first = First)
    {
        Span<double> ratios = stackalloc double[Count];
        int count = 0;
        for (int layer = first; layer < end; layer++)
        {
            if (before.IsMeasured(layer) && IsMeasured(layer))
            {
                ratios[count++] = Value[layer] / before.Value[layer];
            }
        }

        if (count < Fewest)
        {
            return double.NaN;
        }

        ratios[..count].Sort();
        double scale = ratios[count / 2];
        double tolerance = ShapeTolerance + (ShapeTolerancePerStep * Math.Min(1, Math.Abs(Math.Log(scale))));
        for (int layer = first; layer < end; layer++)
        {
            double expected = scale * before.Value[layer];
            if (Math.Abs(Value[layer] - expected) > (tolerance * Math.Abs(expected)) + (3 * (Sigma[layer] + (scale * before.Sigma[layer]))))
            {
                return double.NaN;
            }
        }

        return scale;
    }
}
