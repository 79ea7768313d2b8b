using System.Diagnostics;
using Xunit;

namespace StreamNet.Testing;

/// <summary>The outcome of running a program to its end.</summary>
public sealed record ProgramRun(int ExitCode, string Output, string Error)
{
    public static readonly TimeSpan Patience = TimeSpan.FromMinutes(5);

    public static ProgramRun Of(string program, params IEnumerable<string> arguments) => Of(new ProcessStartInfo(program, arguments));

    public static ProgramRun Of(ProcessStartInfo start)
    {
        start.RedirectStandardOutput = start.RedirectStandardError = true;
        using Process process = Process.Start(start)!;
        Task<string> output = process.StandardOutput.ReadToEndAsync();
        Task<string> error = process.StandardError.ReadToEndAsync();
        if (!process.WaitForExit(Patience))
        {
            process.Kill(entireProcessTree: true);
            throw new TimeoutException($"{start.FileName} {string.Join(' ', start.ArgumentList)} hung: {error.Result}");
        }

        return new ProgramRun(process.ExitCode, output.Result, error.Result);
    }

    /// <summary>Asserts the exit code, showing the program's errors if it is another.</summary>
    public ProgramRun Expect(int exitCode)
    {
        Assert.True(ExitCode == exitCode, $"Exit code {ExitCode}, not {exitCode}: {Error}");
        return this;
    }
}
