using StreamNet.Lidar.Elastic;

namespace StreamNet.Lidar.LidarRatio;

/// <summary>What a run of a photometer's readings shows of their errors, whatever the lidar ratios are.</summary>
internal readonly record struct ReadingQuality()
{
    /// <summary>Readings that are further apart than this are not neighbours.</summary>
    private const double NeighbourHours = 1;

    /// <summary>The stated noise counts for so many pairs of readings at first, and the scatter is a mean over so many at most.</summary>
    private const int FirstPairs = 6, MostPairs = 50;

    /// <summary>A pair counts as at most so many standard deviations apart.</summary>
    private const double FurthestSigmas = 3;

    /// <summary>Within hours, aerosol alone may raise the optical depth at 1020 nm by this share of that at the band.</summary>
    private const double ColourMargin = 0.05;

    /// <summary>The lowest such share is forgotten at this rate, per hour.</summary>
    private const double ColourDrift = 0.03;

    /// <summary>The last reading's observation; null before the first.</summary>
    public RatioObservation? Last { get; private init; }

    /// <summary>The least stated. AERONET states one uncertainty for all air masses, so the highest sun tells that of F0.</summary>
    public double LnF0Uncertainty { get; private init; } = 1;

    /// <summary>What the noise and the mismatch of the columns are multiplied by: more than 1 in patchy air.</summary>
    public double Patchiness => Math.Max(1, Scatter);

    /// <summary>The thickest cloud that the last reading can hold. Cloud is grey, so it flattens the spectrum.</summary>
    public double MostCloud { get; private init; } = double.PositiveInfinity;

    private DateTime Time { get; init; }

    /// <summary>How far neighbouring observations differ, over what their noise says.</summary>
    private double Scatter { get; init; } = 1;

    private int Pairs { get; init; } = FirstPairs;

    /// <summary>The lowest recent share of the band's optical depth that was left at 1020 nm.</summary>
    private double Steepest { get; init; } = double.NaN;

    /// <param name="time">The reading's slot.</param>
    /// <param name="next">Its observation.</param>
    /// <param name="ratios">Roughly right ones, to allow for a change in the mixture.</param>
    public ReadingQuality After(DateTime time, RatioObservation next, TypeRatios ratios)
    {
        double Expected(RatioObservation each) => (each.Dust * ratios.DustSr) + (each.Spherical * ratios.SphericalSr);

        (double hours, double scatter, int pairs) = (Math.Abs((time - Time).TotalHours), Scatter, Pairs);
        if (Last is { } last && hours <= NeighbourHours && Expected(last) > 0 && Expected(next) > 0)
        {
            double apart = Math.Abs((next.Depth / Expected(next)) - (last.Depth / Expected(last)));
            double sigma = double.Hypot(next.Noise / Expected(next), last.Noise / Expected(last));
            (double sigmas, pairs) = (Math.Min(apart / sigma, FurthestSigmas * Patchiness), Math.Min(pairs + 1, MostPairs));
            scatter = Math.Sqrt(double.Lerp(scatter * scatter, sigmas * sigmas, 1.0 / pairs));
        }

        // Without a neighbour, or without a spectrum, nothing limits the cloud.
        double flatness = next.InfraredAod / next.Aod, clear = Steepest + (ColourDrift * hours), steepest = Math.Min(clear, flatness);
        return new ReadingQuality
        {
            Last = next,
            Time = time,
            LnF0Uncertainty = Math.Min(LnF0Uncertainty, next.LnF0Uncertainty),
            Scatter = scatter,
            Pairs = pairs,
            Steepest = double.IsNaN(steepest) ? flatness : steepest,
            MostCloud = steepest < 1 && hours <= NeighbourHours
                ? next.Aod * (flatness - steepest + ColourMargin) / (1 - steepest)
                : double.PositiveInfinity,
        };
    }
}
