using System.IO.Hashing;
using System.Text;
using Google.Protobuf;
using StreamNet.Contracts;

namespace StreamNet.Transport;

/// <summary>A record to publish. Its value must not change until it has been published.</summary>
internal sealed record OutgoingRecord(string Topic, string Key, ReadOnlyMemory<byte> Value)
{
    /// <summary>Whether the value is an LZ4 pickle already. Only for a log that <see cref="IMessageLog.PacksProducts"/>.</summary>
    public bool IsPacked { get; init; }

    public static OutgoingRecord Of(RawMessage message) => new(Topics.Raw, message.Site, message.ToByteArray());
}

/// <summary>
/// A record that was read. The reader owns its value. <paramref name="Arrived"/> is when it was published, by the publisher's clock.
/// </summary>
internal sealed record LogRecord(int Partition, long Offset, string Key, byte[] Value, DateTime Arrived);

/// <summary>Makes something of a record while its value is on loan. The record's own <see cref="LogRecord.Value"/> may be empty.</summary>
internal delegate T RecordDecoder<out T>(LogRecord record, ReadOnlySpan<byte> value);

/// <summary>The offsets of a partition from <paramref name="From"/> up to, but not including, <paramref name="To"/>.</summary>
internal readonly record struct LogSpan(int Partition, long From, long To)
{
    public bool IsEmpty => From >= To;

    /// <summary>The span with all that is yet to be published.</summary>
    public LogSpan Endless => this with { To = long.MaxValue };
}

/// <param name="Identity">
/// Stays the same for as long as offsets keep their meaning: it changes if the topic is made anew or gets more partitions.
/// </param>
/// <param name="Partitions">What each partition holds now, by number.</param>
internal sealed record TopicInfo(string Identity, IReadOnlyList<LogSpan> Partitions)
{
    /// <summary>The partition that a key is published to: its CRC-32, as with librdkafka's default partitioner.</summary>
    public int PartitionOf(string key) => (int)(Crc32.HashToUInt32(Encoding.UTF8.GetBytes(key)) % Partitions.Count);
}
