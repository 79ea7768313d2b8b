using MathNet.Numerics.Statistics;

namespace StreamNet.Sky.Inversion;

/// <summary>
/// The errors of one wavelength's measurements, estimated from the misfit itself. A clean scan is then fitted closely and a noisy one
/// smoothly, and the first steps of a fit, whose misfit is large, stay near the prior. Each band of angles has its own error, since
/// pointing spoils the aureole and the shape of the particles the far sky, and neither should cost the angles between their weight.
/// </summary>
internal sealed class ChannelNoise
{
    /// <summary>Beyond this, the light depends much on the particles' shape.</summary>
    public const double FarSkyDeg = 75;

    private const double SdPerMedian = 1.4826;

    /// <summary>A band's variance is drawn towards the whole scan's as if by this many more readings.</summary>
    private const double BorrowedReadings = 3;

    private static readonly double[] BandEdgesDeg = [6.5, 32, FarSkyDeg];

    private readonly double[] fades, weights;
    private readonly double aodSd, commonPart;

    private ChannelNoise(double[] fades, double[] radianceSds, double commonSd, double aodSd)
    {
        (this.fades, weights, this.aodSd) = (fades, [.. fades.Zip(radianceSds, (fade, sd) => fade / sd)], aodSd);
        double total = weights.Sum(weight => weight * weight);
        commonPart = (1 - (1 / Math.Sqrt(1 + (commonSd * commonSd * total)))) / total;
    }

    public bool IsOutlier(int reading) => fades[reading] < 1;

    public static ChannelNoise[] Estimate(ChannelModel[] models, double[][] misfits, bool findOutliers, InversionSettings settings)
    {
        (int Channel, int Band, double Misfit)[] readings =
            [.. models.SelectMany(
                (model, c) => model.AnglesDeg.Select((angle, i) => (c, BandEdgesDeg.Count(edge => angle > edge), misfits[c][i])))];
        double[] fades = findOutliers ? Fades(readings, settings) : [.. readings.Select(_ => 1.0)];
        double[] faded = [.. readings.Select((reading, i) => reading.Misfit * fades[i])];
        double pooled = faded.Average(misfit => misfit * misfit) + 1e-12;
        double[] bands =
        [
            .. Enumerable.Range(0, BandEdgesDeg.Length + 1).Select(band => faded.Where((_, i) => readings[i].Band == band).ToArray())
                .Select(own => (own.Sum(misfit => misfit * misfit) + (BorrowedReadings * pooled)) / (own.Length + BorrowedReadings)),
        ];
        double[] scaled = [.. faded.Select((misfit, i) => misfit / Math.Sqrt(bands[readings[i].Band]))];

        // A misfit that is smooth in angle is the model's error, and holds fewer independent readings than it has.
        double lagged =
            Enumerable.Range(1, scaled.Length - 1).Sum(i => readings[i].Channel == readings[i - 1].Channel ? scaled[i] * scaled[i - 1] : 0);
        double correlation = Math.Clamp(lagged / (scaled.Sum(misfit => misfit * misfit) + 1e-12), 0, settings.MaximumErrorCorrelation);
        double inflation = Math.Sqrt((1 + correlation) / (1 - correlation));

        var noise = new ChannelNoise[models.Length];
        for (int c = 0, first = 0; c < models.Length; first += models[c++].Count)
        {
            Range own = first..(first + models[c].Count);
            double factor = (1 + scaled[own].Average(misfit => misfit * misfit)) / 2;
            double best = Math.Max(settings.MinimumRadianceError, Math.Sqrt(factor * bands.Min()));
            noise[c] = new ChannelNoise(
                fades[own],
                [.. readings[own].Select(
                    reading => Math.Max(settings.MinimumRadianceError, inflation * Math.Sqrt(factor * bands[reading.Band])))],
                settings.CommonErrorShare * best,
                settings.SunErrorShare * best / models[c].Channel.AirMass);
        }

        return noise;
    }

    /// <summary>Scales a misfit or a derivative so that its errors are independent and of unit variance.</summary>
    public double[] Whiten(double[] vector)
    {
        double common = 0;
        for (int i = 0; i < weights.Length; i++)
        {
            common += weights[i] * weights[i] * vector[i];
        }

        double[] white = new double[vector.Length];
        for (int i = 0; i < weights.Length; i++)
        {
            white[i] = weights[i] * (vector[i] - (commonPart * common));
        }

        white[weights.Length] = vector[weights.Length] / aodSd;
        return white;
    }

    /// <summary>
    /// An outlier stands out from its wavelength and from its band, so what the model misses as a whole stays in the fit error.
    /// It fades rather than drops out, so that the fit can come back to it.
    /// </summary>
    private static double[] Fades((int Channel, int Band, double Misfit)[] readings, InversionSettings settings)
    {
        Dictionary<int, double> Medians(Func<(int Channel, int Band, double Misfit), int> key) =>
            readings.GroupBy(key).ToDictionary(group => group.Key, group => group.Select(reading => Math.Abs(reading.Misfit)).Median());
        (Dictionary<int, double> channels, Dictionary<int, double> bands) =
            (Medians(reading => reading.Channel), Medians(reading => reading.Band));
        return
        [
            .. from reading in readings
               let limit = Math.Max(
                   settings.MinimumOutlier, settings.OutlierSd * SdPerMedian * Math.Max(channels[reading.Channel], bands[reading.Band]))
               select Math.Abs(reading.Misfit) > limit ? Math.Pow(limit / Math.Abs(reading.Misfit), 3) : 1,
        ];
    }
}
