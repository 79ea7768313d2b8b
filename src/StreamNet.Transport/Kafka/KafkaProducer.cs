using Confluent.Kafka;

namespace StreamNet.Transport.Kafka;

/// <summary>
/// One idempotent producer. After a fatal error, such as a broker that has lost track of its sequence numbers, it takes no more records
/// and may never answer for those that it has, so it must be replaced.
/// </summary>
internal sealed class KafkaProducer : IDisposable
{
    private readonly TaskCompletionSource<Error> broken = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly KafkaTrouble trouble;
    private readonly IProducer<string, byte[]> client;
    private readonly Lock gate = new();
    private bool disposed;

    public KafkaProducer(KafkaOptions options, KafkaTrouble trouble)
    {
        this.trouble = trouble;
        client = KafkaTrouble.Build(new ProducerBuilder<string, byte[]>(options.ForProducer())
            .SetLogHandler((_, line) => trouble.OnLog(line))
            .SetErrorHandler((_, error) => (error.IsFatal ? Break : (Action<Error>)trouble.OnError)(error))
            .Build);
    }

    /// <summary>Gives null once every record is acknowledged, or else the fatal error, after which any of them may be in the log.</summary>
    public async Task<Error?> PublishAsync(IReadOnlyList<OutgoingRecord> records, CancellationToken cancel)
    {
        List<Task> acknowledgements = new(records.Count);
        foreach (OutgoingRecord record in records)
        {
            Task? acknowledgement;
            while ((acknowledgement = TryProduce(record)) is null)
            {
                await Task.Delay(20, cancel);
            }

            acknowledgements.Add(acknowledgement);
        }

        // librdkafka reports a fatal error before it fails the records.
        Task all = Task.WhenAll(acknowledgements);
        await Task.WhenAny(all, broken.Task).WaitAsync(cancel);
        if (broken.Task.IsCompleted)
        {
            return await broken.Task;
        }

        await all;
        return null;
    }

    public void Dispose()
    {
        lock (gate)
        {
            (bool first, disposed) = (!disposed, true);
            if (first)
            {
                client.Dispose();
            }
        }
    }

    private void Break(Error error) => broken.TrySetResult(error);

    /// <summary>Gives null if the producer's queue is full.</summary>
    private Task? TryProduce(OutgoingRecord record)
    {
        TaskCompletionSource acknowledged = new(TaskCreationOptions.RunContinuationsAsynchronously);
        void Report(DeliveryReport<string, byte[]> report) =>
            _ = report.Error.IsError ? acknowledged.TrySetException(Fault(record, report.Error)) : acknowledged.TrySetResult();

        lock (gate)
        {
            try
            {
                if (!broken.Task.IsCompleted)
                {
                    client.Produce(record.Topic, new() { Key = record.Key, Value = record.Value.ToArray() }, Report);
                }
            }
            catch (KafkaException fault) when (fault.Error.IsFatal || fault.Error.Code == ErrorCode.Local_Fatal)
            {
                Break(fault.Error);
            }
            catch (KafkaException fault)
            {
                return fault.Error.Code == ErrorCode.Local_QueueFull ? null : throw Fault(record, fault.Error);
            }
        }

        return acknowledged.Task;
    }

    private IOException Fault(OutgoingRecord record, Error error) => error.Code switch
    {
        ErrorCode.MsgSizeTooLarge or ErrorCode.RecordListTooLarge => new RecordTooLargeException(
            record, "Kafka allows; raise the topic's max.message.bytes, or message.max.bytes under kafka.properties"),
        ErrorCode.InvalidTimestamp => trouble.ClockFault(record.Topic),
        _ => trouble.Fault(error, $"publish to {record.Topic}"),
    };
}
