using System.Buffers;
using System.Globalization;
using System.IO.Hashing;
using System.Text;
using Google.Protobuf;
using Google.Protobuf.WellKnownTypes;
using StreamNet.Contracts;
using StreamNet.Engine.Settings;
using StreamNet.Engine.State;
using static StreamNet.Engine.Recipes.InstrumentClock;

namespace StreamNet.Engine.Recipes;

/// <summary>Keeps repeats, wrong clocks and data that is too late away from an instrument's stages.</summary>
internal static class AdmissionGate
{
    /// <summary>The limit where a message does not say when it was sent.</summary>
    private static readonly DateTime Latest = new(2080, 1, 1, 0, 0, 0, DateTimeKind.Utc);

    /// <summary>The range of the longest weather forecasts.</summary>
    private static readonly TimeSpan LongestForecast = TimeSpan.FromDays(16);

    private const string TooLate =
        "it is older than the late window (late_window_days); it stays in the log, where 'reprocess' or a replay will use it";

    private static readonly ValueKey<InstrumentClock> ClockKey = new("gate/clock");

    // Fingerprints by the hour while the late window holds them, then by the day and out of memory.
    private static readonly SeriesKey<ulong[]> SeenRecently = new("gate/seen");
    private static readonly SeriesKey<ulong[]> SeenLongAgo = new("gate/seen-long-ago") { Cold = true };

    /// <summary>The names of the state that holds the <see cref="Fingerprint"/> of every message that the instrument has had.</summary>
    public static IReadOnlyList<string> FingerprintSeries { get; } = [SeenRecently.Name, SeenLongAgo.Name];

    /// <summary>The message's time, or null where it has none that a calendar can hold.</summary>
    public static DateTime? TimeOf(RawMessage? message) => Valid(message?.Time);

    public static bool HasPlausibleTime(RawMessage message) =>
        TimeOf(message) is { } time && time >= Earliest
        && (message.Sent is { } sent
            ? message.Time.Seconds - (message.Weather is null ? LongestLead : LongestForecast).TotalSeconds <= sent.Seconds
            : time < Latest);

    public static InstrumentClock ClockOf(Step step) => step.Get(ClockKey) ?? Unset;

    /// <summary>The time of the last measurement that was admitted; null before the first.</summary>
    public static DateTime? Newest(Step step) => step.Get(ClockKey)?.Recent is [.., var last] ? last : null;

    /// <summary>Gives the message with its time in UTC. Gives null for a repeat, and for a message that it rejects on the step.</summary>
    public static RawMessage? Admit(Step step, RawMessage message)
    {
        if (!Remember(step, message))
        {
            return null;
        }

        if (Objection(message, step.Instrument) is { } reason)
        {
            step.Reject(message, message.Unreadable?.Place ?? "", reason);
            return null;
        }

        (InstrumentClock clock, TimeSpan window) = (ClockOf(step), step.Instrument.LateWindow);
        DateTime time = step.Instrument.ToUtc(message.Time.ToDateTime());
        if (time < clock.Horizon)
        {
            if (clock.JumpUndoneBy(time, Valid(message.Sent), window) is not { } jump)
            {
                step.Reject(message, "", TooLate);
                GateAlerts.TooLate(step, time, step.Present);
                return null;
            }

            GateAlerts.WentBack(step, time, jump, clock.Recent.Append(step.Present).Max());
            step.Set(ClockKey, clock = clock.BackAt(time, window));
        }

        if (!step.IsBadPeriod(time))
        {
            Advance(step, clock, clock.After(time, window));
        }

        return InUtc(step.Instrument, message);
    }

    /// <summary>The message with its time in UTC. It must have a valid one.</summary>
    public static RawMessage InUtc(Instrument instrument, RawMessage message)
    {
        DateTime time = instrument.ToUtc(message.Time.ToDateTime());
        if (time != message.Time.ToDateTime())
        {
            // Other streams may be reading the same message.
            message = message.Clone();
            message.Time = time.ToStamp();
        }

        return message;
    }

    /// <summary>Why its instrument's stream could not take the message, whatever its state; null if it could.</summary>
    /// <param name="message">The message.</param>
    /// <param name="instrument">Null where the network file has none of that name, so that only the message itself is judged.</param>
    public static string? Objection(RawMessage message, Instrument? instrument) => message switch
    {
        { Unreadable: { } unreadable } => unreadable.Reason,
        { PayloadCase: RawMessage.PayloadOneofCase.None } => "the message holds no measurement of a kind that this version knows",
        _ when TimeOf(message) is null => "the message has no valid time",
        _ when !HasPlausibleTime(message) =>
            $"it is dated {TimeOf(message)!.Value.ToIso()}, which cannot be right; check the instrument's clock",
        { Position: { } at } when !(Math.Abs(at.Latitude) <= 90 && at.Longitude is >= -180 and <= 360 && double.IsFinite(at.AltitudeM)) =>
            string.Create(
                CultureInfo.InvariantCulture, $"its position, latitude {at.Latitude} and longitude {at.Longitude}, is impossible"),
        _ => instrument is null ? null : HeaderPosition.Objection(instrument, message),
    };

    /// <summary>Notes a message as seen. False if it was known already.</summary>
    public static bool Remember(Step step, RawMessage message)
    {
        DateTime time = HasPlausibleTime(message) ? step.Instrument.ToUtc(message.Time.ToDateTime()) : DateTime.UnixEpoch;
        (DateTime hour, ulong fingerprint) = (time.Floor(TimeSpan.FromHours(1)), step.Prepared?.Fingerprint ?? Fingerprint(message));
        (Series<ulong[]> recently, Series<ulong[]> longAgo) = (step.Series(SeenRecently), step.Series(SeenLongAgo));

        // In both, since the horizon can go back.
        if (recently.Get(hour)?.Contains(fingerprint) == true || longAgo.Get(time.Date)?.Contains(fingerprint) == true)
        {
            return false;
        }

        (Series<ulong[]> seen, DateTime key) = hour < ClockOf(step).Horizon.Date ? (longAgo, time.Date) : (recently, hour);
        seen.Set(key, [.. seen.Get(key) ?? [], fingerprint]);
        return true;
    }

    private static DateTime? Valid(Timestamp? time) =>
        time is { Seconds: > -62_000_000_000 and < 253_000_000_000, Nanos: >= 0 and < 1_000_000_000 } ? time.ToDateTime() : null;

    private static void Advance(Step step, InstrumentClock before, InstrumentClock after)
    {
        step.Set(ClockKey, after);
        if (after.Horizon.Date > before.Horizon.Date)
        {
            (Series<ulong[]> recently, Series<ulong[]> longAgo) = (step.Series(SeenRecently), step.Series(SeenLongAgo));
            foreach (var day in recently.Between(DateTime.MinValue, after.Horizon.Date.AddTicks(-1)).GroupBy(hour => hour.Time.Date))
            {
                longAgo.Set(day.Key, [.. longAgo.Get(day.Key) ?? [], .. day.SelectMany(hour => hour.Value)]);
            }

            recently.DropBefore(after.Horizon.Date);
        }
    }

    /// <summary>
    /// Covers the time and the payload, so a renamed copy of a file is a repeat too. An unreadable file has only its name.
    /// </summary>
    public static ulong Fingerprint(RawMessage message)
    {
        long seed = unchecked((message.Time?.Seconds * 1_000_000_000) + message.Time?.Nanos ?? 0);
        if (message.Unreadable is not null)
        {
            seed ^= (long)XxHash3.HashToUInt64(Encoding.UTF8.GetBytes(message.Source));
        }

        if (message.PayloadCase == RawMessage.PayloadOneofCase.None)
        {
            return (ulong)seed;
        }

        var payload = (IMessage)RawMessage.Descriptor.FindFieldByNumber((int)message.PayloadCase).Accessor.GetValue(message);
        int size = payload.CalculateSize();
        byte[] buffer = ArrayPool<byte>.Shared.Rent(size);
        payload.WriteTo(buffer.AsSpan(0, size));
        ulong fingerprint = XxHash3.HashToUInt64(buffer.AsSpan(0, size), seed);
        ArrayPool<byte>.Shared.Return(buffer);
        return fingerprint;
    }
}
