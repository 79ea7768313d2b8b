namespace StreamNet.Lidar.Signal;

/// <summary>
/// The end of a record still holds some light from the air there, which is taken off with the background.
/// At 6 km that loses 0.5% of the signal of a 24 km record, and 5% of that of a 15 km one.
/// </summary>
internal static class BackgroundLight
{
    private const double ScaleHeightM = 6400;
    private const int WindowBins = 40;

    /// <summary>A window nearer to the end of the record than this share has lost too much of its own signal to tell.</summary>
    private const double HighestShare = 0.7;

    private static ReadOnlySpan<double> WindowsFromM => [4500, 6500, 8500, 10_500];

    /// <summary>
    /// Puts that light back. It is scaled from the darkest of a few high layers, since particles can only brighten one.
    /// Under opaque cloud that layer has no signal, and nothing is put back.
    /// </summary>
    public static ChannelSignal Restore(ChannelSignal signal, MolecularProfile air)
    {
        NoisyProfile profile = signal.Profile;
        int top = Math.Min(HeightGrid.BinsBelow(signal.BackgroundHeightM), profile.Length - 1);
        double atEnd = air.Backscatter[top] * air.TwoWayTransmission[top]
            * Math.Exp((HeightGrid.HeightOf(top) - signal.BackgroundHeightM) / ScaleHeightM)
            / (signal.BackgroundHeightM * signal.BackgroundHeightM);
        double darkest = double.PositiveInfinity;
        foreach (double fromM in WindowsFromM)
        {
            (int from, int to) = (HeightGrid.BinsBelow(fromM), HeightGrid.BinsBelow(fromM) + WindowBins);
            if (to <= profile.Length && HeightGrid.HeightOf(to) < HighestShare * signal.BackgroundHeightM)
            {
                double clean = BinMath.Dot(air.Backscatter.AsSpan(from..to), air.TwoWayTransmission.AsSpan(from..to)) / WindowBins;
                double lost = atEnd * air.Air.HeightSquaredM2[(from + to) / 2];
                darkest = Math.Min(darkest, (profile.Mean(from, to) + profile.SigmaOfMean(from, to)) / (clean - lost));
            }
        }

        if (!(darkest > 0 && double.IsFinite(darkest)))
        {
            return signal;
        }

        float[] restored = new float[profile.Length];
        BinMath.MultiplyAdd(air.Air.HeightSquaredM2, (float)(darkest * atEnd), profile.Value, restored);
        return signal with { Profile = profile with { Value = restored } };
    }
}
