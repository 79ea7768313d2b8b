using System.Diagnostics;
using System.Text.Json;

namespace StreamNet.Cli.Tests;

/// <summary>Runs the built <c>streamnet</c> as a user would.</summary>
internal static class Tool
{
    public static ProcessStartInfo StartInfo(params IEnumerable<string> arguments) =>
        new(
            Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet",
            [Path.Combine(AppContext.BaseDirectory, "streamnet.dll"), .. arguments])
        {
            // Keeping compiled code unwritable changes no result, and makes each start slower.
            Environment = { ["STREAMNET_CACHE"] = "off", ["DOTNET_EnableWriteXorExecute"] = "0" },
        };

    public static ProgramRun Run(params IEnumerable<string> arguments) => ProgramRun.Of(StartInfo(arguments));

    /// <summary>Runs it and asserts the exit code, showing its errors if that is another.</summary>
    public static ProgramRun Expect(int exitCode, params IEnumerable<string> arguments) => Run(arguments).Expect(exitCode);

    public static JsonElement[] JsonLines(string path) => [.. File.ReadLines(path).Select(line => JsonElement.Parse(line))];
}
