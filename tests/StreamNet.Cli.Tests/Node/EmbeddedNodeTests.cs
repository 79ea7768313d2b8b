using System.Text.Json;
using System.Text.RegularExpressions;
using StreamNet.Storage;
using StreamNet.Transport.Embedded;

namespace StreamNet.Cli.Tests.Node;

public sealed class EmbeddedNodeTests : IDisposable
{
    private readonly TempFolder folder = new();
    private readonly SimulatedNetwork network = new(2, SimulatedNetwork.SmallLidar);
    private readonly string config;

    public EmbeddedNodeTests() => config = folder.Write("network.yaml", network.Yaml("data: here\nquiet_seconds: 0.1"));

    [Fact]
    public async Task Run_ServesWhileOthersWriteAndFollow_RefusesASecondNode_AndStopsCleanly()
    {
        using Service node = Service.Run("--config", config), tail = new("tail", "lidar-profile", "--follow", "--data", folder["here"]);
        await node.SaysAsync("The dashboard is at");
        await SendAsync(0, 1);
        await tail.UntilAsync("both open slots are published", () => tail.Count("T00:45:00Z\",\"flags\"") == 2);

        using HttpClient http = new() { BaseAddress = new Uri(Regex.Match(node.Said, @"http://\S+").Value), Timeout = Eventually.Patience };
        Task<string> GetAsync(string path) => http.GetStringAsync(path, TestContext.Current.CancellationToken);
        await GetAsync("readyz");
        string metrics = await GetAsync("metrics");
        Assert.All(
            (string[])["streamnet_messages_total 8", "streamnet_rejections_total 0", "streamnet_owned_sites 2",
                "streamnet_lag ", "streamnet_latency_seconds_bucket"],
            line => Assert.Contains(line, metrics, StringComparison.Ordinal));
        Assert.Contains(
            "Another StreamNet node is already using",
            Tool.Expect(1, "run", "--config", config, "--until-idle").Error,
            StringComparison.Ordinal);

        await Task.WhenAll(node.StopAsync(), tail.StopAsync());
        Assert.Contains(
            "Idle after 0 messages, 0 products", Tool.Expect(0, "run", "--config", config, "--until-idle").Error, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Replay_WithABadPeriod_IsExportedAndComparedBesideTheLiveRun()
    {
        await SendAsync(0, 3);
        InProcess.Expect(0, "run", "--config", config, "--until-idle");
        const string Bad = "    bad_periods: [{from: 2024-04-10T01:00Z, to: 2024-04-10T01:30Z, reason: snow}]\n    kind:";
        string other = folder.Write("other.yaml", File.ReadAllText(config).Replace("    kind:", Bad, StringComparison.Ordinal));

        InProcess.Expect(0, "replay", "--config", other, "--run", "snow", "--site", "site1", "--from", "2024-04-10T01:00Z");
        InProcess.Expect(
            0, "export", "--data", folder["here"], "--run", "snow", "--to", "2024-04-10T02:00Z", "--out",
            folder["out"], "--format", "jsonl");

        Assert.Equal([true, true, false, false], Tool.JsonLines(folder["out/lidar-profile.jsonl"]).Select(line =>
            line.GetProperty("flags").ToString().Contains("bad-period", StringComparison.Ordinal)));
        JsonElement profiles = Tool.Expect(0, "compare", "--config", config, "--run", "snow", "--json").Output.TrimEnd().Split('\n')
            .Select(line => JsonElement.Parse(line)).Single(line => line.GetProperty("product").ValueEquals("lidar-profile"));
        Assert.Equal((8, 0), (profiles.GetProperty("in_both").GetInt32(), profiles.GetProperty("only_in_baseline").GetInt32()));
        Assert.Contains(
            "Did you mean 'snow'?",
            InProcess.Expect(2, "export", "--config", config, "--run", "snwo", "--out", folder["out"]).Error,
            StringComparison.Ordinal);

        InProcess.Expect(0, "replay", "--config", config, "--run", "snow", "--remove");
        using Store store = Store.OpenEmbedded(folder["here"]);
        Assert.Equal((0, 0), (store.Runs.All().Count, store.Archive.Extents("snow").Count));
        Assert.NotEmpty(store.Archive.Extents(Store.LiveRun));
    }

    [Theory]
    [InlineData("Did you mean 'streamnet.ozone'?", "tail", "streamnet.ozon")]
    [InlineData("There is no log in", "tail", "streamnet.ozone")]
    [InlineData("There is no store in", "compare", "--run", "a")]
    [InlineData("--run must be", "replay", "--run", "../a")]
    [InlineData("Did you mean 'site1'?", "replay", "--run", "a", "--site", "site1x")]
    [InlineData("no variable STREAMNET_UNSET", "compare", "--run", "a", "--postgres", "Host=127.0.0.1;Password=${STREAMNET_UNSET}")]
    public void Command_WrongCall_SaysWhatToDoAndMakesNothing(string advice, params string[] arguments)
    {
        Assert.Contains(advice, InProcess.Expect(2, [.. arguments, "--config", config]).Error, StringComparison.Ordinal);
        Assert.False(Directory.Exists(folder["here"]));
    }

    public void Dispose() => folder.Dispose();

    private async Task SendAsync(double fromHour, double toHour)
    {
        using EmbeddedLog log = new(folder["here"]);
        await log.PublishAsync(network.Records(fromHour, toHour), TestContext.Current.CancellationToken);
    }
}
