using System.Buffers.Binary;
using System.Diagnostics;
using System.Text.Json;

namespace StreamNet.Cli.Tests.Ceilometer;

/// <summary>Real ceilometers' and networks' files, from <c>init</c> to the products.</summary>
public sealed class CeilometerCommandTests(ITestOutputHelper output)
{
    /// <summary>The constants are those of E-PROFILE's own code, which ran without its correction for water vapour.</summary>
    [Fact]
    public void Process_EProfileDays_CalibratesAsTheNetworkDoes()
    {
        using TempFolder folder = new();
        string[] days = [.. new[] { "L2*06610*", "L2*06602*", "L2*CL61*" }.Select(name => SharedData.Files("profilers/eprofile", name)[0])];
        string draft = Tool.Expect(0, ["init", .. days]).Output
            .Replace("# calibration_factor: 1.0", "water_vapour_correction: false", StringComparison.Ordinal);
        Tool.Expect(0, "process", "--config", folder.Write("network.yaml", draft), "--out", folder["out"], "--format", "jsonl");

        JsonElement[] constants = Tool.JsonLines(folder["out/calibration.jsonl"]);
        (string Site, string Name, double Theirs, string Method)[] expected =
        [
            ("payerne", "system_constant", 4.72e11, "Rayleigh"),
            ("delemont", "calibration_factor", 1.573, "liquid-cloud"),
            ("sion-epfl-alpole", "calibration_factor", 1.225, "liquid-cloud"),
        ];
        Assert.All(expected, each =>
        {
            JsonElement ours = constants.Last(line => Text(line, "site") == each.Site && Text(line, "name") == each.Name);
            double value = ours.GetProperty("value")[0].GetDouble();
            output.WriteLine($"{each.Site}: {value:G4} ± {ours.GetProperty("value_uncertainty")[0]} from {ours.GetProperty("samples")}");
            Assert.Equal(1, value / each.Theirs, tolerance: 0.1);
            Assert.Contains(each.Method, Text(ours, "method"), StringComparison.Ordinal);
            Assert.Equal("measured", Text(ours, "status"));
        });
    }

    [Fact]
    public void Process_Mindelo_GivesDustAloftAndSpheresBelow()
    {
        using TempFolder folder = new();
        string draft = Tool.Expect(0, "init", SharedData.Data("lidar/pollyxt_mindelo_20210917")).Output;
        Tool.Expect(0, "process", "--config", folder.Write("network.yaml", draft), "--out", folder["out"], "--format", "jsonl,png");

        JsonElement[] slots = Tool.JsonLines(folder["out/lidar-profile.jsonl"]);
        double Mean(string field, Range bins) => slots[0].GetProperty(field).EnumerateArray().Take(bins).Average(bin => bin.GetDouble());
        double DustShare(Range bins) => Mean("dust_extinction_532", bins) / Mean("extinction_532", bins);
        output.WriteLine($"dust share {DustShare(14..23):P0} at 0.4-0.7 km, {DustShare(67..133):P0} at 2-4 km; "
            + $"dust {Mean("dust_extinction_532", 67..133):E2}, depolarization {Mean("volume_depolarization_532", 67..133):0.000}");
        Assert.InRange(DustShare(14..23), 0, 0.02);
        Assert.InRange(DustShare(67..133), 0.75, 0.95);
        Assert.Equal(0.18, Mean("volume_depolarization_532", 67..133), tolerance: 0.02);
        Assert.Equal([0, 2, 1, 0], slots.Select(slot => slot.GetProperty("clouds").GetArrayLength()));
        Assert.Single(Directory.GetFiles(folder["out/png"], "*lidar-profile*"));
    }

    [Fact]
    public void Inspect_Json_GivesTheExpectedCountsTimesAndValues()
    {
        JsonElement files = JsonElement.Parse(File.ReadAllBytes(SharedData.Data("profilers/expected.json"))).GetProperty("files");
        string[] folders = ["vaisala_messages", "cs135", "cl61", "chm15k", "eprofile", "cloudnet_lidar"];
        JsonProperty[] timed =
        [
            .. files.EnumerateObject().Where(file => folders.Contains(file.Name.Split('/')[0])
                && file.Value.TryGetProperty("first_utc", out JsonElement first) && first.ValueKind == JsonValueKind.String),
        ];
        string[] lines = Tool.Expect(3,
            ["inspect", "--json", "--profile", "0", .. timed.Select(file => SharedData.Data($"profilers/{file.Name}"))])
            .Output.Split('\n', StringSplitOptions.RemoveEmptyEntries);

        Assert.Equal(63, lines.Length);
        foreach ((JsonElement theirs, JsonElement ours) in timed.Zip(lines, (file, line) => (file.Value, JsonElement.Parse(line))))
        {
            Assert.Equal(Text(theirs, "format"), Text(ours, "format"));
            Assert.Equal(theirs.GetProperty("profiles").GetInt32(), ours.GetProperty("profiles").GetInt32());
            Assert.Equal(theirs.GetProperty("first_utc").GetDateTime(), ours.GetProperty("first").GetDateTime(),
                TimeSpan.FromMilliseconds(5));
            Assert.Equal(theirs.GetProperty("last_utc").GetDateTime(), ours.GetProperty("last").GetDateTime(),
                TimeSpan.FromMilliseconds(5));

            JsonElement sample = theirs.GetProperty("samples")[0];
            JsonElement channel = ours.GetProperty("values")[0].GetProperty("channels").EnumerateObject().First().Value;
            double value = channel.GetProperty("values")[sample.GetProperty("bin").GetInt32()].GetDouble();
            double expected = sample.TryGetProperty("rcs_0", out JsonElement signal)
                ? signal.GetDouble()
                : sample.GetProperty("backscatter").GetDouble() / channel.GetProperty("scale").GetDouble();
            Assert.Equal(expected, value, 1e-5 * Math.Abs(expected));
        }
    }

    [Fact]
    public void Process_CutEmptyAndLyingFiles_AreRefusedByNameInLittleMemory()
    {
        using TempFolder folder = new();
        byte[] classic = File.ReadAllBytes(SharedData.Data("profilers/chm15k/1-profile.nc"));
        folder.Write("in/good.nc", classic);
        folder.Write("in/cut-classic.nc", classic[..^500]);
        folder.Write("in/cut-hdf.nc", File.ReadAllBytes(SharedData.Data("profilers/cl61/live_20230730_001125.nc"))[..100_000]);
        folder.Write("in/empty.DAT", File.ReadAllBytes(SharedData.Files("profilers/vaisala_messages", "*h6042722*")[0]));
        BinaryPrimitives.WriteInt32BigEndian(classic.AsSpan(classic.AsSpan().IndexOf("range\0\0\0"u8) + 8), int.MaxValue);
        folder.Write("in/huge.nc", classic);
        string network = folder.Write(
            "network.yaml", "sites: [{id: s, latitude: 44, longitude: 26, instruments: [{id: c, kind: ceilometer, files: in/*}]}]");

        ProcessStartInfo start = Tool.StartInfo("process", "--config", network, "--out", folder["out"], "--format", "jsonl");
        start.Environment["DOTNET_GCHeapHardLimit"] = "0x8000000";
        Assert.Equal(3, ProgramRun.Of(start).ExitCode);

        var reasons = Tool.JsonLines(folder["out/rejected.jsonl"])
            .ToDictionary(line => Path.GetFileName(Text(line, "file")), line => $"{Text(line, "place")}: {Text(line, "reason")}");
        Assert.Equal(4, reasons.Count);
        Assert.Contains("cut short", reasons["cut-classic.nc"], StringComparison.Ordinal);
        Assert.Contains("cut short", reasons["cut-hdf.nc"], StringComparison.Ordinal);
        Assert.Contains("no ceilometer message", reasons["empty.DAT"], StringComparison.Ordinal);
        Assert.StartsWith("variable range: it claims", reasons["huge.nc"], StringComparison.Ordinal);
        Assert.Single(Tool.JsonLines(folder["out/lidar-profile.jsonl"]));
    }

    [Fact]
    public void Ingest_GrowingLog_SendsEachMessageOnce()
    {
        using TempFolder folder = new();
        byte[] log = File.ReadAllBytes(SharedData.Data("profilers/vaisala_messages/vaisala_test_cbh_meters.dat"));
        string network = folder.Write(
            "network.yaml", "sites: [{id: s, latitude: 48, longitude: 2, instruments: [{id: c, kind: ceilometer, files: log.dat}]}]");
        foreach (int length in new[] { log.AsSpan().IndexOf("-2014-10-30 00:00:14"u8), log.Length })
        {
            folder.Write("log.dat", log[..length]);
            InProcess.Expect(0, "ingest", "--config", network, "--data", folder["data"]);
        }

        Assert.Equal(10, Tool.Expect(0, "tail", "streamnet.raw", "--data", folder["data"]).Output.Count(letter => letter == '\n'));
    }

    private static string Text(JsonElement line, string field) => line.GetProperty(field).GetString()!;
}
