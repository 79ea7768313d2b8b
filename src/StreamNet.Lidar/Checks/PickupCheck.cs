using System.Numerics;
using StreamNet.Lidar.Signal;
using static System.FormattableString;

namespace StreamNet.Lidar.Checks;

/// <summary>Finds electrical interference: a ripple, a ringing, or a train of spikes. Light makes none of them.</summary>
internal static class PickupCheck
{
    /// <summary>A ripple is sought in the last 6 km of the profile, if that lies above 3 km. Its period may be up to 1.5 km.</summary>
    private const int FarBins = 200, LowestFarBin = 100, LongestPeriodBins = 50;

    /// <summary>A swing or a spike counts from this many standard deviations, and this many of them are interference.</summary>
    private const float Excursion = 12;

    private const int FewestExcursions = 10;

    /// <summary>Sound stations have a few small spikes. One of this many times the baseline's drift counts as several.</summary>
    private const int LargeInDrifts = 25, LargeWeight = 3;

    public static void Check(FileExamination exam)
    {
        for (int channel = 0; channel < exam.Layers.Length; channel++)
        {
            // A signal that was corrected elsewhere has been smoothed, and its noise is not known well enough.
            ChannelSignal signal = exam.File.Signals[channel];
            if (exam.IsLeftOut(channel) || signal.BackgroundHeightM == 0)
            {
                continue;
            }

            if (RippleBins(signal.Profile, exam.File.Air, exam.Settings.PickupCorrelation) is > 0 and int period)
            {
                exam.Report(
                    LidarFault.Pickup, channel, Invariant($"has a ripple that repeats after about {period * HeightGrid.StepM} m"));
            }
            else if (Excursions(signal.Profile, exam.File.Air, exam.BaselineDrift(channel)) >= FewestExcursions)
            {
                exam.Report(LidarFault.Pickup, channel, "has spikes, or swings far below its background");
            }
        }
    }

    /// <summary>
    /// The shift at which the far end matches itself, after one at which it matched its own opposite; 0 for none.
    /// Cirrus and a sagging baseline match themselves too, but do not swing.
    /// </summary>
    private static int RippleBins(NoisyProfile profile, AirColumn air, double limit)
    {
        int end = profile.Value.AsSpan().LastIndexOfAnyExcept(float.NaN) + 1;
        int start = Math.Max(LowestFarBin, end - FarBins);
        if (end - start < FarBins / 2)
        {
            return 0;
        }

        Span<float> far = stackalloc float[end - start];
        BinMath.Divide(profile.Value.AsSpan(start..end), air.HeightSquaredM2.AsSpan(start..end), far);
        BinMath.Subtract(far, BinMath.Sum(far) / far.Length, far);
        float variance = BinMath.SumOfSquares(far) / far.Length;
        (bool swung, bool correlated) = (false, false);

        // Long periods need no fine steps, and any short one has shown itself by the eighth shift.
        for (int shift = 1; shift <= Math.Min(LongestPeriodBins, far.Length / 3); shift += 1 + (shift / 8))
        {
            float correlation = BinMath.Dot(far[shift..], far[..^shift]) / (far.Length - shift) / variance;
            if (swung && correlation > limit)
            {
                return shift;
            }

            // No ripple can hide from both of the first two shifts, so plain noise is dismissed at once.
            correlated |= Math.Abs(correlation) > limit / 3;
            if (shift == 2 && !correlated)
            {
                return 0;
            }

            swung |= correlation < -0.6 * limit;
        }

        return 0;
    }

    /// <summary>Counts the falls from far above the background to far below it, and the bright bins between two dark ones.</summary>
    private static int Excursions(NoisyProfile profile, AirColumn air, double drift)
    {
        (float[] value, float[] variance) = profile;
        (int count, bool above, int first) = (0, false, LayerMeans.BinsOf(LayerMeans.First).From);
        if (!HasExcursion(value, variance, first))
        {
            return 0;
        }

        for (int i = first; i < value.Length - 1; i++)
        {
            if (value[i] * value[i] > Excursion * Excursion * variance[i] && Math.Abs(value[i]) > drift * air.HeightSquaredM2[i])
            {
                bool isSpike = value[i] > 0 && Math.Max(value[i - 1], value[i + 1]) < value[i] / Excursion;
                bool isLarge = Math.Abs(value[i]) > LargeInDrifts * drift * air.HeightSquaredM2[i];
                count += isSpike || (above && value[i] < 0) ? (isLarge ? LargeWeight : 1) : 0;
                above = value[i] > 0;
            }
        }

        return count;
    }

    /// <summary>A quick look, several bins at a time, for any bin that could count. Most profiles have none.</summary>
    private static bool HasExcursion(float[] value, float[] variance, int first)
    {
        Vector<int> found = Vector<int>.Zero;
        for (int i = first; i + BinMath.Width < value.Length; i += BinMath.Width)
        {
            (Vector<float> here, Vector<float> below) = (BinMath.Load(value, i), BinMath.Load(value, i - 1));
            found |= Vector.GreaterThan(here * here, Excursion * Excursion * BinMath.Load(variance, i))
                & (Vector.LessThan(here, Vector<float>.Zero) | Vector.LessThan(Excursion * below, here));
        }

        return found != Vector<int>.Zero;
    }
}
