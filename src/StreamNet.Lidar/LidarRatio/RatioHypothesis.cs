using System.Numerics;
using System.Runtime.CompilerServices;
using StreamNet.Lidar.Elastic;

namespace StreamNet.Lidar.LidarRatio;

/// <summary>
/// One account of the observations, with its Kalman filter. The unknowns are the two lidar ratios and three errors that the photometer's
/// readings share, so that averaging does not remove them: its F0, an offset, and a mismatch of the two columns. Each is counted from its
/// prior mean in prior standard deviations, so what is unknown has the mean 0 and the variance 1.
/// </summary>
internal struct RatioHypothesis
{
    private const int Dust = 0, Spherical = 1, LnF0 = 2, Offset = 3, Mismatch = 4, Unknowns = 5;

    private Row mean;
    private Square covariance;

    /// <summary>Knows nothing yet.</summary>
    public RatioHypothesis(double weight, bool restless, PhotometerState photometer)
    {
        (Weight, IsRestless, Photometer) = (weight, restless, photometer);
        for (int i = 0; i < Unknowns; i++)
        {
            covariance[i][i] = 1;
        }
    }

    /// <summary>How likely it is.</summary>
    public double Weight { get; set; }

    /// <summary>Whether it has the ratios wander fast.</summary>
    public bool IsRestless { get; set; }

    public PhotometerState Photometer { get; private set; }

    /// <summary>The count of observations since its last change of air.</summary>
    public double Samples { get; private set; }

    /// <summary>The error of ln F0 or of the optical depth, where it has a lasting fault of either; otherwise 0.</summary>
    public readonly double Fault => Photometer switch
    {
        PhotometerState.WrongF0 => mean[LnF0] * RatioPrior.Of(Photometer).LnF0Spread,
        PhotometerState.Offset => RatioPrior.Of(Photometer).Offset + (mean[Offset] * RatioPrior.Of(Photometer).OffsetSpread),
        _ => 0,
    };

    /// <summary>The mean and the spread of the ratios over some hypotheses.</summary>
    public static TypeRatios Ratios(ReadOnlySpan<RatioHypothesis> all, RatioPrior prior)
    {
        (double sum, double dust, double spherical, double dustSquared, double sphericalSquared, double product) = (0, 0, 0, 0, 0, 0);
        foreach (ref readonly RatioHypothesis each in all)
        {
            (double weight, double d, double s) = (each.Weight, each.mean[Dust], each.mean[Spherical]);
            (sum, dust, spherical) = (sum + weight, dust + (weight * d), spherical + (weight * s));
            dustSquared += weight * (each.covariance[Dust][Dust] + (d * d));
            sphericalSquared += weight * (each.covariance[Spherical][Spherical] + (s * s));
            product += weight * (each.covariance[Dust][Spherical] + (d * s));
        }

        (dust, spherical, double spreadSr) = (dust / sum, spherical / sum, prior.Settings.SpreadSr);
        return new TypeRatios(
            prior.Assumed.DustSr + (spreadSr * dust),
            prior.Assumed.SphericalSr + (spreadSr * spherical),
            spreadSr * spreadSr * ((dustSquared / sum) - (dust * dust)),
            spreadSr * spreadSr * ((sphericalSquared / sum) - (spherical * spherical)),
            spreadSr * spreadSr * ((product / sum) - (dust * spherical)));
    }

    /// <summary>Lets the unknowns that wander return towards the prior, keeping these shares of what was known of them.</summary>
    public void Fade(double dust, double spherical, double mismatch) => Keep([dust, spherical, 1, 1, mismatch]);

    /// <summary>Multiplies both ratios by a factor.</summary>
    public void Scale(double factor, RatioPrior prior)
    {
        for (int type = Dust; type <= Spherical; type++)
        {
            double assumed = (type == Dust ? prior.Assumed.DustSr : prior.Assumed.SphericalSr) / prior.Settings.SpreadSr;
            mean[type] = (factor * (assumed + mean[type])) - assumed;
            for (int i = 0; i < Unknowns; i++)
            {
                covariance[i][type] *= factor;
                covariance[type][i] *= factor;
            }
        }
    }

    public void ChangeAir()
    {
        Keep([0, 0, 1, 1, 1]);
        Samples = 0;
    }

    public void ChangePhotometer(PhotometerState state)
    {
        bool ofF0 = state == PhotometerState.WrongF0 || Photometer == PhotometerState.WrongF0;
        Keep([1, 1, ofF0 ? 0 : 1, ofF0 ? 1 : 0, 1]);
        Photometer = state;
    }

    /// <summary>Takes in an observation as far as it is not a wild one, and is weighted by how well it foresaw it.</summary>
    /// <param name="observation">Not a refused one.</param>
    /// <param name="prior">The prior.</param>
    /// <param name="quality">What the readings have shown of themselves, this one included.</param>
    public void Take(RatioObservation observation, RatioPrior prior, in ReadingQuality quality)
    {
        double noise = observation.Noise * (observation.IsPhotometers() ? quality.Patchiness : 1);
        (PhotometerErrors errors, LidarRatioSettings settings) = (RatioPrior.Of(Photometer), prior.Settings);
        Row slope = default, gain = default;
        slope[Dust] = observation.Dust * settings.SpreadSr;
        slope[Spherical] = observation.Spherical * settings.SpreadSr;
        slope[LnF0] = observation.Magnification * Math.Max(errors.LnF0Spread, quality.LnF0Uncertainty) / observation.AirMass;
        slope[Offset] = observation.Magnification * errors.OffsetSpread;
        double assumed = (observation.Dust * prior.Assumed.DustSr) + (observation.Spherical * prior.Assumed.SphericalSr);

        // The same under every hypothesis, or those with lower ratios would gain just by expecting less scatter.
        double column = observation.Aod > 0 ? observation.Aod : observation.Depth;
        slope[Mismatch] = observation.Magnification * quality.Patchiness * settings.ColumnMismatch * column;
        (double surprise, double variance) = (observation.Depth - assumed - (observation.Magnification * errors.Offset), 0);
        for (int i = 0; i < Unknowns; i++)
        {
            ref Row row = ref covariance[i];
            gain[i] = (row[0] * slope[0]) + (row[1] * slope[1]) + (row[2] * slope[2]) + (row[3] * slope[3]) + (row[4] * slope[4]);
            (surprise, variance) = (surprise - (slope[i] * mean[i]), variance + (slope[i] * gain[i]));
        }

        double perVariance = 1 / (variance + (noise * noise)), step = surprise * perVariance;

        // A wild observation may give any depth from nothing to twice the assumed one.
        double fitting = (1 - RatioPrior.WildShare) * Math.Exp(-step * surprise / 2) * Math.Sqrt(perVariance / Math.Tau);
        double density = fitting + (RatioPrior.WildShare / (2 * Math.Abs(assumed))), believed = fitting / density;
        double learnt = believed * (perVariance - ((1 - believed) * step * step));
        for (int i = 0; i < Unknowns; i++)
        {
            mean[i] += believed * step * gain[i];
            ref Row row = ref covariance[i];
            double share = learnt * gain[i];
            for (int j = 0; j < Unknowns; j++)
            {
                row[j] -= share * gain[j];
            }
        }

        // Cloud that the spectrum has no room for makes the reading a wild one.
        bool impossible = Photometer == PhotometerState.PassingCloud && observation.IsPhotometers()
            && errors.Offset + (mean[Offset] * errors.OffsetSpread) > quality.MostCloud;
        (Weight, Samples) = (Weight * (impossible ? density - fitting : density), Samples + believed);
    }

    /// <summary>
    /// What this and a hypothesis of the same kind from the other side of a time say together, weighted by how well they agree.
    /// The mismatch is left out, since it does not last.
    /// </summary>
    public readonly RatioHypothesis JoinedWith(in RatioHypothesis other)
    {
        RatioHypothesis joined = new(0, IsRestless, Photometer) { Samples = Samples + other.Samples };
        (Matrix4x4 own, Vector4 apart) = (Lasting(covariance), Lasting(other.mean) - Lasting(mean));
        Matrix4x4 sum = own + Lasting(other.covariance);
        if (!Matrix4x4.Invert(sum, out Matrix4x4 perSum))
        {
            return joined;
        }

        // The product of the two normal distributions holds the prior twice, so it is divided by that once.
        Matrix4x4 product = own - (own * perSum * own), rest = Matrix4x4.Identity - product;
        Vector4 middle = Lasting(mean) + Vector4.Transform(apart, perSum * own);
        double volume = (double)sum.GetDeterminant() * rest.GetDeterminant();
        if (!(volume > 0 && rest[Dust, Dust] > 0 && rest[Spherical, Spherical] > 0) || !Matrix4x4.Invert(rest, out Matrix4x4 perRest))
        {
            return joined;
        }

        (Vector4 centre, Matrix4x4 spread) = (Vector4.Transform(middle, perRest), product * perRest);
        double misfit = Vector4.Dot(apart, Vector4.Transform(apart, perSum)) - Vector4.Dot(middle, centre);
        joined.Weight = Weight * other.Weight / RatioPrior.Of(Photometer).Share * Math.Exp(-misfit / 2) / Math.Sqrt(volume);
        for (int i = 0; i < Mismatch; i++)
        {
            joined.mean[i] = centre[i];
            for (int j = 0; j < Mismatch; j++)
            {
                joined.covariance[i][j] = spread[i, j];
            }
        }

        return joined;
    }

    /// <param name="shares">Of what was known of each unknown. The rest is the prior's.</param>
    private void Keep(ReadOnlySpan<double> shares)
    {
        for (int i = 0; i < Unknowns; i++)
        {
            ref Row row = ref covariance[i];
            double kept = shares[i];
            mean[i] *= kept;
            for (int j = 0; j < Unknowns; j++)
            {
                row[j] *= kept * shares[j];
            }

            row[i] += 1 - (kept * kept);
        }
    }

    private static Vector4 Lasting(in Row row) => new((float)row[Dust], (float)row[Spherical], (float)row[LnF0], (float)row[Offset]);

    private static Matrix4x4 Lasting(in Square square) =>
        Matrix4x4.Create(Lasting(square[Dust]), Lasting(square[Spherical]), Lasting(square[LnF0]), Lasting(square[Offset]));

    [InlineArray(Unknowns)]
    private struct Row
    {
        private double first;
    }

    [InlineArray(Unknowns)]
    private struct Square
    {
        private Row first;
    }
}
