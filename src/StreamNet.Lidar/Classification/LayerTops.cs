using StreamNet.Atmosphere;
using StreamNet.Lidar.Signal;

namespace StreamNet.Lidar.Classification;

/// <summary>A fall in particle backscatter, which may be the top of the mixing layer. It is stored.</summary>
/// <param name="HeightM">Where the fall is steepest.</param>
/// <param name="HalfDepthM">Half the depth over which it is nearly as steep.</param>
/// <param name="Chance">That mixing from the ground ends here, and not at a lower top.</param>
/// <param name="Doubtful">It may be the instrument's doing, or lie lower than the lidar sees. It competes, but is never reported.</param>
internal sealed record LayerTop(double HeightM, double HalfDepthM, double Chance, bool Doubtful);

/// <summary>Finds the falls in a profile's particle backscatter: the local maxima of its Haar wavelet transform.</summary>
internal static class LayerTops
{
    private const double SmallestSignalToNoise = 4;

    private const double NearlyGreatest = 0.8;

    /// <summary>Without an overlap table, a misaligned telescope can make a hump of its own below this height.</summary>
    private const double HumpM = 600;

    /// <summary>A fall by more than this share is more than such a hump.</summary>
    private const double HumpFall = 0.5;

    /// <summary>A profile that starts higher than this may have missed the lowest fall.</summary>
    private const double HighestStartM = 1000;

    /// <summary>A fall among the spherical particles is measured against at least this share of all particles.</summary>
    private const float FewestSpheres = 0.5f;

    /// <summary>With the sun lower than this, the ground drives little convection, and a shallow layer is to be expected.</summary>
    private const double ConvectionZenithDeg = 60;

    private static readonly TimeSpan ConvectionLasts = TimeSpan.FromHours(2);

    /// <summary>The tops in a slot's primary wavelength, lowest first.</summary>
    /// <param name="analysis">The slot.</param>
    /// <param name="sphericalExtinction">Dust on the mixing layer hides its top in the total backscatter, but not in this.</param>
    public static LayerTop[] Of(SlotAnalysis analysis, NoisyProfile? sphericalExtinction)
    {
        (LidarSystem lidar, BandAnalysis band, LidarPose pose) = (analysis.Lidar, analysis.Bands[0], analysis.Slot.Sums.Pose);
        if (band.Particles is not { } particles)
        {
            return [];
        }

        MixingSettings settings = lidar.Settings.Mixing;
        int half = HeightGrid.BinsBelow(settings.LayerM);
        float[] all = analysis.Sky.AerosolOnly(particles.Backscatter).Value;
        int first = all.AsSpan().IndexOfAnyExcept(float.NaN);
        int end = Math.Min(all.Length - half, HeightGrid.BinsBelow(settings.HighestM));
        if (first < 0 || first + half >= end || HeightGrid.HeightOf(first) > HighestStartM)
        {
            return [];
        }

        // At the lower edge of each bin: the mean of the layer below less that of the layer above, as a share of the first.
        Span<float> fall = stackalloc float[end + 1];
        Span<float> share = stackalloc float[end + 1];
        float[] layers = LayerSums(all, half, end);
        float[] sphereLayers = LayerSums(SphericalBackscatter(particles, sphericalExtinction, end + half), half, end);
        fall.Fill(float.NaN);
        for (int edge = first + half; edge < end; edge++)
        {
            (float below, float above) = (layers[edge - half], layers[edge]);
            (float spheresBelow, float spheresAbove) = (sphereLayers[edge - half], sphereLayers[edge]);
            bool bySpheres = spheresBelow - spheresAbove > below - above;
            fall[edge] = (bySpheres ? spheresBelow - spheresAbove : below - above) / half;
            share[edge] = fall[edge] * half / (bySpheres ? Math.Max(spheresBelow, FewestSpheres * below) : below);
        }

        List<LayerTop> tops = [];
        double unclaimed = 1;
        for (int edge = first + half; edge < end && unclaimed > 0; edge++)
        {
            // A fall that is still steepening where the profile ends has its top out of view.
            if (!(fall[edge] > settings.MinimumBackscatterFall && share[edge] > settings.MinimumFall / 2) || float.IsNaN(fall[edge + 1])
                || !IsGreatestWithin(fall, edge, half) || fall[edge] < SmallestSignalToNoise * Noise(band, all, edge, half))
            {
                continue;
            }

            bool mayBeHump = lidar.FullOverlapM > 0 && edge * HeightGrid.StepM < HumpM && share[edge] < HumpFall;
            if (mayBeHump && IsConvective(analysis.Slot.Time, pose))
            {
                continue;
            }

            // From no chance at half the least fall to certainty at one and a half times it.
            double chance = unclaimed * Math.Min(1, (share[edge] / settings.MinimumFall) - 0.5);
            tops.Add(new LayerTop(edge * HeightGrid.StepM, HalfDepthM(fall, edge), chance, mayBeHump || float.IsNaN(fall[edge - 1])));
            unclaimed -= chance;
        }

        return [.. tops];
    }

    private static float[] SphericalBackscatter(ParticleProfile particles, NoisyProfile? sphericalExtinction, int bins)
    {
        float[] backscatter = new float[bins];
        if (sphericalExtinction is null)
        {
            backscatter.AsSpan().Fill(float.NaN);
        }
        else
        {
            BinMath.Divide(sphericalExtinction.Value.AsSpan(0, bins), particles.LidarRatio.Value, backscatter);
        }

        return backscatter;
    }

    /// <summary>For each of the first bins, the sum over the layer that starts there.</summary>
    private static float[] LayerSums(float[] profile, int depth, int bins)
    {
        float[] sums = new float[bins];
        for (int bin = 0; bin < depth; bin++)
        {
            BinMath.Add(sums, profile.AsSpan(bin), sums);
        }

        return sums;
    }

    private static bool IsConvective(DateTime time, LidarPose pose) =>
        SunPosition.At(time, pose.Latitude, pose.Longitude).ZenithDeg < ConvectionZenithDeg
        || SunPosition.At(time - ConvectionLasts, pose.Latitude, pose.Longitude).ZenithDeg < ConvectionZenithDeg;

    private static bool IsGreatestWithin(ReadOnlySpan<float> fall, int edge, int reach)
    {
        for (int other = Math.Max(0, edge - reach); other <= Math.Min(fall.Length - 1, edge + reach); other++)
        {
            if (other < edge ? fall[other] >= fall[edge] : fall[other] > fall[edge])
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Of a fall. It comes from the signal, since errors of calibration make no fall.</summary>
    private static double Noise(BandAnalysis band, float[] particles, int edge, int half) =>
        2 * band.Aerosol.Total.SigmaOfMean(edge - half, edge + half) / Math.Abs(band.Aerosol.Total.Mean(edge - half, edge))
        * (particles[edge - 1] + band.Molecular.Backscatter[edge]);

    private static double HalfDepthM(ReadOnlySpan<float> fall, int edge)
    {
        (int below, int above) = (edge, edge);
        while (fall[below] > NearlyGreatest * fall[edge])
        {
            below--;
        }

        while (fall[above] > NearlyGreatest * fall[edge])
        {
            above++;
        }

        return (above - below - 1) * HeightGrid.StepM / 2;
    }
}
