using StreamNet.Lidar.Calibration;

namespace StreamNet.Lidar.Classification;

/// <summary>Takes a <see cref="HangingLayer"/> out of the retrievals, where the colour ratio has had no chance to find rain.</summary>
internal static class SuspectedRain
{
    /// <summary>A solution at the aerosol's lidar ratio runs away in rain, and may end this far below the cloud.</summary>
    private const double CloudWithinM = 2500;

    /// <summary>Without an overlap, a retrieval starts above air that is darker than clean. So much of that counts as clear.</summary>
    private const int DarkBins = 5;

    public static SlotAnalysis Mask(SlotAnalysis analysis)
    {
        (LidarSystem lidar, SkyView sky, BandAnalysis band) = (analysis.Lidar, analysis.Sky, analysis.Bands[0]);
        if (lidar.Settings.AsPublished || band.Fernald is not { } solution || (sky.Clouds.Length > 0 && HasColourRatio(analysis)))
        {
            return analysis;
        }

        // Where only samples are wanted there are no particles yet, but a sample from within rain must go all the same.
        Span<float> backscatter = band.Particles is null ? stackalloc float[solution.End] : band.Particles.Backscatter.Value;
        if (band.Particles is null)
        {
            solution.Equation.Backscatter(solution.Boundary, Math.Min(solution.End, sky.Ceiling), backscatter);
        }

        int first = Math.Max(solution.Equation.First - (lidar.OverlapKnown ? 0 : DarkBins), HeightGrid.BinsBelow(lidar.FullOverlapM));
        int end = backscatter[..solution.End].LastIndexOfAnyExcept(float.NaN) + 1;
        bool underCloud = sky.Ceiling - end <= HeightGrid.BinsBelow(CloudWithinM);
        if (!underCloud && end >= solution.Equation.End)
        {
            return analysis;
        }

        int bottom = Math.Max(solution.Equation.First, HangingLayer.Bottom(backscatter, solution, first, end, lidar.Settings.Rain));
        if (bottom >= end || !(underCloud || HangingLayer.PutsOutTheBeam(band.Aerosol.Total, band.Molecular, solution, bottom)))
        {
            return analysis;
        }

        bottom = PrecipitationDetector.AboveDust(bottom, end, band.Aerosol, analysis.Slot.Air, lidar.Settings.Cloud);
        return Withdraw(analysis, bottom, end);
    }

    /// <summary>Erases every band's particles from a layer's bottom up, and the samples of a boundary there. Notes the layer.</summary>
    public static SlotAnalysis Withdraw(SlotAnalysis analysis, int bottom, int end)
    {
        foreach (BandAnalysis each in analysis.Bands)
        {
            each.Particles?.Erase(bottom..);
        }

        BandAnalysis[] bands = analysis.Bands[0].Fernald?.Boundary.To > bottom
            ? Array.ConvertAll(analysis.Bands, band => band with { Sample = null })
            : analysis.Bands;
        return bottom < end ? analysis with { Bands = bands, SuspectedRain = bottom..end } : analysis;
    }

    private static bool HasColourRatio(SlotAnalysis analysis) =>
        SkyClassification.ColourRatioConstant(analysis) is not null
        && RoughConstant.HasSignal(analysis.Bands[analysis.Lidar.Infrared].Aerosol.Total);
}
