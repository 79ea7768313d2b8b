using System.Runtime.CompilerServices;

namespace StreamNet.Lidar.Elastic;

/// <summary>The particles' extinction over their backscatter in each bin, in steradians. A number stands for a uniform one.</summary>
internal readonly struct LidarRatioProfile
{
    private readonly double sphericalSr;
    private readonly double dustExcessSr;

    // The errors of the two ratios, as two independent parts: one that both types share, and one that is dust's alone.
    private readonly double sharedBySpheresSr;
    private readonly double sharedByDustSr;
    private readonly double ofDustAloneSr;

    /// <summary>A mixture of dust and spherical particles.</summary>
    /// <param name="types">Their ratios.</param>
    /// <param name="dustShare">Dust's share of the backscatter in every bin of the air's grid; null where there is no telling.</param>
    public LidarRatioProfile(TypeRatios types, float[]? dustShare)
    {
        (Types, DustShare, sphericalSr, dustExcessSr) = (types, dustShare, types.SphericalSr, types.DustSr - types.SphericalSr);
        sharedBySpheresSr = Math.Sqrt(types.SphericalVariance);
        sharedByDustSr = sharedBySpheresSr > 0 ? types.Covariance / sharedBySpheresSr : 0;
        ofDustAloneSr = Math.Sqrt(Math.Max(0, types.DustVariance - (sharedByDustSr * sharedByDustSr)));
    }

    private LidarRatioProfile(double uniformSr) => sphericalSr = uniformSr;

    /// <summary>Null for a plain number.</summary>
    public TypeRatios? Types { get; }

    public float[]? DustShare { get; }

    public double this[int bin] => DustShare is null ? sphericalSr : sphericalSr + (DustShare[bin] * dustExcessSr);

    public static implicit operator LidarRatioProfile(double uniformSr) => new(uniformSr);

    /// <summary>A bin's error, as two independent parts that each hold for the whole profile.</summary>
    /// <param name="bin">The bin.</param>
    /// <param name="ofPlainNumberSr">The uncertainty to take if this is a plain number.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (double Shared, double OfDust) Errors(int bin, double ofPlainNumberSr) =>
        Types is null ? (ofPlainNumberSr, 0)
        : DustShare is null ? (sharedBySpheresSr, 0)
        : (sharedBySpheresSr + (DustShare[bin] * (sharedByDustSr - sharedBySpheresSr)), DustShare[bin] * ofDustAloneSr);

    /// <summary>What a signal is multiplied by, below a bin, to look as if molecules had the particles' lidar ratio.</summary>
    public float[] FernaldFactor(MolecularProfile air, int end)
    {
        if (Types is null)
        {
            return air.FernaldFactor(sphericalSr);
        }

        (float[] factor, float[] molecular, double stepM) = (new float[end], air.Backscatter, air.Air.PathStepM);
        double below = 0;
        for (int i = 0; i < factor.Length; i++)
        {
            double depth = (this[i] - air.LidarRatioSr) * molecular[i] * stepM;
            factor[i] = (float)(-2 * (below + (depth / 2)));
            below += depth;
        }

        BinMath.Exp(factor, factor);
        return factor;
    }

    /// <summary>The mean of the bins under one.</summary>
    public double MeanBelow(int bin) =>
        DustShare is null || bin == 0 ? this[0] : sphericalSr + (BinMath.Sum(DustShare.AsSpan(0, bin)) / bin * dustExcessSr);
}
