using System.Diagnostics;
using StreamNet.Cli.Tests.Node;

namespace StreamNet.Cli.Tests;

/// <summary>Later passes take their messages from a scratch file, or from the source where there is no temporary folder.</summary>
public sealed class SpoolTests : IDisposable
{
    private readonly TempFolder folder = new();

    /// <summary>A lidar beside a photometer: files that are spooled as corrected, and messages that are spooled whole.</summary>
    public SpoolTests() => InProcess.Expect(0, "simulate", "--out", folder["in"], "--site", "beijing", "--days", "1", "--to", "2024-12-01");

    private string[] Network => ["--config", folder["in/network.yaml"]];

    [Fact]
    public void Process_WithoutATemporaryFolder_GivesTheSameBytes()
    {
        File.WriteAllText(folder["in/beijing/mie-lidar/foreign"], "The window was cleaned today.");

        InProcess.Expect(3, ["process", .. Network, "--format", "jsonl", "--out", folder["spooled"]]);
        WithoutTemporaryFolder(3, ["process", .. Network, "--format", "jsonl", "--out", folder["read-again"]]);

        Outcome.AssertSameFiles(folder["read-again"], folder["spooled"]);
    }

    [Fact]
    public void Replay_AfterARetraction_GivesTheSameBytesWithoutATemporaryFolder()
    {
        string[] where = [.. Network, "--data", folder["data"]];
        InProcess.Expect(0, ["ingest", .. where]);
        InProcess.Expect(
            0,
            [
                "retract", .. where, "--site", "beijing", "--instrument", "mie-lidar", "--from", "2024-11-30T06:00:00Z",
                "--to", "2024-11-30T08:00:00Z", "--reason", "the hatch was shut",
            ]);

        InProcess.Expect(0, ["replay", .. where, "--run", "spooled"]);
        WithoutTemporaryFolder(0, ["replay", .. where, "--run", "read-again"]);

        foreach (string run in (string[])["spooled", "read-again"])
        {
            InProcess.Expect(0, ["export", .. where, "--run", run, "--format", "jsonl", "--out", folder[run]]);
        }

        Outcome.AssertSameFiles(folder["read-again"], folder["spooled"]);
        Assert.Equal(96 - 8, File.ReadLines(folder["spooled/lidar-profile.jsonl"]).Count());
    }

    public void Dispose() => folder.Dispose();

    private void WithoutTemporaryFolder(int exitCode, string[] arguments)
    {
        ProcessStartInfo start = Tool.StartInfo(arguments);
        start.Environment["TMPDIR"] = folder["absent"];
        ProgramRun.Of(start).Expect(exitCode);
    }
}
