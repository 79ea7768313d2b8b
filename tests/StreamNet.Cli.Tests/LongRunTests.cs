namespace StreamNet.Cli.Tests;

/// <summary>Without JSON Lines, <c>process</c> writes a lidar's days as they become final. With it, all wait for the end.</summary>
public sealed class LongRunTests
{
    [Theory]
    [InlineData("late_window_days: 0.5", 4)]
    [InlineData("late_window_days: 30", 11)]
    public void Process_DaysWrittenEarly_EqualThoseWrittenAtTheEnd(string window, int days)
    {
        using TempFolder folder = new();
        InProcess.Expect(0, "simulate", "--out", folder["in"], "--site", "sainshand", "--days", $"{days}", "--to", "2024-12-01");
        string network = folder.Write(
            "in/network.yaml",
            File.ReadAllText(folder["in/network.yaml"])
                .Replace("kind: mie-lidar", $"kind: mie-lidar\n        {window}", StringComparison.Ordinal));

        // Two days of files that the stream rejects: they move its horizon on, while the slot before them stays open.
        string[] files = [.. Directory.GetFiles(folder["in/sainshand/mie-lidar"]).Order(StringComparer.Ordinal)];
        foreach (string file in files[70..270])
        {
            byte[] bytes = File.ReadAllBytes(file);
            "BT9"u8.CopyTo(bytes.AsSpan(bytes.AsSpan().IndexOf("BT0"u8)));
            File.WriteAllBytes(file, bytes);
        }

        Dictionary<string, byte[]> Process(string output, string formats)
        {
            InProcess.Expect(3, "process", "--config", network, "--out", folder[output], "--calibration", "live", "--format", formats);
            return Directory.GetFiles(folder[output], "sainshand*", SearchOption.AllDirectories)
                .ToDictionary(path => Path.GetFileName(path), File.ReadAllBytes);
        }

        Dictionary<string, byte[]> early = Process("early", "netcdf,png"), late = Process("late", "jsonl,netcdf,png");

        Assert.Equal(days - 1, early.Keys.Count(name => name.Contains("lidar-profile", StringComparison.Ordinal) && name[^1] == 'c'));
        Assert.Equal(late.Keys.Order(), early.Keys.Order());
        Assert.All(late, file => Assert.True(file.Value.AsSpan().SequenceEqual(early[file.Key]), file.Key));
    }
}
