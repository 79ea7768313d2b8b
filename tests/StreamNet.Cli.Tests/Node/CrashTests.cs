using StreamNet.Contracts;
using StreamNet.Storage;
using StreamNet.Transport;
using StreamNet.Transport.Embedded;

namespace StreamNet.Cli.Tests.Node;

[StartsFirst]
public sealed class CrashTests
{
    private const int Kills = 20;

    [Fact]
    public async Task Run_KilledTwentyTimes_ArchiveEqualsAnUndisturbedRunAndProcess()
    {
        Prerequisite.TimeToSpare();
        using TempFolder folder = new();
        string config = folder.Write("network.yaml", LidarAndBrewers());
        string[] Export(string data) =>
            ["export", "--config", config, "--data", folder[data], "--out", folder[$"{data}-out"], "--format", "jsonl,netcdf"];
        ProgramRun process =
            InProcess.Run("process", "--config", config, "--out", folder["process"], "--format", "jsonl,netcdf", "--calibration", "live");
        Assert.Contains(process.ExitCode, (int[])[0, 3]);
        Assert.Contains(InProcess.Run("ingest", "--config", config, "--data", folder["calm"]).ExitCode, (int[])[0, 3]);
        InProcess.Expect(0, "run", "--config", config, "--data", folder["calm"], "--until-idle");
        InProcess.Expect(0, Export("calm"));

        using EmbeddedLog source = new(folder["calm"]), log = new(folder["crashed"]);
        using Store store = Store.OpenEmbedded(folder["crashed"]);
        List<OutgoingRecord>[] sites =
            [.. (await Outcome.ReadAsync(source, Topics.Raw))
                .Select(record => new OutgoingRecord(Topics.Raw, record.Key, record.Value))
                .GroupBy(record => record.Key, (_, site) => site.ToList())];

        // The data comes in parts, so that every node is killed with work in hand however fast the machine is.
        const int Parts = (2 * Kills) + 1;
        Task SendAsync(int part) => log.PublishAsync(
            [.. sites.SelectMany(site => site[(site.Count * part / Parts)..(site.Count * (part + 1) / Parts)])],
            TestContext.Current.CancellationToken);
        long Progress() => store.Streams.Positions().Values.Sum(position => position.Offset + 1);

        Random random = new(20);
        for (int kill = 0; kill < Kills; kill++)
        {
            long before = Progress();
            await SendAsync(2 * kill);
            using Service node = Service.Run("--config", config, "--data", folder["crashed"]);
            await node.UntilAsync("it commits something", () => Progress() > before);
            await SendAsync((2 * kill) + 1);
            await Task.Delay(random.Next(120), TestContext.Current.CancellationToken);
            node.Kill();
        }

        await SendAsync(Parts - 1);
        InProcess.Expect(0, "run", "--config", config, "--data", folder["crashed"], "--until-idle");
        InProcess.Expect(0, Export("crashed"));

        Outcome.AssertSameFiles(folder["calm-out"], folder["crashed-out"]);
        Outcome.AssertSameFiles(folder["process"], folder["crashed-out"]);
        TestContext.Current.TestOutputHelper!.WriteLine(
            $"{await Outcome.AssertTopicsAgreeAsync(log, store)} products were published again after a kill.");
    }

    /// <summary>Two reference stations in one network: a lidar, and four Brewers of which three follow the fourth.</summary>
    private static string LidarAndBrewers()
    {
        static string Sites(string station) => File.ReadAllText(SharedData.Station(station)).Split("sites:")[1];

        return $"quiet_seconds: 0.02\nsites:{Sites("synthetic-mie.yaml")}{Sites("arenosillo.yaml")}".Replace(
            "../data", SharedData.Data(""), StringComparison.Ordinal);
    }
}
