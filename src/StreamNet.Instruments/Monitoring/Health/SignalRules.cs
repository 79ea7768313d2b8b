using StreamNet.Contracts;
using StreamNet.Engine.Recipes;
using StreamNet.Engine.State;
using StreamNet.Instruments.Lidar.Ceilometer;
using static System.FormattableString;

namespace StreamNet.Instruments.Monitoring.Health;

/// <summary>The rules that judge each new measurement: saturation, a photometer's pointing, a lidar's range, and dust.</summary>
internal static class SignalRules
{
    public const string Recovered = "The signal has recovered.";

    // Daylight saturates recorders and shortens the range. Waiting a day to clear keeps that to one alert, and not one every day.
    private static readonly Streak Saturated = new(HealthRule.Saturation, "", TimeSpan.FromHours(24));
    private static readonly Streak ShortRange = new(HealthRule.FallingSignal, "range", TimeSpan.FromHours(24));
    private static readonly Streak Astray = new(HealthRule.Pointing, "", TimeSpan.FromHours(24));
    private static readonly Streak Dusty = new(HealthRule.Dust, "", TimeSpan.FromHours(3));

    public static void Check(Step step, IProduct product)
    {
        DateTime time = product.Time.ToDateTime();
        Saturated.Note(
            step,
            time,
            product.Flags.Contains("saturated"),
            () => "A recorder keeps saturating outside cloud, and the values affected are missing. Lower the gain or add a filter.",
            "Nothing has saturated for a day.");
        if (product is not LidarProfile profile)
        {
            Astray.Note(
                step,
                time,
                product.Flags.Contains("pointing-mismatch"),
                () => "The instrument does not point where the sun should be. Check its clock, utc_offset_hours and the site's position.",
                "The instrument points at the sun again.");
            return;
        }

        HealthSettings settings = HealthSettings.Of(step.Instrument, time);
        if (profile.Clouds.Count == 0 && ReachesIfClear(profile, settings.MinimumRangeM) is { } reaches)
        {
            // An instrument that zeroes its noise sends nothing from clean air, so its range is the haze's depth and no sign of health.
            ShortRange.Note(
                step,
                time,
                !reaches && !profile.Flags.Contains(CeilometerFlags.ZeroedNoise),
                () => Invariant($"With no cloud, the signal is lost in noise below {settings.MinimumRangeM} m. ")
                    + "Check the laser, the shutter and the window.",
                Recovered);
        }

        if (profile.HasDustMassUgM3 && double.IsFinite(profile.DustMassUgM3))
        {
            Dusty.Note(
                step,
                time,
                HealthRule.Dust.Exceeds(step, profile.DustMassUgM3 / settings.DustMassUgM3),
                () => Invariant($"Dust in the lowest kilometre has reached {profile.DustMassUgM3:0} µg/m³."),
                "The dust near the ground has passed.");
        }

        CleanAirRule.Check(step, profile);
    }

    /// <summary>Whether there is signal at a height; null where weather is in the way.</summary>
    private static bool? ReachesIfClear(LidarProfile profile, double heightM)
    {
        ReadOnlySpan<float> heights = profile.HeightM.View();
        ReadOnlySpan<TargetClass> classes = profile.TargetClass.View();
        for (int bin = 0; bin < Math.Min(heights.Length, classes.Length); bin++)
        {
            if (classes[bin] is TargetClass.Rain or TargetClass.Fog)
            {
                return null;
            }

            if (heights[bin] >= heightM)
            {
                return classes[bin] != TargetClass.LowSignal;
            }
        }

        return null;
    }

    /// <summary>Changes a rule's standing only after several verdicts in a row, and clears it only once they have lasted.</summary>
    private sealed class Streak(HealthRule rule, string cause, TimeSpan clearAfter)
    {
        private readonly ValueKey<Run> key = new($"health/streak/{rule.Name}");

        public void Note(Step step, DateTime time, bool faulty, Func<string> raised, string cleared)
        {
            Run? run = step.Get(key);
            if (faulty == rule.IsRaised(step, cause))
            {
                step.Clear(key);
                return;
            }

            // The earlier of the last two times stands for the present, so that one wrong clock neither ends the wait nor dates the alert.
            DateTime now = run is null || time < run.Last ? time : run.Last;
            run = new Run((run?.Count ?? 0) + 1, run is null || time < run.Since ? time : run.Since, time);
            step.Set(key, run);
            if (run.Count >= HealthSettings.Of(step.Instrument, time).Persistence && (faulty || now - run.Since >= clearAfter))
            {
                rule.Report(step, now, faulty, raised, () => cleared, cause);
                if (faulty == rule.IsRaised(step, cause))
                {
                    step.Clear(key);
                }
            }
        }
    }

    private sealed record Run(int Count, DateTime Since, DateTime Last);
}
