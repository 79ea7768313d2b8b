using StreamNet.Engine.Recipes;
using StreamNet.Instruments.Monitoring;
using StreamNet.Lidar;
using StreamNet.Lidar.Classification;
using StreamNet.Lidar.Elastic;
using StreamNet.Lidar.LidarRatio;

namespace StreamNet.Instruments.Lidar.LidarRatio;

/// <summary>Inverts each slot by the lidar ratios that a photometer or a molecular signal has given.</summary>
internal static class RatioTracking
{
    /// <summary>Live, the ratios come from the slot and those before it; with final calibration, from those after it too.</summary>
    public static SlotAnalysis Apply(Step step, SlotAnalysis analysis)
    {
        bool hasPhotometer = step.Instrument.Constraint is not null;
        if (!hasPhotometer && (analysis.Lidar.Molecular.Length == 0 || !step.WantsAllProducts))
        {
            return analysis;
        }

        (DateTime time, TimeSpan slot) = (analysis.Slot.Time, LidarSetup.At(step, analysis.Slot.Time).Slot);
        SlotAnalysis? predicted = hasPhotometer ? Predict(step, analysis, slot) : null;
        SlotRatios ratios = Estimate(step, analysis, withOwnReading: true);
        if (hasPhotometer || Array.Exists(ratios.Bands, band => band.Samples > 0))
        {
            analysis = Invert(predicted ?? analysis, ratios, step.WantsAllProducts);
        }

        if (!step.WantsAllProducts)
        {
            return analysis;
        }

        if (hasPhotometer)
        {
            analysis = analysis with
            {
                Ratios = ratios with
                {
                    IndependentAod = predicted is null ? null : IndependentAod(step, predicted, analysis),
                    Volumes = ConstraintReadings.VolumesAt(step, time + slot, analysis.Lidar.Settings.LidarRatio.WindowDays),
                },
            };
        }

        if (hasPhotometer || RatioEvidenceLog.Measured(step).Get(time) is not null)
        {
            RatioProducts.Publish(step, analysis, RatioEvidenceLog.Matched(step).Get(time) ?? []);
        }

        return analysis;
    }

    /// <summary>Solves a slot that has a reading by the ratios known before it, and stores what the reading says.</summary>
    private static SlotAnalysis? Predict(Step step, SlotAnalysis analysis, TimeSpan slot)
    {
        DateTime time = analysis.Slot.Time;
        SlotAnalysis Predicted() => Invert(analysis, Estimate(step, analysis, withOwnReading: false), withParticles: false);

        if (RatioEvidenceLog.IsFinal(step))
        {
            // The comparison may pair a short slot with a later slot's reading.
            DateTime last = time.AddMinutes(step.Instrument.Monitoring.Comparison.LidarWindowMinutes);
            return RatioEvidenceLog.Matched(step).AtOrAfter(time)?.Time <= last || step.Instrument.Reference != step.Instrument.Constraint
                ? Predicted()
                : null;
        }

        bool clear = analysis.Sky is { Clouds: [], Obstruction: Obstruction.None } && !analysis.EndsInRain;
        if (!clear || ConstraintReadings.During(step, analysis.Slot, slot) is not { } reading || !RatioEvidenceLog.IsSound(step, analysis))
        {
            RatioEvidenceLog.NoteMatched(step, analysis, []);
            return null;
        }

        SlotAnalysis predicted = Predicted();
        RatioEvidenceLog.NoteMatched(step, analysis, PhotometerMatch.Observe(predicted, reading));
        return predicted;
    }

    /// <summary>Each band's predicted optical depth, where its published profile stands for the column.</summary>
    private static double[] IndependentAod(Step step, SlotAnalysis predicted, SlotAnalysis published)
    {
        double[] depths = new double[predicted.Bands.Length];
        for (int band = 0; band < depths.Length; band++)
        {
            bool isColumn = double.IsFinite(ColumnReading.DepthOf(published.Bands[band].Particles, step.Instrument.Monitoring.Comparison));
            depths[band] = isColumn && LidarColumn.Of(predicted, band) is { } column && double.IsFinite(column.Depth)
                ? column.Depth
                : double.NaN;
        }

        return depths;
    }

    private static SlotAnalysis Invert(SlotAnalysis analysis, SlotRatios ratios, bool withParticles)
    {
        analysis = SlotInversion.Invert(analysis with { Ratios = ratios }, withParticles);
        return analysis.SuspectedRain is { } rain ? SuspectedRain.Withdraw(analysis, rain.Start.Value, rain.End.Value) : analysis;
    }

    private static SlotRatios Estimate(Step step, SlotAnalysis analysis, bool withOwnReading)
    {
        RatioFilter[] past = RatioFilters.Before(step, analysis, withOwnReading);
        RatioFilter[]? future = withOwnReading && RatioEvidenceLog.IsFinal(step) ? RatioFilters.After(step, analysis) : null;
        var bands = new RatioEstimate[past.Length];
        for (int band = 0; band < bands.Length; band++)
        {
            bands[band] = RollingRatios.Estimate(analysis.Slot.Time, past[band], future?[band], TiedConstant.Of(analysis, band));
        }

        return SlotRatios.Of(bands, analysis.Lidar);
    }
}
