using System.Collections.Concurrent;
using Microsoft.Extensions.Logging.Abstractions;
using StreamNet.Contracts;
using StreamNet.Transport;
using StreamNet.Transport.Kafka;

namespace StreamNet.Persistence.Tests;

public sealed class KafkaLogTests : LogContract, IDisposable
{
    private readonly TestKafka kafka = new();

    [Theory]
    [InlineData("classic")]
    [InlineData("consumer")]
    public async Task Subscribe_SecondMember_TakesPartitionsThatTheFirstGivesUp(string protocol)
    {
        Prerequisite.TimeToSpare();
        kafka.SetSessionTimeout(TimeSpan.FromSeconds(30));
        (string, string)[] timing = protocol == "classic" ? [("session.timeout.ms", "6000"), ("heartbeat.interval.ms", "300")] : [];
        using IMessageLog log = Open(kafka, [("group.protocol", protocol), .. timing]);
        TopicInfo info = await log.EnsureTopicAsync(Topic, Cancel);
        await log.PublishAsync([.. Enumerable.Range(0, 20).SelectMany(site => Numbered($"site{site}", 0, 3))], Cancel);
        info = await log.EnsureTopicAsync(Topic, Cancel);

        using CancellationTokenSource stop = new();
        ConcurrentDictionary<PartitionLease, long>[] members = [new(), new()];
        async Task JoinAsync(int member)
        {
            await foreach (LogBatch batch in log.SubscribeAsync(new Subscription(Topic, null, _ => null), stop.Token))
            {
                members[member].AddOrUpdate(batch.Lease, batch.Records.Count, (_, count) => count + batch.Records.Count);
            }
        }

        int[] Held(int member) =>
            [.. members[member].Where(held => !held.Key.Revoked.IsCompleted && held.Value == info.Partitions[held.Key.Partition].To)
                .Select(held => held.Key.Partition)];

        Task first = JoinAsync(0);
        await Eventually.TrueAsync(
            "the first member has read everything", () => first.IsCompleted || Held(0).Length == info.Partitions.Count);
        Task second = JoinAsync(1);
        await Eventually.TrueAsync(
            "the two share the partitions",
            () => first.IsCompleted || (Held(0).Length > 0 && Held(1).Length > 0 && Held(0).Concat(Held(1)).Order().SequenceEqual(
                info.Partitions.Select(span => span.Partition))));

        await stop.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => Task.WhenAll(first, second));
    }

    [Fact]
    public async Task Subscribe_ReaderStallsUntilTheConsumerPauses_LosesAndRepeatsNothing()
    {
        Prerequisite.TimeToSpare();
        using IMessageLog log = Open();
        await log.PublishAsync(Numbered("site", 0, 5000), Cancel);
        int partition = (await log.EnsureTopicAsync(Topic, Cancel)).PartitionOf("site");

        List<int> numbers = [];
        await foreach (LogBatch batch in log.SubscribeAsync(new Subscription(Topic, [partition], _ => null), Cancel))
        {
            await Task.Delay(numbers.Count == 0 && batch.Records.Count > 0 ? KafkaPoller.WaitBeforePausing * 1.5 : TimeSpan.Zero, Cancel);
            numbers.AddRange(batch.Records.Select(NumberOf));
            if (batch.Next == 5000)
            {
                break;
            }
        }

        Assert.Equal(Enumerable.Range(0, 5000), numbers);
    }

    [Fact]
    public async Task Read_RetentionLeftAGap_FailsUnlessToldToGoOn()
    {
        using TestKafka mock = new(mustBeMock: true);
        using IMessageLog log = Open(mock), forgiving = Open(mock, ("auto.offset.reset", "earliest"));
        byte[] noise = new byte[500_000];
        new Random(1).NextBytes(noise);
        for (int i = 0; i < 14; i++)
        {
            await log.PublishAsync([new(Topic, "site", noise)], Cancel);
        }

        LogSpan held = (await log.FindTopicAsync(Topic, Cancel))!.Partitions.Single(span => !span.IsEmpty);
        var gap = await Assert.ThrowsAsync<LogGapException>(() => ReadAsync(log, [held with { From = 1 }]));
        Assert.Contains("no longer holds offset 1:", gap.Message, StringComparison.Ordinal);
        Assert.Equal(held.From, (await ReadAsync(forgiving, [held with { From = 1 }]))[0].Offset);
    }

    [Fact]
    public async Task Publish_BrokerAway_WaitsAndKeepsOrder()
    {
        using TestKafka mock = new(mustBeMock: true);
        using IMessageLog log = Open(mock);
        using KafkaLog impatient = new(new KafkaOptions(mock.Servers) { Patience = TimeSpan.FromMilliseconds(500) }, NullLogger.Instance);
        await log.PublishAsync(Numbered("site", 0, 10), Cancel);

        mock.SetReachable(false);
        await Assert.ThrowsAsync<OutageException>(() => impatient.FindTopicAsync(Topic, Cancel));
        Task held = log.PublishAsync(Numbered("site", 10, 10), Cancel);
        await Assert.ThrowsAsync<OutageException>(() => impatient.EnsureTopicAsync(Topic, Cancel));
        Assert.False(held.IsCompleted);
        mock.SetReachable(true);
        await held;

        Assert.Equal(
            Enumerable.Range(0, 20), (await ReadAsync(log, (await log.FindTopicAsync(Topic, Cancel))!.Partitions)).Select(NumberOf));
    }

    [Fact]
    public async Task Publish_OverKafkasOwnLimit_SaysWhatToRaise()
    {
        using IMessageLog log = Open(kafka, ("message.max.bytes", "10000"));
        var fault =
            await Assert.ThrowsAsync<RecordTooLargeException>(() => log.PublishAsync([new(Topic, "site", new byte[20_000])], Cancel));
        Assert.Contains("max.message.bytes", fault.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Open_UnknownProperty_IsNamed() =>
        Assert.Contains(
            "sasl.usrname",
            Assert.Throws<KafkaSettingsException>(() => Open(kafka, ("sasl.usrname", "x"))).Message,
            StringComparison.Ordinal);

    public void Dispose() => kafka.Dispose();

    private protected override IMessageLog Open() => Open(kafka);

    private KafkaLog Open(TestKafka broker, params (string Key, string Value)[] properties) =>
        new(
            new KafkaOptions(broker.Servers) { Group = Topic, Partitions = 4, Properties = properties.ToDictionary() },
            NullLogger.Instance);
}
