using System.Net;
using Microsoft.Extensions.Logging.Abstractions;
using StreamNet.Cli.Tests.Stations;
using StreamNet.Contracts;
using StreamNet.Transport.Kafka;

namespace StreamNet.Cli.Tests.Node;

[StartsFirst]
public sealed class BrokerFaultTests
{
    // Error codes of Kafka's protocol.
    private const int TopicAuthorizationFailed = 29, InvalidTimestamp = 32, OutOfOrderSequence = 45;

    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    [Fact]
    public async Task NodeAndWatcher_RecoverFromAFatalProducerError_AndAStalledNodeIsNotReady()
    {
        Prerequisite.TimeToSpare();
        using TestKafka kafka = new(mustBeMock: true);

        // The mock keeps a new member waiting for nearly the whole session time-out.
        using Station station = new(
            $"kafka: {{servers: ['{kafka.Servers}'], properties: {{session.timeout.ms: 6000, heartbeat.interval.ms: 500}}}}",
            SimulatedNetwork.SmallLidar);
        using KafkaLog log = new(new KafkaOptions(kafka.Servers), NullLogger.Instance);
        station.Measure(0, 1);
        kafka.RefusePublishing(OutOfOrderSequence, times: 1);
        using Service watcher = new(station.Ingest("", "--watch"));
        await watcher.SaysAsync("Sent 4 measurements");
        await watcher.StopAsync();
        Assert.Equal(1, watcher.Count("a new producer takes over"));

        kafka.RefusePublishing(OutOfOrderSequence, times: 1);
        using (Service recovering = Service.Run("--config", station.Config))
        {
            // The refusal may fall on either topic, and the other's records get through before it is reported.
            await recovering.SaysAsync("a new producer takes over");
            await recovering.UntilAsync(
                "products are published",
                () => Station.CountIn(log, "streamnet.lidar-profile") >= 4 && Station.CountIn(log, "streamnet.calibration") > 0);
            Assert.Equal((1, 1), (recovering.Count("a new producer takes over"), recovering.Count("does not say how long it keeps")));
            await recovering.StopAsync();
        }

        await log.PublishAsync(new SimulatedNetwork(1, SimulatedNetwork.SmallLidar).Records(1, 2), Cancel);
        kafka.RefusePublishing(TopicAuthorizationFailed, times: 1000);
        using Service node = Service.Run("--config", station.Config);
        using HttpClient http = new(new HttpClientHandler { UseProxy = false }) { BaseAddress = await Station.AddressAsync(node) };
        bool Answers(HttpStatusCode status, string words)
        {
            Thread.Sleep(200);
            using HttpResponseMessage response = http.GetAsync("readyz", Cancel).GetAwaiter().GetResult();
            return response.StatusCode == status
                && response.Content.ReadAsStringAsync(Cancel).GetAwaiter().GetResult().Contains(words, StringComparison.Ordinal);
        }

        await node.UntilAsync("it is not ready", () => Answers(HttpStatusCode.ServiceUnavailable, "stalled"));
        kafka.AcceptPublishing();
        await node.UntilAsync("it is ready", () => Answers(HttpStatusCode.OK, "ok"));
    }

    [Fact]
    public void Ingest_TimestampRefused_BlamesTheClock_AndLosesNothing()
    {
        using TestKafka kafka = new(mustBeMock: true);
        using Station station = new($"kafka: {{servers: ['{kafka.Servers}']}}", SimulatedNetwork.SmallLidar);
        station.Measure(0, 0.25);
        kafka.RefusePublishing(InvalidTimestamp, times: 1);

        ProgramRun refused = ProgramRun.Of(station.Ingest(""));

        Assert.Equal(1, refused.ExitCode);
        Assert.Contains("this computer's clock", refused.Error, StringComparison.Ordinal);
        Assert.Contains("Sent 1 measurements", ProgramRun.Of(station.Ingest("")).Error, StringComparison.Ordinal);
    }

    [Fact]
    public async Task RawTopic_IsNeverLeftToTheBrokersDefaults_AndOneThatLosesDataIsRefused()
    {
        using ScriptedBroker broker = new() { Authorizes = false };
        using Station station = new($"kafka: {{servers: ['{broker.Servers}']}}", SimulatedNetwork.SmallLidar);
        using KafkaLog log = new(new KafkaOptions(broker.Servers), NullLogger.Instance);
        string[] run = ["run", "--config", station.Config, "--until-idle"], check = ["check", "--config", station.Config];
        Assert.Matches("would not create streamnet.raw: Authorization failed.*retention.ms=-1", Tool.Expect(1, run).Error);
        Assert.Equal(0, broker.Replicas);

        broker.Authorizes = true;
        await log.EnsureTopicAsync(Topics.Raw, Cancel);
        Assert.Equal(3, broker.Replicas);
        Assert.Empty(await log.RawLossRisksAsync(Cancel));

        (broker.Replicas, broker.Settings["retention.ms"], broker.Settings["retention.bytes"]) = (1, "604800000", "1000000");
        broker.Settings["cleanup.policy"] = "compact,delete";
        Assert.All(
            (string[][])[run, check],
            command => Assert.Matches(
                "(?s)would lose data.*retention.ms=604800000.*retention.bytes=1000000.*compact.*factor of 1",
                InProcess.Expect(1, command).Error));

        broker.Authorizes = false;
        Assert.Equal([false, false], (await log.RawLossRisksAsync(Cancel)).Select(risk => risk.Refused));

        broker.Authorizes = true;
        File.WriteAllText(station.Config, File.ReadAllText(
            station.Config).Replace("kafka: {", "kafka: {accept_raw_loss: true, ", StringComparison.Ordinal));
        Assert.Contains("Warning: streamnet.raw has retention.ms", InProcess.Expect(0, check).Output, StringComparison.Ordinal);
    }
}
