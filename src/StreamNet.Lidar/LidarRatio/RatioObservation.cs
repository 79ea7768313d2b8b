namespace StreamNet.Lidar.LidarRatio;

/// <summary>
/// What one column or layer says of the lidar ratios: its optical depth is dust's ratio times dust's integrated backscatter, plus the
/// same for spherical particles. It is stored.
/// </summary>
/// <param name="WavelengthNm">The band's.</param>
/// <param name="Depth">The optical depth.</param>
/// <param name="Dust">Dust's integrated backscatter, per steradian; beside a photometer, weighted by its effect on the depth.</param>
/// <param name="Spherical">That of spherical particles.</param>
/// <param name="Noise">The error of the depth that is this observation's alone.</param>
internal sealed record RatioObservation(int WavelengthNm, double Depth, double Dust, double Spherical, double Noise)
{
    /// <summary>What an error of a photometer's reading counts for, since thick aerosol magnifies it; 0 for a molecular signal.</summary>
    public double Magnification { get; init; }

    /// <summary>The photometer's own optical depth at the band.</summary>
    public double Aod { get; init; }

    /// <summary>The same at 1020 nm.</summary>
    public double InfraredAod { get; init; }

    /// <summary>The sun's.</summary>
    public double AirMass { get; init; } = 1;

    /// <summary>The photometer's own account of the uncertainty of its ln F0.</summary>
    public double LnF0Uncertainty { get; init; }

    /// <summary>The relative error of the ratio from air that the lidar does not see. Neighbouring observations share it.</summary>
    public double Unseen { get; init; }

    /// <summary>
    /// The relative error of the ratio from a lasting error of the reference or the system constant. The ratio makes up for that error,
    /// so the extinction is spared it.
    /// </summary>
    public double ByBoundary { get; init; }

    /// <summary>Whether it is of 1064 nm beside a shorter wavelength, on whose solution it rests.</summary>
    public bool IsOnPrimaryConstant { get; init; }

    public TiedConstant Constant { get; init; }

    /// <summary>Why it sets no ratio; null if it does.</summary>
    public string? Refusal { get; init; }

    /// <summary>Whether the refusal speaks of a fault in one of the instruments.</summary>
    public bool IsUnbelievable { get; init; }

    public static RatioObservation Refused(int wavelengthNm, string reason, bool unbelievable = false) =>
        new(wavelengthNm, 0, 0, 0, 0) { Refusal = reason, IsUnbelievable = unbelievable };

    public bool IsPhotometers() => Magnification > 0;

    public double DustShare() => Math.Clamp(Dust / (Dust + Spherical), 0, 1);
}

/// <summary>
/// The estimated constant of a band that is always solved from one; otherwise zero. A photometer then tells only the lidar ratio over that
/// constant, so what is known of the ratio goes up and down with each new estimate. It is stored.
/// </summary>
/// <param name="Value">A ceilometer's system constant, or that of 1064 nm over the primary band's.</param>
/// <param name="Hardware">A constant that changes with the hardware changes the signal too, and not the ratio.</param>
internal readonly record struct TiedConstant(double Value, ulong Hardware)
{
    public static TiedConstant Of(SlotAnalysis analysis, int band)
    {
        LidarSystem lidar = analysis.Lidar;
        double? value = lidar.Settings.SystemConstant.ContainsKey(lidar.Bands[band].WavelengthNm) ? null
            : lidar.IsCeilometer ? analysis.Constants.Of(lidar, band)?.Value
            : band == lidar.Infrared ? analysis.Constants.Ratio(lidar)?.Value
            : null;
        return value is null ? default : new TiedConstant(value.Value, lidar.Hardware);
    }
}
