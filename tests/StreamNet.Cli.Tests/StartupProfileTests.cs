using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace StreamNet.Cli.Tests;

public sealed class StartupProfileTests : IDisposable
{
    private const string Variable = "STREAMNET_CACHE";

    private readonly TempFolder folder = new();

    /// <summary>The other tests leave the user's cache alone.</summary>
    [ModuleInitializer]
    internal static void TurnOff() => Environment.SetEnvironmentVariable(Variable, "off");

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
        start.Environment[Variable] = cache;
        ProgramRun run = ProgramRun.Of(start);
        Assert.Equal((0, ""), (run.ExitCode, run.Error));
    }
}
