using StreamNet.Contracts;
using StreamNet.Engine.Recipes;
using StreamNet.Engine.State;

namespace StreamNet.Instruments.Monitoring.Health;

/// <summary>
/// Turns a rule's verdicts into alerts. A rule can have several causes, such as one for each wavelength: it is raised when the first
/// appears and cleared when the last has gone.
/// </summary>
internal sealed class HealthRule(string name)
{
    public const string Silent = "silent";

    /// <summary>
    /// A value must come back within this share of its limit to clear, so that one hovering at the limit raises only once.
    /// </summary>
    public const double ClearingShare = 0.5;

    private const double LongestLeadDays = 7;

    public static readonly HealthRule Drift = new("calibration-drift"), Overdue = new("calibration-overdue"),
        FallingSignal = new("falling-signal"), Saturation = new("saturation"), Overlap = new("overlap-changed"),
        Depolarization = new("depolarization-changed"), Disagreement = new("disagreement"), Rejections = new("many-rejections"),
        Pointing = new("pointing"), Dust = new("dust-event");

    public static readonly HealthRule DirtyWindow = new("dirty-window"), FadingLaser = new("fading-laser");
    public static readonly HealthRule Lamp = new("standard-lamp-step"), OzoneDisagreement = new("ozone-disagreement"),
        DiskScan = new("disk-scan-overdue");

    private readonly ValueKey<Standing> key = new($"health/{name}");

    public static IReadOnlyList<string> Names { get; } =
    [
        Silent,
        DepolarizationOverdueRule.Rule.Name,
        .. LidarFaultRules.Names,
        Lamp.Name, OzoneDisagreement.Name, DiskScan.Name,
        .. new[] { Drift, Overdue, FallingSignal, Saturation, Overlap, Depolarization, Disagreement, Rejections, Pointing, Dust }.Select(
            rule => rule.Name),
        DirtyWindow.Name, FadingLaser.Name,
    ];

    public string Name => name;

    public bool IsRaised(Step step, string cause = "") => step.Get(key)?.Causes.Contains(cause) == true;

    /// <summary>Whether something that stands at this multiple of its limit is at fault.</summary>
    public bool Exceeds(Step step, double shareOfLimit, string cause = "") => shareOfLimit > (IsRaised(step, cause) ? ClearingShare : 1);

    /// <summary>
    /// Takes the verdict on a time. One from before the last change comes from late data, and one far ahead of the other data from a wrong
    /// clock, which would make every later verdict look late. Both are ignored.
    /// </summary>
    public void Report(Step step, DateTime time, bool faulty, Func<string> raised, Func<string> cleared, string cause = "")
    {
        faulty = faulty && !HealthSettings.Of(step.Instrument, time).Disabled.Contains(name);
        Standing before = step.Get(key) ?? new Standing([], DateTime.MinValue, DateTime.MinValue);
        if (faulty == before.Causes.Contains(cause) || (time < before.Changed && !step.IsFarAhead(before.Changed))
            || (time - step.Present).TotalDays > LongestLeadDays)
        {
            return;
        }

        string[] causes = faulty ? [.. before.Causes, cause] : [.. before.Causes.Where(other => other != cause)];
        DateTime alerted = before.Alerted;
        if (causes.Length == 0 || before.Causes.Length == 0)
        {
            // The time is part of an alert's key, and the newest alert says how the rule stands.
            alerted = new[] { time.Floor(TimeSpan.FromSeconds(1)), alerted.AddSeconds(1) }.Max();
            AlertState state = faulty ? AlertState.Raised : AlertState.Cleared;
            step.Publish(new Alert { Time = alerted.ToStamp(), Rule = name, State = state, Message = faulty ? raised() : cleared() });
        }

        step.Set(key, new Standing(causes, time, alerted));
    }

    /// <summary>A time, or the last change if that is later, for a rule whose evidence has no trustworthy time of its own.</summary>
    public DateTime NotBeforeLastChange(Step step, DateTime time) =>
        (step.Get(key)?.Changed ?? DateTime.UnixEpoch) is var changed && changed > time ? changed : time;

    private sealed record Standing(string[] Causes, DateTime Changed, DateTime Alerted);
}
