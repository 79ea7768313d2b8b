using System.Net;
using System.Text;
using Google.Protobuf;
using Microsoft.Extensions.Logging.Abstractions;
using StreamNet.Contracts;
using StreamNet.Engine.Feeding;
using StreamNet.Engine.Recipes;
using StreamNet.Engine.Settings;
using StreamNet.Transport;

namespace StreamNet.Engine.Ingesting;

/// <summary>
/// Does a node's part of an upload. It remembers nothing, so any node can take any upload, and a repeat always reaches the log.
/// </summary>
/// <param name="network">Gives the network as it is now.</param>
/// <param name="log">The log.</param>
internal sealed class UploadIntake(Func<Network> network, IMessageLog log) : IUploadIntake
{
    private const int ReasonsGiven = 10, LongestNameBytes = 255;

    /// <summary>Less than a reverse proxy waits, so that the station hears the reason.</summary>
    private static readonly TimeSpan LogPatience = TimeSpan.FromSeconds(15);

    public async Task<UploadTarget> TargetOfAsync(string site, CancellationToken cancel)
    {
        string[] instruments = [.. SiteOf(site).Instruments.Select(instrument => instrument.Id)];
        TopicInfo raw = await log.EnsureTopicAsync(Topics.Raw, cancel);
        return new UploadTarget(site, instruments, raw.Identity, [.. raw.Partitions.Select(span => span.To)]);
    }

    public Task<bool> HoldsAsync(string site, LogReceipt receipt, CancellationToken cancel) =>
        LossWatch.HoldsAsync(log, site, receipt, cancel);

    public async Task<UploadReceipt> TakeFileAsync(UploadedFile file, Func<Stream, Task> receive, CancellationToken cancel)
    {
        Site site = SiteOf(file.Site);
        Instrument instrument = InstrumentOf(file, site.Instruments);
        RequirePlain(file.Name);
        DirectoryInfo folder = Directory.CreateTempSubdirectory("streamnet-upload-");
        try
        {
            FileInfo copy = new(Path.Join(folder.FullName, file.Name));
            copy.Directory!.Create();
            await using (FileStream content = copy.Create())
            {
                await receive(content);
            }

            IReadOnlyList<FoundFile> found = FileFinder.Find(folder.FullName, ["**"]);
            FileStamp stamp = FileStamp.Of(copy.FullName)!.Value;
            UploadReceipt receipt = await PublishAsync(
                site,
                new FileFeed(found.Select(one => (instrument, one)))
                    .Read((_, one) => new UnsentPart(instrument, one, stamp, default, settled: !file.Growing).Read(), null),
                cancel);
            return found.Count == 0 ? throw Unusable(file, "StreamNet skips hidden and temporary files; send it under its final name")
                : receipt is { Measurements: 0, Reasons: [var reason, ..] } ? throw Unusable(file, reason)
                : receipt;
        }
        finally
        {
            folder.Delete(recursive: true);
            ZipArchives.CloseDeleted();
        }
    }

    public Task<UploadReceipt> TakeMessagesAsync(string site, MemoryStream messages, CancellationToken cancel)
    {
        Site known = SiteOf(site);

        // All are checked before any is published. They are decoded twice, since millions of tiny ones would not fit in memory.
        foreach (RawMessage message in Decode(messages))
        {
            if (message.Site != site)
            {
                throw new UploadRefusedException(HttpStatusCode.Forbidden, $"A message names another site than '{site}'.");
            }

            if (!IsFromAFile(message))
            {
                throw new UploadRefusedException(
                    HttpStatusCode.BadRequest, "A message holds no measurement that this node knows. Is the station's StreamNet newer?");
            }
        }

        return PublishAsync(known, Decode(messages), cancel);
    }

    /// <summary>What readers make is declared in raw*.proto. Any other payload, such as a correction, is not a station's to send.</summary>
    private static bool IsFromAFile(RawMessage message) =>
        RawMessage.Descriptor.FindFieldByNumber((int)message.PayloadCase)?.MessageType.File.Name
            .StartsWith("streamnet/raw", StringComparison.Ordinal) == true;

    private static Instrument InstrumentOf(UploadedFile file, IReadOnlyList<Instrument> known) =>
        known.FirstOrDefault(instrument => instrument.Id == file.Instrument) ?? throw new UploadRefusedException(
            HttpStatusCode.NotFound,
            $"The site has no instrument '{file.Instrument}'. {Spelling.Suggest(file.Instrument, known.Select(one => one.Id))}");

    private static UploadRefusedException Unusable(UploadedFile file, string reason) =>
        new(HttpStatusCode.UnprocessableContent, $"Nothing in '{file.Name}' can be used: {reason}");

    private static void RequirePlain(string name)
    {
        if (Encoding.UTF8.GetByteCount(name) > LongestNameBytes || name.Split('/').Any(part => part is "" or "." or ".."
            || part.Any(c => char.IsControl(c) || c == '\\') || part.AsSpan().ContainsAny(Path.GetInvalidFileNameChars())))
        {
            throw new UploadRefusedException(
                HttpStatusCode.BadRequest,
                $"The path must end in the file's name, with or without folders before it: at most {LongestNameBytes} bytes, "
                    + "and no backslash, control character or '..'.");
        }
    }

    /// <summary>The node's clock says when they were sent, since a station's may be as wrong as its instruments'.</summary>
    private static IEnumerable<RawMessage> Decode(MemoryStream messages)
    {
        for (messages.Position = 0; messages.Position < messages.Length;)
        {
            RawMessage message;
            try
            {
                message = RawMessage.Parser.ParseDelimitedFrom(messages);
            }
            catch (InvalidProtocolBufferException)
            {
                throw new UploadRefusedException(
                    HttpStatusCode.BadRequest, "The body is not a row of raw messages. Send an instrument's file to /api/v1/files.");
            }

            message.Sent = DateTime.UtcNow.ToStamp();
            yield return message;
        }
    }

    private Site SiteOf(string id) => network().Sites.FirstOrDefault(site => site.Id == id)
        ?? throw new UploadRefusedException(HttpStatusCode.NotFound, $"The node's network file has no site '{id}'.");

    private async Task<UploadReceipt> PublishAsync(Site site, IEnumerable<RawMessage> messages, CancellationToken cancel)
    {
        (long measurements, long rejected, long bytes, List<string> reasons) = (0, 0, 0, []);
        void Reject(RawMessage message, string reason)
        {
            if (++rejected <= ReasonsGiven)
            {
                reasons.Add(message.Unreadable is { Place.Length: > 0 } fault ? $"{fault.Place}: {reason}" : reason);
            }
        }

        using var limited = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        RawMessage Counted(RawMessage message)
        {
            if ((bytes += message.CalculateSize()) > InputLimits.FileBytes)
            {
                throw new UploadRefusedException(
                    HttpStatusCode.RequestEntityTooLarge,
                    $"The file holds more than {InputLimits.FileBytes >> 20} MB of measurements. Use 'streamnet ingest --to'.");
            }

            Instrument? instrument = site.Find(message.Instrument);
            if (AdmissionGate.Objection(message, instrument) is { } reason)
            {
                Reject(message, reason);
            }
            else
            {
                measurements++;
            }

            limited.CancelAfter(LogPatience);
            return message;
        }

        RawPublisher publisher = new(log, NullLogger.Instance, patient: true)
        {
            TooLarge = message =>
            {
                measurements--;
                Reject(message, message.Unreadable.Reason);
            },
        };
        try
        {
            await publisher.SendAsync(messages.Select(Counted), null, limited.Token);
        }
        catch (OperationCanceledException) when (!cancel.IsCancellationRequested)
        {
            throw new OutageException($"{log.Description} did not acknowledge an upload in {LogPatience.TotalSeconds} s.");
        }

        return new UploadReceipt(measurements, rejected, reasons, bytes);
    }
}
