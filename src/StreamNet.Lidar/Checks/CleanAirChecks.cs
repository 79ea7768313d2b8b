using StreamNet.Lidar.Signal;
using static System.FormattableString;

namespace StreamNet.Lidar.Checks;

/// <summary>
/// Molecules do not change, so in clean air each channel keeps its ratio to another. That finds a change whose onset was hidden by the
/// weather, and proves that one is over.
/// </summary>
internal static class CleanAirChecks
{
    private const int DaysKept = 5, FewestFiles = 3;

    /// <summary>Two layers are clean if the signal falls between them as that of air does, to this share.</summary>
    private const double SlopeTolerance = 0.05;

    /// <summary>Two ratios agree within this factor.</summary>
    private const double Agreement = 1.15;

    /// <summary>A ratio counts in each layer from this many standard deviations.</summary>
    private const double SmallestSignalToNoise = 4;

    /// <param name="exam">The file.</param>
    /// <param name="neighbour">The file before it, if that is recent.</param>
    public static void Check(FileExamination exam, FileSummary? neighbour)
    {
        CheckByColour(exam);
        for (int channel = 0; channel < exam.Layers.Length; channel++)
        {
            ElasticBand? pair = exam.PairOf(channel) is { } band && exam.Lead(band.Perpendicular) == channel ? band : null;
            int reference = pair is null ? exam.Primary : exam.Lead(pair.Main);
            if (channel == reference || Ratio(exam, exam.Layers, channel, reference) is not { } ratio)
            {
                continue;
            }

            double usual = Usual(exam.Memory.Usual[channel].CleanAir);
            Change? change = pair is null ? exam.Standing(LidarFault.GainStep, channel) : StepChecks.StepOf(exam, pair);
            if (change is not null && change.Since < exam.File.Time && IsOver(exam, change, pair, ratio.Value, usual))
            {
                exam.End(change);
                if (!Agree(ratio.Value, usual))
                {
                    exam.Learn(channel, exam.Memory.Usual[channel] with { CleanAir = [] });
                }
            }
            else if (change is null && pair is not null && Objection(exam, pair, channel, reference, ratio, usual) is { } finding)
            {
                exam.Begin(finding, ratio.Value > usual || double.IsNaN(usual) ? double.PositiveInfinity : 0);
            }
            else if (change is null && neighbour is not null && Jumped(exam, neighbour, channel, reference, ratio, usual))
            {
                string evidence = Invariant($"has stepped by a factor of {ratio.Value / usual:0.00} in clean air");
                exam.Begin(new(LidarFault.GainStep, channel, pair?.Perpendicular ?? [channel], evidence), ratio.Value / usual, neighbour);
            }
            else if (change is null && (pair is not null || exam.Memory.Changes.Length == 0)
                && IsLikely(exam, channel, ratio.Value, usual))
            {
                Learn(exam, channel, ratio.Value);
            }
        }
    }

    /// <summary>
    /// Particles that depolarize are also bright at 1064 nm. If every layer depolarizes while two have the colour of clean air, the
    /// polarizer has turned. This works under cloud too.
    /// </summary>
    private static void CheckByColour(FileExamination exam)
    {
        ElasticBand band = exam.Lidar.Bands[0];
        if (exam.Lidar.Infrared < 0 || band.Perpendicular.Length == 0 || exam.Memory.Changes.Length > 0)
        {
            return;
        }

        (int perpendicular, int infrared) = (exam.Lead(band.Perpendicular), exam.Lead(exam.Lidar.Bands[exam.Lidar.Infrared].Main));
        double usual = LayerDepolarization.Of(band, Usual(exam.Memory.Usual[perpendicular].CleanAir));
        double lowest = new LayerDepolarization(band, exam.Layers[exam.Primary], exam.Layers[perpendicular]).Bounds().Lowest;
        if (!(lowest > usual + (exam.Settings.CleanAirExcess / 2)))
        {
            return;
        }

        double cleanColour = Agreement * Usual(exam.Memory.Usual[infrared].CleanAir);
        bool IsClean(int layer) => exam.Layers[infrared].IsMeasured(layer)
            && exam.Layers[exam.Primary].IsMeasured(layer) && double.IsFinite(exam.Layers[perpendicular].Value[layer])
            && exam.Layers[infrared].Over(exam.Layers[exam.Primary], layer).Value < cleanColour;
        if (Enumerable.Range(LayerMeans.From1Km, LayerMeans.Count - LayerMeans.From1Km).Count(IsClean) >= 2)
        {
            string evidence = Invariant($"gives a depolarization of {lowest:0.000} in air that has no particles by its 1064 nm signal");
            exam.Begin(new Finding(LidarFault.TurnedPolarizer, perpendicular, band.Perpendicular, evidence), double.PositiveInfinity);
        }
    }

    /// <summary>A channel over its reference in the highest two layers above 2 km that look like air alone, and are precise.</summary>
    private static CleanRatio? Ratio(FileExamination exam, LayerMeans[] layers, int channel, int reference)
    {
        (LayerMeans own, LayerMeans main) = (layers[channel], layers[reference]);
        for (int upper = LayerMeans.Count - 1; upper > LayerMeans.From2Km; upper--)
        {
            int lower = upper - 1;
            if (!main.IsMeasured(upper) || !main.IsMeasured(lower))
            {
                continue;
            }

            ((double high, double highSigma), (double low, double lowSigma)) = (own.Over(main, upper), own.Over(main, lower));
            if (!(high > SmallestSignalToNoise * highSigma && low > SmallestSignalToNoise * lowSigma)
                || Math.Abs(high - low) > ((Agreement - 1) * low) + (2 * Math.Sqrt((highSigma * highSigma) + (lowSigma * lowSigma))))
            {
                continue;
            }

            double share = lowSigma * lowSigma / ((lowSigma * lowSigma) + (highSigma * highSigma));
            (double ratio, double sigma) = (double.Lerp(low, high, share), highSigma * Math.Sqrt(share));
            MolecularProfile air = exam.File.Air.At(exam.Lidar.Channels[reference].WavelengthNm);
            double slope = main.Value[upper] / AirSignal(air, upper) / (main.Value[lower] / AirSignal(air, lower));
            if (Math.Abs(slope - 1) < SlopeTolerance + (main.Sigma[upper] / main.Value[upper]) && 2 * sigma < (Agreement - 1) * ratio)
            {
                return new CleanRatio(ratio, sigma, upper);
            }
        }

        return null;
    }

    private static double AirSignal(MolecularProfile air, int layer)
    {
        (int from, int to) = LayerMeans.BinsOf(layer);
        return BinMath.Dot(air.Backscatter.AsSpan(from..to), air.TwoWayTransmission.AsSpan(from..to)) / (to - from);
    }

    private static Finding? Objection(
        FileExamination exam, ElasticBand pair, int channel, int main, CleanRatio ratio, double usual)
    {
        (double air, CheckSettings settings) = (exam.Lidar.Settings.Dust.MolecularDepolarization, exam.Settings);
        double Of(double recorded) => LayerDepolarization.Of(pair, recorded);
        (double now, double atLeast, double atMost) =
            (Of(ratio.Value), Of(ratio.Value - (3 * ratio.Sigma)), Of(ratio.Value + (3 * ratio.Sigma)));
        if (!(atLeast > Math.Min(air + settings.CleanAirExcess, double.IsNaN(usual) ? 1 : settings.CleanAirFactor * Of(usual)))
            && !(atMost < Math.Min(air, Of(usual) / settings.CleanAirFactor)))
        {
            return null;
        }

        if (now > air && MayBeDust(new LayerDepolarization(pair, exam.Layers[main], exam.Layers[channel]), now))
        {
            return null;
        }

        string expected = double.IsNaN(usual) ? Invariant($"air gives {air}") : Invariant($"it was {Of(usual):0.0000}");
        return new Finding(
            now > air + settings.CleanAirExcess ? LidarFault.TurnedPolarizer : LidarFault.GainStep,
            channel,
            pair.Perpendicular,
            Invariant($"gives clean air a depolarization of {now:0.0000}, where {expected}"));
    }

    /// <summary>
    /// Whether the ratio was the usual one in the file before, and is now far from it in every layer. That shows a step even while the
    /// air below is changing.
    /// </summary>
    private static bool Jumped(
        FileExamination exam, FileSummary neighbour, int channel, int reference, CleanRatio ratio, double usual)
    {
        double limit = exam.Settings.CleanAirFactor;
        if (!(ratio.Value - ratio.Sigma > limit * usual || ratio.Value + ratio.Sigma < usual / limit)
            || Ratio(exam, neighbour.Layers, channel, reference) is not { } before || !Agree(before.Value, usual)
            || before.UpperLayer != ratio.UpperLayer || ratio.UpperLayer < LayerMeans.From4Km)
        {
            return false;
        }

        (LayerMeans own, LayerMeans main) = (exam.Layers[channel], exam.Layers[reference]);
        for (int layer = LayerMeans.From2Km; layer < LayerMeans.Count; layer++)
        {
            (double value, double sigma) = own.Over(main, layer);
            if (main.IsMeasured(layer) && value + (2 * sigma) < ratio.Value / (Agreement * Agreement))
            {
                return false;
            }
        }

        // A harmonic generator can move the reference alone, and then another wavelength is not to blame.
        double Moved(int which) =>
            Math.Abs(Math.Log(exam.Layers[which].Value[LayerMeans.From4Km] / neighbour.Layers[which].Value[LayerMeans.From4Km]));
        return exam.PairOf(channel) is { } pair
            ? pair.Perpendicular.Contains(channel)
            : StepSearch.ReferenceOf(exam, channel) == reference && Moved(channel) > Moved(reference);
    }

    /// <summary>
    /// Thin dust can fill the upper air evenly and pass for clean. It is ruled out only if the air above 6 km surely shows the excess
    /// too, and no layer depolarizes less, since a fault raises them all.
    /// </summary>
    private static bool MayBeDust(LayerDepolarization layers, double ofCleanAir)
    {
        for (int layer = LayerDepolarization.First; layer < LayerMeans.Count; layer++)
        {
            if (layers[layer].Value + layers[layer].Sigma < ofCleanAir / (Agreement * Agreement))
            {
                return true;
            }
        }

        (double high, double sigma) = layers[LayerMeans.From6Km];
        return !(high > SmallestSignalToNoise * sigma && high < Agreement * Agreement * ofCleanAir);
    }

    /// <summary>
    /// A change is over when the ratio is the usual one. A pair's is also accepted if it has brought the depolarization nearer to that of
    /// air, as a repair or a new laser may, once it has lasted longer than what went before.
    /// </summary>
    private static bool IsOver(FileExamination exam, Change change, ElasticBand? pair, double ratio, double usual)
    {
        if (Agree(ratio, usual) || pair is null)
        {
            return Agree(ratio, usual);
        }

        double air = exam.Lidar.Settings.Dust.MolecularDepolarization;
        double Error(double recorded) => Math.Abs(Math.Log(LayerDepolarization.Of(pair, recorded) / air));
        if (double.IsNaN(usual))
        {
            // With no past to go by, a step is over when air looks as it should, and a doubt when air is within its limit.
            return change.Before is null
                ? LayerDepolarization.Of(pair, ratio) < air + (exam.Settings.CleanAirExcess / 2)
                : Error(ratio) < Math.Log(Agreement);
        }

        return Error(ratio) < Error(usual) && (exam.HasLasted(change) || exam.HoursOf(change) > change.AgeHours);
    }

    /// <summary>A ratio far from the usual one comes from particles or from a fault, and is not learnt at once.</summary>
    private static bool IsLikely(FileExamination exam, int channel, double ratio, double usual) =>
        !(ratio > Agreement * Agreement * usual || ratio < usual / exam.Settings.CleanAirFactor)
        || (exam.File.Time - exam.Memory.Usual[channel].CleanAir[^1].Date).TotalDays > exam.Settings.AcceptDays;

    private static bool Agree(double ratio, double usual) => Math.Abs(Math.Log(ratio / usual)) < Math.Log(Agreement);

    /// <summary>The median of the days; NaN until there are a few files.</summary>
    private static double Usual(CleanAirDay[] days)
    {
        Span<double> ratios = stackalloc double[days.Length];
        int files = 0;
        for (int i = 0; i < days.Length; i++)
        {
            (ratios[i], files) = (days[i].Ratio, files + days[i].Files);
        }

        ratios.Sort();
        return files < FewestFiles ? double.NaN : ratios[(days.Length - 1) / 2];
    }

    private static void Learn(FileExamination exam, int channel, double ratio)
    {
        (UsualChannel usual, DateTime date) = (exam.Memory.Usual[channel], exam.File.Time.Date);
        CleanAirDay[] days = usual.CleanAir is [.. var earlier, var last] && last.Date == date
            ? [.. earlier, new CleanAirDay(date, double.Lerp(last.Ratio, ratio, 1.0 / (last.Files + 1)), last.Files + 1)]
            : [.. usual.CleanAir.TakeLast(DaysKept - 1), new CleanAirDay(date, ratio, 1)];
        exam.Learn(channel, usual with { CleanAir = days });
    }

    private readonly record struct CleanRatio(double Value, double Sigma, int UpperLayer);
}
