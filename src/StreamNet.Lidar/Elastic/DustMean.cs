using System.ComponentModel.DataAnnotations;

namespace StreamNet.Lidar.Elastic;

/// <summary>The periods of <see cref="DustMean"/>.</summary>
internal sealed record DustMeanSettings
{
    /// <summary>The time zone whose days are averaged: 9 for Japan's.</summary>
    [Range(-12, 14)]
    public int DayOffsetHours { get; init; }

    /// <summary>A mean of a smaller share of its period's slots is flagged.</summary>
    [Range(0.0, 1.0)]
    public double MinimumCoverage { get; init; } = 0.75;
}

/// <summary>One slot's dust mass, in µg/m³. It is stored.</summary>
internal sealed record DustSample(double Mass, double Uncertainty);

/// <summary>The dust mass of an hour, for the public, or of a day, for epidemiology (Shimizu and others 2010, section 3).</summary>
internal static class DustMean
{
    /// <param name="samples">At least one.</param>
    /// <param name="coverage">The share of the period that they cover.</param>
    public static DustSample Of(ReadOnlySpan<DustSample> samples, double coverage)
    {
        double mass = 0, uncertainty = 0, squares = 0;
        foreach (DustSample sample in samples)
        {
            mass += sample.Mass;
            uncertainty += sample.Uncertainty;
        }

        // The slots share the lidar ratio and the calibration, so their errors do not average out.
        (double mean, double shared) = (mass / samples.Length, uncertainty / samples.Length);
        foreach (DustSample sample in samples)
        {
            squares += (sample.Mass - mean) * (sample.Mass - mean);
        }

        // Rain and cloud come in spells, so the gaps count as one unknown value, as far from the mean as a slot is.
        double scatter = Math.Sqrt(squares / samples.Length);
        return new DustSample(mean, double.Hypot(shared, (1 - coverage) * scatter));
    }
}
