using System.Diagnostics;

namespace StreamNet.Benchmarks;

/// <summary>One run of <c>streamnet</c> as a process of its own, from start to exit.</summary>
internal sealed record ToolRun(TimeSpan Elapsed, long PeakBytes)
{
    /// <summary>The program that <c>STREAMNET_BENCHMARK_TOOL</c> names, or the benchmarks' own, which is not precompiled.</summary>
    public static ProcessStartInfo StartInfo(params IEnumerable<string> arguments) =>
        Environment.GetEnvironmentVariable("STREAMNET_BENCHMARK_TOOL") is { Length: > 0 } program
            ? new(program, arguments) { RedirectStandardError = true }
            : new("dotnet", [Path.Combine(AppContext.BaseDirectory, "streamnet.dll"), .. arguments]) { RedirectStandardError = true };

    public static Task<ToolRun> OfAsync(params IEnumerable<string> arguments) => OfAsync(StartInfo(arguments));

    /// <summary>Runs another build than the benchmarks' own.</summary>
    public static Task<ToolRun> OfProgramAsync(string program, params IEnumerable<string> arguments) =>
        OfAsync(new ProcessStartInfo(program, arguments) { RedirectStandardError = true });

    private static async Task<ToolRun> OfAsync(ProcessStartInfo start)
    {
        long started = Stopwatch.GetTimestamp(), peak = 0;
        using Process tool = Process.Start(start)!;
        Task<string> errors = tool.StandardError.ReadToEndAsync();
        for (Task exit = tool.WaitForExitAsync(); await Task.WhenAny(exit, Task.Delay(100)) != exit;)
        {
            try
            {
                tool.Refresh();
                peak = Math.Max(peak, tool.PeakWorkingSet64);
            }
            catch (InvalidOperationException)
            {
                // It has just exited.
            }
        }

        return tool.ExitCode is 0 or 3
            ? new ToolRun(Stopwatch.GetElapsedTime(started), peak)
            : throw new InvalidOperationException(await errors);
    }
}
