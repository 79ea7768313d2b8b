using StreamNet.Contracts;
using StreamNet.Engine.Recipes;
using StreamNet.Lidar;
using StreamNet.Lidar.LidarRatio;

namespace StreamNet.Instruments.Lidar.LidarRatio;

/// <summary>Publishes the lidar ratios in force, and says in a profile where its ratios and its mass concentrations came from.</summary>
internal static class RatioProducts
{
    public const string Column = "lidar_ratio", OfDust = "lidar_ratio_dust", OfSpheres = "lidar_ratio_spherical";
    public const string ConstrainedFlag = "lidar-ratio-constrained", RefusedFlag = "lidar-ratio-refused";

    /// <summary>With fewer observations, a change of air cannot be told from a cloud.</summary>
    private const int FewestSamples = 3;

    /// <summary>Every slot gives the same products, so that a revision replaces them all.</summary>
    /// <param name="step">The step.</param>
    /// <param name="analysis">The slot.</param>
    /// <param name="own">What its own reading gave.</param>
    public static void Publish(Step step, SlotAnalysis analysis, RatioObservation[] own)
    {
        if (analysis.Ratios is not { } ratios)
        {
            return;
        }

        string reason = Array.Exists(ratios.Bands, band => band.Fault is not null) || Array.Exists(own, each => each.Refusal is not null)
            ? string.Join(
                "; ", ratios.Bands.Select(band => band.Fault).Concat(own.Select(each => each.Refusal)).OfType<string>().Distinct())
            : "";
        step.Publish(Describe(step, analysis, Column, reason, dustShare: null));
        if (analysis.Lidar.Bands.Any(band => band.Perpendicular.Length > 0))
        {
            step.Publish(Describe(step, analysis, OfDust, reason, dustShare: 1));
            step.Publish(Describe(step, analysis, OfSpheres, reason, dustShare: 0));
        }
    }

    /// <summary>Gives each wavelength of a profile the source of its ratio, and the optical depth that the comparison is to use.</summary>
    public static void Annotate(LidarProfile profile, SlotAnalysis analysis)
    {
        bool constrained = false;
        foreach ((int index, BandAnalysis band) in analysis.Bands.Index())
        {
            bool isOwn = band.FromMolecules is not null;
            bool onPrimary = index == analysis.Lidar.Infrared && analysis.Bands[0].FromMolecules?.Infrared is not null;
            LidarRatioSource source = band.Particles is null ? LidarRatioSource.Unspecified
                : isOwn ? LidarRatioSource.Measured
                : !onPrimary && analysis.Ratios?.Bands[index].Samples > 0 ? LidarRatioSource.Constrained
                : LidarRatioSource.Assumed;
            constrained |= source == LidarRatioSource.Constrained;
            Set(profile, band.Band.WavelengthNm, source, isOwn || onPrimary ? null : analysis.Ratios?.IndependentAod?[index]);
        }

        profile.FlagIf(constrained, ConstrainedFlag);
        profile.FlagIf(analysis.Ratios?.Bands.Any(band => band.Fault is not null) == true, RefusedFlag);
    }

    /// <summary>Turns one wavelength's dust and spherical extinction into mass concentrations.</summary>
    public static void AddMass(LidarProfile profile, SlotAnalysis analysis, int wavelengthNm, NoisyProfile dust, NoisyProfile spherical)
    {
        void Add(ProfileField field, NoisyProfile extinction, MassConversion conversion, string name)
        {
            field.Set(extinction, 0, conversion.Scale, conversion.Uncertainty);
            ConstantStatus status = conversion.IsMeasured ? ConstantStatus.Measured : ConstantStatus.Configured;
            profile.Provenance.Constants.Add(new Constant { Name = name, Value = conversion.VolumeUm, Status = status });
        }

        (VolumeFactors? site, MassSettings settings) = (analysis.Ratios?.Volumes, analysis.Lidar.Settings.Mass);
        Add(new(profile.DustConcentrationUgM3, profile.DustConcentrationUgM3Uncertainty), dust,
            MassConversion.OfDust(site, settings), "dust_volume_um");
        Add(new(profile.FineConcentrationUgM3, profile.FineConcentrationUgM3Uncertainty), spherical,
            MassConversion.OfFine(site, wavelengthNm, settings), "fine_volume_um");
    }

    private static Calibration Describe(Step step, SlotAnalysis analysis, string name, string reason, double? dustShare)
    {
        RatioEstimate[] bands = analysis.Ratios!.Bands;
        int samples = bands.Max(band => band.Samples);
        bool refused = samples == 0 && reason.Length > 0;
        Calibration product = new()
        {
            Time = analysis.Slot.Time.ToStamp(),
            Name = name,
            Method = samples == 0 && !refused ? "network file"
                : refused || bands.Any(band => band.FromPhotometer) ? $"optical depth of {step.Instrument.Constraint?.Id}"
                : "the lidar's own molecular signal",
            Samples = (uint)samples,
            Status = refused ? ConstantStatus.Unspecified
                : samples == 0 ? ConstantStatus.Configured
                : samples < FewestSamples ? ConstantStatus.Provisional
                : ConstantStatus.Measured,
            Reason = reason.Length > 0 ? reason
                : samples == 0 ? "no cloud-free slot within the window has had a reading of the photometer"
                : samples < FewestSamples ? "too few slots have been sampled so far"
                : "",
        };
        product.FlagIf(refused, CommonFlags.Refused);
        foreach (int band in analysis.Lidar.BandsByWavelength)
        {
            RatioEstimate estimate = bands[band];
            double share = dustShare ?? estimate.DustShare;
            double value = estimate.Samples == 0 && (refused || samples > 0) ? double.NaN : estimate.Ratios.Mixed(share);
            product.WavelengthNm.Add(analysis.Lidar.Bands[band].WavelengthNm);
            product.Value.Add(value);
            product.ValueUncertainty.Add(Math.Sqrt(estimate.Ratios.VarianceOfMixed(share) + Math.Pow(estimate.ByBoundary * value, 2)));
        }

        return product;
    }

    private static void Set(LidarProfile profile, int wavelengthNm, LidarRatioSource source, double? independentAod)
    {
        (Action<LidarRatioSource> SetSource, Action<double> SetAod) fields = wavelengthNm switch
        {
            355 => (value => profile.LidarRatioSource355 = value, value => profile.IndependentAod355 = value),
            532 => (value => profile.LidarRatioSource532 = value, value => profile.IndependentAod532 = value),
            910 => (value => profile.LidarRatioSource910 = value, value => profile.IndependentAod910 = value),
            _ => (value => profile.LidarRatioSource1064 = value, value => profile.IndependentAod1064 = value),
        };
        fields.SetSource(source);
        if (independentAod is { } aod)
        {
            fields.SetAod(aod);
        }
    }
}
