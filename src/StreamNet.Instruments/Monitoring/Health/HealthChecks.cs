using StreamNet.Contracts;
using StreamNet.Engine.Recipes;
using StreamNet.Engine.State;
using static System.FormattableString;

namespace StreamNet.Instruments.Monitoring.Health;

/// <summary>Shows each product of a step to the rules that judge it.</summary>
internal static class HealthChecks
{
    private const int RecentTimesKept = 5;

    private static readonly ValueKey<DateTime[]> LatestKey = new("health/latest-measurements");

    public static void Run(Step step)
    {
        // A flush is undone, so an alert from it would be raised again and again.
        if (step.IsFlush)
        {
            return;
        }

        RejectionRule.Check(step, step.Get(LatestKey));
        for (int index = 0, count = step.Published.Count; index < count; index++)
        {
            IProduct product = step.Published[index];
            DateTime time = product.Time.ToDateTime();
            switch (product)
            {
                case Calibration calibration when !step.IsBadPeriod(time):
                    OverdueRule.NoteAttempt(step, calibration);
                    DriftRules.Check(step, calibration);
                    DepolarizationOverdueRule.Check(step, calibration);
                    break;
                case Comparison comparison:
                    CheckAgreement(step, comparison);
                    OzoneComparison.CheckAgreement(step, comparison);
                    break;
                case LidarProfile or SunAod when !step.IsBadPeriod(time) && IsNew(step, time):
                    OverdueRule.NoteMeasurement(step, product);
                    SignalRules.Check(step, product);
                    DepolarizationOverdueRule.Check(step, product);
                    break;
            }
        }
    }

    /// <summary>
    /// False for a revision or for late data, which say nothing of how the instrument is now. It goes by the median of the latest times,
    /// so that one wrong clock does not make everything after it look late.
    /// </summary>
    private static bool IsNew(Step step, DateTime time)
    {
        DateTime[] latest = Array.FindAll(step.Get(LatestKey) ?? [], other => !step.IsFarAhead(other));
        (bool repeated, int later) = (false, 0);
        foreach (DateTime other in latest)
        {
            repeated |= other == time;
            later += other > time ? 1 : 0;
        }

        bool isFull = latest.Length == RecentTimesKept;
        if (repeated || (isFull && later > RecentTimesKept / 2))
        {
            return false;
        }

        step.Set(LatestKey, [.. latest.AsSpan(isFull ? 1 : 0), time]);
        return true;
    }

    private static void CheckAgreement(Step step, Comparison day)
    {
        DateTime start = day.Time.ToDateTime();
        HealthSettings settings = HealthSettings.Of(step.Instrument, start);
        double ShareOfLimit(int channel) =>
            Math.Abs(day.Bias[channel]) / settings.DisagreementLimitFor(step.Instrument, day.ReferenceAod[channel]);

        int[] channels = [.. Enumerable.Range(0, day.Pairs.Count).Where(channel => day.Pairs[channel] >= settings.DisagreementPairs)];
        if (channels.Length == 0)
        {
            return;
        }

        int worst = channels.MaxBy(ShareOfLimit);
        HealthRule.Disagreement.Report(
            step,
            start.AddDays(1),
            HealthRule.Disagreement.Exceeds(step, ShareOfLimit(worst)),
            () => Invariant($"Optical depth at {day.WavelengthNm[worst]:0} nm was {Math.Abs(day.Bias[worst]):0.000} ")
                + Invariant(
                    $"{(day.Bias[worst] > 0 ? "above" : "below")} that of {day.Reference} over the last day ({day.Pairs[worst]} pairs). ")
                + "Check the windows, pointing and calibration of both.",
            () => $"Optical depth agrees with {day.Reference} again.");
    }
}
