namespace StreamNet.Transport;

/// <summary>
/// Topics of keyed records, each an ordered log in one or more partitions: Kafka, or embedded on SQLite. Any thread may use it.
/// A call that fails only because the log is out of reach throws <see cref="Contracts.OutageException"/>.
/// </summary>
internal interface IMessageLog : ILogWriter
{
    /// <summary>The limit on a record's value: some three hundred times a lidar file.</summary>
    const int LargestRecordBytes = 16_000_000;

    /// <summary>Whether it keeps products as LZ4 pickles, so that a publisher that has one may pass it as it is.</summary>
    bool PacksProducts => false;

    /// <summary>Reads the records in some spans of a topic, in order within each partition, and leaves no trace.</summary>
    /// <param name="topic">The topic.</param>
    /// <param name="spans">At most one for a partition.</param>
    /// <param name="key">The only key wanted; null for all.</param>
    /// <param name="cancel">Ends a span that has no end.</param>
    /// <exception cref="LogGapException">Retention has removed the start of a span.</exception>
    IAsyncEnumerable<IReadOnlyList<LogRecord>> ReadAsync(string topic, IReadOnlyList<LogSpan> spans, string? key, CancellationToken cancel);

    /// <summary>The same for a reader that keeps only what it decodes, so that a log need not copy the values for it.</summary>
    IAsyncEnumerable<IReadOnlyList<T>> ReadAsync<T>(
        string topic, IReadOnlyList<LogSpan> spans, string? key, RecordDecoder<T> decode, CancellationToken cancel) =>
        ReadAsync(topic, spans, key, cancel).Select(IReadOnlyList<T> (batch) => [.. batch.Select(record => decode(record, record.Value))]);

    /// <summary>
    /// Follows the partitions that fall to this process, at least once and in order. It reads no faster than it is enumerated.
    /// </summary>
    /// <exception cref="LogGapException">Retention has removed records that were not yet read.</exception>
    IAsyncEnumerable<LogBatch> SubscribeAsync(Subscription subscription, CancellationToken cancel);

    /// <summary>How the raw topic's settings could lose its messages; none if it does not exist.</summary>
    Task<IReadOnlyList<LossRisk>> RawLossRisksAsync(CancellationToken cancel) => Task.FromResult<IReadOnlyList<LossRisk>>([]);

    /// <summary>Removes a topic's records. False if the log does not allow it.</summary>
    Task<bool> TryEmptyAsync(string topic, CancellationToken cancel);
}

/// <summary>A way to lose raw data, and its remedy. One that is not <paramref name="Refused"/> is only warned of.</summary>
internal sealed record LossRisk(string Text, bool Refused);

/// <summary>Retention has removed records that are still needed.</summary>
internal sealed class LogGapException(string message) : IOException(message);

internal sealed class RecordTooLargeException(OutgoingRecord record, string limit)
    : IOException($"The message '{record.Key}' for {record.Topic} has {record.Value.Length} bytes, which is more than {limit}.")
{
    public OutgoingRecord Record { get; } = record;

    public static void ThrowIfAny(IEnumerable<OutgoingRecord> records)
    {
        if (records.FirstOrDefault(record => record.Value.Length > IMessageLog.LargestRecordBytes) is { } large)
        {
            throw new RecordTooLargeException(large, $"StreamNet's limit of {IMessageLog.LargestRecordBytes}");
        }
    }
}
