using System.Text;
using StreamNet.Contracts;
using StreamNet.Engine.Feeding;
using StreamNet.Engine.Recipes;
using StreamNet.Engine.Settings;
using StreamNet.Instruments;
using StreamNet.Instruments.Drafting;

namespace StreamNet.Cli.Tests.FirstHour;

public sealed class InitTests
{
    [Theory]
    [InlineData("lidar/licel_pilar_20240930", "mie-lidar")]
    [InlineData("lidar/licel_saopaulo_20170928", "mie-lidar")]
    [InlineData("lidar/licel_manaus_raman_20120616", "raman-lidar")]
    [InlineData("lidar/licel_manaus_rain_20111017", "raman-lidar")]
    [InlineData("lidar/licel_variants", "mie-lidar mie-lidar raman-lidar mie-lidar mie-lidar")]
    [InlineData("lidar/synthetic_hsrl", "hsrl")]
    [InlineData("brewer/arenosillo2019", "brewer brewer brewer brewer")]
    [InlineData("brewer/izana185_2017_onboard_aod", "brewer")]
    [InlineData("sky/prede-skyrad-examples", "sky-radiometer sky-radiometer")]
    [InlineData("sky/aeronet-technion", "sky-radiometer sun-photometer")]
    [InlineData("sky/aeronet-santiago-pair", "sun-photometer sun-photometer")]
    [InlineData("sky/aeronet-lille-screening", "sun-photometer sun-photometer sun-photometer")]
    public void Draft_RealFolder_FindsItsInstrumentsAndTheirFilesAreTaken(string folder, string kinds)
    {
        Network network = Load(new NetworkDraft(new FoundFiles([SharedData.Data(folder)])));

        Assert.Equal(kinds.Split(' ').Order(), network.Instruments.Select(instrument => instrument.Kind.Name).Order());
        Assert.All(network.Instruments, instrument =>
        {
            InstrumentProcessor processor = new(instrument, null, CalibrationPass.First);
            IProduct[] products =
            [
                .. InstrumentFiles.Read(instrument, network.FilesOf(instrument)[0], DateTime.UtcNow).Take(5).Append(null)
                    .SelectMany(message => processor.Process(message).Products),
            ];
            Assert.Empty(products.OfType<Rejection>());
        });
    }

    [Fact]
    public void Init_FolderWithAnAwkwardNameAndStrayFiles_DraftsAFileThatRuns()
    {
        using TempFolder folder = new();
        const string Awkward = "my data: #1 [é]";
        foreach (string file in SharedData.Files("lidar/synthetic_mie/raw").Take(8))
        {
            folder.Write($"{Awkward}/{Path.GetFileName(file)}", File.ReadAllBytes(file));
        }

        folder.Write($"{Awkward}/notes.txt", "window cleaned");
        string draft = Tool.Expect(0, "init", folder[Awkward]).Output;
        InProcess.Expect(
            0, "process", "--config", folder.Write("elsewhere/network.yaml", draft), "--out", folder["out"], "--format", "jsonl");

        Assert.Contains("GUESS", draft, StringComparison.Ordinal);
        Assert.Equal(
            8, Tool.JsonLines(folder["out/lidar-profile.jsonl"]).Count(profile => profile.TryGetProperty("dust_extinction_532", out _)));
    }

    [Fact]
    public void Draft_TablesFiledByDate_AreOneInstrumentThatFindsTomorrowsToo()
    {
        using TempFolder folder = new();
        void WriteDay(string day) =>
            folder.Write($"sun/{day.Replace('-', '/')}/signals.csv", $"time,500,870\n{day}T03:00:00Z,1500,900\n");
        WriteDay("2024-12-30");
        WriteDay("2024-12-31");
        NetworkDraft draft = new(new FoundFiles([folder.Root]));
        WriteDay("2025-01-01");
        Network network = Load(draft);

        Assert.Equal(3, network.FilesOf(Assert.Single(network.Instruments)).Count);
        Assert.Contains("no position", Assert.Single(draft.Notes), StringComparison.Ordinal);
    }

    [Fact]
    public void Draft_BrewerOnAMountain_TakesItsAltitudeFromThePressure() => Assert.Equal(
        2373,
        Load(new NetworkDraft(new FoundFiles([SharedData.Data("brewer/izana185_2017_onboard_aod")]))).Sites[0].Settings.AltitudeM,
        tolerance: 150);

    [Theory]
    [InlineData("rwa/*", 2, "line 8: site/brewer: no file matches rwa/*")]
    [InlineData("raw/*", 0, "raw is empty")]
    public void Check_GlobThatMatchesNothing_IsAFaultUnlessTheFolderIsWaiting(string glob, int exitCode, string expected)
    {
        using TempFolder folder = new();
        Directory.CreateDirectory(folder["raw"]);
        string network = folder.Write(
            "network.yaml",
            $"sites:\n- id: site\n  latitude: 1\n  longitude: 1\n  instruments:\n  - id: brewer\n    kind: brewer\n    files: {glob}");
        ProgramRun check = InProcess.Expect(exitCode, "check", "--config", network, "--data", folder["data"]);

        Assert.Contains(expected, check.Output + check.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void Init_LidarBesideAPhotometer_ProposesTheConstraint() => Assert.Contains(
        "constrain_with: sun-photometer",
        InProcess.Expect(0, "init", SharedData.Data("profilers/photometer_saopaulo_20170928")).Output,
        StringComparison.Ordinal);

    [Fact]
    public void Init_NoInstrumentFiles_ListsTheFormats() =>
        Assert.Contains("Licel", InProcess.Expect(2, "init", SharedData.Data("lidar/cira86")).Error, StringComparison.Ordinal);

    private static Network Load(NetworkDraft draft) => KnownKinds.Load(new InputFile("draft.yaml", Encoding.UTF8.GetBytes(draft.Text)));
}
