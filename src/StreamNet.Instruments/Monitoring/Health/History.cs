using StreamNet.Contracts;
using StreamNet.Engine.Recipes;
using StreamNet.Engine.State;

namespace StreamNet.Instruments.Monitoring.Health;

/// <summary>The past values of one slowly changing number, thinned to the last in each interval.</summary>
internal sealed class History(string name, TimeSpan interval)
{
    private readonly SeriesKey<Entry> key = new($"health/history/{name}");

    /// <summary>
    /// Stores a value, and gives those of earlier intervals within so many days, in rising order. A dated change of the settings marks
    /// maintenance, so values from before it are left out.
    /// </summary>
    public double[] Add(Step step, DateTime time, double value, double days)
    {
        Series<Entry> series = step.Series(key);
        DateTime slot = time.Floor(interval), period = step.Instrument.PeriodAt(time).From;
        if (!(series.Get(slot)?.Time > time))
        {
            series.Set(slot, new Entry(time, value));
        }

        series.DropBefore(step.Horizon.AddDays(-days) - interval);
        var entries = series.Window(slot.AddDays(-days), slot.AddTicks(-1));
        while (entries is [var oldest, ..] && oldest.Value.Time < period)
        {
            entries = entries[1..];
        }

        double[] past = new double[entries.Length];
        for (int index = 0; index < past.Length; index++)
        {
            past[index] = entries[index].Value.Value;
        }

        Array.Sort(past);
        return past;
    }

    /// <summary>Stores a value, and gives the median of the earlier ones; NaN while there are fewer than two.</summary>
    public double Baseline(Step step, DateTime time, double value, double days) =>
        Add(step, time, value, days) is { Length: >= 2 } past ? (past[past.Length / 2] + past[(past.Length - 1) / 2]) / 2 : double.NaN;

    private sealed record Entry(DateTime Time, double Value);
}
