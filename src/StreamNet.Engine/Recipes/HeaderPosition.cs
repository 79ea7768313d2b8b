using StreamNet.Contracts;
using StreamNet.Engine.Settings;
using static System.FormattableString;

namespace StreamNet.Engine.Recipes;

/// <summary>
/// Keeps out a measurement whose file places it elsewhere. Worked out for another position, the sun's air masses would be wrong,
/// and a profile would pass for that of another site.
/// </summary>
internal static class HeaderPosition
{
    /// <summary>Leaves room for a position that was rounded to half a degree.</summary>
    private const double UsualToleranceKm = 50;

    /// <summary>
    /// Why the measurement is not this instrument's; null if it is, or if its file does not say. It must have a valid time.
    /// </summary>
    public static string? Objection(Instrument instrument, RawMessage message)
    {
        // Two zeros are a header that was never filled in.
        if (message.HeaderPosition is not ({ Latitude: >= -360 and <= 360, Longitude: >= -360 and <= 360 } header
            and not { Latitude: 0, Longitude: 0 }))
        {
            return null;
        }

        DateTime time = instrument.ToUtc(message.Time.ToDateTime());
        double toleranceKm = instrument.PeriodAt(time).Settings.PositionToleranceKm ?? UsualToleranceKm;
        (SiteSettings site, double north, double east) = (instrument.Site, header.Latitude, header.Longitude);
        double km = header.KmTo(site.Latitude, site.Longitude);

        // Programs differ in whether they count longitude to the east or the west.
        return km <= toleranceKm || header.KmTo(site.Latitude, -site.Longitude) <= toleranceKm
            ? null
            : Invariant($"its header places it at latitude {north}, longitude {east}, which is {km:0} km from the site {site.Id}. ")
                + "Send it to its own site; if the site's position or the header is wrong, correct that or raise position_tolerance_km";
    }
}
