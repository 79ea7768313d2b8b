using StreamNet.Atmosphere;
using StreamNet.Contracts;
using StreamNet.Instruments.Lidar;

namespace StreamNet.Instruments.Monitoring;

/// <summary>Which bins of one profile go into each of the assimilation's layers: those of plain air, above any unknown overlap.</summary>
internal sealed class ProfileLayers
{
    private readonly AssimilationSettings settings;
    private readonly bool[] usable;

    /// <summary>For each layer, the first bin above it.</summary>
    private readonly int[] ends;

    private readonly double[] binsInLayer;

    public ProfileLayers(LidarProfile profile, AssimilationSettings settings)
    {
        ReadOnlySpan<float> heightM = profile.HeightM.View();
        ReadOnlySpan<TargetClass> classes = profile.TargetClass.View();
        int layers = settings.LayerEdgesM.Count - 1, bins = Math.Min(heightM.Length, classes.Length);
        double binM = heightM.Length > 1 ? heightM[1] - heightM[0] : 0;
        double lowestM = profile.Flags.Contains(LidarFlags.OverlapUnknown) ? settings.UnknownOverlapM : 0;
        (this.settings, usable, ends, binsInLayer) = (settings, new bool[bins], new int[layers], new double[layers]);
        for (int layer = 0, bin = 0; layer < layers; layer++)
        {
            (double bottomM, double topM) = (settings.LayerEdgesM[layer], settings.LayerEdgesM[layer + 1]);
            double fromM = Math.Max(bottomM, lowestM);
            for (; bin < bins && heightM[bin] < topM; bin++)
            {
                usable[bin] = heightM[bin] >= fromM && classes[bin] is TargetClass.Aerosol or TargetClass.AboveRetrieval;
            }

            (ends[layer], binsInLayer[layer]) = (bin, Math.Floor((topM - bottomM) / binM));
        }
    }

    /// <summary>The layers' values and then their errors; NaN where too few bins have a value.</summary>
    public float[] Means(ReadOnlySpan<float> values, ReadOnlySpan<float> errors)
    {
        float[] means = new float[2 * ends.Length];
        for (int layer = 0; layer < ends.Length; layer++)
        {
            (double value, double error) = ObservationMean.Of(values, errors, usable, layer == 0 ? 0 : ends[layer - 1], ends[layer])
                .OverLayer(binsInLayer[layer], settings.MinimumCoverage, settings.MinimumRelativeError);
            (means[layer], means[ends.Length + layer]) = ((float)value, (float)error);
        }

        return means;
    }
}
