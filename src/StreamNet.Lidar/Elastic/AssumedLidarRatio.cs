using StreamNet.Lidar.Signal;

namespace StreamNet.Lidar.Elastic;

/// <summary>Chooses the lidar ratio with which each wavelength of a slot is inverted.</summary>
internal static class AssumedLidarRatio
{
    /// <summary>Dust's backscatter falls less with wavelength than that of fine particles, by about this Ångström exponent.</summary>
    private const double ColourContrast = 1;

    /// <summary>The slot's own ratios, or else those of the settings.</summary>
    public static TypeRatios TypesOf(SlotAnalysis analysis, int band) =>
        analysis.Ratios?.Bands[band].Ratios
        ?? TypeRatios.Assumed(analysis.Lidar.Settings.Fernald, analysis.Bands[band].Band.WavelengthNm);

    /// <summary>The two types' ratios, mixed as the band's solution so far has them. Without one, all particles are spherical.</summary>
    public static LidarRatioProfile Of(SlotAnalysis analysis, int band) =>
        TypesOf(analysis, band) is var types && types.AreAlike()
            ? types.SphericalSr
            : new LidarRatioProfile(types, DustShare(analysis, band, analysis.Bands[band].Fernald));

    /// <summary>Whether the band's ratio depends on its own solution, which must then be found by iteration.</summary>
    public static bool DependsOnSolution(SlotAnalysis analysis, int band) =>
        analysis.Bands[band].Aerosol.Perpendicular is not null && !TypesOf(analysis, band).AreAlike();

    /// <summary>
    /// Dust's share of the backscatter in each bin, by the band's own depolarization or else the primary band's. Null without either.
    /// </summary>
    public static float[]? DustShare(SlotAnalysis analysis, int band, FernaldSolution? solution)
    {
        (BandAnalysis own, BandAnalysis primary) = (analysis.Bands[band], analysis.Bands[0]);
        if (own.Aerosol.Perpendicular is not null)
        {
            return solution is null ? null : FromDepolarization(own, solution, analysis.Lidar.Settings.Dust);
        }

        if (primary.Aerosol.Perpendicular is null || primary.Fernald is not { } visible)
        {
            return null;
        }

        float[] shares = visible.Equation.LidarRatio.DustShare?.AsSpan().ToArray()
            ?? FromDepolarization(primary, visible, analysis.Lidar.Settings.Dust);
        float favour = (float)Math.Pow((double)own.Band.WavelengthNm / primary.Band.WavelengthNm, ColourContrast);
        for (int i = 0; i < visible.End; i++)
        {
            shares[i] = favour * shares[i] / (1 + ((favour - 1) * shares[i]));
        }

        return shares;
    }

    private static float[] FromDepolarization(BandAnalysis band, FernaldSolution solution, DustSettings settings)
    {
        (ElasticSignal signal, float[] molecular, int first) = (band.Aerosol, band.Molecular.Backscatter, solution.Equation.First);
        (float[] total, float[] perpendicular, double perGain) = (signal.Total.Value, signal.Perpendicular!.Value, 1 / signal.Gain);
        ShapeContrast contrast = new(settings);
        float[] shares = new float[molecular.Length];
        for (int i = first; i < solution.End; i++)
        {
            double perSignal = solution.Equation.BackscatterPerSignal(solution.Boundary.Start, i);
            shares[i] = (float)contrast.DustShare(
                (total[i] * perSignal) - molecular[i], perpendicular[i] * perGain * perSignal, molecular[i]);
        }

        shares.AsSpan(0, first).Fill(shares[first]);
        return shares;
    }
}
