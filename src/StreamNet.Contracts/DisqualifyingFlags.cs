using static StreamNet.Contracts.Use;

namespace StreamNet.Contracts;

/// <summary>What a measured value may be used for.</summary>
[Flags]
internal enum Use
{
    /// <summary>Daily and monthly means, and AERONET and WOUDC files. The store keeps the verdict: see <see cref="Screening"/>.</summary>
    Means = 1,

    /// <summary>AD-Net's files, which have marks of their own for rain and cloud.</summary>
    AdNetFiles = 2,

    Assimilation = 4,

    /// <summary>A photometer's Langley fit, a transfer from a master, or a lidar's lidar ratio and mass factors.</summary>
    Calibrating = 8,

    /// <summary>The daily comparison with another instrument.</summary>
    Comparing = 16,

    Anything = Means | AdNetFiles | Assimilation | Calibrating | Comparing,
}

/// <summary>Which flags bar a value from which uses. A flag that is not listed only says how the value was made.</summary>
internal sealed class DisqualifyingFlags
{
    /// <summary>The flags that say that a lidar itself was at fault.</summary>
    public static readonly HashSet<string> LidarFaults =
    [
        "dirty-window", "no-return", "dead-channel", "blinded-channel", "swapped-channels", "false-shots", "misfire", "gain-step",
        "voltage-changed", "turned-polarizer", "trigger-slip", "electronic-pickup", "position-changed", "sensitivity-changed",
        "depolarization-calibration",
    ];

    /// <summary>
    /// Cloud is not listed: the values below it are sound, and those that it spoils are missing. The system constant goes by the channels
    /// that the checks left out and not by this table, since a new constant is the cure for <c>sensitivity-changed</c>.
    /// </summary>
    public static readonly DisqualifyingFlags OfLidar = new(
        (Anything, [CommonFlags.Withdrawn, CommonFlags.BadPeriod]),
        (Anything, [.. LidarFaults]),

        // The other uses go by the class of each bin.
        (Means, ["rain", "suspected-rain", "fog"]));

    /// <summary>For <c>sun-aod</c>, <c>ozone</c> and <c>sky-inversion</c>.</summary>
    public static readonly DisqualifyingFlags OfPhotometer = new(
        (Anything, [CommonFlags.Withdrawn, CommonFlags.BadPeriod]),
        (Anything, ["cloud-opaque", "cloud-triplet", "cloud-spectral", "cloud-smoothness", "cloud-three-sigma"]),
        (Anything, ["night", "pointing-mismatch", "air-mass-mismatch", "high-air-mass"]),
        (Anything, ["short-group", "ozone-unsteady", "ozone-out-of-range", "lamp-step"]),
        (Anything, ["failed", "poor-fit", "not-converged"]),

        // A comparison is how a wrong constant shows, and it must also serve a hand-held photometer's lone readings.
        (Anything & ~Comparing, ["negative-aod", "sensitivity-step", "unscreened"]),

        // The other uses take the channels that have values, and judge each constant by its own status and uncertainty.
        (Means, ["no-signal", "saturated", "uncalibrated", "provisional-calibration", "provisional-view-angle", "earlier-constants"]),

        // These put the absorption and the index in doubt. Mass factors need only the size distribution.
        (Means, ["low-aod", "high-sun", "index-at-limit"]));

    private readonly Dictionary<string, Use> barred = [];

    private DisqualifyingFlags(params ReadOnlySpan<(Use From, string[] Flags)> rows)
    {
        foreach ((Use from, string[] flags) in rows)
        {
            foreach (string flag in flags)
            {
                barred.Add(flag, from);
            }
        }
    }

    /// <summary>Whether none of the flags bars the use. It runs for every profile, and allocates nothing.</summary>
    public bool Allow(Use use, IReadOnlyList<string> flags)
    {
        for (int i = 0; i < flags.Count; i++)
        {
            if (barred.TryGetValue(flags[i], out Use from) && (from & use) != 0)
            {
                return false;
            }
        }

        return true;
    }
}

internal static class ProductUses
{
    /// <summary>Whether a product is free of every flag that bars the use, and a sun reading of cloud as well.</summary>
    public static bool IsFitFor(this IProduct product, Use use) =>
        product is not SunAod { CloudFree: false }
        && (product is LidarProfile ? DisqualifyingFlags.OfLidar : DisqualifyingFlags.OfPhotometer).Allow(use, product.Flags);
}
