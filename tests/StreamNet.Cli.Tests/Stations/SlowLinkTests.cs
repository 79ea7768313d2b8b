using Microsoft.Extensions.Logging.Abstractions;
using StreamNet.Cli.Tests.Node;
using StreamNet.Contracts;
using StreamNet.Engine.Ingesting;
using StreamNet.Simulation.Lidar;
using StreamNet.Transport;
using StreamNet.Transport.Kafka;

namespace StreamNet.Cli.Tests.Stations;

public sealed class SlowLinkTests
{
    private const int Files = 48;

    /// <summary>Progress is judged by the bytes that the link has carried, and not by the clock.</summary>
    [Theory]
    [InlineData("http")]
    [InlineData("kafka")]
    public async Task Ingest_At32Kbit_DeliversFileByFile_AndResumesAfterAKillAndACut(string route)
    {
        Prerequisite.TimeToSpare();
        using TestKafka kafka = new(mustBeMock: true);
        using Station station = new("", new MieLidarSimulator());
        station.Measure(0, Files / 4);
        string token = station.NewToken();
        using Service? node = route == "http" ? Service.Run("--config", station.Config) : null;
        using SlowLink link = new((node is null ? new Uri($"tcp://{kafka.Servers}") : await Station.AddressAsync(node)).Port);
        kafka.Advertise(node is null ? link.Port : new Uri($"tcp://{kafka.Servers}").Port);
        using IMessageLog log = node is null ? new KafkaLog(new KafkaOptions(kafka.Servers), NullLogger.Instance) : station.OpenLog();
        string identity = (await log.EnsureTopicAsync(Topics.Raw, TestContext.Current.CancellationToken)).Identity;
        string[] to = node is null ? ["--kafka", $"127.0.0.1:{link.Port}"] : ["--to", $"http://127.0.0.1:{link.Port}"];
        string first = station.Files("mie-lidar")[0];
        bool FirstIsNoted()
        {
            using SentLedger ledger = new(station.Folder["station"], identity);
            return ledger["site0/mie-lidar", first].Messages > 0;
        }

        link.BitsPerSecond = 32_000;
        long limit = 3 * new FileInfo(first).Length;
        using (Service slow = new(station.Ingest(token, to)))
        {
            await slow.UntilAsync("a file is acknowledged", () => link.BytesCarried > limit || FirstIsNoted());
            Assert.True(FirstIsNoted(), $"No file arrived in {limit} bytes.");
        }

        (link.BitsPerSecond, link.CutAtBytes) = (null, link.BytesCarried + limit);
        ProgramRun rest = ProgramRun.Of(station.Ingest(token, to));

        Assert.True(rest.ExitCode == 0, rest.Error);
        Assert.Matches("[12] files had nothing new", rest.Error);
        Assert.Null(link.CutAtBytes);
        Assert.Equal(
            station.Files("mie-lidar").Select(Path.GetFileName),
            (await Outcome.ReadAsync(log, Topics.Raw)).Select(record => RawMessage.Parser.ParseFrom(record.Value).Source).Distinct());
    }
}
