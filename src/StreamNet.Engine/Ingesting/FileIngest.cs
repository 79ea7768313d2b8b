using Microsoft.Extensions.Logging;
using StreamNet.Contracts;
using StreamNet.Engine.Feeding;
using StreamNet.Engine.Recipes;
using StreamNet.Engine.Settings;
using StreamNet.Transport;

namespace StreamNet.Engine.Ingesting;

/// <summary>What one look at the folders found and sent.</summary>
internal sealed record IngestCounts
{
    public int Found { get; set; }

    public int FilesSent { get; set; }

    public long Measurements { get; set; }

    public long Rejected { get; set; }
}

/// <summary>
/// Sends what is new in the network's files to the raw topic, at least once: the ledger is written after the log has acknowledged.
/// </summary>
/// <param name="network">Names the files.</param>
/// <param name="log">The log.</param>
/// <param name="ledger">What was sent before.</param>
/// <param name="logger">Hears of rejections and outages.</param>
/// <param name="settle">
/// When watching, how long a file must stay unchanged before a doubtful last record is believed; otherwise null.
/// </param>
internal sealed class FileIngest(Network network, ILogWriter log, SentLedger ledger, ILogger logger, TimeSpan? settle)
{
    // Files with something unsent: as they were at the last look, and since when.
    private readonly Dictionary<(Instrument, string Path), (FileStamp Stamp, DateTime Since, DateTime Read)> watched = [];

    private readonly LossWatch losses = new(log, ledger, logger);

    /// <summary>Looks once, at the given time by the wall clock.</summary>
    public async Task<IngestCounts> SendNewAsync(DateTime now, CancellationToken cancel)
    {
        IngestCounts counts = new();
        foreach (Site site in network.Sites)
        {
            await losses.CheckAsync(site.Id, now, cancel);
            List<(Instrument Instrument, FoundFile File)> due = [];
            Dictionary<(Instrument, FoundFile), UnsentPart> parts = [];
            foreach (Instrument instrument in site.Instruments)
            {
                foreach (FoundFile file in network.FilesOf(instrument))
                {
                    counts.Found++;
                    if (Unsent(instrument, file, now) is { } part)
                    {
                        due.Add((instrument, file));
                        parts[(instrument, file)] = part;
                    }
                }
            }

            if (due.Count > 0)
            {
                try
                {
                    await SendAsync(new FileFeed(due), parts, counts, cancel);
                }
                catch
                {
                    losses.Abandon(site.Id);
                    throw;
                }

                await losses.CheckAsync(site.Id, now, cancel);
            }
        }

        return counts;
    }

    private static bool CanOpen(string path)
    {
        try
        {
            File.OpenHandle(ZipArchives.StoredPath(path), share: FileShare.ReadWrite | FileShare.Delete).Dispose();
            return true;
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }

    private UnsentPart? Unsent(Instrument instrument, FoundFile file, DateTime now)
    {
        SentPart before = ledger[instrument.ToString(), file.Path];
        if (FileStamp.Of(file.Path) is not { } stamp || stamp == before.Stamp)
        {
            watched.Remove((instrument, file.Path));
            return null;
        }

        if (settle is not { } patience)
        {
            return new UnsentPart(instrument, file, stamp, before, settled: true);
        }

        // An upload may keep the original's time of change, so only this process's own observation counts.
        bool known = watched.TryGetValue((instrument, file.Path), out var seen);
        bool unchanged = known && seen.Stamp == stamp;
        seen = (stamp, unchanged ? seen.Since : now, known ? seen.Read : now);
        bool settled = unchanged && now - seen.Since >= patience;

        // Read a file when it first stands still, when it has settled, and now and then if it never stops growing.
        bool due = settled || (unchanged ? seen.Read <= seen.Since : now - seen.Read >= patience);
        watched[(instrument, file.Path)] = due ? seen with { Read = now } : seen;
        return due ? new UnsentPart(instrument, file, stamp, before, settled) : null;
    }

    private async Task SendAsync(
        FileFeed feed, Dictionary<(Instrument, FoundFile), UnsentPart> parts, IngestCounts counts, CancellationToken cancel)
    {
        // The feed reads ahead, so a file has got only as far as the last of its messages that the publisher took.
        Dictionary<RawMessage, ((Instrument, FoundFile) File, SentPart Through)> readAhead = new(ReferenceEqualityComparer.Instance);
        Dictionary<(Instrument Instrument, FoundFile File), SentPart> reached = [];
        HashSet<(string Instrument, string Source)> toRetry = [];
        void Report(RawMessage message, string reason)
        {
            counts.Rejected++;
            string place = message.Unreadable is { Place.Length: > 0 } fault ? $", {fault.Place}" : "";
            logger.LogWarning(
                "{Site}/{Instrument}: rejected {File}{Place}: {Reason}", message.Site, message.Instrument, message.Source, place, reason);
        }

        IEnumerable<RawMessage> Counted(Instrument instrument, FoundFile file)
        {
            bool first = true;
            foreach (RawMessage message in parts[(instrument, file)].Read())
            {
                (counts.FilesSent, first) = (counts.FilesSent + (first ? 1 : 0), false);
                if (AdmissionGate.Objection(message, instrument) is { } reason)
                {
                    Report(message, reason);
                    _ = CanOpen(file.Path) || toRetry.Add((instrument.Id, file.Source));
                }
                else
                {
                    counts.Measurements++;
                }

                readAhead[message] = ((instrument, file), parts[(instrument, file)].After);
                yield return message;
            }
        }

        RawMessage Taken(RawMessage message)
        {
            readAhead.Remove(message, out var place);
            reached[place.File] = place.Through;
            losses.Sending(message);
            return message;
        }

        RawPublisher publisher = new(log, logger, patient: settle is not null)
        {
            TooLarge = message =>
            {
                counts.Measurements--;
                losses.SendingInstead(message);
                Report(message, message.Unreadable.Reason);
                toRetry.Add((message.Instrument, message.Source));
            },
        };
        await publisher.SendAsync(
            feed.Read(Counted, (instrument, file) => reached[(instrument, file)] = parts[(instrument, file)].After).Select(Taken),
            () =>
            {
                bool Keep(Instrument instrument, FoundFile file) => !toRetry.Contains((instrument.Id, file.Source));
                ledger.Record([.. reached.Select(done =>
                    (done.Key.Instrument.ToString(), done.Key.File.Path, done.Value, Keep(done.Key.Instrument, done.Key.File)))]);
                reached.Clear();
            },
            cancel);
    }
}
