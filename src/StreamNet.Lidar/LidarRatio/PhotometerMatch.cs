using StreamNet.Atmosphere;
using StreamNet.Lidar.Calibration;
using StreamNet.Lidar.Elastic;
using static System.FormattableString;

namespace StreamNet.Lidar.LidarRatio;

/// <summary>Scales a slot's lidar ratios until its optical depth is the photometer's, and gives what that says of them.</summary>
internal static class PhotometerMatch
{
    private const int MostTrials = 12;

    /// <summary>The longest wavelength that every photometer has.</summary>
    private const double InfraredNm = 1020;

    /// <summary>The relative change of the depth for a relative change of the ratios is taken as at least this.</summary>
    private const double WeakestResponse = 0.05;

    /// <summary>Once the ratios are within this share of the match, the response gives the rest.</summary>
    private const double NearEnough = 0.08;

    /// <summary>Half of a type that has this share of the column is counted with the other.</summary>
    private const double TraceShare = 0.06;

    /// <summary>A boundary is taken to be out by at most so many standard deviations.</summary>
    private const double MostBoundarySigmas = 2.5;

    /// <summary>The share of the air's backscatter that particles may add to a reference that looks clean.</summary>
    private const double ReferenceBias = 0.01;

    /// <summary>For a reading that states no uncertainty.</summary>
    private const double UsualAodUncertainty = 0.02;

    /// <summary>One observation for each band.</summary>
    /// <param name="analysis">A cloud-free slot, inverted.</param>
    /// <param name="reading">The photometer's.</param>
    public static RatioObservation[] Observe(SlotAnalysis analysis, CloudFreeAod reading)
    {
        RatioObservation[] all = [.. Enumerable.Range(0, analysis.Bands.Length).Select(band => Observe(analysis, band, reading))];

        // Cloud adds the same at every wavelength, so it shows first at the longest, if the lidar is well calibrated there.
        LidarSystem lidar = analysis.Lidar;
        return analysis.Constants.Ratio(lidar) is { Grade: SampleGrade.Good }
            && all[lidar.Infrared] is { IsUnbelievable: true, Depth: > 0 } excess
            ? Array.ConvertAll(all, each => each == excess ? each : RatioObservation.Refused(each.WavelengthNm, excess.Refusal!, true))
            : all;
    }

    private static RatioObservation Observe(SlotAnalysis analysis, int band, CloudFreeAod reading)
    {
        (LidarSystem lidar, int nm) = (analysis.Lidar, analysis.Bands[band].Band.WavelengthNm);
        LidarRatioSettings settings = lidar.Settings.LidarRatio;
        double aod = AodSpectrum.At(reading.WavelengthNm, reading.Aod, nm), scale = LidarRatioSettings.ScaleAt(nm);
        if (!double.IsFinite(aod))
        {
            return RatioObservation.Refused(nm, Invariant($"the photometer has no channel near {nm} nm"));
        }

        FernaldSolution? solution = analysis.Bands[band].Fernald;
        int bottom = solution is null ? 0 : LidarColumn.Bottom(solution, lidar);
        if (solution is null || solution.End <= bottom || HeightGrid.HeightOf(bottom) > settings.HighestBottomM
            || solution.End * HeightGrid.StepM < settings.LowestTopM)
        {
            return RatioObservation.Refused(
                nm, Invariant($"the retrieval at {nm} nm does not span {settings.HighestBottomM}-{settings.LowestTopM} m"));
        }

        double unseenM = Math.Max(0, lidar.Settings.Fernald.ReferenceHeightM - (solution.End * HeightGrid.StepM));
        double beyondEnd = scale * settings.AloftExtinction * unseenM, target = aod - beyondEnd - (scale * settings.AloftAod);
        float[]? shares = solution.Equation.LidarRatio.DustShare ?? AssumedLidarRatio.DustShare(analysis, band, solution);
        LidarColumn own = LidarColumn.Of(analysis.Bands[band], solution, bottom, shares);
        bool thin = aod < scale * settings.MinimumAod || target <= 0;
        Match? match = target > 0 && own.IsSolved ? Find(analysis, band, own, bottom, shares, target) : null;
        if (thin && (match is not null || own.Depth < 2 * scale * settings.MinimumAod))
        {
            return RatioObservation.Refused(nm, Invariant($"the optical depth at {nm} nm, {aod:0.000}, is too small to set a ratio"));
        }

        if (match is null)
        {
            string reason = Invariant($"no lidar ratio of {settings.SmallestSr}-{settings.LargestSr} sr gives the photometer's optical ")
                + Invariant($"depth at {nm} nm, {aod:0.000}, where the lidar has {own.Depth:0.000}; check ")
                + (target > own.Depth ? "the photometer for thin cloud, dirt or a wrong F0" : "the photometer's F0")
                + ", and the lidar's overlap and calibration";
            return RatioObservation.Refused(nm, reason, unbelievable: true) with { Depth = target - own.Depth };
        }

        return Describe(analysis, band, match, beyondEnd, reading) with
        {
            Aod = aod,
            InfraredAod = AodSpectrum.At(reading.WavelengthNm, reading.Aod, InfraredNm),
        };
    }

    private static RatioObservation Describe(SlotAnalysis analysis, int band, Match match, double beyondEnd, CloudFreeAod reading)
    {
        (LidarSystem lidar, int nm) = (analysis.Lidar, analysis.Bands[band].Band.WavelengthNm);
        (LidarColumn column, double depth, double dust, double spherical, double response) = match;
        (double ownError, double lastingError) = BoundaryErrors(analysis, band);
        double noise = double.Hypot(column.PerBoundary * ownError, OtherNoise(column, lidar));
        double airMass = reading.AirMass >= 1 ? reading.AirMass : 1;
        double aodUncertainty = AodSpectrum.At(reading.WavelengthNm, reading.AodUncertainty, nm);
        return new RatioObservation(nm, depth, dust, spherical, noise / response)
        {
            Magnification = 1 / response,
            AirMass = airMass,
            IsOnPrimaryConstant = band == lidar.Infrared,
            Constant = TiedConstant.Of(analysis, band),
            LnF0Uncertainty = airMass * (aodUncertainty > 0 ? aodUncertainty : UsualAodUncertainty),
            Unseen = double.Hypot(lidar.Settings.LidarRatio.NearRangeUncertainty * column.Below, beyondEnd) / (response * column.Depth),
            ByBoundary = column.PerBoundary * lastingError / (response * column.Depth),
        };
    }

    /// <summary>The relative errors of a band's boundary: the slot's own, and the one that it shares with its neighbours.</summary>
    private static (double Own, double Lasting) BoundaryErrors(SlotAnalysis analysis, int band)
    {
        // A ceilometer's constant has a lasting error. That of 1064 nm rests on the primary band's solutions, and wavers with them as well.
        // One that stands in for clean air came from the ratios themselves.
        Boundary boundary = analysis.Bands[band].Fernald!.Boundary;
        double stated = boundary.Sigma / boundary.Start;
        return boundary.To > boundary.From ? (stated, ReferenceBias)
            : analysis.Lidar.IsCeilometer ? (0, stated)
            : band == analysis.Lidar.Infrared ? (stated, stated)
            : (Math.Max(stated, ReferenceAir.PlainChange), ReferenceBias);
    }

    private static double OtherNoise(LidarColumn column, LidarSystem lidar) =>
        double.Hypot(column.Noise, lidar.Settings.LidarRatio.ColumnMismatch * column.Depth);

    /// <summary>
    /// By day the boundary's noise is the largest error, and it spoils the backscatter of each type along with the depth. Weights with
    /// that error in them would draw the ratios apart. So they are taken from the likeliest boundary, given the photometer's depth.
    /// </summary>
    private static Match? Find(SlotAnalysis analysis, int band, LidarColumn own, int bottom, float[]? shares, double target)
    {
        (double sigma, FernaldSolution solution) = (BoundaryErrors(analysis, band).Own, analysis.Bands[band].Fernald!);
        (double byBoundary, double other) = (own.PerBoundary * sigma, OtherNoise(own, analysis.Lidar));
        double sigmas = (own.Depth - target) * byBoundary / ((byBoundary * byBoundary) + (other * other));
        double factor = 1 + (sigma * Math.Clamp(sigmas, -MostBoundarySigmas, MostBoundarySigmas));
        FernaldSolution Shifted(FernaldSolution found) =>
            found with { Boundary = found.Boundary with { Start = factor * found.Boundary.Start } };

        LidarColumn likely = own;
        if (sigma > 0)
        {
            float[]? likelyShares = analysis.Bands[band].Aerosol.Perpendicular is null
                ? shares
                : AssumedLidarRatio.DustShare(analysis, band, Shifted(solution));
            likely = LidarColumn.Of(analysis.Bands[band], Shifted(solution), bottom, likelyShares);
            (likely, shares, factor) = likely.IsSolved ? (likely, likelyShares, factor) : (own, shares, 1);
        }

        TypeRatios types = AssumedLidarRatio.TypesOf(analysis, band);
        LidarColumn Times(double times) =>
            LidarColumn.Of(analysis.Bands[band], Shifted(solution.With(new LidarRatioProfile(types.Times(times), shares))), bottom, shares);

        // The observation itself is of the boundary as it was measured.
        return Search(likely, types, Times, target, analysis.Lidar.Settings.LidarRatio) is { } match
            ? match with { Depth = target * Math.Pow(likely.Depth / own.Depth, 1 / match.Response) }
            : null;
    }

    /// <summary>By Newton's method on the logarithms, which seldom needs a second solution. Null where no believable ratio fits.</summary>
    private static Match? Search(
        LidarColumn column, TypeRatios types, Func<double, LidarColumn> withRatiosTimes, double target, LidarRatioSettings settings)
    {
        double ownSr = column.Depth / column.Backscatter;
        if (ownSr is not (> 0 and < double.PositiveInfinity))
        {
            return null;
        }

        (double lowest, double highest) = (Math.Log(settings.SmallestSr / ownSr), Math.Log(settings.LargestSr / ownSr));
        (double lnFactor, double reach) = (0, 1);
        for (int trial = 0; trial < MostTrials; trial++)
        {
            (double dust, double spherical) = (column.PerDustSr, column.PerSphericalSr);
            double Gain() => Math.Exp(lnFactor) * ((dust * types.DustSr) + (spherical * types.SphericalSr));
            double response = Math.Max(WeakestResponse, Gain() / column.Depth), change = Math.Log(target / column.Depth) / response;
            double next = Math.Clamp(lnFactor + (reach * change), lowest, highest);
            if (Math.Abs(change) < NearEnough && next > lowest && next < highest)
            {
                // The two types share the depth as each bears on it; or, where neither does, as their backscatter.
                (dust, spherical) = response > WeakestResponse
                    ? (dust, spherical)
                    : (column.DustBackscatter, column.Backscatter - column.DustBackscatter);
                (dust, spherical) = WithoutTraces(dust, spherical);
                double scale = target / (Gain() * Math.Exp(change));

                // What an error of the photometer counts for is taken at the expected ratios. At the matched ones it would go up and down
                // with the noise, which would then pass for an offset.
                double noise = Math.Clamp(lnFactor + change, -NearEnough, NearEnough);
                return new Match(column, target, scale * dust, scale * spherical, response * Math.Exp(noise));
            }

            if (next == lnFactor)
            {
                return null;
            }

            LidarColumn tried = withRatiosTimes(Math.Exp(next));
            (lnFactor, column, reach) = tried.IsSolved ? (next, tried, 1) : (lnFactor, column, reach / 2);
        }

        return null;
    }

    /// <summary>A trace of one type is mostly noise of the depolarization. Days of that would still seem to tell its ratio.</summary>
    private static (double Dust, double Spherical) WithoutTraces(double dust, double spherical)
    {
        double lesser = Math.Min(dust, spherical), traces = lesser / (TraceShare * (dust + spherical));
        double moved = (dust < spherical ? lesser : -lesser) / (1 + (traces * traces));
        return (dust - moved, spherical + moved);
    }

    /// <param name="Column">Of a solution that has nearly the photometer's depth.</param>
    /// <param name="Depth">That depth.</param>
    /// <param name="Dust">See <see cref="RatioObservation.Dust"/>.</param>
    /// <param name="Spherical">The same for spherical particles.</param>
    /// <param name="Response">The relative change of the depth for a relative change of the ratios.</param>
    private sealed record Match(LidarColumn Column, double Depth, double Dust, double Spherical, double Response);
}
