using System.Runtime.InteropServices;
using StreamNet.Lidar.Elastic;
using static System.FormattableString;

namespace StreamNet.Lidar.LidarRatio;

/// <summary>The lidar ratios at one time and wavelength, from the observations around it.</summary>
internal static class RollingRatios
{
    /// <summary>The readings are set aside once a lasting fault of the photometer is this likely.</summary>
    private const double PlainFault = 0.9;

    /// <summary>Hypotheses from the two sides are not paired if the pair is less likely than this before they are compared.</summary>
    private const double Negligible = 1e-4;

    /// <param name="time">The slot's.</param>
    /// <param name="past">What is known from before it.</param>
    /// <param name="future">With final calibration, what is known from after it.</param>
    /// <param name="constant">The slot's.</param>
    public static RatioEstimate Estimate(DateTime time, RatioFilter past, RatioFilter? future, TiedConstant constant)
    {
        (TypeRatios assumed, LidarRatioSettings settings) = past.Prior;
        if (Unbelievable(time, past.Judged, future?.Judged ?? [], settings) is { } reason)
        {
            return new RatioEstimate(assumed, 0) { Fault = reason };
        }

        (RatioFilter near, RatioFilter? far) = future?.DaysFrom(time) < past.DaysFrom(time) ? (future, past) : (past, future);
        double age = near.DaysFrom(time) / settings.WindowDays;
        if (age >= 1)
        {
            return new RatioEstimate(assumed, 0);
        }

        ReadOnlySpan<RatioHypothesis> hypotheses = near.At(time, constant, stackalloc RatioHypothesis[RivalHypotheses.Most]);
        RatioObservation? reading = near.Quality.Last;
        if (far?.DaysFrom(time) < settings.WindowDays
            && Joined(hypotheses, far.At(time, constant, stackalloc RatioHypothesis[RivalHypotheses.Most])) is { Count: > 0 } joined)
        {
            hypotheses = CollectionsMarshal.AsSpan(joined);
            reading ??= far.Quality.Last;
        }

        // A system constant that is still settling would look like a fault of the photometer.
        int samples = Samples(hypotheses);
        if (reading is { IsOnPrimaryConstant: false } && samples >= RatioFilter.FewestToJudge
            && Fault(hypotheses, reading.WavelengthNm, settings) is { } fault)
        {
            return new RatioEstimate(assumed, 0) { Fault = fault };
        }

        // The ratios give way to the assumed ones hardly at all in a night, and wholly by the end of the window.
        RatioObservation nearest = near.Nearest!.Value.Observation;
        TypeRatios ratios = Believable(RatioHypothesis.Ratios(hypotheses, past.Prior), nearest.Unseen, settings);
        return new RatioEstimate(Blend(ratios, assumed, age * age * age), samples)
        {
            DustShare = nearest.DustShare(),
            ByBoundary = nearest.ByBoundary,
            FromPhotometer = reading is not null,
        };
    }

    private static List<RatioHypothesis> Joined(ReadOnlySpan<RatioHypothesis> some, ReadOnlySpan<RatioHypothesis> others)
    {
        List<RatioHypothesis> joined = new(some.Length + others.Length);
        foreach (ref readonly RatioHypothesis one in some)
        {
            double least = Negligible * RatioPrior.Of(one.Photometer).Share / one.Weight;
            foreach (ref readonly RatioHypothesis other in others)
            {
                if (one.IsRestless == other.IsRestless && one.Photometer == other.Photometer && other.Weight > least
                    && one.JoinedWith(other) is { Weight: > 0 and < double.PositiveInfinity } both)
                {
                    joined.Add(both);
                }
            }
        }

        return joined;
    }

    private static int Samples(ReadOnlySpan<RatioHypothesis> hypotheses)
    {
        (double sum, double samples) = (0, 0);
        foreach (ref readonly RatioHypothesis each in hypotheses)
        {
            (sum, samples) = (sum + each.Weight, samples + (each.Weight * each.Samples));
        }

        return Math.Max(1, (int)Math.Round(samples / sum));
    }

    /// <summary>If a third of the nearest observations are unbelievable, the rest are believable only by chance.</summary>
    private static string? Unbelievable(
        DateTime time, (DateTime Time, RatioObservation Observation)[] before, (DateTime Time, RatioObservation Observation)[] after,
        LidarRatioSettings settings)
    {
        (int judged, int wrong, string? reason) = (0, 0, null);
        for (int i = before.Length - 1, j = after.Length - 1; judged < RatioFilter.FewestToJudge && (i >= 0 || j >= 0); judged++)
        {
            (DateTime then, RatioObservation observation) =
                j < 0 || (i >= 0 && time - before[i].Time <= after[j].Time - time) ? before[i--] : after[j--];
            if (Math.Abs((time - then).TotalDays) >= settings.WindowDays)
            {
                break;
            }

            (wrong, reason) = observation.IsUnbelievable ? (wrong + 1, reason ?? observation.Refusal) : (wrong, reason);
        }

        return 3 * wrong >= judged ? reason : null;
    }

    /// <summary>A lidar ratio scales with the aerosol. A difference that follows the sun's height, or nothing at all, is a fault.</summary>
    private static string? Fault(ReadOnlySpan<RatioHypothesis> hypotheses, int wavelengthNm, LidarRatioSettings settings)
    {
        (double sum, double faulty, RatioHypothesis likeliest) = (0, 0, default);
        foreach (ref readonly RatioHypothesis each in hypotheses)
        {
            sum += each.Weight;
            if (Math.Abs(each.Fault) > settings.LargestOffsetAod)
            {
                (faulty, likeliest) = (faulty + each.Weight, each.Weight > likeliest.Weight ? each : likeliest);
            }
        }

        double error = likeliest.Fault;
        return faulty < PlainFault * sum ? null
            : likeliest.Photometer == PhotometerState.WrongF0
                ? Invariant($"at {wavelengthNm} nm the photometer departs from the lidar with the sun's height, as if its F0 ")
                    + Invariant($"were {100 * Math.Abs(error):0}% too {(error > 0 ? "high" : "low")}; check its calibration and its window")
            : Invariant($"at {wavelengthNm} nm the photometer reads {Math.Abs(error):0.00} {(error > 0 ? "more" : "less")} ")
                + "than the lidar however much aerosol there is; look for thin cloud, a layer above the retrieval, or a wrong overlap";
    }

    /// <summary>Within the limits of the settings, and with the relative error from air that the lidar does not see.</summary>
    private static TypeRatios Believable(TypeRatios ratios, double unseen, LidarRatioSettings settings)
    {
        double dust = Math.Clamp(ratios.DustSr, settings.SmallestSr, settings.LargestSr);
        double spherical = Math.Clamp(ratios.SphericalSr, settings.SmallestSr, settings.LargestSr);
        return new TypeRatios(
            dust,
            spherical,
            ratios.DustVariance + (unseen * unseen * dust * dust),
            ratios.SphericalVariance + (unseen * unseen * spherical * spherical),
            ratios.Covariance + (unseen * unseen * dust * spherical));
    }

    /// <summary>The mean and the spread of ratios that are one set, or with some chance the other.</summary>
    private static TypeRatios Blend(TypeRatios one, TypeRatios other, double chance)
    {
        (double dust, double spherical) = (other.DustSr - one.DustSr, other.SphericalSr - one.SphericalSr);
        double either = chance * (1 - chance);
        return new TypeRatios(
            one.DustSr + (chance * dust),
            one.SphericalSr + (chance * spherical),
            double.Lerp(one.DustVariance, other.DustVariance, chance) + (either * dust * dust),
            double.Lerp(one.SphericalVariance, other.SphericalVariance, chance) + (either * spherical * spherical),
            double.Lerp(one.Covariance, other.Covariance, chance) + (either * dust * spherical));
    }
}
