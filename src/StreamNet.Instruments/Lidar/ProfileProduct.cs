using StreamNet.Contracts;
using StreamNet.Engine.Recipes;
using StreamNet.Instruments.Lidar.Checks;
using StreamNet.Instruments.Lidar.LidarRatio;
using StreamNet.Lidar;
using StreamNet.Lidar.Calibration;
using StreamNet.Lidar.Classification;
using StreamNet.Lidar.Elastic;
using StreamNet.Lidar.Signal;

namespace StreamNet.Instruments.Lidar;

/// <summary>
/// Makes the <c>lidar-profile</c> of an analysed slot, with what follows from its particles: dust, dust mass and mixing height.
/// </summary>
internal static class ProfileProduct
{
    /// <summary>What is computed only to be copied into a product. The next band on the thread overwrites it.</summary>
    [ThreadStatic]
    private static Scratch? scratch;

    public static void Publish(Step step, SlotAnalysis analysis)
    {
        if (step.WantsAllProducts)
        {
            step.Publish(Describe(step, analysis));
        }
    }

    public static LidarProfile Describe(Step step, SlotAnalysis analysis)
    {
        (LidarSlot slot, LidarSystem lidar, LidarPose pose) = (analysis.Slot, analysis.Lidar, analysis.Slot.Sums.Pose);
        LidarProfile profile = ProfilePool.Rent();
        (profile.Time, profile.Provenance) = (slot.Time.ToStamp(), new Provenance());
        (profile.Files, profile.CloudFraction, profile.ZenithDeg) = ((uint)slot.Sums.Files, slot.CloudShare, pose.ZenithDeg);
        if (pose.Moving)
        {
            (profile.Latitude, profile.Longitude) = (pose.Latitude, pose.Longitude);
        }

        Scratch spare = scratch = scratch?.Missing.Length == lidar.Bins ? scratch : new Scratch(lidar.Bins);
        spare.HeightsM.CopyTo(ProfileField.Resize(profile.HeightM, lidar.Bins));
        foreach (CloudBins cloud in analysis.Sky.Clouds)
        {
            profile.Clouds.Add(new CloudLayer { BaseM = HeightGrid.HeightOf(cloud.Base), TopM = (cloud.Top + 1) * HeightGrid.StepM });
        }

        if (MixingTracking.Follow(step, analysis, DescribeBand(profile, analysis, 0, spare)) is { } mixing)
        {
            (profile.MixingHeightM, profile.MixingHeightMUncertainty) = mixing;
        }

        for (int band = 1; band < analysis.Bands.Length; band++)
        {
            DescribeBand(profile, analysis, band, spare);
        }

        TargetClasses.Assign(ProfileField.Resize(profile.TargetClass, lidar.Bins), analysis);
        Flag(profile, analysis);
        RatioProducts.Annotate(profile, analysis);
        FaultyProfile.Mark(profile, analysis);
        FileHousekeeping.Describe(profile, slot.Sums);
        return profile;
    }

    /// <summary>Fills one wavelength's fields, and gives its spherical extinction if it has one.</summary>
    private static NoisyProfile? DescribeBand(LidarProfile profile, SlotAnalysis analysis, int index, Scratch spare)
    {
        (LidarSystem lidar, BandAnalysis band) = (analysis.Lidar, analysis.Bands[index]);
        (int wavelengthNm, int lowest) = (band.Band.WavelengthNm, lidar.LowestBin);
        ProfileFields fields = ProfileFields.Of(profile, wavelengthNm);

        // The signals are shown with the clouds that are reported, and without those that are not.
        ElasticSignal shown = analysis.Sky.Clouds.Length > 0 ? band.All : band.Aerosol;
        if (analysis.Constants.Of(lidar, index) is { } constant)
        {
            fields.AttenuatedBackscatter.Set(shown.Total, lowest, 1 / constant.Value, constant.WholeUncertainty() / constant.Value);
            Name(profile, CalibrationProducts.SystemConstant, wavelengthNm, constant.Value,
                analysis.Constants.StatusOf(constant, lidar.Settings.Calibration));
        }
        else
        {
            fields.AttenuatedBackscatter.Set(spare.Missing);
        }

        ParticleProfile particles = band.Particles ?? new ParticleProfile(spare.Missing, spare.Missing, spare.Missing);
        fields.Backscatter.Set(particles.Backscatter);
        fields.Extinction.Set(particles.Extinction);
        fields.LidarRatio.Set(particles.LidarRatio);
        if (shown.VolumeDepolarization(spare.Depolarization) is not { } depolarization)
        {
            return null;
        }

        (NoisyProfile particleDepolarization, NoisyProfile dust, NoisyProfile spherical) =
            SlotDust.Split(analysis, band, particles, ReferenceEquals(shown, band.Aerosol) ? depolarization : null, spare.Split);
        fields.VolumeDepolarization.Set(depolarization, lowest);
        fields.ParticleDepolarization.Set(particleDepolarization);
        fields.DustExtinction?.Set(dust);
        fields.SphericalExtinction?.Set(spherical);
        Name(profile, "depolarization_gain", wavelengthNm, band.Band.Gain, ConstantStatus.Configured);
        if (!profile.HasDustMassUgM3 && fields.DustExtinction is not null && DustSplit.Mass(dust, lidar.Settings.Dust) is { } mass)
        {
            (profile.DustMassUgM3, profile.DustMassUgM3Uncertainty) = mass;
        }

        if (profile.DustConcentrationUgM3.Count == 0 && fields.DustExtinction is not null)
        {
            RatioProducts.AddMass(profile, analysis, wavelengthNm, dust, spherical);
        }

        return spherical;
    }

    private static void Name(LidarProfile profile, string name, int wavelengthNm, double value, ConstantStatus status) =>
        profile.Provenance.Constants.Add(new Constant { Name = name, WavelengthNm = wavelengthNm, Value = value, Status = status });

    private static void Flag(LidarProfile profile, SlotAnalysis analysis)
    {
        (SkyView sky, LidarSystem lidar, BandAnalysis primary) = (analysis.Sky, analysis.Lidar, analysis.Bands[0]);
        BoundarySource? source = primary.Fernald?.Source;
        bool calibrated = analysis.Constants.Of(lidar, 0) is { Grade: not SampleGrade.Nominal };
        bool saturated = false;
        foreach (BandAnalysis band in analysis.Bands)
        {
            // Nearly every lidar saturates in its first few bins, which is no fault.
            saturated |= band.Aerosol.Total.IsSaturated(
                Math.Max(lidar.LowestBin, TargetClasses.NearRangeBins), Math.Min(sky.Ceiling, lidar.Bins));
        }

        profile.FlagIf(sky.Clouds.Length > 0, LidarFlags.Cloud);
        profile.FlagIf(sky.Obstruction == Obstruction.Rain || sky.RainUnderCloud, LidarFlags.Rain);
        profile.FlagIf(analysis.SuspectedRain is not null, LidarFlags.SuspectedRain);
        profile.FlagIf(sky.Obstruction == Obstruction.Fog, LidarFlags.Fog);
        profile.FlagIf(!ReferenceEquals(analysis.Slot.Aerosol, analysis.Slot.All), LidarFlags.CloudScreened);
        profile.FlagIf(saturated, LidarFlags.Saturated);
        profile.FlagIf(primary.Particles is null && sky.Ceiling == int.MaxValue && !saturated, LidarFlags.LowSignal);
        profile.FlagIf(!calibrated, LidarFlags.Uncalibrated);
        profile.FlagIf(
            profile.Provenance.Constants.Any(constant => constant.Status == ConstantStatus.Provisional),
            LidarFlags.ProvisionalCalibration);
        profile.FlagIf(source == BoundarySource.Lowered, LidarFlags.LoweredReference);
        profile.FlagIf(source == BoundarySource.Retried, LidarFlags.AerosolAtReference);
        profile.FlagIf(source == BoundarySource.SystemConstant, LidarFlags.TiedToConstant);
        profile.FlagIf(lidar.Settings.AsPublished, LidarFlags.AsPublished);
        profile.FlagIf(!lidar.OverlapKnown, LidarFlags.OverlapUnknown);
        profile.Flags.AddRange(analysis.Slot.Sums.Flags);
        profile.Flags.AddRange(analysis.Flags);
    }

    private sealed class Scratch(int bins)
    {
        public float[] HeightsM { get; } = HeightGrid.HeightsOf(bins);

        public NoisyProfile Missing { get; } = NoisyProfile.Missing(bins);

        public NoisyProfile Depolarization { get; } = NoisyProfile.Zero(bins);

        public DustProfile Split { get; } = DustProfile.Zero(bins);
    }
}
