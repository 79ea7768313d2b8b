using StreamNet.Lidar.Calibration;
using StreamNet.Lidar.Ceilometer;
using StreamNet.Lidar.LidarRatio;
using StreamNet.Lidar.Published;
using StreamNet.Lidar.Signal;

namespace StreamNet.Lidar.Elastic;

/// <summary>Solves the lidar equation at each wavelength, and takes the slot's samples of the constants.</summary>
internal static class SlotInversion
{
    /// <summary>Gives each band its solution and its sample.</summary>
    /// <param name="analysis">A classified slot.</param>
    /// <param name="withParticles">False where only the samples are wanted, which is quicker.</param>
    public static SlotAnalysis Invert(SlotAnalysis analysis, bool withParticles = true)
    {
        (LidarSystem lidar, FernaldSettings settings) = (analysis.Lidar, analysis.Lidar.Settings.Fernald);
        if (lidar.Settings.AsPublished)
        {
            return PublishedInversion.Invert(analysis, withParticles);
        }

        // Each band is solved with what has been found for those before it.
        BandAnalysis[] bands = [.. analysis.Bands];
        analysis = analysis with { Bands = bands };
        for (int i = 0; i < bands.Length; i++)
        {
            for (int rounds = MixingRounds(analysis, i); rounds > 0; rounds--)
            {
                bands[i] = bands[i] with
                {
                    Fernald = bands[i].Fernald is { Source: not BoundarySource.SystemConstant } guess
                        ? guess.With(AssumedLidarRatio.Of(analysis, i))
                        : SolveBand(analysis, i).Solution,
                };
            }

            (FernaldSolution? solution, ConstantSample? sample) = SolveBand(analysis, i);
            ParticleProfile? particles = withParticles
                ? solution?.Equation.Solve(
                    solution.Boundary, settings.LidarRatioUncertaintySr, Math.Min(solution.End, analysis.Sky.Ceiling))
                : null;
            particles?.Erase(..LidarColumn.FirstPublished(analysis, i, solution!));
            bands[i] = bands[i] with
            {
                Fernald = solution,
                Sample = sample is null ? null : sample with { Hardware = lidar.Hardware },
                Particles = particles,
            };
        }

        return analysis;
    }

    /// <summary>
    /// The mixture of dust and spheres sets the lidar ratio, and is itself found from the solution. Beside a solution from clean air
    /// it hardly changes, while one from the constant needs a second round. A solution with nearly the same ratios has the mixture already.
    /// </summary>
    private static int MixingRounds(SlotAnalysis analysis, int band) =>
        !AssumedLidarRatio.DependsOnSolution(analysis, band) ? 0
        : analysis.Bands[band].Fernald?.Equation.LidarRatio.Types?.IsNear(AssumedLidarRatio.TypesOf(analysis, band)) == true ? 0
        : analysis.Bands[band].Fernald is { Source: not BoundarySource.SystemConstant } ? 1
        : 2;

    private static (FernaldSolution? Solution, ConstantSample? Sample) SolveBand(SlotAnalysis analysis, int band) =>
        analysis.Lidar.IsCeilometer ? (ForwardInversion.Solve(analysis, band), null)
        : band == analysis.Lidar.Infrared ? SolveInfrared(analysis, analysis.Bands[band], analysis.Bands[0])
        : Solve(analysis, band);

    private static (FernaldSolution?, ConstantSample?) Solve(SlotAnalysis analysis, int index)
    {
        (LidarSystem lidar, BandAnalysis band) = (analysis.Lidar, analysis.Bands[index]);
        AirColour? colour = index == 0 && analysis.Constants.Ratio(lidar) is { } ratio
            ? new AirColour(analysis.Bands[lidar.Infrared].Aerosol.Total, analysis.Bands[lidar.Infrared].Molecular, ratio)
            : null;
        FernaldSolution? solution = FernaldInversion.Solve(
            new ElasticProfile(band.Aerosol, band.Molecular, AssumedLidarRatio.Of(analysis, index))
            {
                First = lidar.LowestBin,
                Ceiling = analysis.SignalCeiling,
                OverlapKnown = lidar.OverlapKnown,
                Colour = colour,

                // A fitted ratio would make up for particles at the reference, so they matter more. A counter has no undershoot.
                TrustsDarkAir = analysis.Ratios is not null && band.Band.Main.Any(channel => analysis.Slot.All[channel].Counting),
            },
            analysis.Constants.Of(lidar, index),
            lidar.Settings.Fernald);
        double unseen = UnseenLayer.Uncertainty(solution?.Equation.First ?? 0, band.Molecular, lidar.Settings.Calibration);
        return (solution, solution?.Sample is { } sample ? sample with { Unseen = unseen } : null);
    }

    private static (FernaldSolution?, ConstantSample?) SolveInfrared(SlotAnalysis analysis, BandAnalysis band, BandAnalysis primary)
    {
        MethodSettings settings = analysis.Lidar.Settings;
        NoisyProfile signal = band.Aerosol.Total;
        LidarRatioProfile lidarRatio = AssumedLidarRatio.Of(analysis, analysis.Lidar.Infrared);
        if (primary.Fernald is not { } visible
            || LidarEquation.Over(signal, band.Molecular, lidarRatio, visible.Equation.First, visible.End) is not { } equation
            || !RoughConstant.HasSignal(signal))
        {
            return default;
        }

        ConstantSample? sample = SampleRatio(analysis, band, primary, equation, visible);
        if (analysis.Constants.Ratio(analysis.Lidar) is not { } ratio)
        {
            return (null, sample);
        }

        // The slot's own constant, so that both wavelengths follow a change in the laser at once.
        double constant = settings.SystemConstant.TryGetValue(ElasticBand.InfraredNm, out double given)
            ? given
            : ratio.Value * visible.SystemConstant;
        double uncertainty = constant * double.Hypot(ratio.Uncertainty / ratio.Value, visible.Boundary.Sigma / visible.Boundary.Start);
        return (FernaldInversion.SolveCalibrated(equation, signal, constant, uncertainty, settings.Fernald), sample);
    }

    private static ConstantSample? SampleRatio(
        SlotAnalysis analysis, BandAnalysis band, BandAnalysis primary, LidarEquation equation, FernaldSolution visible)
    {
        (LidarSystem lidar, MethodSettings settings) = (analysis.Lidar, analysis.Lidar.Settings);
        ConstantSample? FromAerosol() => InfraredCalibration.FromAerosol(
            band.Aerosol.Total, band.Molecular, equation, primary.Aerosol, primary.Molecular, visible, settings.Calibration, settings.Dust);
        ConstantSample? FromCloud() => analysis.Sky.Clouds is [var cloud, ..]
            ? InfraredCalibration.FromCloud(
                cloud, analysis.Sky.Ceiling, band.All.Total, primary.All.Total, equation, visible, settings.Calibration,
                settings.Cloud.DensePeak)
            : null;

        // The ratio rests on the primary band's transmission, and is no better than what that came from.
        bool tied = visible.Source == BoundarySource.SystemConstant;
        ConstantEstimate? known = analysis.Constants.Of(lidar, 0);
        SampleGrade? basis = !tied ? visible.Sample?.Grade
            : analysis.Constants.IsStale(known!, settings.Calibration) ? SampleGrade.Assumed
            : known!.Grade;

        // Without a ratio, rain under the cloud would go unseen. Aerosol magnifies any error of the constant that it was tied to.
        ConstantSample? sample = analysis.Constants.Ratio(lidar) is null ? FromAerosol() ?? FromCloud()
            : FromCloud() ?? (tied || analysis.Sky.RainUnderCloud ? null : FromAerosol());
        return sample?.Grade < basis ? sample with { Grade = basis.Value } : sample;
    }
}
