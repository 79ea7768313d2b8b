using StreamNet.Atmosphere;
using StreamNet.Lidar.Classification;
using StreamNet.Lidar.Raman;
using StreamNet.Lidar.Signal;

namespace StreamNet.Lidar.Calibration;

/// <summary>Where the computed signal comes from, with which the measured one is compared.</summary>
internal enum OverlapMethod
{
    MixedLayer,
    Raman,
    Rayleigh,
}

/// <summary>Takes a lidar's overlap from a retrieved slot, and compares it with what the settings promise.</summary>
internal static class OverlapSampling
{
    /// <summary>The fit starts this many times higher than the overlap should be complete, so that it can show if that is not so.</summary>
    private const double Headroom = 1.25;

    /// <summary>The best method that a lidar's channels allow.</summary>
    public static OverlapMethod MethodOf(LidarSystem lidar) =>
        MolecularFor(lidar, OverlapMethod.Rayleigh) is not null ? OverlapMethod.Rayleigh
        : MolecularFor(lidar, OverlapMethod.Raman) is not null ? OverlapMethod.Raman
        : OverlapMethod.MixedLayer;

    /// <summary>The band that a method uses; null where the lidar has no channel for it.</summary>
    public static int? BandFor(LidarSystem lidar, OverlapMethod method) =>
        method == OverlapMethod.MixedLayer ? 0 : MolecularFor(lidar, method)?.Band;

    /// <summary>
    /// The main telescope's whole overlap, as one slot shows it, on the height grid; null where the slot does not suit the method.
    /// </summary>
    public static NoisyProfile? Sample(SlotAnalysis analysis, OverlapMethod method)
    {
        (LidarSystem lidar, OverlapSettings settings) = (analysis.Lidar, analysis.Lidar.Settings.OverlapEstimate);
        if (BandFor(lidar, method) is not { } index)
        {
            return null;
        }

        BandAnalysis band = analysis.Bands[index];
        int complete = HeightGrid.BinsBelow(Math.Max(settings.CompleteFromM, Headroom * (lidar.Settings.FullOverlapM ?? 0)));
        NoisyProfile? left = method == OverlapMethod.MixedLayer ? FromMixedLayer(analysis, band, complete)
            : band.FromMolecules is { } result ? OverlapEstimate.FromMolecularSignal(result.Optics, Secant(analysis), complete, settings)
            : null;
        if (left is null)
        {
            return null;
        }

        // The signal was already corrected by the table in the settings, or by a near-range telescope. That is put back.
        int[] channels = ChannelsOf(lidar, method);
        float[] table = Configured(analysis, channels[0], left.Length);
        int[] main = Array.FindAll(channels, channel => lidar.Channels[channel].Telescope == Telescope.Main);
        (float[] Alone, float[] Merged)? signals = main.Length == channels.Length
            ? null
            : (lidar.Combine(analysis.Slot.Aerosol, main).Value, lidar.Combine(analysis.Slot.Aerosol, channels).Value);
        for (int i = 0; i < left.Length; i++)
        {
            float applied = table[i] * (signals is var (alone, merged) && i < Math.Min(complete, alone.Length) ? alone[i] / merged[i] : 1);
            (left.Value[i], left.Variance[i]) = (left.Value[i] * applied, left.Variance[i] * applied * applied);
        }

        return left;
    }

    /// <summary>Whether a measured overlap strays from the table of the settings, or else from 1 above their full overlap.</summary>
    public static bool IsMisaligned(SlotAnalysis analysis, OverlapMethod method, NoisyProfile overlap)
    {
        LidarSystem lidar = analysis.Lidar;
        int channel = ChannelsOf(lidar, method)[0];
        float[] expected = Configured(analysis, channel, overlap.Length);
        int from = lidar.Channels[channel].OverlapTable.Count > 0
            ? lidar.LowestBin
            : HeightGrid.BinsBelow(lidar.Settings.FullOverlapM ?? 0);
        double tolerance = lidar.Settings.OverlapEstimate.Misalignment;
        bool Strays(int bin) => expected[bin] > OverlapEstimate.Useful
            && Math.Abs(overlap.Value[bin] - expected[bin]) > Math.Max(tolerance * expected[bin], 4 * overlap.Sigma(bin));

        return lidar.OverlapKnown && Enumerable.Range(0, overlap.Length).Skip(from).Any(Strays);
    }

    /// <summary>Metres along the beam for each metre of height.</summary>
    public static double Secant(SlotAnalysis analysis) => analysis.Slot.Air.PathStepM / HeightGrid.StepM;

    private static MolecularBand? MolecularFor(LidarSystem lidar, OverlapMethod method) =>
        lidar.Molecular.LastOrDefault(band => (band.Source == MolecularSource.Raman) == (method == OverlapMethod.Raman));

    private static int[] ChannelsOf(LidarSystem lidar, OverlapMethod method) =>
        method == OverlapMethod.MixedLayer ? lidar.Bands[0].Main : MolecularFor(lidar, method)!.Channels;

    private static NoisyProfile? FromMixedLayer(SlotAnalysis analysis, BandAnalysis band, int complete)
    {
        (MethodSettings settings, LidarPose pose) = (analysis.Lidar.Settings, analysis.Slot.Sums.Pose);
        double elevationDeg = 90 - SunPosition.At(analysis.Slot.Time, pose.Latitude, pose.Longitude).ZenithDeg;
        if (elevationDeg < settings.OverlapEstimate.MinimumSunElevationDeg
            || analysis.Sky.Ceiling <= HeightGrid.BinsBelow(settings.Fernald.ReferenceHeightM))
        {
            return null;
        }

        return LayerTops.Of(analysis, sphericalExtinction: null).MaxBy(top => top.Chance) is { Doubtful: false } mixing
            ? OverlapEstimate.FromMixedLayer(band.Aerosol, band.Molecular, complete, mixing.HeightM, settings.OverlapEstimate)
            : null;
    }

    /// <summary>The overlap by which a channel is corrected; 1 without a table.</summary>
    private static float[] Configured(SlotAnalysis analysis, int channel, int bins)
    {
        double rangeStepM = analysis.Slot.Air.PathStepM;
        BeamGeometry beam = new(rangeStepM, analysis.Slot.Sums.Pose.ZenithDeg, bins, analysis.Lidar.Channels[channel].OverlapTable);
        return [.. beam.MeanWeight.Select((weight, i) => (float)(Math.Pow((i + 0.5) * rangeStepM, 2) / weight))];
    }
}
