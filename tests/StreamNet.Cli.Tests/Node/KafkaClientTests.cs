using System.Text.Json;
using StreamNet.Contracts;
using StreamNet.Transport;

namespace StreamNet.Cli.Tests.Node;

/// <summary>The topics as other programs see them.</summary>
public sealed class KafkaClientTests : OnStreamNetTopics
{
    [Fact]
    public async Task Topics_AreReadByKcatAndProtoc_AndByTailAndReplay()
    {
        Prerequisite.TimeToSpare();
        (string kcat, string protoc) = (Prerequisite.Program("kcat"), Prerequisite.Program("protoc"));
        SimulatedNetwork network = new(1, SimulatedNetwork.SmallLidar);
        string config = Folder.Write("network.yaml", network.Yaml($"kafka: {{servers: '{Kafka.Servers}'}}\ndata: here"));
        List<OutgoingRecord> records = network.Records(0, 2);
        await Log.PublishAsync(records[..^1], Cancel);

        // A producer that is not ours sends poison, and a good message with no key to a partition of its own choice.
        int elsewhere = ((await Log.EnsureTopicAsync(Topics.Raw, Cancel)).PartitionOf("site0") + 1) % 4;
        string[] files = [Folder.Write("poison", "not Protobuf"), Folder.Write("good", records[^1].Value.ToArray())];
        Assert.Equal(0, ProgramRun.Of(kcat, ["-P", "-b", Kafka.Servers, "-t", Topics.Raw, "-p", $"{elsewhere}", .. files]).ExitCode);
        InProcess.Expect(0, "run", "--config", config, "--until-idle");

        ProgramRun decoded = ProgramRun.Of(
            "sh",
            "-c",
            """
            "$0" -C -b "$1" -t streamnet.lidar-profile -c 1 -e -q -f %s |
                "$2" -I "$3" --decode streamnet.LidarProfile streamnet/lidar_profile.proto
            """,
            kcat,
            Kafka.Servers,
            protoc,
            Path.Combine(Repository.Root, "src", "StreamNet.Contracts", "proto"));
        Assert.True(decoded.ExitCode == 0, decoded.Error);
        Assert.Contains("site: \"site0\"\ninstrument: \"mie-lidar\"", decoded.Output, StringComparison.Ordinal);
        Assert.Contains("dust_extinction_532: ", decoded.Output, StringComparison.Ordinal);
        Assert.Contains(
            "not a StreamNet raw message",
            Tool.Expect(0, "tail", "streamnet.rejected", "--kafka", Kafka.Servers).Output,
            StringComparison.Ordinal);

        string asJson = Folder.Write("json.yaml", $"product_format: json{File.ReadAllText(config).Insert(0, "\n")}");
        InProcess.Expect(0, "replay", "--config", asJson, "--run", "trial", "--calibration", "live");
        string[] lines = ProgramRun.Of(kcat, "-C", "-b", Kafka.Servers, "-t", "streamnet.trial.lidar-profile", "-e", "-q", "-f", "%k %s\n")
            .Output.TrimEnd().Split('\n');
        Assert.Equal(8, lines.Length);
        Assert.All(
            lines.Select(line => line.Split(' ', 2)),
            line => Assert.Equal($"site0/mie-lidar/{JsonElement.Parse(line[1]).GetProperty("time")}", line[0]));
        string[] Tail(string topic) =>
            [.. Tool.Expect(0, "tail", topic, "--config", config).Output.Split('\n').Order(StringComparer.Ordinal)];
        Assert.Subset(Tail("streamnet.lidar-profile").ToHashSet(), Tail("streamnet.trial.lidar-profile").ToHashSet());

        if (Kafka.IsMock)
        {
            // The mock cannot delete records.
            Assert.Contains(
                "Choose another name", Tool.Expect(1, "replay", "--config", config, "--run", "trial").Error, StringComparison.Ordinal);
        }
    }
}
