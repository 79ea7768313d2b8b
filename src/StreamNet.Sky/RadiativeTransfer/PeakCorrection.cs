using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using StreamNet.Sky.Scattering;

namespace StreamNet.Sky.RadiativeTransfer;

/// <summary>Gives back to a delta-M solution what cutting off the forward peak took from it.</summary>
/// <remarks>
/// The first order is exact: the part of the phase function that the streams lack is scattered once, in the scaled layers.
/// That treats further scattering within the peak as no deflection at all, which makes the aureole too sharp. While deflections are
/// small, light keeps to the sun's slant path, and all orders sum to exp(x) - 1 in each Legendre moment, where x is the slant depth times
/// that moment of the peak. The scaled layers gave x exp(x0), where x0 is the whole peak; the difference is the second correction.
/// </remarks>
internal sealed class PeakCorrection(ViewGeometry geometry, DoubledLayer[] layers, int momentCount)
{
    private static readonly ConcurrentDictionary<int, double[]> Tapers = new();

    /// <summary>Fades out the upper half of the moments, since a series that stops short rings at every angle.</summary>
    private readonly double[] taper = Tapers.GetOrAdd(momentCount, static count =>
        [.. Enumerable.Range(0, count).Select(l => Math.Pow(double.CosPi(Math.Max(0, l - (count / 2)) / (double)count), 2))]);

    private readonly double[] repeated = new double[momentCount];
    private readonly double[] paths = new double[layers.Length];

    public void Add(OpticalLayer[] optics, int level, Span<double> radiance)
    {
        double sunMass = 1 / geometry.SunCosine;
        (double peak, double depth) = SumRepeatedScattering(optics, level, sunMass);
        double unscaling = Math.Exp(-sunMass * peak);
        double cosine = double.NaN, spread = 0;
        for (int view = 0; view < radiance.Length; view++)
        {
            if (geometry.Cosines[view] != cosine)
            {
                cosine = geometry.Cosines[view];
                FindPaths(level, sunMass, cosine);

                // Off the almucantar, the correction grows with the path of single scattering, and again with the mean air mass.
                spread = cosine > 0
                    ? MeanDecay(depth * sunMass, depth / cosine) / (cosine * sunMass) * (1 + (geometry.SunCosine / cosine)) / 2 : 0;
            }

            ReadOnlySpan<double> series = geometry.Series(view);
            double lackingAbove = 0;
            for (int k = 0; k < layers.Length; k++)
            {
                double lacking = optics[k].Phase[view];
                double[] moments = layers[k].Moments;
                for (int l = 0; l < moments.Length; l++)
                {
                    lacking -= moments[l] * series[l];
                }

                radiance[view] += lacking * paths[k];
                lackingAbove += k < level ? lacking : 0;
            }

            // The term that is linear in x converges too slowly for the series, and comes from the phase function itself.
            radiance[view] += spread * ((unscaling * Lanes.Dot(repeated, series)) + ((unscaling - 1) * sunMass * lackingAbove));
        }
    }

    /// <summary>The mean of exp(-x) from one x to another.</summary>
    private static double MeanDecay(double from, double to) =>
        Math.Abs(to - from) < 1e-5 ? Math.Exp(-(from + to) / 2) : (Math.Exp(-from) - Math.Exp(-to)) / (to - from);

    /// <summary>
    /// Puts exp(x) - 1 - x into each moment, and gives the depths of the peak and of the scaled layers above the observer.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (double Peak, double Depth) SumRepeatedScattering(OpticalLayer[] optics, int level, double sunMass)
    {
        Span<Vector256<double>> sums = Lanes.Of(repeated);
        sums.Clear();
        double peak = 0, depth = 0;
        for (int k = 0; k < level; k++)
        {
            (peak, depth) = (peak + layers[k].Peak, depth + layers[k].Depth);
            Span<Vector256<double>> moments = Lanes.Of(optics[k].Moments);
            for (int i = 0; i < sums.Length; i++)
            {
                sums[i] += moments[i];
            }
        }

        repeated.AsSpan(0, layers[0].Moments.Length).Fill(peak);
        Span<Vector256<double>> fades = Lanes.Of(taper);
        for (int i = 0; i < sums.Length; i++)
        {
            Vector256<double> x = sums[i] * sunMass;
            sums[i] = (Vector256.Exp(x) - Vector256<double>.One - x) * fades[i];
        }

        return (peak, depth);
    }

    /// <summary>For each layer, the radiance at the observer from unit scattering depth and phase function.</summary>
    private void FindPaths(int level, double sunMass, double cosine)
    {
        double observer = 0, top = 0;
        for (int k = 0; k < level; k++)
        {
            observer += layers[k].Depth;
        }

        for (int k = 0; k < layers.Length; k++)
        {
            double bottom = top + layers[k].Depth;
            paths[k] = (k < level) == (cosine > 0)
                ? MeanDecay((top * sunMass) + ((observer - top) / cosine), (bottom * sunMass) + ((observer - bottom) / cosine))
                    / Math.Abs(cosine)
                : 0;
            top = bottom;
        }
    }
}
