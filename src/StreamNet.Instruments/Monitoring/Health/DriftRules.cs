using StreamNet.Contracts;
using StreamNet.Engine.Recipes;
using static System.FormattableString;

namespace StreamNet.Instruments.Monitoring.Health;

/// <summary>The rules that compare a measured constant with its own past: drift or step, falling signal, and a changed overlap.</summary>
internal static class DriftRules
{
    private const string OverlapIsSteady = "The overlap is steady again.";
    private const double OverlapBaselineDays = 30, BestWeekDays = 366;

    /// <summary>Below this the overlap is too steep for a change in it to mean much.</summary>
    private const double LeastOverlap = 0.2;

    private static readonly double[] OverlapHeightsM = [300, 600, 1200];

    public static void Check(Step step, Calibration constant)
    {
        if (SensitivityConstants.Includes(constant.Name) && constant.Value.Count == constant.WavelengthNm.Count)
        {
            CheckSensitivity(step, constant);
        }
        else if (constant is { Name: "overlap", Status: ConstantStatus.Measured } && constant.Value.Count == constant.HeightM.Count)
        {
            CheckOverlap(step, constant);
        }
    }

    private static void CheckSensitivity(Step step, Calibration constant)
    {
        DateTime time = constant.Time.ToDateTime();
        HealthSettings settings = HealthSettings.Of(step.Instrument, time);
        double days = settings.BaselineDaysFor(step.Instrument);
        string advice = step.Instrument.IsPhotometer
            ? "Check the window, the filters and the pointing."
            : "Check the laser, the window and the alignment.";
        for (int index = 0; index < constant.Value.Count; index++)
        {
            (double nm, double value) = (constant.WavelengthNm[index], constant.Value[index]);
            double ln = constant.Name.StartsWith("ln_", StringComparison.Ordinal) ? value : Math.Log(value);
            if (!double.IsFinite(ln) || !SensitivityConstants.IsMeasured(step, constant, nm))
            {
                continue;
            }

            string channel = Invariant($"{constant.Name}/{(long)Math.Round(nm, MidpointRounding.AwayFromZero)}");
            double change = Math.Exp(ln - new History(channel, TimeSpan.FromHours(3)).Baseline(step, time, ln, days)) - 1;
            if (double.IsFinite(change))
            {
                HealthRule.Drift.Report(
                    step,
                    time,
                    HealthRule.Drift.Exceeds(step, Math.Abs(change) / settings.DriftShareFor(step.Instrument), channel),
                    () => Invariant($"Sensitivity at {nm:0} nm ({constant.Name}) has {Words(change)} ")
                        + Invariant($"against its median of the last {days} days. {advice}"),
                    () => "The calibration is steady again, at its old level or at a new one.",
                    channel);
            }

            double[] weeks = new History($"{channel}/weekly", TimeSpan.FromDays(7)).Add(step, time, ln, BestWeekDays);
            double best = weeks.Length > 0 ? weeks[^1] : ln;
            double loss = 1 - Math.Exp(ln - best);
            HealthRule.FallingSignal.Report(
                step,
                time,
                HealthRule.FallingSignal.Exceeds(step, loss / settings.SignalLossShare, channel),
                () => Invariant($"The signal at {nm:0} nm has {Words(-loss)} since its best week of the last year. {advice}"),
                () => SignalRules.Recovered,
                channel);
        }
    }

    private static void CheckOverlap(Step step, Calibration overlap)
    {
        DateTime time = overlap.Time.ToDateTime();
        HealthRule.Overlap.Report(
            step,
            time,
            overlap.Flags.Contains("misaligned"),
            () => "The measured overlap differs from the one in the network file. Check the alignment of beam and telescope.",
            () => OverlapIsSteady,
            "misaligned");
        foreach (double heightM in OverlapHeightsM)
        {
            double value = MeanNear(overlap, heightM);
            string place = Invariant($"overlap/{overlap.WavelengthNm.FirstOrDefault():0}/{heightM}");
            double usual = double.IsFinite(value)
                ? new History(place, TimeSpan.FromHours(12)).Baseline(step, time, value, OverlapBaselineDays)
                : double.NaN;
            if (double.IsFinite(usual))
            {
                double change = (value - usual) / Math.Max(usual, LeastOverlap);
                HealthRule.Overlap.Report(
                    step,
                    time,
                    HealthRule.Overlap.Exceeds(step, Math.Abs(change) / HealthSettings.Of(step.Instrument, time).OverlapChangeShare, place),
                    () => Invariant($"The overlap at {heightM} m has gone from {usual:0.00} to {value:0.00}. ")
                        + "Check the alignment of beam and telescope.",
                    () => OverlapIsSteady,
                    place);
            }
        }
    }

    /// <summary>The mean of the overlap within a tenth of a height; NaN if it does not reach there.</summary>
    private static double MeanNear(Calibration overlap, double heightM)
    {
        (double sum, int bins) = (0, 0);
        for (int bin = 0; bin < overlap.Value.Count; bin++)
        {
            if (Math.Abs(overlap.HeightM[bin] - heightM) <= 0.1 * heightM)
            {
                (sum, bins) = (sum + overlap.Value[bin], bins + 1);
            }
        }

        return bins > 0 ? sum / bins : double.NaN;
    }

    private static string Words(double change) => Invariant($"{(change > 0 ? "risen" : "fallen")} by {Math.Abs(100 * change):0}%");
}
