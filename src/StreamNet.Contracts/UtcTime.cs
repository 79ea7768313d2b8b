using System.Globalization;
using Google.Protobuf.WellKnownTypes;

namespace StreamNet.Contracts;

/// <summary>Every <see cref="DateTime"/> in StreamNet is UTC, whatever its kind says.</summary>
internal static class UtcTime
{
    /// <summary>As in <c>2024-04-10T12:15:00Z</c>.</summary>
    public static string ToIso(this DateTime time) => time.ToString("s", CultureInfo.InvariantCulture) + "Z";

    public static Timestamp ToStamp(this DateTime time) => Timestamp.FromDateTime(DateTime.SpecifyKind(time, DateTimeKind.Utc));

    /// <summary>The start of the window of this length that holds the time. Windows that divide a day start at midnight.</summary>
    public static DateTime Floor(this DateTime time, TimeSpan window) => new(time.Ticks - (time.Ticks % window.Ticks), DateTimeKind.Utc);

    /// <summary>Reads an ISO 8601 date, or date and time. One with no zone is UTC.</summary>
    public static bool TryParse(string text, out DateTime time) =>
        DateTime.TryParseExact(
            text.Trim(),
            ["yyyy-MM-dd", "yyyy-MM-dd'T'HH:mmK", "yyyy-MM-dd HH:mmK", "yyyy-MM-dd'T'HH:mm:ss.FFFFFFFK", "yyyy-MM-dd HH:mm:ss.FFFFFFFK"],
            CultureInfo.InvariantCulture,
            DateTimeStyles.AssumeUniversal | DateTimeStyles.AdjustToUniversal,
            out time);
}
