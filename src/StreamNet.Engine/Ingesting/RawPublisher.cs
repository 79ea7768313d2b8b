using System.Diagnostics;
using Microsoft.Extensions.Logging;
using StreamNet.Contracts;
using StreamNet.Engine.Node;
using StreamNet.Transport;

namespace StreamNet.Engine.Ingesting;

/// <summary>Sends raw messages to the log, in order and in batches that the link can carry in a few seconds.</summary>
/// <param name="log">The log.</param>
/// <param name="logger">Hears of outages, and of the progress of a long sending.</param>
/// <param name="patient">Whether to wait for as long as the log is out of reach, rather than fail.</param>
internal sealed class RawPublisher(ILogWriter log, ILogger logger, bool patient)
{
    /// <summary>A line that is full of data may well lose one question, or two.</summary>
    private const int ProbesLostForAnOutage = 3;

    private static readonly TimeSpan ProbePeriod = TimeSpan.FromSeconds(20), ReportPeriod = TimeSpan.FromSeconds(30);

    private readonly Outages outages = new(logger, patient ? null : Outages.BatchPatience);
    private readonly LinkPace pace = new();

    /// <summary>Called for a message too large for the log, with the unreadable message that is sent in its place.</summary>
    public Action<RawMessage>? TooLarge { get; init; }

    /// <summary>Creates the raw topic if need be, and gives its identity.</summary>
    public async Task<string> ConnectAsync(CancellationToken cancel)
    {
        Task<TopicInfo> EnsureAsync() => log.EnsureTopicAsync(Topics.Raw, cancel);
        return (await (patient ? outages.RideOutAsync(EnsureAsync, cancel) : EnsureAsync())).Identity;
    }

    /// <param name="messages">The messages.</param>
    /// <param name="durable">Called whenever every message that has been enumerated is durable.</param>
    /// <param name="cancel">Stops the sending.</param>
    public async Task SendAsync(IEnumerable<RawMessage> messages, Action? durable, CancellationToken cancel)
    {
        List<OutgoingRecord> batch = [];
        (long bytes, long sent, long reported) = (0, 0, Stopwatch.GetTimestamp());
        foreach (RawMessage message in messages)
        {
            batch.Add(OutgoingRecord.Of(message));
            if ((bytes += batch[^1].Value.Length) < pace.BatchBytes)
            {
                continue;
            }

            await PublishAsync(batch, cancel);
            durable?.Invoke();
            (sent, bytes) = (sent + bytes, 0);
            if (Stopwatch.GetElapsedTime(reported) is var passed && passed >= ReportPeriod)
            {
                logger.LogInformation(
                    "Sending {Speed:0.#} kB of measurements a second; now at {File}", sent / passed.TotalSeconds / 1000, message.Source);
                (sent, reported) = (0, Stopwatch.GetTimestamp());
            }
        }

        await PublishAsync(batch, cancel);
        durable?.Invoke();
    }

    /// <summary>Empties the batch.</summary>
    private async Task PublishAsync(List<OutgoingRecord> batch, CancellationToken cancel)
    {
        while (batch.Count > 0)
        {
            cancel.ThrowIfCancellationRequested();
            try
            {
                batch.RemoveRange(0, await outages.RideOutAsync(() => PublishFirstAsync(batch, cancel), cancel));
            }
            catch (RecordTooLargeException fault)
                when (RawMessage.Parser.ParseFrom(fault.Record.Value.Span) is { Unreadable: null } large)
            {
                large.Unreadable = new Unreadable { Reason = fault.Message };
                batch[batch.IndexOf(fault.Record)] = OutgoingRecord.Of(large);
                TooLarge?.Invoke(large);
            }
        }
    }

    /// <summary>Publishes as many as the pace allows, which after a failure is fewer than the batch has. Gives their number.</summary>
    private async Task<int> PublishFirstAsync(List<OutgoingRecord> batch, CancellationToken cancel)
    {
        (int count, long bytes, long started) = (0, 0, Stopwatch.GetTimestamp());
        while (count < batch.Count && bytes < pace.BatchBytes)
        {
            bytes += batch[count++].Value.Length;
        }

        try
        {
            await AcknowledgedAsync(log.PublishAsync(batch[..count], cancel), bytes, cancel);
        }
        catch (OutageException)
        {
            pace.Failed();
            throw;
        }

        pace.Acknowledged(bytes, Stopwatch.GetElapsedTime(started));
        return count;
    }

    /// <summary>Kafka's producer waits for ever, so a slow line is told from a dead broker by asking the broker something else.</summary>
    private async Task AcknowledgedAsync(Task publishing, long bytes, CancellationToken cancel)
    {
        long started = Stopwatch.GetTimestamp();
        for (int probes = 1, lost = 0; ; probes++)
        {
            await publishing.WaitAsync(ProbePeriod, cancel).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            if (publishing.IsCompleted || cancel.IsCancellationRequested)
            {
                await publishing.WaitAsync(cancel);
                return;
            }

            if (int.IsPow2(probes))
            {
                logger.LogWarning(
                    "{Log} has not acknowledged {Kilobytes} kB in {Seconds:0} s. The link is slow or down; nothing is lost",
                    log.Description,
                    bytes / 1000,
                    Stopwatch.GetElapsedTime(started).TotalSeconds);
            }

            try
            {
                await (patient || !log.HoldsThroughOutages ? Task.CompletedTask : log.FindTopicAsync(Topics.Raw, cancel));
                lost = 0;
            }
            catch (OutageException) when (++lost < ProbesLostForAnOutage)
            {
                // The next probe may get through.
            }
        }
    }
}
