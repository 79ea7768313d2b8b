using StreamNet.Lidar.Elastic;
using StreamNet.Lidar.Signal;

namespace StreamNet.Lidar.LidarRatio;

/// <summary>
/// How far other particles may have taken the place of each type. What was known of its ratio fades to exp(-this). It is stored.
/// </summary>
internal readonly record struct AirRenewal(double Dust, double Spherical)
{
    public AirRenewal Plus(AirRenewal other) => new(Dust + other.Dust, Spherical + other.Spherical);
}

/// <summary>
/// Watches the backscatter of dust and of spherical particles from slot to slot, by day and by night. Particles that have just come may
/// have another lidar ratio, so a jump that is unusual for the site makes that type's ratio as unsure as the jump is large. It is stored.
/// </summary>
/// <param name="Time">The slot's.</param>
/// <param name="IsTied">Whether its solution is from the system constant. That has other errors than one from clean air.</param>
/// <param name="Dust">Dust's backscatter.</param>
/// <param name="Spherical">That of spherical particles.</param>
internal sealed record AirWatch(DateTime Time, bool IsTied, WatchedType Dust, WatchedType Spherical)
{
    private const int LayerBins = 15, MostLayers = 14;

    /// <summary>Slots that are further apart than this show no jump.</summary>
    private const double LongestStepDays = 1.0 / 24;

    /// <summary>Where the lidar cannot watch, as in fog, what was known of the air fades in about so long.</summary>
    private const double UnwatchedDays = 10;

    /// <summary>A change is set against the type's own backscatter, plus this share of the other's and the faintest that matters.</summary>
    private const double OtherShare = 0.1, FaintestPerSr = 3e-4;

    /// <summary>Particles count beyond this share of the air's backscatter. Less may be an error of the boundary.</summary>
    private const double CleanShare = 0.15;

    /// <summary>A jump must be so many times the boundaries' noise: 3σ, doubled since about half the signal is the air's.</summary>
    private const double NoiseTimes = 6;

    /// <summary>The relative noise of a boundary in clean air.</summary>
    public double Noise { get; init; }

    /// <summary>What has come since the slot before.</summary>
    public AirRenewal Renewal { get; init; }

    /// <summary>Takes in a slot that has been inverted with the assumed ratios.</summary>
    /// <param name="last">From an earlier slot; null at first.</param>
    /// <param name="analysis">The slot.</param>
    public static AirWatch After(AirWatch? last, SlotAnalysis analysis)
    {
        (FernaldSolution? solution, (float[] dust, float[] spherical)) = (analysis.Bands[0].Fernald, Columns(analysis));
        bool tied = solution?.Source == BoundarySource.SystemConstant;
        AirWatch seen = new(analysis.Slot.Time, tied, new WatchedType(dust), new WatchedType(spherical))
        {
            Noise = solution is null || tied ? 0 : solution.Boundary.Sigma / solution.Boundary.Start,
        };
        return last?.Then(seen) ?? seen;
    }

    /// <summary>Compares the columns of a later slot with these, as high as both reach.</summary>
    public AirWatch Then(AirWatch seen)
    {
        (float[] dust, float[] spherical) = (seen.Dust.Column, seen.Spherical.Column);
        (double days, int top) = ((seen.Time - Time).TotalDays, Math.Min(dust.Length, Dust.Column.Length) - 1);
        if (top < 0 || seen.IsTied != IsTied || days > LongestStepDays)
        {
            AirRenewal unseen = new(days / UnwatchedDays, days / UnwatchedDays);
            return seen with { Dust = Dust with { Column = dust }, Spherical = Spherical with { Column = spherical }, Renewal = unseen };
        }

        (double meanDust, double meanSpherical) = ((dust[top] + Dust.Column[top]) / 2, (spherical[top] + Spherical.Column[top]) / 2);
        double noise = NoiseTimes * double.Hypot(Noise, seen.Noise);
        (WatchedType ofDust, double newDust) = Dust.Then(dust, top, meanDust + (OtherShare * meanSpherical) + FaintestPerSr, noise);
        (WatchedType ofSpheres, double newSpheres) =
            Spherical.Then(spherical, top, meanSpherical + (OtherShare * meanDust) + FaintestPerSr, noise);
        return seen with { Dust = ofDust, Spherical = ofSpheres, Renewal = new AirRenewal(newDust, newSpheres) };
    }

    /// <summary>Each type's backscatter, integrated up to the top of each whole layer that the primary band's solution has.</summary>
    private static (float[] Dust, float[] Spherical) Columns(SlotAnalysis analysis)
    {
        if (analysis.Bands[0] is not { Fernald: { } solution } band)
        {
            return ([], []);
        }

        (LidarEquation equation, ElasticSignal signal, float[] molecular) = (solution.Equation, band.Aerosol, band.Molecular.Backscatter);
        int layers = Math.Min(MostLayers, Math.Min(solution.End, analysis.AerosolCeiling) / LayerBins);
        (float[] dust, float[] spherical) = (new float[layers], new float[layers]);
        ShapeContrast contrast = new(analysis.Lidar.Settings.Dust);
        (double allDust, double all) = (0, 0);
        for (int layer = 0; layer < layers; layer++)
        {
            (double total, double crossed, double air) = (0, 0, 0);
            for (int i = Math.Max(equation.First, layer * LayerBins); i < (layer + 1) * LayerBins; i++)
            {
                double perSignal = equation.BackscatterPerSignal(solution.Boundary.Start, i);
                total += signal.Total.Value[i] * perSignal;
                crossed += (signal.Perpendicular?.Value[i] ?? 0) * perSignal;
                air += molecular[i];
            }

            double particles = Math.Max(0, total - ((1 + CleanShare) * air)) * HeightGrid.StepM;
            all += particles;
            allDust += signal.Perpendicular is null ? 0 : particles * contrast.DustShare(total - air, crossed / signal.Gain, air);
            (dust[layer], spherical[layer]) = ((float)allDust, (float)(all - allDust));
        }

        return double.IsFinite(all) ? (dust, spherical) : ([], []);
    }
}

/// <summary>One type's part of an <see cref="AirWatch"/>. It is stored.</summary>
/// <param name="Column">Its backscatter from the ground to the top of each layer, per steradian.</param>
internal sealed record WatchedType(float[] Column)
{
    /// <summary>A jump counts from so many times the usual one, and from this share.</summary>
    private const double UnusualTimes = 5, SmallestJump = 0.04;

    /// <summary>After a jump of this share, what was known of the ratio has faded by e.</summary>
    private const double RenewingJump = 0.35;

    /// <summary>The weight of each slot in the usual jump.</summary>
    private const double Weight = 0.1;

    /// <summary>Its relative change from the slot before.</summary>
    public double Change { get; init; }

    /// <summary>The running mean of its jumps.</summary>
    public double UsualJump { get; init; } = 0.03;

    /// <summary>A jump is the part of a change that does not go on as the last one went.</summary>
    /// <param name="column">The next slot's.</param>
    /// <param name="top">The highest layer that both have.</param>
    /// <param name="scale">What a change is taken as a share of.</param>
    /// <param name="noise">The largest jump that the signal's noise may make.</param>
    public (WatchedType Next, double Renewal) Then(float[] column, int top, double scale, double noise)
    {
        double change = (column[top] - Column[top]) / scale, jump = Math.Min(Math.Abs(change), Math.Abs(change - Change));
        double limit = Math.Max(Math.Max(SmallestJump, noise), UnusualTimes * UsualJump);
        return (
            new WatchedType(column) { Change = change, UsualJump = double.Lerp(UsualJump, Math.Min(jump, limit), Weight) },
            Math.Max(0, (jump * jump) - (limit * limit)) / (RenewingJump * RenewingJump));
    }
}
