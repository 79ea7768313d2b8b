using System.Numerics;
using StreamNet.Contracts;
using StreamNet.Engine.Recipes;
using StreamNet.Engine.State;
using static System.FormattableString;

namespace StreamNet.Instruments.Monitoring.Health;

/// <summary>Watches the share of an instrument's input that is rejected. It counts inputs, since a rejected one may have no time.</summary>
internal static class RejectionRule
{
    public const int Inputs = 50;

    private static readonly ValueKey<Recent> RecentKey = new("health/recent-rejections");

    /// <param name="step">The step.</param>
    /// <param name="measured">The times of the instrument's latest measurements, if it has any.</param>
    public static void Check(Step step, DateTime[]? measured)
    {
        Rejection? rejection = step.Published.Count == 0 ? null : step.Published.OfType<Rejection>().LastOrDefault();
        ulong before = step.Get(RecentKey)?.Bits ?? 0;
        if (rejection is null && (step.Message is null || before == 0))
        {
            return;
        }

        ulong bits = ((before << 1) | (rejection is null ? 0UL : 1UL)) & ((1UL << Inputs) - 1);
        step.Set(RecentKey, new Recent(bits));

        HealthRule rule = HealthRule.Rejections;
        DateTime time = rule.NotBeforeLastChange(step, measured?.Order().ElementAt(measured.Length / 2) ?? DateTime.UnixEpoch);
        int count = BitOperations.PopCount(bits), limit = HealthSettings.Of(step.Instrument, time).Rejections;
        rule.Report(
            step,
            time,
            rule.IsRaised(step) ? count > limit * HealthRule.ClearingShare : count >= limit,
            () => Invariant($"{count} of the last {Inputs} inputs were rejected.")
                + (rejection is null ? "" : $" The latest, {rejection.File}: {rejection.Reason}"),
            () => "Input is being accepted again.");
    }

    /// <summary>A bit for each input, the newest lowest, set where it was rejected.</summary>
    private sealed record Recent(ulong Bits);
}
