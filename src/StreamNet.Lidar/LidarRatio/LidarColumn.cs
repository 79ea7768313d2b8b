using StreamNet.Lidar.Elastic;

namespace StreamNet.Lidar.LidarRatio;

/// <summary>
/// The optical depth of a solution from the ground to its end, and how it responds to the lidar ratios and to the boundary. The air below
/// its bottom is taken to be like that just above.
/// </summary>
/// <param name="Depth">The optical depth; infinite where the solution runs away.</param>
/// <param name="Backscatter">The particles' integrated backscatter, per steradian.</param>
/// <param name="Below">The part of the depth that is below the bottom.</param>
internal readonly record struct LidarColumn(double Depth, double Backscatter, double Below)
{
    /// <summary>An unknown overlap is taken as complete where the backscatter reaches this share of its greatest near the ground.</summary>
    private const double NearlyComplete = 0.95;

    /// <summary>The part of the backscatter that is dust's.</summary>
    public double DustBackscatter { get; init; }

    /// <summary>What the depth gains for each steradian of dust's ratio. That changes the backscatter of other layers too.</summary>
    public double PerDustSr { get; init; }

    public double PerSphericalSr { get; init; }

    /// <summary>What it loses for a relative rise of the boundary.</summary>
    public double PerBoundary { get; init; }

    /// <summary>Its error from the noise of the signal.</summary>
    public double Noise { get; init; }

    public bool IsSolved => Depth is > 0 and < double.PositiveInfinity;

    /// <param name="band">The band.</param>
    /// <param name="solution">A solution of it.</param>
    /// <param name="bottom">The lowest bin to use; below the solution's end.</param>
    /// <param name="dustShare">Dust's share of the backscatter in each bin; null where there is no telling.</param>
    public static LidarColumn Of(BandAnalysis band, FernaldSolution solution, int bottom, float[]? dustShare)
    {
        (LidarEquation equation, Boundary boundary, int end) = (solution.Equation, solution.Boundary, solution.End);
        (LidarRatioProfile ratio, float[] molecular, (float[] signal, float[] noise)) =
            (equation.LidarRatio, band.Molecular.Backscatter, band.Aerosol.Total);
        (int first, double start, double pathM) = (equation.First, boundary.Start, band.Molecular.Air.PathStepM);

        // As in LidarEquation.Solve, a rise δS changes ln(backscatter) by (J - J at the boundary) / denominator, with
        // J = 2 ∫ δS × particles × denominator. The system constant is a boundary at the ground.
        int anchor = boundary.To > boundary.From ? (boundary.From + boundary.To) / 2 : 0;
        (double jAll, double jDust, double anchorAll, double anchorDust) = (0, 0, 0, 0);
        (double depth, double all, double dust, double byAll, double byDust, double byStart, double variance) = (0, 0, 0, 0, 0, 0, 0);
        for (int i = first; i < Math.Max(end, anchor); i++)
        {
            (double perSignal, double denominator) = (equation.BackscatterPerSignal(start, i), equation.Denominator(start, i));
            double total = signal[i] * perSignal, particles = total - molecular[i], share = dustShare?[i] ?? 0;
            double half = pathM * particles * denominator, under = i == first ? 2 * first * half : 0;
            (jAll, jDust) = (jAll + under + half, jDust + (share * (under + half)));
            if (i >= bottom && i < end)
            {
                // By the trapezoid rule, as ColumnOpticalDepth has it.
                double depthM = HeightGrid.StepM * ((i == bottom ? bottom + 1 : 1) - (i == end - 1 ? 0.5 : 0));
                double integral = particles * depthM;
                double weight = ratio[i] * depthM * total / denominator, perNoise = ratio[i] * HeightGrid.StepM * perSignal;
                (depth, all, dust) = (depth + (ratio[i] * integral), all + integral, dust + (share * integral));
                (byAll, byDust, byStart) = (byAll + (weight * jAll), byDust + (weight * jDust), byStart + weight);
                variance += perNoise * perNoise * noise[i];
            }

            (jAll, jDust) = (jAll + half, jDust + (share * half));
            (anchorAll, anchorDust) = i < anchor ? (jAll, jDust) : (anchorAll, anchorDust);
        }

        double below = ratio[bottom] * equation.ParticleBackscatter(start, bottom) * HeightGrid.StepM * bottom;
        double perDustSr = dust + byDust - (anchorDust * byStart);
        return new LidarColumn(equation.Denominator(start, end - 1) > 0 ? depth : double.PositiveInfinity, all, below)
        {
            DustBackscatter = dust,
            PerDustSr = perDustSr,
            PerSphericalSr = all + byAll - (anchorAll * byStart) - perDustSr,
            PerBoundary = start * byStart,
            Noise = Math.Sqrt(variance),
        };
    }

    /// <summary>The column of a band's own solution, as it would be published; null without one.</summary>
    public static LidarColumn? Of(SlotAnalysis analysis, int band) =>
        analysis.Bands[band].Fernald is { } solution && FirstPublished(analysis, band, solution) is var bottom && bottom < solution.End
            ? Of(analysis.Bands[band], solution, bottom, null)
            : null;

    /// <summary>A profile that a photometer constrains starts where its column does.</summary>
    public static int FirstPublished(SlotAnalysis analysis, int band, FernaldSolution solution) =>
        analysis.Ratios?.Bands[band].FromPhotometer == true ? Bottom(solution, analysis.Lidar) : solution.Equation.First;

    /// <summary>
    /// The lowest bin that the overlap does not dim. A ratio fitted to dimmed bins would make up for their loss at every height.
    /// </summary>
    public static int Bottom(FernaldSolution solution, LidarSystem lidar)
    {
        (LidarEquation equation, int bottom) = (solution.Equation, solution.Equation.First);
        int sure = lidar.OverlapKnown ? bottom : Math.Min(solution.End - 1, HeightGrid.BinsBelow(lidar.FullOverlapM));
        double greatest = 0;
        for (int i = bottom; i <= sure; i++)
        {
            greatest = Math.Max(greatest, equation.ScatteringRatio(solution.Boundary.Start, i));
        }

        while (bottom < sure && equation.ScatteringRatio(solution.Boundary.Start, bottom) < NearlyComplete * greatest)
        {
            bottom++;
        }

        return bottom;
    }
}
