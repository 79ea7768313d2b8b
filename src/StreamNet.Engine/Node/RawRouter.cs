using System.IO.Hashing;
using System.Text;
using Google.Protobuf;
using StreamNet.Contracts;
using StreamNet.Engine.Correcting;
using StreamNet.Engine.Recipes;
using StreamNet.Engine.Settings;
using StreamNet.Engine.Sites;
using StreamNet.Transport;

namespace StreamNet.Engine.Node;

/// <summary>What becomes of a record of the raw topic.</summary>
internal abstract record Route
{
    /// <summary>It goes to its site's streams.</summary>
    internal sealed record Accepted(LogRecord Record, RawMessage Message) : Route
    {
        public Delivery Delivery => new(Record.Offset, Message);
    }

    /// <summary>No stream can take it.</summary>
    internal sealed record Rejected(Rejection Rejection) : Route;

    /// <summary>
    /// Another producer gave it the wrong key or partition, so this node may not own its site. A copy goes where it belongs.
    /// </summary>
    internal sealed record Misplaced(OutgoingRecord Copy) : Route;
}

/// <summary>Decodes the raw topic's records, which anyone may have written, and finds their instruments.</summary>
internal sealed class RawRouter(Network network, TopicInfo raw)
{
    private const int LongestId = 64, LongestFileName = 1000;

    private readonly Dictionary<string, (Site Site, int Partition)> sites =
        network.Sites.ToDictionary(site => site.Id, site => (site, raw.PartitionOf(site.Id)));

    public IEnumerable<Site> SitesIn(int partition) => sites.Values.Where(home => home.Partition == partition).Select(home => home.Site);

    public Route RouteOf(LogRecord record) => RouteOf(record, record.Value);

    /// <summary>As a <see cref="RecordDecoder{T}"/>.</summary>
    public Route RouteOf(LogRecord record, ReadOnlySpan<byte> value)
    {
        RawMessage message;
        try
        {
            message = RawMessage.Parser.ParseFrom(value);
        }
        catch (InvalidProtocolBufferException)
        {
            return Undecodable(record, "it is not a StreamNet raw message");
        }

        if (message.Site.Length == 0)
        {
            return Undecodable(record, value.IsEmpty ? "it is empty" : "it names no site");
        }

        if (!sites.TryGetValue(message.Site, out var home))
        {
            return Unknown(message, $"the network file has no site '{Fit(message.Site, LongestId)}'");
        }

        if (message.Correction is not null && CorrectionMessages.Objection(message) is { } objection)
        {
            return Undecodable(record, objection);
        }

        if (message is not { Correction: not null, Instrument: "" } && home.Site.Find(message.Instrument) is null)
        {
            return Unknown(message, $"the network file has no instrument '{Fit(message.Instrument, LongestId)}' at this site");
        }

        return record.Key == message.Site && record.Partition == home.Partition
            ? new Route.Accepted(record, message)
            : new Route.Misplaced(new OutgoingRecord(Topics.Raw, message.Site, value.ToArray()));
    }

    private static Route.Rejected Undecodable(LogRecord record, string reason) =>
        Reject(new RawMessage { Site = record.Key, Source = Topics.Raw }, $"partition {record.Partition}, offset {record.Offset}", reason);

    /// <summary>Its offset is left out, so that sending it again changes nothing.</summary>
    private static Route.Rejected Unknown(RawMessage message, string reason) =>
        Reject(message, "", $"{reason}; it stays in the log, and is processed once that is added");

    private static Route.Rejected Reject(RawMessage message, string place, string reason)
    {
        string file = Fit(message.Source, LongestFileName);
        return new(new Rejection
        {
            Site = Fit(message.Site, LongestId) is { Length: > 0 } site ? site : "unknown",
            Instrument = Fit(message.Instrument, LongestId) is { Length: > 0 } instrument ? instrument : "unknown",
            Time = (AdmissionGate.TimeOf(message) ?? DateTime.UnixEpoch).Floor(TimeSpan.FromSeconds(1)).ToStamp(),
            Provenance = new Provenance { SoftwareVersion = InstrumentProcessor.SoftwareVersion },
            Id = Convert.ToHexStringLower(XxHash3.Hash(Encoding.UTF8.GetBytes($"{file}\n{place}\n{reason}"))),
            File = file,
            Place = place,
            Reason = reason,
        });
    }

    /// <summary>Makes a stranger's text fit to be a database key and a line of a log.</summary>
    private static string Fit(string text, int length) =>
        string.Concat(text.EnumerateRunes().Take(length).Select(rune => Rune.IsControl(rune) ? Rune.ReplacementChar : rune));
}
