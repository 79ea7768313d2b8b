using StreamNet.Contracts;
using StreamNet.Engine.Recipes;
using StreamNet.Engine.State;
using StreamNet.Instruments.Lidar.Checks;
using static System.FormattableString;

namespace StreamNet.Instruments.Monitoring.Health;

/// <summary>
/// Watches for a depolarization gain that has not been renewed. AD-Net measures it once a year (Nishizawa and others 2021).
/// As <see cref="OverdueRule"/> does, it counts days with measurements.
/// </summary>
internal static class DepolarizationOverdueRule
{
    public static readonly HealthRule Rule = new("depolarization-calibration-overdue");

    private static readonly ValueKey<Wait> WaitKey = new("health/wait-for-depolarization-gain");

    public static void Check(Step step, IProduct product)
    {
        DateTime time = product.Time.ToDateTime();
        if (product is Calibration { Name: MeasuredGains.Name, Status: ConstantStatus.Measured })
        {
            Renew(step, time, []);
            return;
        }

        Wait? wait = step.Get(WaitKey);
        if (product is not LidarProfile || wait?.LastDay == time.Date)
        {
            return;
        }

        // A slot whose perpendicular channel was left out names no gain.
        double[] gains = [.. product.Provenance.Constants.Where(used => used.Name == MeasuredGains.Name).Select(used => used.Value)];
        if (gains.Length == 0)
        {
            return;
        }

        if (wait is null || gains.Except(wait.Gains).Any())
        {
            Renew(step, time, gains);
            return;
        }

        step.Set(WaitKey, wait = wait with { Days = wait.Days + 1, LastDay = time.Date });
        Rule.Report(
            step,
            time,
            wait.Days > HealthSettings.Of(step.Instrument, time).DepolarizationCalibrationDays,
            () => Invariant($"The depolarization gain has not been renewed in {wait.Days - 1} days of measurements. Measure with the ")
                + "polarizer at +45° and -45°, or give the result of 'streamnet calibrate depolarization' as a dated depolarization_gain.",
            () => "The depolarization calibration is no longer overdue.");
    }

    private static void Renew(Step step, DateTime time, double[] gains)
    {
        step.Set(WaitKey, new Wait(gains, 1, time.Date));
        Rule.Report(step, Rule.NotBeforeLastChange(step, time), false, () => "", () => "The depolarization gain has been renewed.");
    }

    private sealed record Wait(double[] Gains, int Days, DateTime LastDay);
}
