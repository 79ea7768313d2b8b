using System.Diagnostics;
using System.Globalization;
using System.Net;
using System.Net.Sockets;
using System.Text.Json;

namespace StreamNet.Cli.Tests;

public sealed class SilentInstrumentTests : IDisposable
{
    private const string Sites = "sites: [{id: s, latitude: 28.3, longitude: -16.5, instruments: "
        + "[{id: b, kind: brewer, files: 'files/B*', health: {silent_hours: 0.0005}}]}]";

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task Run_InstrumentFallsSilentAndReturns_PostsOneRaiseAndOneClear()
    {
        using TcpListener hook = new(IPAddress.Loopback, 0);
        hook.Start();
        string[] common = ["--config", folder.Write("network.yaml", "webhook: ${HOOK}\n" + Sites), "--data", folder["data"]];
        ProcessStartInfo start = Tool.StartInfo(["run", .. common, "--urls", "http://127.0.0.1:0"]);
        (start.Environment["HOOK"], start.RedirectStandardError) = ($"http://{hook.LocalEndpoint}/s3cret", true);
        using Process node = Process.Start(start)!;
        Task<string> log = node.StandardError.ReadToEndAsync(TestContext.Current.CancellationToken);
        try
        {
            Assert.Equal("silent raised", await NextPost(hook));
            Task<string> next = NextPost(hook);
            await KeepSendingAsync(common, until: next);
            Assert.Equal("silent cleared", await next);
        }
        finally
        {
            node.Kill();
            await node.WaitForExitAsync(TestContext.Current.CancellationToken);
        }

        Assert.DoesNotContain("s3cret", await log, StringComparison.Ordinal);
    }

    private static async Task<string> NextPost(TcpListener hook)
    {
        using CancellationTokenSource patience = new(TimeSpan.FromMinutes(2));
        using TcpClient client = await hook.AcceptTcpClientAsync(patience.Token);
        using StreamReader request = new(client.GetStream());
        char[] body = [];
        while (await request.ReadLineAsync(patience.Token) is { Length: > 0 } header)
        {
            body = header.Split(": ") is ["Content-Length", var length] ? new char[int.Parse(length, CultureInfo.InvariantCulture)] : body;
        }

        await request.ReadBlockAsync(body, patience.Token);
        await client.GetStream().WriteAsync("HTTP/1.1 204 No Content\r\nConnection: close\r\n\r\n"u8.ToArray(), patience.Token);
        JsonElement alert = JsonElement.Parse(new string(body));
        return $"{alert.GetProperty("rule")} {alert.GetProperty("state")}";
    }

    /// <summary>On a busy machine, one delivery can be older than the limit of silence by the time that the node has caught up.</summary>
    private async Task KeepSendingAsync(string[] common, Task until)
    {
        byte[] day = File.ReadAllBytes(SharedData.Data("brewer/izana185/B00119.185"));
        for (int length = day.Length / 4; length < day.Length && !until.IsCompleted; length += day.Length / 50)
        {
            folder.Write("files/B00119.185", day[..(Array.LastIndexOf(day, (byte)'\n', length) + 1)]);
            InProcess.Expect(0, ["ingest", .. common]);
            await Task.WhenAny(until, Task.Delay(TimeSpan.FromSeconds(1), TestContext.Current.CancellationToken));
        }
    }
}
