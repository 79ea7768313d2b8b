namespace StreamNet.Lidar.Elastic;

/// <summary>The lidar ratios of dust and of spherical particles at one wavelength, in steradians, with their errors.</summary>
/// <param name="DustSr">Dust's.</param>
/// <param name="SphericalSr">That of spherical particles, and of all particles where no channel tells the two apart.</param>
/// <param name="DustVariance">In square steradians.</param>
/// <param name="SphericalVariance">The same.</param>
/// <param name="Covariance">Negative where only a mixture of the two has been seen.</param>
internal sealed record TypeRatios(double DustSr, double SphericalSr, double DustVariance, double SphericalVariance, double Covariance)
{
    /// <summary>What the settings assume. One ratio for both types has one error for both.</summary>
    public static TypeRatios Assumed(FernaldSettings settings, int wavelengthNm)
    {
        double? Given(IReadOnlyDictionary<int, double>? map) => map is not null && map.TryGetValue(wavelengthNm, out double sr) ? sr : null;

        double both = Given(settings.LidarRatioSrByWavelength) ?? settings.LidarRatioSr;
        double dust = Given(settings.DustLidarRatioSrByWavelength) ?? settings.DustLidarRatioSr ?? both;
        double spherical = Given(settings.SphericalLidarRatioSrByWavelength) ?? settings.SphericalLidarRatioSr ?? both;
        double variance = settings.LidarRatioUncertaintySr * settings.LidarRatioUncertaintySr;
        return new TypeRatios(dust, spherical, variance, variance, dust == spherical ? variance : 0);
    }

    /// <summary>Whether the two types have one ratio and one error, so that their mixture does not matter.</summary>
    public bool AreAlike() => DustSr == SphericalSr && Covariance == DustVariance && Covariance == SphericalVariance;

    /// <summary>Whether both ratios are within 2% of another set's.</summary>
    public bool IsNear(TypeRatios other) =>
        Math.Abs((DustSr / other.DustSr) - 1) < 0.02 && Math.Abs((SphericalSr / other.SphericalSr) - 1) < 0.02;

    /// <summary>The ratio of a mixture in which dust gives this share of the backscatter.</summary>
    public double Mixed(double dustShare) => SphericalSr + (dustShare * (DustSr - SphericalSr));

    /// <summary>The variance of <see cref="Mixed"/>.</summary>
    public double VarianceOfMixed(double dustShare) =>
        (dustShare * dustShare * DustVariance) + (2 * dustShare * (1 - dustShare) * Covariance)
        + ((1 - dustShare) * (1 - dustShare) * SphericalVariance);

    public TypeRatios Times(double factor) => this with { DustSr = factor * DustSr, SphericalSr = factor * SphericalSr };
}
