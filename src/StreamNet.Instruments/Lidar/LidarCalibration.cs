using StreamNet.Engine.Recipes;
using StreamNet.Engine.State;
using StreamNet.Instruments.Lidar.Checks;
using StreamNet.Lidar;
using StreamNet.Lidar.Calibration;
using StreamNet.Lidar.Signal;

namespace StreamNet.Instruments.Lidar;

/// <summary>Applies a lidar's constants to a slot, and updates them from it.</summary>
internal static class LidarCalibration
{
    /// <summary>What the last slot left. It spares the next a second pass over the window, and outlasts a window with no sample.</summary>
    private static readonly ValueKey<LidarConstants> LatestKey = new("lidar/constants");

    /// <summary>Constants that are good enough to find cloud with, and cost nothing to look up.</summary>
    public static LidarConstants ForScreening(Step step, LidarSetup setup, DateTime slot) =>
        Latest(step, setup) ?? Estimate(step, setup, slot);

    /// <summary>Live, the constants come from the slots before; with final calibration, from half a window on either side.</summary>
    public static SlotAnalysis Apply(Step step, LidarSlot slot)
    {
        LidarSetup setup = LidarSetup.At(step, slot.Time);
        LidarConstants constants = !IsFinal(step, setup) && Latest(step, setup) is { } latest && latest.Time <= slot.Time
            ? latest with { Time = slot.Time }
            : Estimate(step, setup, slot.Time);
        return ConstantRules.WithFirstConstants(SlotAnalysis.Of(slot, constants));
    }

    /// <summary>Whether a slot starts or ends in a bad period, or holds a file with a fault.</summary>
    public static bool IsBad(Step step, LidarSetup setup, DateTime slot) =>
        step.IsBadPeriod(slot) || step.IsBadPeriod(slot + setup.Slot - TimeSpan.FromSeconds(1)) || FileJudging.IsFaulty(step, slot);

    /// <summary>Adds the slot's samples to the rolling statistics, and publishes the constants that then hold in the kind's way.</summary>
    public static SlotAnalysis Update(Step step, SlotAnalysis analysis, Action<Step, SlotAnalysis> publish)
    {
        (LidarSetup setup, DateTime time) = (LidarSetup.At(step, analysis.Slot.Time), analysis.Slot.Time);
        if (IsBad(step, setup, time))
        {
            return analysis;
        }

        if (!IsFinal(step, setup))
        {
            ConstantEstimate?[] estimates = [.. analysis.Constants.Estimates];
            for (int i = 0; i < estimates.Length; i++)
            {
                Series<ConstantSample> samples = step.Series(setup.Samples[i]);
                samples.DropBefore(step.Horizon.AddDays(-setup.Settings.Calibration.WindowDays));
                if (analysis.Bands[i].Sample is not { } sample)
                {
                    // An earlier revision of the slot may have left one.
                    samples.Remove(time);
                    continue;
                }

                samples.Set(time, sample);
                if (ConstantRules.Renews(sample, analysis.Constants, i, setup.Settings.Calibration))
                {
                    estimates[i] = Estimate(step, setup, time, i);
                }
            }

            if (setup.Lidar.Infrared >= 0 && estimates[0] is { JustSteppedFrom.Ticks: > 0 } stepped && stepped.AsOf == time)
            {
                DowngradeRatios(step, setup, stepped.JustSteppedFrom, time);
                estimates[setup.Lidar.Infrared] = Estimate(step, setup, time, setup.Lidar.Infrared) ?? estimates[setup.Lidar.Infrared];
            }

            analysis = analysis with { Constants = analysis.Constants with { Estimates = estimates } };
        }

        // A late slot's constants are old ones. Those of a slot far ahead may have a wrong date, and are not held on to.
        if (Latest(step, setup) is not { } latest || latest.Time <= time
            || latest.Time > step.Present.AddDays(1))
        {
            step.Set(LatestKey, analysis.Constants);
        }

        if (step.WantsAllProducts)
        {
            publish(step, analysis);
        }

        return analysis;
    }

    private static void DowngradeRatios(Step step, LidarSetup setup, DateTime after, DateTime before)
    {
        Series<ConstantSample> ratios = step.Series(setup.Samples[setup.Lidar.Infrared]);
        foreach ((DateTime time, ConstantSample sample) in ratios.Between(after.AddTicks(1), before.AddTicks(-1)).ToArray())
        {
            if (ConstantRules.RatioDuringStep(sample) is { } downgraded)
            {
                ratios.Set(time, downgraded);
            }
        }
    }

    private static bool IsFinal(Step step, LidarSetup setup) => step.Hindsight(setup.Samples[0]) is not null;

    private static LidarConstants? Latest(Step step, LidarSetup setup) =>
        step.Get(LatestKey) is { } latest && latest.Hardware == setup.Lidar.Hardware ? latest : null;

    private static LidarConstants Estimate(Step step, LidarSetup setup, DateTime time)
    {
        var estimates = new ConstantEstimate?[setup.Lidar.Bands.Length];
        for (int i = 0; i < estimates.Length; i++)
        {
            estimates[i] = Estimate(step, setup, time, i) ?? Latest(step, setup)?.Estimates[i];
        }

        return new LidarConstants(time, setup.Lidar.Hardware, estimates);
    }

    private static ConstantEstimate? Estimate(Step step, LidarSetup setup, DateTime time, int band)
    {
        ConstantEstimate? estimate = Estimate(step, setup.Samples[band], time, setup.Lidar.Hardware, setup.Settings.Calibration);
        return band == setup.Lidar.Infrared
            ? ConstantRules.BetterRatio(estimate, Latest(step, setup)?.Estimates[band], time, setup.Settings.Calibration)
            : estimate;
    }

    /// <summary>The statistic of a series of samples at a time: from both sides of it with final calibration.</summary>
    public static ConstantEstimate? Estimate(
        Step step, SeriesKey<ConstantSample> key, DateTime time, ulong hardware, ConstantSettings settings)
    {
        ConstantEstimate? Over(IReadOnlySeries<ConstantSample> samples, double daysBefore, double daysAfter) =>
            RollingConstant.Estimate(
                samples.Window(time.AddDays(-daysBefore).AddTicks(1), time.AddDays(daysAfter)), time, hardware, settings);

        return step.Hindsight(key) is { } hindsight
            ? ConstantRules.WithHindsight(days => Over(hindsight, days, days), settings)
            : Over(step.Series(key), settings.WindowDays, 0);
    }
}
