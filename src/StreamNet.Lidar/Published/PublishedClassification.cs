using StreamNet.Lidar.Calibration;
using StreamNet.Lidar.Classification;

namespace StreamNet.Lidar.Published;

/// <summary>Cloud, rain and fog by steps 1 and 2 of Shimizu and others (2010, section 2.2), and by nothing else.</summary>
internal static class PublishedClassification
{
    public static SkyView Of(SlotAnalysis analysis)
    {
        (LidarSystem lidar, NoisyProfile visible) = (analysis.Lidar, analysis.Bands[0].All.Total);
        if (AtSurface(visible, lidar.Settings.Rain) is not Obstruction.None and var obstruction)
        {
            return new SkyView([], obstruction, 0, false);
        }

        // The paper always has the constants of the analysis before. A new station starts from a rough one.
        int index = Math.Max(0, lidar.Infrared);
        BandAnalysis band = analysis.Bands[index];
        double? constant =
            analysis.Constants.Of(lidar, index)?.Value ?? RoughConstant.Of(band.All.Total, band.Molecular, lidar.FullOverlapM);
        if (constant is null || Clouds(band.All.Total.Value, constant.Value, lidar.Settings.Cloud) is not [var lowest, ..] clouds)
        {
            return SkyView.Clear;
        }

        int rain = lowest.Base;
        double limit = lidar.Settings.Rain.ColourRatio * (SkyClassification.ColourRatioConstant(analysis) ?? double.NaN);
        while (rain > lidar.LowestBin && band.All.Total.Value[rain - 1] > limit * visible.Value[rain - 1])
        {
            rain--;
        }

        return new SkyView(clouds, Obstruction.None, rain, rain < lowest.Base);
    }

    /// <summary>A steep rise is a base, the top is where the signal is back at that level, and the peak between must be bright.</summary>
    public static CloudBins[] Clouds(ReadOnlySpan<float> signal, double constant, CloudThresholds limits)
    {
        List<CloudBins> clouds = [];
        for (int bottom = HeightGrid.BinsBelow(limits.LowestBaseM); bottom < signal.Length; bottom++)
        {
            if (!(signal[bottom] - signal[bottom - 1] > limits.MinimumGradient * HeightGrid.StepM * constant))
            {
                continue;
            }

            (int top, float peak) = (bottom, signal[bottom]);
            while (top + 1 < signal.Length && signal[top + 1] > signal[bottom - 1])
            {
                peak = Math.Max(peak, signal[++top]);
            }

            if (peak > limits.MinimumPeak * constant)
            {
                clouds.Add(new CloudBins(bottom, top));
                bottom = top;
            }
        }

        return [.. clouds];
    }

    /// <summary>The paper has one test for strong rain and fog. They are told apart as in the usual method.</summary>
    private static Obstruction AtSurface(NoisyProfile signal, RainThresholds rain)
    {
        // The first bin holds the electrical spike of the shot.
        float surface = BinMath.Max(signal.Value.AsSpan(1..HeightGrid.BinsBelow(rain.SurfaceTopM)));
        bool FallsBy(double heightM) => surface > rain.SurfaceRatio * signal.Value[HeightGrid.BinsBelow(heightM)];
        return !FallsBy(rain.UpperHeightM) ? Obstruction.None : FallsBy(rain.FogHeightM) ? Obstruction.Fog : Obstruction.Rain;
    }
}
