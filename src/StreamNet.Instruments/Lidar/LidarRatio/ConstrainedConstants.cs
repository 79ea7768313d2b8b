using System.Collections.Concurrent;
using StreamNet.Engine.Recipes;
using StreamNet.Engine.State;
using StreamNet.Lidar;
using StreamNet.Lidar.Calibration;

namespace StreamNet.Instruments.Lidar.LidarRatio;

/// <summary>
/// The system constants of a Mie lidar that a photometer constrains. A constant from Fernald's method is out by twice the error in his
/// optical depth, so the products use a second set, sampled with the constrained ratios. Cloud is still found with the first set.
/// A Raman lidar, an HSRL and a ceilometer have better ways to their constants, and keep them.
/// </summary>
internal static class ConstrainedConstants
{
    /// <summary>The constants after each slot. They spare the next a pass over the window.</summary>
    private static readonly SeriesKey<LidarConstants> After = new("lidar-ratio/constants") { Cold = true };

    private static readonly ConcurrentDictionary<int, SeriesKey<ConstantSample>> SampleKeys = [];

    /// <summary>A settled constant is worked out again this often, and at once for a sample that departs from it.</summary>
    private static readonly TimeSpan Renewal = TimeSpan.FromHours(1);

    /// <summary>Publishes the constants from the assumed ratios, unless a second set will take their place.</summary>
    public static void PublishFirstSet(Step step, SlotAnalysis analysis)
    {
        if (step.Instrument.Constraint is null)
        {
            CalibrationProducts.Publish(step, analysis);
        }
    }

    /// <summary>Constrains a slot's ratios, and its constants with them.</summary>
    public static SlotAnalysis ConstrainWithSecondSet(Step step, SlotAnalysis analysis) =>
        step.Instrument.Constraint is null ? analysis : Update(step, RatioTracking.Apply(step, Apply(step, analysis)));

    /// <summary>Gives a slot the second set, as far as there is one.</summary>
    private static SlotAnalysis Apply(Step step, SlotAnalysis analysis)
    {
        ConstantEstimate?[] known = RatioEvidenceLog.IsFinal(step)
            ? [.. Enumerable.Range(0, analysis.Bands.Length).Select(band => Estimate(step, analysis, band))]
            : Before(step, analysis);
        return With(analysis, known);
    }

    /// <summary>Takes the samples of a slot whose ratios are constrained, and publishes the constants that then hold.</summary>
    private static SlotAnalysis Update(Step step, SlotAnalysis analysis)
    {
        DateTime time = analysis.Slot.Time;
        if (LidarCalibration.IsBad(step, LidarSetup.At(step, time), time))
        {
            return analysis;
        }

        if (!RatioEvidenceLog.IsFinal(step))
        {
            ConstantSettings settings = analysis.Lidar.Settings.Calibration;
            ConstantEstimate?[] known = Before(step, analysis);
            for (int band = 0; band < known.Length; band++)
            {
                Series<ConstantSample> samples = step.Series(Samples(analysis, band));
                samples.DropBefore(step.Horizon.AddDays(-settings.WindowDays) - SlotIntegration.LongestMemory);
                bool constrained = analysis.Ratios!.Bands[band == analysis.Lidar.Infrared ? 0 : band].Samples > 0;
                if (constrained && analysis.Bands[band].Sample is { } sample)
                {
                    samples.Set(time, sample);
                    known[band] = StillHolds(known[band], sample, time, settings) ? known[band] : Estimate(step, analysis, band);
                }
                else
                {
                    samples.Remove(time);
                }
            }

            step.Series(After).Set(time, analysis.Constants with { Estimates = known });
            step.Series(After).DropBefore(step.Horizon - SlotIntegration.LongestMemory);
            analysis = With(analysis, known);
        }

        if (step.WantsAllProducts)
        {
            CalibrationProducts.Publish(step, analysis);
        }

        return analysis;
    }

    /// <summary>A sample of a worse grade cannot change a constant while the window holds better ones.</summary>
    private static bool StillHolds(ConstantEstimate? known, ConstantSample sample, DateTime time, ConstantSettings settings) =>
        known is not null && (sample.Grade > known.Grade
            ? (time - known.AsOf).TotalDays < settings.WindowDays
            : sample.Grade == known.Grade && known.Samples >= settings.MinimumSamples && time - known.AsOf < Renewal
                && Math.Abs((sample.Value / known.Value) - 1) < Math.Max(settings.MinimumStep, 3 * sample.RelativeUncertainty));

    private static ConstantEstimate?[] Before(Step step, SlotAnalysis analysis) =>
        step.Series(After).AtOrBefore(analysis.Slot.Time.AddTicks(-1))?.Value is { } last && last.Hardware == analysis.Lidar.Hardware
            ? [.. last.Estimates]
            : new ConstantEstimate?[analysis.Bands.Length];

    /// <summary>The first set stands where it has better samples, or has gone on while the photometer was silent.</summary>
    private static SlotAnalysis With(SlotAnalysis analysis, ConstantEstimate?[] second)
    {
        ConstantEstimate?[] better = [.. analysis.Constants.Estimates];
        for (int band = 0; band < better.Length; band++)
        {
            if (second[band] is { } constrained
                && !(better[band]?.Grade < constrained.Grade || better[band]?.AsOf > constrained.AsOf.AddDays(1)))
            {
                better[band] = constrained;
            }
        }

        return analysis with { Constants = analysis.Constants with { Estimates = better } };
    }

    private static ConstantEstimate? Estimate(Step step, SlotAnalysis analysis, int band) => LidarCalibration.Estimate(
        step, Samples(analysis, band), analysis.Slot.Time, analysis.Lidar.Hardware, analysis.Lidar.Settings.Calibration);

    private static SeriesKey<ConstantSample> Samples(SlotAnalysis analysis, int band) => SampleKeys.GetOrAdd(
        analysis.Lidar.Bands[band].WavelengthNm, nm => new($"lidar-ratio/samples/{nm}") { KeptForHindsight = true });
}
