using System.Diagnostics;

namespace StreamNet.Cli.Tests;

public sealed class StartupProfileTests : IDisposable
{
    private readonly TempFolder folder = new();

    [Fact]
    public void Process_DamagedProfile_ReplacesIt()
    {
        Assert.SkipWhen(Environment.ProcessorCount < 2, "The runtime keeps no profile on one core.");
        string profile = folder.Write("cache/startup-profile", "damaged");

        AssertProcessStarts(folder["cache"]);

        Assert.Equal([profile], Directory.GetFiles(folder["cache"]));
        Assert.Contains("System.CommandLine", File.ReadAllText(profile), StringComparison.Ordinal);
    }

    [Fact]
    public void Process_CacheThatCannotBeMade_GoesOnWithout() => AssertProcessStarts(Path.Join(folder.Write("file", ""), "cache"));

    public void Dispose() => folder.Dispose();

    private static void AssertProcessStarts(string cache)
    {
        ProcessStartInfo start = Tool.StartInfo("process", "--help");
        start.Environment["STREAMNET_CACHE"] = cache;
        ProgramRun run = ProgramRun.Of(start);
        Assert.Equal((0, ""), (run.ExitCode, run.Error));
    }
}
