using System.Globalization;
using StreamNet.Contracts;
using StreamNet.Formats;
using StreamNet.Formats.Licel;
using StreamNet.Simulation;
using StreamNet.Simulation.Lidar;
using StreamNet.Simulation.Raman;

namespace StreamNet.Cli.Tests;

public sealed class CalibrateLidarTests : IDisposable
{
    private static readonly RamanLidarSimulator Mrl = new() { FullOverlapM = 600 };

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Overlap_WritesATableThatTheNetworkFileTakes()
    {
        Record("night", Mrl, 0);

        ProgramRun run = Tool.Expect(0, "calibrate", "overlap", "--config", Network(), "--out", folder["new/o'lap.csv"]);

        Assert.Contains("Raman", run.Output, StringComparison.Ordinal);
        Assert.All(
            OverlapFile.Read(new InputFile(folder["new/o'lap.csv"])).Where(row => row.Overlap > 0.3),
            row => Assert.InRange(row.Overlap / TransientRecorder.OverlapAt(row.HeightM, 600), 0.97, 1.03));
        InProcess.Expect(0, "process", "--config", Network(run.Output.Split('\n')), "--out", folder["out"], "--format", "jsonl");
        double extinctionAt315M = Tool.JsonLines(folder["out/lidar-profile.jsonl"])[0].GetProperty("extinction_532")[10].GetDouble();
        Assert.InRange(extinctionAt315M, 6e-5, 1.1e-4);
    }

    [Fact]
    public void Overlap_WithNoSuitableSlotOrChannel_SaysWhyAndWritesNothing()
    {
        Record("night", Mrl, 0);
        string[] call = ["calibrate", "overlap", "--config", Network(), "--out", folder["overlap.csv"], "--method"];

        Assert.Contains("clear day", InProcess.Expect(1, [.. call, "mixed-layer"]).Error, StringComparison.Ordinal);
        Assert.Contains("no channel for the method rayleigh", InProcess.Expect(2, [.. call, "rayleigh"]).Error, StringComparison.Ordinal);
        Assert.False(File.Exists(folder["overlap.csv"]));
    }

    [Fact]
    public void Depolarization_PrintsTheGainOfEachWavelength()
    {
        (string plus, string minus) =
            (Record("plus", Mrl with { PolarizerDeg = 48 }, 0), Record("minus", Mrl with { PolarizerDeg = -42 }, 1));
        string equalized = Record("equalized", Mrl with { PolarizerDeg = 45 }, 2);
        string[] call = ["calibrate", "depolarization", "--config", Network()];

        string pair = Tool.Expect(0, [.. call, "--plus", plus, "--minus", minus]).Output;
        string single = InProcess.Expect(0, [.. call, "--equalized", equalized]).Output;

        Assert.Contains("3.0 degrees out", pair, StringComparison.Ordinal);
        Assert.All([pair, single], yaml =>
        {
            Assert.StartsWith("depolarization_gain:", yaml, StringComparison.Ordinal);
            Assert.Equal(RamanLidarSimulator.DepolarizationGain355, Gain(yaml, 355), 0.016);
            Assert.Equal(RamanLidarSimulator.DepolarizationGain532, Gain(yaml, 532), 0.025);
        });
        InProcess.Expect(2, [.. call, "--plus", plus]);
        Assert.Contains("not those of two runs", InProcess.Expect(1, [.. call, "--plus", plus, "--minus", Record("night", Mrl, 3)])
            .Error, StringComparison.Ordinal);
    }

    private static double Gain(string yaml, int wavelengthNm) =>
        double.Parse(yaml.Split($"  {wavelengthNm}: ")[1].Split(' ')[0], CultureInfo.InvariantCulture);

    private string Record(string name, RamanLidarSimulator lidar, int hour)
    {
        Position place = new() { Latitude = 35, Longitude = 140 };
        DateTime from = new(2024, 4, 10, 13 + hour, 0, 0, DateTimeKind.Utc);
        new LicelWriter().WriteDay(folder[name], place, [.. lidar.Observe(place, _ => new Scene(), from, from.AddHours(1), 1)]);
        return folder[name];
    }

    private string Network(params string[] more) => folder.Write(
        "network.yaml",
        "sites:\n- id: s\n  latitude: 35\n  longitude: 140\n  instruments:\n  - id: mrl\n    kind: raman-lidar\n    files: night/*\n"
            + string.Concat(Mrl.Settings.Concat(more).Select(line => $"    {line}\n")));
}
