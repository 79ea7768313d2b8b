using StreamNet.Contracts;
using StreamNet.Engine.Settings;

namespace StreamNet.Engine.Recipes;

/// <summary>The work on a message that needs no state. It can be done before the message's turn, on another core.</summary>
/// <param name="Fingerprint">See <see cref="AdmissionGate.Fingerprint"/>.</param>
/// <param name="Item">What the instrument's <see cref="Stage.Ahead"/> made of it; null where that is left to the stream.</param>
internal sealed record PreparedMessage(ulong Fingerprint, object? Item)
{
    /// <param name="instrument">The message's own, if the site has it.</param>
    /// <param name="message">The message.</param>
    /// <param name="fingerprint">Its own, where the caller has that already.</param>
    public static PreparedMessage Of(Instrument? instrument, RawMessage message, ulong? fingerprint = null) =>
        new(fingerprint ?? AdmissionGate.Fingerprint(message), instrument is null ? null : ItemOf(instrument, message));

    private static object? ItemOf(Instrument instrument, RawMessage message)
    {
        if (instrument.Kind.Stages is not [{ Ahead: { } first }, ..] || instrument.MeasuredAt(message) is null)
        {
            return null;
        }

        try
        {
            return first(instrument, AdmissionGate.InUtc(instrument, message));
        }
        catch (Exception)
        {
            // The stream will meet the same fault, and report it in its place.
            return null;
        }
    }
}
