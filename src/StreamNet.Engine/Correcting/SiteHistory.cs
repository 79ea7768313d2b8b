using StreamNet.Contracts;
using StreamNet.Engine.Recipes;
using StreamNet.Engine.Settings;

namespace StreamNet.Engine.Correcting;

/// <summary>What the corrections in one site's log come to. It is shown that log once, in order, and can then be asked.</summary>
internal sealed class SiteHistory(Site site)
{
    /// <summary>A slot or an average that starts up to this long before a retracted measurement holds it.</summary>
    private static readonly TimeSpan LongestAverage = TimeSpan.FromHours(1);

    private readonly Dictionary<string, Instrument> instruments = site.Instruments.ToDictionary(instrument => instrument.Id);
    private readonly List<(Instrument Instrument, DateTime Time, ulong Fingerprint)> measurements = [];
    private readonly HashSet<(string Instrument, ulong Fingerprint)> retracted = [];
    private readonly List<RawMessage> corrections = [];

    public int CorrectionCount => corrections.Count;

    public bool HasRetracted => retracted.Count > 0;

    /// <param name="message">The next in the log.</param>
    /// <param name="fingerprint">Its own, where the caller has that already.</param>
    public void Note(RawMessage message, ulong? fingerprint = null)
    {
        if (message.Correction is { } correction)
        {
            corrections.Add(message);
            retracted.UnionWith(
                from measured in measurements
                where correction.Kind == CorrectionKind.Retract && measured.Instrument.Id == message.Instrument
                    && correction.Covers(measured.Time)
                select (message.Instrument, measured.Fingerprint));
        }
        else if (instruments.TryGetValue(message.Instrument, out Instrument? instrument) && AdmissionGate.TimeOf(message) is { } time)
        {
            measurements.Add((instrument, instrument.ToUtc(time), fingerprint ?? AdmissionGate.Fingerprint(message)));
        }
    }

    /// <summary>Drops a promotion that cannot be carried out.</summary>
    public void Forget(RawMessage promotion) => corrections.Remove(promotion);

    /// <summary>
    /// A retraction takes the messages that were before it in the log, and any copies that are sent later. Other data for its period
    /// counts, so mended files can follow, and retracting wrong times in the future does not cost the data of that day when it comes.
    /// </summary>
    public bool IsRetracted(RawMessage message, ulong? fingerprint = null) =>
        HasRetracted && retracted.Contains((message.Instrument, fingerprint ?? AdmissionGate.Fingerprint(message)));

    /// <summary>Whether the last correction to touch this time of an instrument was a promotion.</summary>
    public bool IsPromoted(Instrument instrument, DateTime time) =>
        corrections.FindLast(message => instrument.Takes(message) && Touches(message.Correction, time))
            is { Correction.Kind: CorrectionKind.Promote };

    /// <summary>The time of the instrument's oldest measurement in the log, retracted or not.</summary>
    public DateTime? OldestOf(Instrument instrument) =>
        measurements.Where(measured => measured.Instrument == instrument).Min(measured => (DateTime?)measured.Time);

    private static bool Touches(Correction correction, DateTime time) =>
        (correction.Kind == CorrectionKind.Retract ? correction.Start.Floor(LongestAverage) : correction.Start) <= time
            && time < correction.End;
}
