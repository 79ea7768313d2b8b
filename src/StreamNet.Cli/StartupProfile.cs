using System.Runtime;

namespace StreamNet.Cli;

/// <summary>
/// The runtime's list of the methods that the last run needed. From it, another core loads and compiles them ahead of this run.
/// It changes no result, and a run goes on without it if it is absent, is of another build, or cannot be kept.
/// </summary>
internal sealed class StartupProfile : IDisposable
{
    private readonly string kept, own;

    private StartupProfile(string folder)
    {
        // The runtime reads and writes the file in place and trusts it. So a run takes it away, and gives back a whole new one.
        kept = Path.Join(folder, "startup-profile");
        own = $"{kept}.{Path.GetRandomFileName()}";
        Directory.CreateDirectory(folder);
        if (File.Exists(kept))
        {
            File.Move(kept, own, overwrite: true);
        }

        ProfileOptimization.SetProfileRoot(folder);
        ProfileOptimization.StartProfile(Path.GetFileName(own));
        File.Delete(own);
    }

    /// <summary>Null if there is no cache to keep it in.</summary>
    public static StartupProfile? Start()
    {
        try
        {
            return CacheFolder() is { } folder ? new StartupProfile(Path.GetFullPath(folder)) : null;
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    public void Dispose()
    {
        // This ends the recording, and writes it.
        ProfileOptimization.StartProfile(null);
        try
        {
            if (File.Exists(own))
            {
                File.Move(own, kept, overwrite: true);
            }
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            // The next run starts as a first one does.
        }
    }

    private static string? CacheFolder()
    {
        static string? Variable(string name) => Environment.GetEnvironmentVariable(name) is { Length: > 0 } value ? value : null;
        if (Variable("STREAMNET_CACHE") is { } chosen)
        {
            return chosen == "off" ? null : chosen;
        }

        string? caches = OperatingSystem.IsWindows()
            ? Variable("LOCALAPPDATA")
            : Variable("XDG_CACHE_HOME") ?? (Variable("HOME") is { } home ? Path.Join(home, ".cache") : null);
        return caches is null ? null : Path.Join(caches, "streamnet");
    }
}
