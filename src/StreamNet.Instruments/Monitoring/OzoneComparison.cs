using StreamNet.Atmosphere;
using StreamNet.Contracts;
using StreamNet.Engine.Recipes;
using StreamNet.Instruments.Monitoring.Health;
using StreamNet.Instruments.Photometry;
using static System.FormattableString;

namespace StreamNet.Instruments.Monitoring;

/// <summary>The ozone part of a <see cref="DailyComparison"/> between two Brewers.</summary>
internal static class OzoneComparison
{
    private static readonly PeerReadings<Column> Own = PeerReadings<Column>.ByHour(
        "comparison/own/ozone", (step, product) => step.IsBadPeriod(product.Time.ToDateTime()) ? null : ColumnOf(product));

    private static readonly PeerReadings<Column> Reference =
        PeerReadings<Column>.ByHour("comparison/reference/ozone", (_, product) => ColumnOf(product));

    /// <summary>Stores the step's ozone. Each group gives an optical depth too, and those open and close the days.</summary>
    public static void Keep(Step step, string referenceId)
    {
        foreach (Ozone group in step.Published.OfType<Ozone>())
        {
            Own.Take(step, group);
        }

        foreach (Ozone group in step.PeerProducts.OfType<Ozone>().Where(group => group.Instrument == referenceId))
        {
            Reference.Take(step, group);
        }
    }

    public static void DropBefore(Step step, bool own, DateTime time) => (own ? Own : Reference).DropBefore(step, time);

    public static void AddTo(Step step, Comparison product, DateTime start, DateTime end)
    {
        Column[] reference = Reference.Between(step, start, end);
        TimeSpan reach = TimeSpan.FromMinutes(step.Instrument.Monitoring.Comparison.PairingMinutes);
        (double Plain, double Corrected)[] differences =
        [
            .. from own in Own.Between(step, start, end)
               let other = NearestInTime.Of(reference, own.Time, reach)
               where other is not null
               select (own.Du - other.Du, own.CorrectedDu - other.CorrectedDu),
        ];
        if (differences.Length > 0)
        {
            product.OzonePairs = (uint)differences.Length;
            product.OzoneBiasDu = differences.Average(difference => difference.Plain);
            product.OzoneCorrectedBiasDu = differences.Average(difference => difference.Corrected);
        }
    }

    public static void CheckAgreement(Step step, Comparison day)
    {
        DateTime start = day.Time.ToDateTime();
        HealthSettings settings = HealthSettings.Of(step.Instrument, start);
        if (day.OzonePairs >= settings.DisagreementPairs)
        {
            double bias = day.OzoneCorrectedBiasDu;
            HealthRule.OzoneDisagreement.Report(
                step,
                start.AddDays(1),
                HealthRule.OzoneDisagreement.Exceeds(step, Math.Abs(bias) / settings.DisagreementOzoneDu),
                () => Invariant($"After the standard lamp, ozone was {Math.Abs(bias):0.0} DU {(bias > 0 ? "above" : "below")} that of ")
                    + Invariant($"{day.Reference} over the last day ({day.OzonePairs} pairs). Check the constants and lamps of both."),
                () => $"Ozone agrees with {day.Reference} again.");
        }
    }

    private static Column? ColumnOf(IProduct product) =>
        product is Ozone { HasOzoneDu: true } group && double.IsFinite(group.OzoneDu) && group.IsFitFor(Use.Comparing)
            ? new Column(group.Time.ToDateTime(), group.OzoneDu, group.HasOzoneCorrectedDu ? group.OzoneCorrectedDu : group.OzoneDu)
            : null;

    /// <summary>A Brewer with no lamp tests has its ozone in both.</summary>
    private sealed record Column(DateTime Time, double Du, double CorrectedDu) : ITimedReading;
}
