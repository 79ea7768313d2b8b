using Xunit;

namespace StreamNet.Testing;

/// <summary>Something that a test needs from the machine. Without it the test is skipped, or fails when CI=true.</summary>
public static class Prerequisite
{
    private const string AllTests = "STREAMNET_TEST_ALL";

    public static void Require(bool present, string reason)
    {
        if (present)
        {
            return;
        }

        Assert.False(IsSet("CI"), reason);
        Assert.Skip(reason);
    }

    /// <summary>For a trial of nodes, servers or the browser that takes five seconds or more by itself. CI runs them all.</summary>
    public static void TimeToSpare() => Assert.SkipUnless(IsSet("CI") || IsSet(AllTests), $"a long trial; set {AllTests}=true to run it");

    /// <summary>The full path of a program on PATH.</summary>
    public static string Program(string name)
    {
        string? found = (Environment.GetEnvironmentVariable("PATH") ?? "")
            .Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries)
            .Select(folder => Path.Combine(folder, name))
            .FirstOrDefault(File.Exists);
        Require(found is not null, $"{name} is not installed");
        return found!;
    }

    private static bool IsSet(string variable) =>
        string.Equals(Environment.GetEnvironmentVariable(variable), "true", StringComparison.OrdinalIgnoreCase);
}
