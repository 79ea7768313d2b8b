using System.Diagnostics;
using System.Text.Json;
using System.Text.RegularExpressions;
using StreamNet.Instruments;
using StreamNet.Simulation.Demo;

namespace StreamNet.Cli.Tests.FirstHour;

public sealed partial class DemoTests
{
    [Fact]
    public async Task Demo_ServesItsFaultsAndItsPlume()
    {
        using TempFolder folder = new();
        ProcessStartInfo start = Tool.StartInfo("demo", "--urls", "http://127.0.0.1:0", "--days", "1.5", "--data", folder["demo"]);
        start.RedirectStandardOutput = true;
        using Process demo = Process.Start(start)!;
        try
        {
            string greeting = await demo.StandardOutput.ReadLineAsync(TestContext.Current.CancellationToken) ?? "";
            using HttpClient client = new() { BaseAddress = new Uri(Address().Match(greeting).Value) };
            HashSet<string> wanted = ["beijing dead-channel", "hedo silent", "seoul calibration-drift", "toyama dust-event"];

            await Eventually.TrueAsync("the demo raises its four alerts", () => wanted.IsSubsetOf(RaisedAlerts(client)));
            Assert.Single(RaisedAlerts(client), alert => alert == "hedo silent");

            string[] rejected = Tool.Expect(0, "tail", "streamnet.rejected", "--data", folder["demo"]).Output
                .Split('\n', StringSplitOptions.RemoveEmptyEntries);
            Assert.Contains("power cut", Assert.Single(rejected), StringComparison.Ordinal);
        }
        finally
        {
            demo.Kill();
            await demo.WaitForExitAsync(CancellationToken.None);
        }
    }

    [Fact]
    public void Demo_FolderWithOtherFiles_IsRefused()
    {
        using TempFolder folder = new();
        folder.Write("log.db", "real data");

        Assert.Contains("not a demo's", Tool.Expect(2, "demo", "--data", folder.Root).Error, StringComparison.Ordinal);
    }

    [Fact]
    public void Simulate_EveryKind_WritesFilesThatProcessTakes()
    {
        using TempFolder folder = new();
        Tool.Expect(0, "simulate", "--out", folder["files"], "--days", "0.1", "--to", "2024-04-10T04:00:00Z");
        InProcess.Expect(
            0, "process", "--config", folder["files/network.yaml"], "--out", folder["out"], "--format", "jsonl", "--calibration", "live");

        double truth = Tool.JsonLines(folder["files/truth.jsonl"]).Last(line => line.GetProperty("site").GetString() == "tsukuba")
            .GetProperty("ozone_du").GetDouble();
        Assert.Equal(truth, Tool.JsonLines(folder["out/ozone.jsonl"])[^1].GetProperty("ozone_du").GetDouble(), tolerance: 4);
        Assert.Equal(
            DemoNetwork.EastAsia.SelectMany(site => site.Instruments).Select(instrument => instrument.Id).Distinct().Order(),
            Tool.JsonLines(folder["out/lidar-profile.jsonl"]).Concat(Tool.JsonLines(folder["out/sun-aod.jsonl"]))
                .Select(product => product.GetProperty("instrument").GetString()).Distinct().Order());
    }

    [Fact]
    public void ConfigFolder_HoldsValidNetworkFilesAndTheSimulatedOneIsCurrent()
    {
        string config = Path.Combine(Repository.Root, "config");

        Assert.All(Directory.GetFiles(config, "*.yaml"), file => Assert.NotEmpty(KnownKinds.Load(file).Instruments));
        Assert.Equal(
            new DemoNetwork(DemoNetwork.EastAsia, default, 0).NetworkFile(withFiles: false),
            File.ReadAllText(Path.Combine(config, "simulated.yaml")));
    }

    private static IEnumerable<string> RaisedAlerts(HttpClient client)
    {
        Thread.Sleep(200);
        using HttpResponseMessage page = client.Send(new HttpRequestMessage(HttpMethod.Get, "/api/v1/products/alert"));
        return JsonSerializer.Deserialize<JsonElement>(page.EnsureSuccessStatusCode().Content.ReadAsStream())
            .GetProperty("items").EnumerateArray().Select(alert => $"{alert.GetProperty("site")} {alert.GetProperty("rule")}");
    }

    [GeneratedRegex(@"http://\S+")]
    private static partial Regex Address();
}
