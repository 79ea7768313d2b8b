using StreamNet.Contracts;
using StreamNet.Engine.Recipes;
using StreamNet.Engine.State;
using static System.FormattableString;

namespace StreamNet.Instruments.Monitoring.Health;

/// <summary>
/// Watches for an instrument that has to calibrate itself and does not. It counts days with measurements and not days on the calendar,
/// so that neither an outage nor a wrong clock makes a calibration overdue.
/// </summary>
internal static class OverdueRule
{
    private static readonly ValueKey<Wait> WaitKey = new("health/wait-for-calibration");
    private static readonly Wait None = new(0, DateTime.MinValue, 0, "");

    public static void NoteAttempt(Step step, Calibration attempt)
    {
        bool isConstant = SensitivityConstants.Includes(attempt.Name), refused = attempt.Flags.Contains(CommonFlags.Refused);
        Wait wait = step.Get(WaitKey) ?? None;
        if (isConstant && !refused && IsAnyMeasured(step, attempt))
        {
            Reset(step, attempt.Time.ToDateTime(), "A calibration has succeeded.");
        }
        else if (attempt.Reason.Length > 0 && (isConstant || IsAttempt(attempt.Name)))
        {
            // A refusal says more than that the constant is old.
            string reason = refused || wait.Refusals == 0 ? attempt.Reason : wait.Reason;
            step.Set(WaitKey, wait with { Refusals = wait.Refusals + (refused ? 1 : 0), Reason = reason });
        }
    }

    public static void NoteMeasurement(Step step, IProduct product)
    {
        DateTime time = product.Time.ToDateTime();
        Wait wait = step.Get(WaitKey) ?? None;
        if (wait.LastDay == time.Date)
        {
            return;
        }

        // A photometer that gives optical depths with no constant is a reference whose files hold them ready made.
        Constant[] used = SensitivityConstants.UsedBy(product);
        if (used.Length > 0 ? used.All(constant => constant.Status == ConstantStatus.Configured) : product is SunAod sun
            && sun.Aod.Any(double.IsFinite))
        {
            Reset(step, time, "The calibration is now given in the network file.");
            return;
        }

        step.Set(WaitKey, wait = wait with { Days = wait.Days + 1, LastDay = time.Date });
        if (wait.Days > HealthSettings.Of(step.Instrument, time).OverdueDaysFor(step.Instrument))
        {
            string why = wait.Refusals > 0 ? Invariant($"{wait.Refusals} attempts were refused. The latest reason: {wait.Reason}.")
                : wait.Reason.Length > 0 ? $"The constant is provisional: {wait.Reason}."
                : product is LidarProfile ? "No profile was clear and strong enough to give the system constant."
                : "There was no attempt: give its constants in the network file, or an instrument to transfer_from.";
            string message = Invariant($"No calibration has succeeded in {wait.Days - 1} days of measurements. {why}");
            HealthRule.Overdue.Report(step, time, true, () => message, () => "");
        }
    }

    private static bool IsAnyMeasured(Step step, Calibration constant)
    {
        foreach (double nm in constant.WavelengthNm.View())
        {
            if (SensitivityConstants.IsMeasured(step, constant, nm))
            {
                return true;
            }
        }

        return false;
    }

    private static bool IsAttempt(string name) =>
        name == "system_constant_scan" || (name.EndsWith("_half_day", StringComparison.Ordinal) && name != "f0_water_vapour_half_day");

    private static void Reset(Step step, DateTime time, string message)
    {
        if (step.Get(WaitKey) is not null)
        {
            step.Clear(WaitKey);

            // A constant can be dated before the alert: it holds from the start of the half-day that gave it.
            HealthRule.Overdue.Report(step, HealthRule.Overdue.NotBeforeLastChange(step, time), false, () => "", () => message);
        }
    }

    private sealed record Wait(int Days, DateTime LastDay, int Refusals, string Reason);
}
