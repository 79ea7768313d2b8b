using StreamNet.Atmosphere;
using StreamNet.Contracts;
using StreamNet.Engine.Recipes;
using StreamNet.Engine.State;
using static System.FormattableString;

namespace StreamNet.Instruments.Photometry;

/// <summary>
/// Calibration transfer in a stream. It keeps the instrument's readings and the master's, and pairs them by half-day. The constants are a
/// function of those two sets alone, and readings come again when theirs changes, so it does not matter whose data arrives first.
/// </summary>
/// <typeparam name="TReading">What the instrument's stages need to work out an optical depth again. It is stored.</typeparam>
/// <param name="name">The constant's name, such as <c>f0</c>.</param>
/// <param name="linear">True to publish the signal itself and not its logarithm.</param>
/// <param name="pointOf">A reading as the transfer sees it.</param>
/// <param name="settingsAt">The settings in force at a time.</param>
/// <param name="bands">For an instrument with several bands, how they are named and which one the constant is published for.</param>
/// <param name="mayCalibrate">False for a reading that is given a constant, but has no part in finding it.</param>
internal sealed class TransferCalibration<TReading>(
    string name,
    bool linear,
    Func<Step, TReading, TransferPoint> pointOf,
    Func<Step, DateTime, TransferSettings> settingsAt,
    TransferBands? bands = null,
    Func<TReading, bool>? mayCalibrate = null)
    where TReading : class
{
    /// <summary>Old readings go only once so many half-days in a row say that it is time, so a wrong clock drops none.</summary>
    private const int HalfDaysToConfirm = 5;

    private readonly SeriesKey<TReading> ownKey = new($"{name}/transfer/own") { Cold = true };
    private readonly PeerReadings<CloudFreeAod> masterReadings =
        PeerReadings<CloudFreeAod>.OneByOne($"{name}/transfer/master", ReadingOf);

    private readonly ValueKey<Retention> retentionKey = new($"{name}/transfer/retention");
    private readonly OpenHalfDays open = new($"{name}/transfer/open");
    private readonly TransferConstants constants = new(name, linear, settingsAt, bands);

    /// <summary>
    /// Call on every step, before <see cref="At"/>. Gives the step's readings, after any earlier ones whose constant has changed.
    /// Without a master it does nothing.
    /// </summary>
    public IReadOnlyList<TReading> Update(Step step, IReadOnlyList<TReading> readings)
    {
        if (step.Instrument.Master is not { } master)
        {
            return readings;
        }

        Series<TReading> own = step.Series(ownKey);
        List<DateTime> times = [.. readings.Select(reading => pointOf(step, reading).Time)];
        foreach ((DateTime time, TReading reading) in times.Zip(readings))
        {
            own.Set(time, reading);
        }

        DateTime[] masterTimes =
            [.. step.PeerProducts.OfType<SunAod>().Where(aod => aod.Instrument == master.Id)
                .Select(aod => masterReadings.Take(step, aod))];
        IReadOnlyList<HalfDay> closed = open.Advance(step, [.. times, .. masterTimes]);
        if (closed.Count == 0)
        {
            return readings;
        }

        Retention retention = step.Get(retentionKey) ?? new Retention([], DateTime.MinValue);
        HalfDay[] changed = [.. closed.SelectMany(half => Pair(step, half, retention.KeptFrom)).Distinct()];
        TReading[] again =
        [
            .. changed.OrderBy(half => half.Start)
                .SelectMany(half => own.Between(half.Start, half.End.AddTicks(-1)))
                .Where(entry => !times.Contains(entry.Time))
                .Select(entry => entry.Value),
        ];
        Forget(step, retention, closed[^1].Start);
        return [.. again, .. readings];
    }

    /// <summary>The constant for a reading; null while its band has never been paired.</summary>
    public ExtraterrestrialConstant? At(Step step, DateTime time, int band = 0) => constants.At(step, time, band);

    private static CloudFreeAod? ReadingOf(Step step, IProduct product) =>
        product is SunAod sun && sun.IsFitFor(Use.Calibrating) && sun.Aod.Count == sun.WavelengthNm.Count && sun.Aod.Any(double.IsFinite)
            ? new CloudFreeAod(sun.Time.ToDateTime(), [.. sun.WavelengthNm], [.. sun.Aod])
            {
                AodUncertainty = [.. sun.AodUncertainty],

                // Products also name such things as an assumed pressure as provisional.
                IsProvisional = sun.Provenance?.Constants
                    .Any(used => used is { Name: "f0" or "ln_i0" or "filter_attenuation", Status: ConstantStatus.Provisional }) == true,
            }
            : null;

    /// <summary>Pairs one half-day, and gives the half-days whose constants that changes.</summary>
    private IReadOnlyList<HalfDay> Pair(Step step, HalfDay half, DateTime keptFrom)
    {
        DateTime last = half.End.AddTicks(-1);
        TransferPoint[] points =
            [.. step.Series(ownKey).Between(half.Start, last)
                .Where(entry => !step.IsBadPeriod(entry.Time) && mayCalibrate?.Invoke(entry.Value) != false)
                .Select(entry => pointOf(step, entry.Value))];
        if (points.Length == 0)
        {
            return [];
        }

        CloudFreeAod[] master = masterReadings.Between(step, half.Start, last);
        DateTime time = OpenHalfDays.TimeOf(half);
        TransferSettings settings = settingsAt(step, time);
        TransferPairs[] pairs =
            TransferPairs.Of(points, master, at => SunPosition.At(at, step.Site.Latitude, step.Site.Longitude).ZenithDeg, settings);

        string attempt = $"{name}_transfer_half_day";
        if (pairs.MaxBy(band => (band.Band == bands?.Reference, band.Pairs)) is { } best)
        {
            ConstantStatus status = best.IsProvisional ? ConstantStatus.Provisional : ConstantStatus.Measured;
            Calibration product = new ExtraterrestrialConstant(best.WavelengthNm, best.LnValue, best.Scatter, best.Pairs, status)
                .ToProduct(attempt, TransferConstants.Method, time, linear);
            product.Flags.Add(bands is null ? [] : [Invariant($"{bands.Word}-{best.Band}")]);
            step.Publish(product);
        }
        else
        {
            string masterId = step.Instrument.Master!.Id;
            string reason = !points.Any(point => point.Usable) ? "no cloud-free reading of its own"
                : half.Start < keptFrom ? $"the data of {masterId} ran more than keep_days ahead; send both instruments' files together"
                : master.Length == 0 ? $"{masterId} has no cloud-free, calibrated reading in this half-day"
                : Invariant($"no reading of {masterId} is within {settings.PairingMinutes} minutes of one of its own ")
                    + "and within the limits on air mass, zenith angle and wavelength";
            step.Publish(ExtraterrestrialConstant.Refusal(attempt, TransferConstants.Method, time, points[0].WavelengthNm, reason));
        }

        return constants.Record(step, half, pairs);
    }

    /// <summary>The master can run on while this instrument is silent, so its own horizon is not enough to bound what is kept.</summary>
    private void Forget(Step step, Retention retention, DateTime closed)
    {
        DateTime[] recent = [.. retention.RecentlyClosed.TakeLast(HalfDaysToConfirm - 1), closed];
        DateTime progress = recent.Length == HalfDaysToConfirm ? recent.Min() : step.Horizon;
        DateTime from = (progress > step.Horizon ? progress : step.Horizon).AddDays(-settingsAt(step, closed).KeepDays);
        from = HalfDay.Of(from, step.Site.Longitude).Start;

        step.Set(retentionKey, new Retention(recent, from > retention.KeptFrom ? from : retention.KeptFrom));
        step.Series(ownKey).DropBefore(from);
        masterReadings.DropBefore(step, from);
        constants.Forget(step, from);
    }

    private sealed record Retention(DateTime[] RecentlyClosed, DateTime KeptFrom);
}
