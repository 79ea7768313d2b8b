using System.Runtime.CompilerServices;

namespace StreamNet.Lidar.Elastic;

/// <summary>One solution of a <see cref="LidarEquation"/>.</summary>
/// <param name="Start">The denominator at the bottom of the first bin.</param>
/// <param name="Sigma">Its standard uncertainty.</param>
/// <param name="From">The first bin of the air that was taken as clean.</param>
/// <param name="To">The bin above the last; equal to <paramref name="From"/> for a solution tied to the system constant.</param>
/// <param name="SignalToNoise">Of the signal in that air.</param>
internal readonly record struct Boundary(double Start, double Sigma, int From, int To, double SignalToNoise);

/// <summary>
/// The elastic lidar equation with a given lidar ratio S, in the closed form of Fernald (1984). With Y the signal times
/// <see cref="LidarRatioProfile.FernaldFactor"/>, the total backscatter is Y / (start - 2 ∫ S Y). So all solutions, upward or downward and
/// from any height, differ in one number, and trying another boundary costs no new integration.
/// </summary>
internal sealed class LidarEquation
{
    /// <summary>The bins whose mean stands for the air below the first.</summary>
    private const int NearBins = 3;

    /// <summary>A bin is impossible if its signal is short of clean air's by this share, and by both the limits below.</summary>
    private const double ImpossibleDeficit = 0.1;

    private const double ImpossibleBackscatter = 2e-7;
    private const double ImpossibleSigmas = 4.5;

    /// <summary>So many impossible bins in a row show that the equation does not hold there, which spoils those under them.</summary>
    private const int LongestImpossibleRun = 10;

    private readonly NoisyProfile signal;
    private readonly MolecularProfile air;
    private readonly float[] molecular;
    private readonly float[] factor;
    private readonly float[] airTransmission;
    private readonly LidarRatioProfile lidarRatioSr;
    private readonly double stepM;

    // 2 ∫ S Y, from the bottom of the first bin to the centre of each.
    private readonly double[] integral;

    /// <summary>Sets up the equation for the bins from <paramref name="first"/> up to, but not including, <paramref name="end"/>.</summary>
    public LidarEquation(NoisyProfile signal, MolecularProfile air, LidarRatioProfile lidarRatioSr, int first, int end)
    {
        (this.signal, this.air, this.lidarRatioSr, First, End) = (signal, air, lidarRatioSr, first, end);
        (molecular, factor, stepM) = (air.Backscatter, lidarRatioSr.FernaldFactor(air, end), air.Air.PathStepM);
        airTransmission = air.TwoWayTransmission;
        (double[] sums, float[] values, float[] factors, double step, double below) = (new double[end], signal.Value, factor, stepM, 0);
        for (int i = first; i < end; i++)
        {
            double half = lidarRatioSr[i] * step * (values[i] * factors[i]);
            sums[i] = below + half;
            below += 2 * half;
        }

        integral = sums;
    }

    public int First { get; }

    public int End { get; }

    public LidarRatioProfile LidarRatio => lidarRatioSr;

    /// <summary>
    /// The equation for the unbroken stretch of good bins between two limits; null where that is too short.
    /// Saturation in the lower half of the stretch is the near range's, and the stretch starts above it.
    /// </summary>
    public static LidarEquation? Over(NoisyProfile signal, MolecularProfile air, LidarRatioProfile lidarRatioSr, int first, int end)
    {
        end = Math.Min(end, signal.Length);
        while (end > first && float.IsNaN(signal.Value[end - 1]))
        {
            end--;
        }

        foreach (int bin in signal.Saturated)
        {
            (first, end) = bin < first || bin >= end ? (first, end) : 2 * bin < first + end ? (bin + 1, end) : (first, bin);
        }

        return end - first >= NearBins ? new LidarEquation(signal, air, lidarRatioSr, first, end) : null;
    }

    /// <summary>The equation of the same bins with other lidar ratios.</summary>
    public LidarEquation With(LidarRatioProfile ratio) => new(signal, air, ratio, First, End);

    /// <summary>The solution with no particles, on average, in some bins. Particles there can only make its start too large.</summary>
    public Boundary CleanAir(int from, int to)
    {
        (float[] values, float[] variances, float[] heightsSquared) = (signal.Value, signal.Variance, air.Air.HeightSquaredM2);
        double sum = 0, ofAir = 0, lost = 0, variance = 0, offset = 0;
        for (int i = from; i < to; i++)
        {
            (float scale, double backscatter) = (factor[i], molecular[i]);
            sum += values[i] * scale;
            ofAir += backscatter;
            lost += backscatter * integral[i];
            variance += variances[i] * scale * scale;
            offset += heightsSquared[i] * scale;
        }

        double sigma = Math.Sqrt(variance + (signal.OffsetVariance * offset * offset));
        return new Boundary((sum + lost) / ofAir, sigma / ofAir, from, to, sum / sigma);
    }

    /// <summary>The solution that has a given system constant. Its start is NaN where the signal is too strong for that constant.</summary>
    public Boundary Calibrated(double systemConstant, double uncertainty)
    {
        double start = systemConstant;
        for (double last = 0; Math.Abs(start - last) > 1e-5 * start;)
        {
            last = start;
            start = start > integral[First + NearBins - 1] ? systemConstant * Math.Exp(-NearOpticalPath(start)) : double.NaN;
        }

        return new Boundary(start, uncertainty, First, First, double.NaN);
    }

    /// <summary>The system constant of a solution. The particles below the first bin are taken to be those just above it.</summary>
    public double SystemConstant(double start) => start * Math.Exp(NearOpticalPath(start));

    /// <summary>The system constant times the two-way transmission to a bin: the signal for each unit of backscatter there.</summary>
    public double Response(double start, int bin) => (start - integral[bin]) / factor[bin];

    /// <summary>The two-way transmission of the air alone, from one bin to another.</summary>
    public double AirTransmission(int from, int to) => airTransmission[to] / airTransmission[from];

    /// <summary>The start of the solution that has this <see cref="Response"/> at a bin.</summary>
    public double StartFor(double response, int bin) => (response * factor[bin]) + integral[bin];

    /// <summary>The mean particle extinction that a solution gives the air of a boundary.</summary>
    public double ExtinctionIn(Boundary air, double start)
    {
        int middle = (air.From + air.To) / 2;
        return lidarRatioSr[middle] * molecular[middle] * (air.Start - start) / (start - integral[middle]);
    }

    /// <summary>The inverse of <see cref="Response"/>.</summary>
    public double BackscatterPerSignal(double start, int bin) => factor[bin] / (start - integral[bin]);

    public double ParticleBackscatter(double start, int bin) => (Y(bin) / (start - integral[bin])) - molecular[bin];

    /// <summary>Total over molecular backscatter.</summary>
    public double ScatteringRatio(double start, int bin) => Y(bin) / (start - integral[bin]) / molecular[bin];

    /// <summary>The mean particle backscatter that a solution gives the air of a boundary; infinite if it runs away below that.</summary>
    public double BackscatterIn(Boundary air, double start) =>
        start > integral[air.To - 1] ? ExtinctionIn(air, start) / lidarRatioSr[(air.From + air.To) / 2] : double.PositiveInfinity;

    /// <summary>The first bin where a solution's denominator has fallen to a limit, or its extinction has risen to one.</summary>
    public int EndOfTrust(double start, double smallestDenominator, double largestExtinction)
    {
        int bin = First;
        while (bin < End && start - integral[bin] is var denominator && denominator > smallestDenominator
            && lidarRatioSr[bin] * Y(bin) < (largestExtinction + (lidarRatioSr[bin] * molecular[bin])) * denominator)
        {
            bin++;
        }

        return bin;
    }

    public double Denominator(double start, int bin) => start - integral[bin];

    /// <summary>The signal that clean air would give in one bin, in standard deviations.</summary>
    public double CleanSignalToNoise(double start, int bin) => molecular[bin] * Response(start, bin) / signal.Sigma(bin);

    /// <summary>The noise of one bin's backscatter.</summary>
    public double BackscatterNoise(double start, int bin) => signal.Sigma(bin) / Response(start, bin);

    public double ExtinctionNoise(double start, int bin) => lidarRatioSr[bin] * BackscatterNoise(start, bin);

    /// <summary>The backscatter that <see cref="Solve"/> gives, without its uncertainty.</summary>
    public void Backscatter(Boundary boundary, int end, Span<float> backscatter)
    {
        backscatter.Fill(float.NaN);
        for (int bin = First, impossible = 0; bin < Math.Min(end, End); bin++)
        {
            double particles = ParticleBackscatter(boundary.Start, bin);
            if (!IsImpossible(particles, boundary.Start, bin))
            {
                (backscatter[bin], impossible) = ((float)particles, 0);
            }
            else if (++impossible == LongestImpossibleRun && bin < (boundary.From + boundary.To) / 2)
            {
                backscatter[..bin].Fill(float.NaN);
            }
        }
    }

    /// <summary>
    /// The particles below a bin, with uncertainties from noise, the boundary and the lidar ratio. Screening leaves out impossible bins.
    /// A mixture brings the errors of its own ratios, in place of the one given here.
    /// </summary>
    public ParticleProfile Solve(Boundary boundary, double lidarRatioUncertaintySr, int end, bool screened = true)
    {
        ParticleProfile result =
            new(NoisyProfile.Missing(signal.Length), NoisyProfile.Missing(signal.Length), NoisyProfile.Missing(signal.Length));
        (float[] backscatter, float[] backscatterVariance) = result.Backscatter;
        (float[] extinction, float[] extinctionVariance) = result.Extinction;
        (float[] ratio, float[] ratioVariance) = result.LidarRatio;

        // An error δS in the lidar ratio changes ln(backscatter) by (J - J at the boundary) / denominator,
        // with J = 2 ∫ δS × particles × denominator. A mixture has two independent errors, and so two of J.
        int anchor = (boundary.From + boundary.To) / 2;
        (LidarRatioProfile ratios, float[] variances) = (lidarRatioSr, signal.Variance);
        (double jShared, double jDust) = (0, 0);
        for (int i = First; i < anchor; i++)
        {
            double step = 2 * stepM * (Y(i) - (molecular[i] * (boundary.Start - integral[i])));
            (double sharedSr, double ofDustSr) = ratios.Errors(i, lidarRatioUncertaintySr);
            (jShared, jDust) = (jShared - (step * sharedSr), jDust - (step * ofDustSr));
        }

        for (int bin = First, impossible = 0; bin < Math.Min(end, End); bin++)
        {
            double denominator = boundary.Start - integral[bin];
            double inverse = 1 / denominator;
            double ratioSr = ratios[bin];
            double total = Y(bin) * inverse;
            double particles = total - molecular[bin];
            double byBoundary = total * boundary.Sigma * inverse;
            double noise = variances[bin] * (factor[bin] * inverse) * (factor[bin] * inverse);
            double measured = noise + (byBoundary * byBoundary);
            (double sharedSr, double ofDustSr) = ratios.Errors(bin, lidarRatioUncertaintySr);
            (double byShared, double byDust) = (total * jShared * inverse, total * jDust * inverse);
            double extinctionByRatio =
                SumOfSquares((ratioSr * byShared) + (particles * sharedSr), (ratioSr * byDust) + (particles * ofDustSr));
            double step = 2 * stepM * particles * denominator;
            (jShared, jDust) = (jShared + (step * sharedSr), jDust + (step * ofDustSr));
            if (screened && IsImpossible(particles, boundary.Start, bin))
            {
                if (++impossible == LongestImpossibleRun && bin < anchor)
                {
                    result.Erase(First..bin);
                }

                continue;
            }

            impossible = 0;
            backscatter[bin] = (float)particles;
            backscatterVariance[bin] = (float)(measured + SumOfSquares(byShared, byDust));
            extinction[bin] = (float)(ratioSr * particles);
            extinctionVariance[bin] = (float)((ratioSr * ratioSr * measured) + extinctionByRatio);
            (ratio[bin], ratioVariance[bin]) = ((float)ratioSr, (float)SumOfSquares(sharedSr, ofDustSr));
        }

        return result;
    }

    private static double SumOfSquares(double a, double b) => (a * a) + (b * b);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsImpossible(double particles, double start, int bin) =>
        particles < -ImpossibleBackscatter && particles < -ImpossibleDeficit * molecular[bin]
        && particles < -ImpossibleSigmas * BackscatterNoise(start, bin);

    private double Y(int bin) => signal.Value[bin] * factor[bin];

    private double NearOpticalPath(double start)
    {
        double particles = 0;
        for (int i = First; i < First + NearBins; i++)
        {
            particles += ((Y(i) / (start - integral[i])) - molecular[i]) / NearBins;
        }

        return 2 * lidarRatioSr.MeanBelow(First) * stepM
            * (BinMath.Sum(molecular.AsSpan(0, First)) + (First * Math.Max(0, particles)));
    }
}
