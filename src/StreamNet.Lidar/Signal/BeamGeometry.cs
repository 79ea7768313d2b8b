using System.Numerics;

namespace StreamNet.Lidar.Signal;

/// <summary>
/// How a recorder's bins, counted from the shot, fall on the <see cref="HeightGrid"/>. Made once and shared between files.
/// </summary>
internal sealed class BeamGeometry
{
    /// <summary>Dividing by less would turn the electrical spike of the shot into fog.</summary>
    private const double SmallestOverlap = 0.01;

    // For each bin of the grid: the share in its mean of each recorder bin from its lower edge on, padded to whole vectors.
    private readonly float[] shares;
    private readonly int sharesPerBin;

    /// <param name="binWidthM">Along the beam.</param>
    /// <param name="zenithDeg">From the vertical.</param>
    /// <param name="heightBins">The length of the grid.</param>
    /// <param name="overlap">The overlap by range, rising; empty for none.</param>
    public BeamGeometry(double binWidthM, double zenithDeg, int heightBins, IReadOnlyList<(double HeightM, double Overlap)> overlap)
    {
        (BinWidthM, ZenithDeg) = (binWidthM, zenithDeg);
        Secant = 1 / Math.Cos(double.DegreesToRadians(zenithDeg));
        BinsPerStep = HeightGrid.StepM * Secant / binWidthM;
        double[] edges = new double[heightBins + 1];
        Edge = new int[edges.Length];
        for (int i = 0; i < edges.Length; i++)
        {
            edges[i] = Math.Round(i * BinsPerStep, 6);
            Edge[i] = (int)edges[i];
            sharesPerBin = Math.Max(sharesPerBin, i == 0 ? 0 : (int)Math.Ceiling(edges[i]) - Edge[i - 1]);
        }

        sharesPerBin = (sharesPerBin + BinMath.Width - 1) / BinMath.Width * BinMath.Width;
        shares = new float[heightBins * sharesPerBin];
        for (int i = 0; i < heightBins; i++)
        {
            for (int bin = Edge[i]; bin < edges[i + 1]; bin++)
            {
                double inside = Math.Min(bin + 1, edges[i + 1]) - Math.Max(bin, edges[i]);
                shares[(i * sharesPerBin) + bin - Edge[i]] = (float)(inside / BinsPerStep);
            }
        }

        Weight = new float[Edge[^1] + 1];
        for (int i = 0, row = 0; i < Weight.Length; i++)
        {
            double rangeM = (i + 0.5) * binWidthM;
            while (row < overlap.Count && overlap[row].HeightM < rangeM)
            {
                row++;
            }

            Weight[i] = (float)(rangeM * rangeM / Math.Max(SmallestOverlap, OverlapAt(overlap, row, rangeM)));
        }

        MeanWeight = new float[heightBins];
        Average(Weight, MeanWeight);
    }

    public double BinWidthM { get; }

    public double ZenithDeg { get; }

    /// <summary>Metres along the beam for each metre of height.</summary>
    public double Secant { get; }

    /// <summary>Recorder bins in one bin of the grid; not always a whole number.</summary>
    public double BinsPerStep { get; }

    /// <summary>For each recorder bin: range squared over overlap.</summary>
    public float[] Weight { get; }

    /// <summary>The same for each bin of the grid.</summary>
    public float[] MeanWeight { get; }

    /// <summary>The recorder bin that holds the lower edge of each bin of the grid.</summary>
    public int[] Edge { get; }

    /// <summary>Averages recorder bins onto the grid. One that lies across an edge is shared out by length.</summary>
    public void Average(ReadOnlySpan<float> recorded, Span<float> grid)
    {
        (int[] edge, float[] share, int each, int i) = (Edge, shares, sharesPerBin, 0);
        for (; i < grid.Length && edge[i] + each <= recorded.Length; i++)
        {
            Vector<float> sums = BinMath.Load(recorded, edge[i]) * BinMath.Load(share, i * each);
            for (int bin = BinMath.Width; bin < each; bin += BinMath.Width)
            {
                sums += BinMath.Load(recorded, edge[i] + bin) * BinMath.Load(share, (i * each) + bin);
            }

            grid[i] = Vector.Sum(sums);
        }

        for (; i < grid.Length; i++)
        {
            grid[i] = BinMath.Dot(recorded[edge[i]..], share.AsSpan(i * each, each));
        }
    }

    private static double OverlapAt(IReadOnlyList<(double HeightM, double Overlap)> table, int rowAbove, double rangeM)
    {
        if (rowAbove == table.Count)
        {
            return 1;
        }

        ((double lowM, double low), (double highM, double high)) = (rowAbove == 0 ? (0, 0) : table[rowAbove - 1], table[rowAbove]);
        return double.Lerp(low, high, (rangeM - lowM) / (highM - lowM));
    }
}
