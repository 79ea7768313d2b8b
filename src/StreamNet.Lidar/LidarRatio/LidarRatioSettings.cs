using System.ComponentModel.DataAnnotations;

namespace StreamNet.Lidar.LidarRatio;

/// <summary>How a photometer, or the lidar's own molecular signal, sets the lidar ratios. Optical depths are at 532 nm.</summary>
internal sealed record LidarRatioSettings : IValidatableObject
{
    /// <summary>A slot needs an observation within this. Those up to half as far again may count too.</summary>
    [Range(0.01, 30.0)]
    public double WindowDays { get; init; } = 5;

    /// <summary>How far the ratio of an unknown air mass may be from the assumed one: one standard deviation.</summary>
    [Range(1.0, 100.0)]
    public double SpreadSr { get; init; } = 20;

    /// <summary>The share by which a ratio wanders in a day, in steady air.</summary>
    [Range(0.0, 1.0)]
    public double DailyDrift { get; init; } = 0.06;

    /// <summary>The share by which the two instruments' columns differ, since they look in different directions.</summary>
    [Range(0.001, 1.0)]
    public double ColumnMismatch { get; init; } = 0.02;

    /// <summary>A thinner column sets no ratio.</summary>
    [Range(0.0, 5.0)]
    public double MinimumAod { get; init; } = 0.05;

    [Range(5.0, 150.0)]
    public double SmallestSr { get; init; } = 15;

    [Range(5.0, 150.0)]
    public double LargestSr { get; init; } = 120;

    /// <summary>A retrieval must start below this to stand for the column.</summary>
    [Range(0.0, 5000.0)]
    public double HighestBottomM { get; init; } = 1000;

    /// <summary>A retrieval must reach this to stand for the column.</summary>
    [Range(500.0, 20_000.0)]
    public double LowestTopM { get; init; } = 2500;

    /// <summary>What the stratosphere adds to the photometer's reading.</summary>
    [Range(0.0, 1.0)]
    public double AloftAod { get; init; } = 0.003;

    /// <summary>The particle extinction, per metre, between the end of a short retrieval and the reference height.</summary>
    [Range(0.0, 1e-4)]
    public double AloftExtinction { get; init; } = 2e-6;

    /// <summary>The uncertainty of the optical depth below the retrieval, as a share of it.</summary>
    [Range(0.0, 2.0)]
    public double NearRangeUncertainty { get; init; } = 0.25;

    /// <summary>A photometer whose optical depth at noon proves to be out by more than this is at fault.</summary>
    [Range(0.0, 1.0)]
    public double LargestOffsetAod { get; init; } = 0.025;

    IEnumerable<ValidationResult> IValidatableObject.Validate(ValidationContext validationContext) =>
        LargestSr > SmallestSr ? [] : [new("must exceed smallest_sr", [nameof(LargestSr)])];

    /// <summary>What an optical depth or extinction of these settings is multiplied by at another wavelength.</summary>
    public static double ScaleAt(int wavelengthNm) => 532.0 / wavelengthNm;
}
