using StreamNet.Atmosphere;
using StreamNet.Contracts;
using StreamNet.Engine.Recipes;
using StreamNet.Engine.State;
using StreamNet.Instruments.Photometry;

namespace StreamNet.Instruments.Monitoring;

/// <summary>
/// Compares an instrument's optical depths with its reference's, by solar day. Both sets of readings are kept, and a day is worked out
/// afresh whenever either instrument has added to it and moved on, so the result does not depend on whose data came first.
/// </summary>
internal static class DailyComparison
{
    public const string NoPairs = "no-pairs";

    /// <summary>The reference is also the master, so the two agree on average by construction.</summary>
    public const string CalibratedByReference = "calibrated-by-reference";

    /// <summary>Old readings go only once this many days in a row say that it is time, so that a wrong clock drops none.</summary>
    private const int DaysToConfirm = 5;

    private static readonly Side Own = new("own", OwnReadingOf), Reference = new("reference", ReadingOf);

    public static void Run(Step step)
    {
        if (step.Instrument.Reference is not { } reference)
        {
            return;
        }

        OzoneComparison.Keep(step, reference.Id);
        SortedSet<DateTime> days = [];
        Keep(step, Own, step.Published.Where(product => product is SunAod or LidarProfile), days);
        Keep(step, Reference, step.PeerProducts.Where(product => product is SunAod && product.Instrument == reference.Id), days);
        foreach (DateTime open in new[] { Own, Reference }.SelectMany(side => step.Get(side.Days)?.TakeLast(1) ?? []))
        {
            _ = step.IsFlush ? days.Add(open) : days.Remove(open);
        }

        foreach (DateTime day in days)
        {
            Publish(step, day, reference.Id);
        }
    }

    /// <summary>Stores one side's readings in place of earlier revisions, and notes the days that they touch or leave.</summary>
    private static void Keep(Step step, Side side, IEnumerable<IProduct> products, SortedSet<DateTime> days)
    {
        ComparisonSettings settings = step.Instrument.Monitoring.Comparison;
        foreach (IProduct product in products)
        {
            DateTime day = SolarDay.StartOf(side.Readings.Take(step, product), step.Site.Longitude);
            DateTime[] recent = step.Get(side.Days) ?? [];
            if (recent.LastOrDefault() != day)
            {
                days.UnionWith(recent.TakeLast(1));
                step.Set(side.Days, recent = [.. recent.TakeLast(DaysToConfirm - 1), day]);
                if (recent.Length == DaysToConfirm)
                {
                    DateTime oldest = recent.Min().AddDays(-Math.Ceiling(settings.KeepDays));
                    side.Readings.DropBefore(step, oldest);
                    OzoneComparison.DropBefore(step, side == Own, oldest);
                }
            }
        }
    }

    private static void Publish(Step step, DateTime day, string referenceId)
    {
        DateTime end = day.AddDays(1).AddTicks(-1);

        // A day that has turned out all cloud still has its entries, so that a day once compared is compared again.
        if (!Own.Readings.HasEntries(step, day, end) || !Reference.Readings.HasEntries(step, day, end))
        {
            return;
        }

        Comparison product = new() { Time = day.ToStamp(), Reference = referenceId };
        var pairs = Pairs(step, Own.Readings.Between(step, day, end), Reference.Readings.Between(step, day, end));
        foreach (IGrouping<double, AodPair> channel in pairs.GroupBy(pair => pair.Nm, pair => pair.Pair).OrderBy(channel => channel.Key))
        {
            AodAgreement agreement = AodAgreement.Of([.. channel], step.Instrument.Monitoring.Comparison.Tolerance);
            product.WavelengthNm.Add(channel.Key);
            product.Pairs.Add(agreement.Pairs);
            product.ReferenceAod.Add(agreement.ReferenceAod);
            product.Bias.Add(agreement.Bias);
            product.Rms.Add(agreement.Rms);
            product.Correlation.Add(agreement.Correlation);
            product.ShareWithinTolerance.Add(agreement.ShareWithinTolerance);
            product.ShareWithinWmo.Add(agreement.ShareWithinWmo);
        }

        OzoneComparison.AddTo(step, product, day, end);
        product.FlagIf(product.Pairs.Count == 0, NoPairs);
        product.FlagIf(step.Instrument.Master?.Id == referenceId, CalibratedByReference);
        step.Publish(product);
    }

    /// <summary>A lidar's slot is paired with a reading in the window that opens at the slot's start.</summary>
    private static IEnumerable<(double Nm, AodPair Pair)> Pairs(Step step, CloudFreeAod[] own, CloudFreeAod[] reference)
    {
        ComparisonSettings settings = step.Instrument.Monitoring.Comparison;
        TimeSpan halfWindow = TimeSpan.FromMinutes(settings.LidarWindowMinutes / 2);
        return step.Instrument.IsPhotometer
            ? AodPairing.Of(own, reference, TimeSpan.Zero, TimeSpan.FromMinutes(settings.PairingMinutes))
            : AodPairing.Of(own, reference, halfWindow, halfWindow);
    }

    private static CloudFreeAod? OwnReadingOf(Step step, IProduct product) =>
        step.IsBadPeriod(product.Time.ToDateTime()) ? null : ReadingOf(step, product);

    private static CloudFreeAod? ReadingOf(Step step, IProduct product) => ColumnReading.Of(product, step.Instrument.Monitoring.Comparison);

    private sealed class Side(string name, Func<Step, IProduct, CloudFreeAod?> readingOf)
    {
        public PeerReadings<CloudFreeAod> Readings { get; } = PeerReadings<CloudFreeAod>.ByHour($"comparison/{name}/hours", readingOf);

        /// <summary>The solar days of the latest readings, in order of arrival. The last is still open.</summary>
        public ValueKey<DateTime[]> Days { get; } = new($"comparison/{name}/days");
    }
}
