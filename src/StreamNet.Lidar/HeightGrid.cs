namespace StreamNet.Lidar;

/// <summary>Every profile is an array of 30 m bins, counted upward from the lidar.</summary>
public static class HeightGrid
{
    /// <summary>The depth of a bin, in metres.</summary>
    public const double StepM = 30;

    /// <summary>The height of a bin's centre: 15 m, 45 m and so on.</summary>
    public static double HeightOf(int bin) => (bin + 0.5) * StepM;

    internal static float[] HeightsOf(int bins) => [.. Enumerable.Range(0, bins).Select(bin => (float)HeightOf(bin))];

    /// <summary>The count of bins whose centres lie below a height, which is also the first bin at or above it.</summary>
    public static int BinsBelow(double heightM) => (int)Math.Ceiling((heightM / StepM) - 0.5);
}
