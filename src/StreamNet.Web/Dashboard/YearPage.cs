using StreamNet.Storage;

namespace StreamNet.Web.Dashboard;

/// <summary>A UTC day, and how many of its hours have a product.</summary>
internal sealed record DayAvailability(DateTime Time, int Hours);

/// <summary>One quantity's daily means, with each day's standard deviation.</summary>
internal sealed record DailySeries(
    string Quantity, double? WavelengthNm, IEnumerable<DateTime> Time, IEnumerable<float> Mean, IEnumerable<float?> Deviation);

/// <summary>An instrument's calendar and daily means. Both come from indexes, so no product is decoded.</summary>
internal sealed record YearPage(Period Period, IReadOnlyList<DayAvailability> Days, IReadOnlyList<DailySeries> Means)
{
    public static YearPage Of(InstrumentPeriod source, Store store)
    {
        Period period = source.Period with { From = source.Period.From.Date, To = source.Period.To.AddTicks(-1).Date.AddDays(1) };
        ProductQuery[] queries = [.. Kinds.Measurements.Select(type => source.Query(type) with { From = period.From, To = period.To })];
        IEnumerable<DayAvailability> days = queries.SelectMany(new Availability(store.Database).Hours).Distinct()
            .CountBy(hour => hour.Date).Select(day => new DayAvailability(day.Key, day.Value)).OrderBy(day => day.Time);
        IEnumerable<DailySeries> means =
            from mean in queries.SelectMany(new Digests(store.Database).DailyMeans)
            group mean by (mean.Quantity, Nm: mean.WavelengthNm is { } nm ? Math.Round(nm) : (double?)null) into series
            orderby series.Key.Nm
            select new DailySeries(
                series.Key.Quantity,
                series.Key.Nm,
                series.Select(day => day.Time),
                series.Select(day => (float)day.Mean),
                series.Select(day => (float?)day.StandardDeviation));
        return new YearPage(period, [.. days], [.. means]);
    }
}
