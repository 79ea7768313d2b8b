using System.Text.Json;
using StreamNet.Cli.Tests.Node;

namespace StreamNet.Cli.Tests;

public sealed class WeatherTests : IDisposable
{
    private readonly TempFolder folder = new();

    /// <summary>The real SCC file of Buenos Aires, with Ezeiza's real soundings redated to lie on either side of it.</summary>
    public WeatherTests()
    {
        folder.Write("data/lidar/scc.nc", File.ReadAllBytes(SharedData.Data("profilers/earlinet_scc/Fabio_20200805arge.nc")));
        folder.Write("data/weather/ezeiza.txt", File.ReadAllText(SharedData.Data("profilers/weather/UWyoming_202109_87576.snd"))
            .Replace("00Z 01 Sep 2021", "18Z 04 Aug 2020", StringComparison.Ordinal)
            .Replace("12Z 01 Sep 2021", "06Z 05 Aug 2020", StringComparison.Ordinal));
    }

    [Fact]
    public void Process_ANodeWithoutTheFiles_AndAReplayOfLateWeather_GiveTheSameProducts()
    {
        string whole = Network("whole", "data/weather/*"), without = Network("without", "[]");
        InProcess.Expect(0, "process", "--config", whole, "--out", folder["process"], "--format", "jsonl", "--calibration", "live");

        InProcess.Expect(0, "ingest", "--config", whole, "--data", folder["on-time"]);
        InProcess.Expect(0, "run", "--config", without, "--data", folder["on-time"], "--until-idle");
        InProcess.Expect(0, "export", "--config", without, "--data", folder["on-time"], "--out", folder["live"], "--format", "jsonl");

        InProcess.Expect(0, "ingest", "--config", without, "--data", folder["late"]);
        InProcess.Expect(0, "ingest", "--config", whole, "--data", folder["late"]);
        InProcess.Expect(0, "replay", "--config", without, "--data", folder["late"], "--run", "again", "--calibration", "live");
        InProcess.Expect(
            0, "export", "--config", without, "--data", folder["late"], "--run", "again", "--out", folder["replay"], "--format", "jsonl");

        Assert.DoesNotContain("no-weather", File.ReadAllText(folder["process/lidar-profile.jsonl"]), StringComparison.Ordinal);
        Outcome.AssertSameFiles(folder["process"], folder["live"]);
        Outcome.AssertSameFiles(folder["process"], folder["replay"]);
    }

    [Fact]
    public void Init_DraftsTheWeatherBesideTheData_WhereItIsNear()
    {
        folder.Write("data/licel/a.1", File.ReadAllBytes(SharedData.Data("profilers/earlinet_scc/a2080500.004015")));

        InProcess.Expect(0, "init", folder["data/lidar"], folder["data/licel"], "--out", folder["draft.yaml"]);
        InProcess.Expect(0, "process", "--config", folder["draft.yaml"], "--out", folder["out"], "--format", "jsonl");

        // The SCC file swaps latitude and longitude, which puts it far from the soundings.
        string[] sites = File.ReadAllText(folder["draft.yaml"]).Split("\n  - id:")[1..];
        Assert.Equal([false, true], sites.Select(site => site.Contains("weather/ezeiza", StringComparison.Ordinal)));
        JsonElement[] profiles = Tool.JsonLines(folder["out/lidar-profile.jsonl"]);
        Assert.Equal(2, profiles.Select(profile => profile.GetProperty("site").GetString()).Distinct().Count());
    }

    public void Dispose() => folder.Dispose();

    private string Network(string name, string weather) => folder.Write($"{name}.yaml", $$"""
        sites:
          - id: aeroparque
            latitude: -34.6
            longitude: -58.4
            weather: {{weather}}
            instruments:
              - {id: lidar, kind: mie-lidar, files: data/lidar/*, bin_width_m: 7.5,
                 channels: [{source: 556, role: total, wavelength_nm: 532}]}
        """);
}
