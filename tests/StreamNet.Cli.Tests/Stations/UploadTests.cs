using System.Diagnostics;
using System.Globalization;
using System.IO.Compression;
using System.Net;
using System.Text.Json;
using Google.Protobuf;
using StreamNet.Cli.Tests.Node;
using StreamNet.Contracts;
using StreamNet.Simulation.Brewer;
using StreamNet.Simulation.Sky;
using StreamNet.Storage;
using StreamNet.Transport.Embedded;

namespace StreamNet.Cli.Tests.Stations;

[StartsFirst]
public sealed class UploadTests
{
    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    [Fact]
    public async Task Upload_ByCurlAndByAWatcher_OfFilesThatGrow_GivesTheProductsOfProcess()
    {
        Prerequisite.TimeToSpare();
        using Station station = new("", SimulatedNetwork.SmallLidar, new BrewerSimulator());
        string token = Tool.Expect(0, "token", "create", "--config", station.Config, "--site", "site0").Output.TrimEnd();
        station.Measure(0, 2);
        (string day, byte[] whole) = (station.Files("brewer")[0], File.ReadAllBytes(station.Files("brewer")[0]));
        using Service node = Service.Run("--config", station.Config);
        using EmbeddedLog log = station.OpenLog();
        Uri url = await Station.AddressAsync(node);
        int Curl(string file, string path)
        {
            ProgramRun run = ProgramRun.Of(
                Prerequisite.Program("curl"),
                ["-fsS", "--noproxy", "*", "-H", $"Authorization: Bearer {token}", "-T", file, $"{url}api/v1/files/{path}"]);
            Assert.True(run.ExitCode == 0, run.Error);
            return JsonElement.Parse(run.Output).GetProperty("measurements").GetInt32();
        }

        File.WriteAllBytes(day, whole[..(whole.Length / 3)]);
        int early = Curl(day, $"site0/brewer/{Path.GetFileName(day)}?growing=true");
        Assert.Equal(1, Curl(station.Files("mie-lidar")[0], "site0/mie-lidar/"));
        Assert.InRange(early, 1, int.MaxValue);
        Assert.Equal(early + 1, Station.CountIn(log));

        using Service watcher = new(station.Ingest(token, "--to", url.ToString(), "--watch"));
        await watcher.SaysAsync($"Sent {early + 8} measurements");
        File.WriteAllBytes(day, whole);
        await watcher.SaysAsync("from 1 files");
        await watcher.StopAsync();
        int before = Station.CountIn(log), all = Curl(day, "site0/brewer/again/copy.001");
        Assert.Equal(early + 1 + all + 8, before);
        Assert.Contains(
            "Sent 0 measurements", ProgramRun.Of(station.Ingest(token, "--to", url.ToString())).Error, StringComparison.Ordinal);

        Tool.Expect(0, "token", "revoke", "--config", station.Config, "--site", "site0");
        ProgramRun refused = ProgramRun.Of(station.Ingest(token, "--to", url.ToString()));
        string listed = Tool.Expect(0, "token", "list", "--config", station.Config).Output;
        Assert.Equal(1, refused.ExitCode);
        Assert.Matches("401: .*revoked", refused.Error);
        Assert.Matches(@"^\w{8}  site0  created \S+  revoked ", listed);
        Assert.DoesNotContain(token, listed + node.Said + watcher.Said + refused.Error, StringComparison.Ordinal);

        await node.StopAsync();
        InProcess.Expect(0, "run", "--config", station.Config, "--until-idle");
        InProcess.Expect(0, "export", "--config", station.Config, "--out", station.Folder["live"], "--format", "jsonl");
        InProcess.Expect(
            0, "process", "--config", station.Config, "--out", station.Folder["files-only"], "--format", "jsonl", "--calibration", "live");
        Outcome.AssertSameFiles(station.Folder["files-only"], station.Folder["live"]);
    }

    [Fact]
    public async Task Upload_ThatIsWrong_IsRefusedWithItsReason_AndPutsNoMeasurementInTheLog()
    {
        using Station station =
            new("web: {maximum_upload_megabytes: 1, maximum_upload_megabytes_per_hour: 3}", SimulatedNetwork.SmallLidar);
        station.Measure(0, 0.25);
        (string token, string other, byte[] good) =
            (station.NewToken(), station.NewToken("site1"), File.ReadAllBytes(station.Files("mie-lidar")[0]));
        ProcessStartInfo start = Tool.StartInfo("run", "--config", station.Config, "--urls", "http://127.0.0.1:0");
        start.Environment["STREAMNET_TOKEN"] = "reader";
        using Service node = new(start);
        using HttpClient http = new(new HttpClientHandler { UseProxy = false }) { BaseAddress = await Station.AddressAsync(node) };
        using EmbeddedLog log = station.OpenLog();
        async Task<TimeSpan?> ExpectAsync(int status, string hint, string bearer, string path, byte[]? body, string header = "X-None: 0")
        {
            HttpMethod method =
                body is null ? HttpMethod.Get : path.StartsWith("files", StringComparison.Ordinal) ? HttpMethod.Put : HttpMethod.Post;
            using HttpRequestMessage request = new(method, $"api/v1/{path}") { Headers = { Authorization = new("Bearer", bearer) } };
            request.Content = body is null ? null : new ByteArrayContent(body);
            request.Content?.Headers.Add(header.Split(": ")[0], header.Split(": ")[1]);
            using HttpResponseMessage response = await http.SendAsync(request, Cancel);
            Assert.Matches(
                string.Create(CultureInfo.InvariantCulture, $"^{status} .*{hint}"),
                $"{(int)response.StatusCode} {await response.Content.ReadAsStringAsync(Cancel)}");
            return response.Headers.RetryAfter?.Delta;
        }

        const string Own = "files/site0/mie-lidar/a.dat";
        await ExpectAsync(401, "token create", "wrong", Own, good);
        await ExpectAsync(401, "token create", "reader", Own, good);
        await ExpectAsync(401, "its token", token, "sites", null);
        await ExpectAsync(403, "for the site 'site1'", other, Own, good);
        await ExpectAsync(404, "Did you mean 'mie-lidar'", token, "files/site0/mie-lidr/a.dat", good);
        await ExpectAsync(400, "file's name", token, "files/site0/mie-lidar/", good);
        await ExpectAsync(400, "backslash", token, "files/site0/mie-lidar/..%5Ca.dat", good);
        await ExpectAsync(400, "Send it whole", token, Own, good[9..], $"Content-Range: bytes 9-{good.Length - 1}/{good.Length}");
        await ExpectAsync(400, "not gzip", token, Own, good, "Content-Encoding: gzip");
        await ExpectAsync(415, "not a form", token, Own, good, "Content-Type: multipart/form-data");
        await ExpectAsync(413, "maximum_upload_megabytes", token, Own, new byte[3 << 20]);
        await ExpectAsync(413, "at most 1 MB", token, Own, Packed(new byte[3 << 20]), "Content-Encoding: gzip");
        await ExpectAsync(422, "temporary", token, $"{Own}.part", good);
        await ExpectAsync(400, "not a row of raw messages", token, "messages/site0", good);
        await ExpectAsync(403, "another site", token, "messages/site0", Delimited(new RawMessage { Site = "site1", Lidar = new() }));
        await ExpectAsync(400, "no measurement", token, "messages/site0", Delimited(new RawMessage { Site = "site0" }));
        await ExpectAsync(400, "no measurement", token, "messages/site0", Delimited(new RawMessage { Site = "site0", Correction = new() }));
        Assert.Equal(0, Station.CountIn(log));

        await ExpectAsync(422, "Nothing in 'a.dat' can be used", token, Own, new byte[1 << 20]);
        await ExpectAsync(422, "Nothing in 'a.dat' can be used", token, Own, new byte[1 << 20]);
        Assert.InRange((await ExpectAsync(429, "3 MB an hour", token, Own, good))!.Value.TotalSeconds, 1, 200);
        Assert.All(
            await Outcome.ReadAsync(log, Topics.Raw), record => Assert.NotNull(RawMessage.Parser.ParseFrom(record.Value).Unreadable));
        await ExpectAsync(200, "\"measurements\":1", other, "files/site1/mie-lidar/a.dat", Packed(good), "Content-Encoding: gzip");

        JsonElement put = JsonElement.Parse(await http.GetStringAsync("openapi.json", Cancel))
            .GetProperty("paths").GetProperty("/api/v1/files/{site}/{instrument}/{name}").GetProperty("put");
        Assert.True(put.GetProperty("security")[0].TryGetProperty("upload_token", out _));
        Assert.DoesNotContain("EROR", node.Said, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Upload_OfFilesFromElsewhere_IsRejectedByTheCentre_WhateverTheStationBelieves()
    {
        using Station station = new("", new BrewerSimulator(), new SkyRadiometerSimulator());
        station.Measure(1, 1.5, new Position { Latitude = 36, Longitude = 140 });
        string token = station.NewToken(), yaml = File.ReadAllText(station.Config);
        string centre = station.Folder.Write("centre.yaml", yaml);
        File.WriteAllText(station.Config, yaml.Replace("latitude: 35", "latitude: 36", StringComparison.Ordinal));
        using Service node = Service.Run("--config", centre);
        using HttpClient http = new(new HttpClientHandler { UseProxy = false }) { BaseAddress = await Station.AddressAsync(node) };
        using EmbeddedLog log = station.OpenLog();
        using Store store = Store.OpenEmbedded(station.Folder["centre"]);

        Assert.Equal(0, ProgramRun.Of(station.Ingest(token, "--to", http.BaseAddress.ToString())).ExitCode);
        int sent = Station.CountIn(log);
        await node.UntilAsync("it has read all", () => store.Streams.Checkpoints().GetValueOrDefault(0) == sent);

        Rejection[] rejected = [.. store.Archive.All(new(ProductType.Of(new Rejection()))).Cast<Rejection>()];
        Assert.Equal(["brewer", "sky-radiometer"], rejected.Select(one => one.Instrument).Distinct().Order(StringComparer.Ordinal));
        Assert.All(rejected, one => Assert.Contains("111 km from the site site0", one.Reason, StringComparison.Ordinal));
        Assert.DoesNotContain(store.Archive.Extents(Store.LiveRun), extent => extent.Type.Name is "sun-aod" or "ozone");

        http.DefaultRequestHeaders.Authorization = new("Bearer", token);
        using ByteArrayContent file = new(File.ReadAllBytes(station.Files("brewer")[0]));
        using HttpResponseMessage answer = await http.PutAsync("api/v1/files/site0/brewer/B10124.001", file, Cancel);
        Assert.Equal(HttpStatusCode.UnprocessableContent, answer.StatusCode);
    }

    [Fact]
    public async Task Upload_WhileTheLogTakesNothing_DoesNotSucceed()
    {
        Prerequisite.TimeToSpare();
        using TestKafka kafka = new(mustBeMock: true);

        // Other tests' processes inherit the mock's connections, which then fall silent instead of closing.
        using Station station =
            new($"kafka: {{servers: ['{kafka.Servers}'], properties: {{socket.timeout.ms: 5000}}}}", SimulatedNetwork.SmallLidar);
        station.Measure(0, 0.25);
        using HttpClient http = new(new HttpClientHandler { UseProxy = false });
        http.DefaultRequestHeaders.Authorization = new("Bearer", station.NewToken());
        using Service node = Service.Run("--config", station.Config);
        Uri url = new(await Station.AddressAsync(node), "api/v1/files/site0/mie-lidar/a.dat");
        async Task<HttpStatusCode> PutAsync()
        {
            using ByteArrayContent file = new(File.ReadAllBytes(station.Files("mie-lidar")[0]));
            using HttpResponseMessage response = await http.PutAsync(url, file, Cancel);
            return response.StatusCode;
        }

        kafka.SetReachable(false);
        Assert.Equal(HttpStatusCode.ServiceUnavailable, await PutAsync());
        kafka.SetReachable(true);
        await node.UntilAsync("an upload succeeds", () => PutAsync().GetAwaiter().GetResult() == HttpStatusCode.OK);
    }

    private static byte[] Delimited(RawMessage message)
    {
        using MemoryStream bytes = new();
        message.WriteDelimitedTo(bytes);
        return bytes.ToArray();
    }

    private static byte[] Packed(byte[] content)
    {
        using MemoryStream bytes = new();
        using (GZipStream packing = new(bytes, CompressionLevel.Fastest))
        {
            packing.Write(content);
        }

        return bytes.ToArray();
    }
}
