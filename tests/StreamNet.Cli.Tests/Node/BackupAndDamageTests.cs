using System.Text.Json;
using StreamNet.Cli.Tests.Stations;
using StreamNet.Contracts;
using StreamNet.Storage;
using StreamNet.Storage.Databases;
using StreamNet.Transport;
using StreamNet.Transport.Embedded;

namespace StreamNet.Cli.Tests.Node;

public sealed class BackupAndDamageTests : IDisposable
{
    private readonly TempFolder folder = new();
    private readonly SimulatedNetwork network = new(1, SimulatedNetwork.SmallLidar);
    private readonly string config;

    public BackupAndDamageTests() => config = folder.Write("network.yaml", network.Yaml("data: here\nquiet_seconds: 0.1"));

    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    [Fact]
    public async Task Backup_WhileTheLogAndTheStoreAreWritten_Ends_AndANodeCarriesOnFromIt()
    {
        List<OutgoingRecord> records = network.Records(0, 3);
        using EmbeddedLog log = new(folder["here"]);
        await log.PublishAsync(records, Cancel);
        using Service node = Service.Run("--config", config);
        await node.UntilAsync("it has made profiles", () => Station.CountIn(log, "streamnet.lidar-profile") > 0);

        Task backup = Task.Run(() => Tool.Expect(0, "backup", "--config", config, "--out", folder["copy"]), Cancel);
        while (!backup.IsCompleted)
        {
            await Task.WhenAll(log.PublishAsync([records[0]], Cancel), Task.Delay(5, Cancel));
        }

        await backup;
        Assert.Equal(["log.db", "store.db"], Directory.GetFiles(folder["copy"]).Select(Path.GetFileName).Order(StringComparer.Ordinal));
        Assert.Contains("not empty", Tool.Expect(2, "backup", "--config", config, "--out", folder["copy"]).Error, StringComparison.Ordinal);
        InProcess.Expect(0, "run", "--config", config, "--data", folder["copy"], "--until-idle");
        using Store restored = Store.OpenEmbedded(folder["copy"]);
        Assert.Equal(12, restored.Archive.All(new(ProductType.Of(new LidarProfile()))).Count());
    }

    [Fact]
    public void Backup_OfPostgres_IsADumpWithTheStoresRows()
    {
        using TestPostgres server = new();
        string connection = server.NewDatabase();
        using Store store = Store.OpenPostgres(connection);
        string id = store.UploadTokens.Create("site0").Id;

        Tool.Expect(0, "backup", "--config", config, "--postgres", connection, "--out", folder["copy"]);

        Assert.Contains(
            id, ProgramRun.Of(Prerequisite.Program("pg_restore"), "--file=-", folder["copy/store.dump"]).Output, StringComparison.Ordinal);
    }

    [Fact]
    public async Task DamagedProduct_IsNamedByExportAndTheApi_AndCostsNoOther()
    {
        const string Key = "site0/mie-lidar/2024-04-10T00:15:00Z";
        using EmbeddedLog log = new(folder["here"]);
        await log.PublishAsync(network.Records(0, 1), Cancel);
        using Service node = Service.Run("--config", config);
        using HttpClient http = new(new HttpClientHandler { UseProxy = false }) { BaseAddress = await Station.AddressAsync(node) };
        using Store store = Store.OpenEmbedded(folder["here"]);
        await node.UntilAsync("it has stored all", () => store.Archive.All(new(ProductType.Of(new LidarProfile()))).Count() == 4);
        store.Database.Write(new Statement(
            "UPDATE products SET body = substr(body, 1, 50) WHERE product = 'lidar-profile' AND time = $1",
            SimulatedNetwork.Start.AddMinutes(15)));

        ProgramRun export = Tool.Expect(3, "export", "--config", config, "--out", folder["out"], "--format", "jsonl,netcdf");

        Assert.Contains($"lidar-profile {Key} is damaged", export.Error, StringComparison.Ordinal);
        Assert.Equal(3, Tool.JsonLines(folder["out/lidar-profile.jsonl"]).Length);
        foreach (string path in (string[])["changes?product=lidar-profile", "products/lidar-profile"])
        {
            JsonElement page = JsonElement.Parse(await http.GetStringAsync($"api/v1/{path}", Cancel));
            Assert.Equal(3, page.GetProperty("items").GetArrayLength());
            Assert.Equal(Key, page.GetProperty("damaged").EnumerateArray().Single().GetProperty("key").GetString());
        }

        await node.SaysAsync($"{Key} is damaged");
    }

    public void Dispose() => folder.Dispose();
}
