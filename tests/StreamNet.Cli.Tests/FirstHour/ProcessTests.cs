using System.Diagnostics;
using System.IO.Compression;
using System.Text;

namespace StreamNet.Cli.Tests.FirstHour;

public sealed class ProcessTests : IDisposable
{
    private readonly TempFolder folder = new();

    [Fact]
    public void Process_Pilar_GivesNineSlotsInEveryDefaultFormat()
    {
        ProgramRun run = Tool.Expect(0, "process", "--config", SharedData.Station("pilar.yaml"), "--out", folder["out"]);

        Assert.Empty(run.Output);
        Assert.Contains("299 files", run.Error, StringComparison.Ordinal);
        Assert.Contains("9 lidar-profile", run.Error, StringComparison.Ordinal);
        Assert.Single(Directory.GetFiles(folder["out/netcdf"], "*lidar-profile*.nc"));
        Assert.Single(Directory.GetFiles(folder["out/png"], "*lidar-profile*.png"));
        Assert.Equal(["netcdf", "png", "rejected.jsonl"], Directory.GetFileSystemEntries(folder["out"]).Select(Path.GetFileName).Order());
    }

    [Fact]
    public void Process_CutEmptyForeignAndMisdatedFiles_AreRejectedByNameAndHarmNoSlot()
    {
        string[] files = CopySlots(12);
        Process(0, "clean");
        byte[] good = File.ReadAllBytes(files[3]);
        byte[] Dated(string year) =>
            Encoding.Latin1.GetBytes(Encoding.Latin1.GetString(good).Replace("/2024 ", $"/{year} ", StringComparison.Ordinal));
        folder.Write("raw/cut", good[..^1000]);
        folder.Write("raw/empty", "");
        folder.Write("raw/foreign", "Dear colleague,\nthe window was cleaned today.\n");
        folder.Write("raw/past", Dated("1970"));
        folder.Write("raw/future", Dated("2099"));
        folder.Write("raw/copy", good);
        folder.Write("raw/Thumbs.db", "x");

        ProgramRun run = Process(3, "dirty");

        Dictionary<string, string> reasons = Tool.JsonLines(folder["dirty/rejected.jsonl"])
            .ToDictionary(line => line.GetProperty("file").GetString()!, line => line.GetProperty("reason").GetString()!);
        Assert.Equal(["cut", "empty", "foreign", "future", "past"], reasons.Keys.Order());
        Assert.Matches("cut|ends", reasons["cut"]);
        Assert.Contains("empty", reasons["empty"], StringComparison.Ordinal);
        Assert.Contains("Licel", reasons["foreign"], StringComparison.Ordinal);
        Assert.Contains("2099", reasons["future"], StringComparison.Ordinal);
        Assert.All(reasons.Values, reason => Assert.Contains(reason, run.Error, StringComparison.Ordinal));
        Assert.Equal(12, Profiles("clean").Length);
        Assert.Equal(Profiles("clean"), Profiles("dirty"));
    }

    [Fact]
    public void Process_GzipUnderAnotherLocaleAndZone_GivesTheSameBytes()
    {
        string[] files = CopySlots(6);
        Process(0, "clean");
        foreach (string file in files)
        {
            using (GZipStream packed = new(File.Create(file + ".gz"), CompressionLevel.Fastest))
            {
                packed.Write(File.ReadAllBytes(file));
            }

            File.Delete(file);
        }

        ProcessStartInfo start =
            Tool.StartInfo("process", "--config", folder["network.yaml"], "--out", folder["packed"], "--format", "jsonl");
        (start.Environment["LC_ALL"], start.Environment["TZ"]) = ("de_DE.UTF-8", "Asia/Tokyo");

        Assert.Equal(0, ProgramRun.Of(start).ExitCode);
        Assert.Equal(Profiles("clean"), Profiles("packed"));
    }

    [Fact]
    public void Check_ChannelThatTheFilesLack_IsWrongSettings()
    {
        CopySlots(2);
        Tool.Expect(0, "check", "--config", folder["network.yaml"], "--data", folder["data"]);
        folder.Write("network.yaml", File.ReadAllText(folder["network.yaml"]).Replace("BT2", "BT7", StringComparison.Ordinal));

        Assert.Contains(
            "BT7", Tool.Expect(2, "check", "--config", folder["network.yaml"], "--data", folder["data"]).Error, StringComparison.Ordinal);
        Assert.False(Directory.Exists(folder["data"]));
    }

    [Theory]
    [InlineData("process --config NETWORK --out OUT --format pdf", "pdf")]
    [InlineData("process --config NETWORK", "--out")]
    [InlineData("process --config absent.yaml --out OUT", "absent.yaml")]
    [InlineData("process --config NETWORK --out OUT", "no file matches raw/*")]
    [InlineData("proces", "--help")]
    public void Call_Wrong_ExitsWithTwoAndSaysWhy(string call, string expected)
    {
        CopySlots(0);
        IEnumerable<string> arguments =
            call.Split(' ').Select(word => word switch { "NETWORK" => folder["network.yaml"], "OUT" => folder["out"], _ => word });

        Assert.Contains(expected, InProcess.Expect(2, arguments).Error, StringComparison.Ordinal);
    }

    [Fact]
    public void Inspect_LicelFile_ShowsItsTimeAndChannelIds()
    {
        string shown = Tool.Expect(0, "inspect", SharedData.Data("lidar/licel_variants/RM1762107.043121")).Output;

        Assert.Contains("2017-06-21T07:04:01Z", shown, StringComparison.Ordinal);
        Assert.Matches(@"BT12 +532 nm", shown);
    }

    public void Dispose() => folder.Dispose();

    private string[] CopySlots(int count)
    {
        folder.Write("network.yaml", File.ReadAllText(SharedData.Station("synthetic-mie.yaml"))
            .Replace("../data/lidar/synthetic_mie/raw", "raw", StringComparison.Ordinal)
            .Replace("../data", SharedData.Data(""), StringComparison.Ordinal));
        return [.. SharedData.Files("lidar/synthetic_mie/raw").Take(count)
            .Select(file => folder.Write($"raw/{Path.GetFileName(file)}", File.ReadAllBytes(file)))];
    }

    private ProgramRun Process(int exitCode, string output) =>
        InProcess.Expect(exitCode, "process", "--config", folder["network.yaml"], "--out", folder[output], "--format", "jsonl");

    private string[] Profiles(string output) => File.ReadAllLines(folder[$"{output}/lidar-profile.jsonl"]);
}
