using StreamNet.Atmosphere;

namespace StreamNet.Lidar.LidarRatio;

/// <summary>Particle volume over extinction at 532 nm, in micrometres. NaN for a type that was scarce. It is stored.</summary>
internal sealed record VolumeFactors(DateTime Time, double DustUm, double FineUm) : ITimedReading
{
    /// <summary>The modes are split at the least volume between these radii, as AERONET splits them.</summary>
    private const double SmallestSplitUm = 0.43, LargestSplitUm = 1;

    /// <summary>The mean cross-section of AERONET's spheroids over that of spheres with their volume.</summary>
    private const double SpheroidArea = 1.12;

    /// <summary>A mode gives a factor only if it has this share of the optical depth.</summary>
    private const double SmallestShare = 0.3;

    /// <summary>Coarse particles are dust if at most this share of them is spherical. Otherwise they may be sea salt.</summary>
    private const double MostSpheres = 0.5;

    /// <summary>The factors of one sky inversion.</summary>
    /// <param name="time">Its time.</param>
    /// <param name="radiusUm">Rising, and evenly spaced in the logarithm.</param>
    /// <param name="volume">dV/dlnr, in µm³/µm².</param>
    /// <param name="aod">The optical depth at 532 nm.</param>
    /// <param name="sphericalFraction">The share of the volume that is spheres.</param>
    public static VolumeFactors Of(DateTime time, IList<double> radiusUm, IList<double> volume, double aod, double sphericalFraction)
    {
        int split = Enumerable.Range(0, radiusUm.Count).Where(i => radiusUm[i] is >= SmallestSplitUm and <= LargestSplitUm)
            .DefaultIfEmpty(0).MinBy(i => volume[i]);
        (double step, double area) = (Math.Log(radiusUm[1] / radiusUm[0]), double.Lerp(SpheroidArea, 1, sphericalFraction));
        (double fine, double coarse, double coarseAod) = (0, 0, 0);
        for (int i = 0; i < radiusUm.Count; i++)
        {
            // Particles much larger than the wavelength take out twice their cross-section, and a little more at the edge.
            double efficiency = 2 * area * (1 + Math.Pow(2 * Math.PI * radiusUm[i] / 0.532, -2.0 / 3));
            double here = volume[i] * step, inCoarse = here * (i > split ? 1 : i == split ? 0.5 : 0);
            (fine, coarse, coarseAod) =
                (fine + here - inCoarse, coarse + inCoarse, coarseAod + (inCoarse * 0.75 * efficiency / radiusUm[i]));
        }

        return new VolumeFactors(
            time,
            coarseAod >= SmallestShare * aod && sphericalFraction <= MostSpheres ? coarse / coarseAod : double.NaN,
            aod - coarseAod >= SmallestShare * aod ? fine / (aod - coarseAod) : double.NaN);
    }

    /// <summary>The median of each factor; null without any scan.</summary>
    public static VolumeFactors? Median(IReadOnlyList<VolumeFactors> scans)
    {
        static double Middle(IEnumerable<double> values) =>
            values.Where(double.IsFinite).ToArray() is { Length: > 0 } known ? QuickMedian.Of(known) : double.NaN;

        return scans.Count == 0 ? null
            : new VolumeFactors(scans[^1].Time, Middle(scans.Select(scan => scan.DustUm)), Middle(scans.Select(scan => scan.FineUm)));
    }
}
