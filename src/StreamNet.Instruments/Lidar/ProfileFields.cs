using System.Numerics;
using Google.Protobuf;
using Google.Protobuf.Collections;
using StreamNet.Contracts;
using StreamNet.Lidar;

namespace StreamNet.Instruments.Lidar;

/// <summary>One quantity of a <see cref="LidarProfile"/>, with its uncertainty.</summary>
internal readonly record struct ProfileField(RepeatedField<float> Value, RepeatedField<float> Uncertainty)
{
    /// <summary>Sets the length of a field, and gives its items. All must be written, since they may hold an earlier profile.</summary>
    public static Span<T> Resize<T>(RepeatedField<T> field, int count)
        where T : unmanaged
    {
        field.Capacity = Math.Max(field.Capacity, count);
        UnsafeCollectionOperations.SetCount(field, count);
        return UnsafeCollectionOperations.AsSpan(field);
    }

    /// <summary>Copies a profile in. It is missing below the lowest bin and where it is saturated.</summary>
    /// <param name="profile">The profile; null leaves the fields empty.</param>
    /// <param name="lowestBin">The first bin to publish.</param>
    /// <param name="scale">A factor for the values.</param>
    /// <param name="scaleUncertainty">The relative uncertainty of that factor.</param>
    public void Set(NoisyProfile? profile, int lowestBin = 0, double scale = 1, double scaleUncertainty = 0)
    {
        if (profile is null)
        {
            return;
        }

        Span<float> value = Resize(Value, profile.Length);
        Span<float> uncertainty = Resize(Uncertainty, profile.Length);
        Scale(profile, (float)scale, scaleUncertainty > 0 ? (float)scaleUncertainty : 0, value, uncertainty);
        value[..lowestBin].Fill(float.NaN);
        uncertainty[..lowestBin].Fill(float.NaN);
        foreach (int bin in profile.Saturated)
        {
            value[bin] = uncertainty[bin] = float.NaN;
        }
    }

    /// <summary>Every number of a profile passes through here, so it takes as many bins at a time as the processor can.</summary>
    private static void Scale(NoisyProfile profile, float scale, float scaleUncertainty, Span<float> value, Span<float> uncertainty)
    {
        (float[] values, float[] variances, int bin) = (profile.Value, profile.Variance, 0);
        for (; bin <= values.Length - BinMath.Width; bin += BinMath.Width)
        {
            (Vector<float> unscaled, Vector<float> variance) = (BinMath.Load(values, bin), BinMath.Load(variances, bin));
            Vector<float> byScale = unscaled * scaleUncertainty;
            BinMath.Store(unscaled * scale, value, bin);
            BinMath.Store(Vector.SquareRoot(scaleUncertainty > 0 ? (byScale * byScale) + variance : variance) * scale, uncertainty, bin);
        }

        for (; bin < values.Length; bin++)
        {
            float byScale = values[bin] * scaleUncertainty;
            value[bin] = values[bin] * scale;
            uncertainty[bin] = MathF.Sqrt(scaleUncertainty > 0 ? (byScale * byScale) + variances[bin] : variances[bin]) * scale;
        }
    }
}

/// <summary>The fields that a <see cref="LidarProfile"/> has for one wavelength.</summary>
internal readonly record struct ProfileFields(
    ProfileField AttenuatedBackscatter,
    ProfileField VolumeDepolarization,
    ProfileField Backscatter,
    ProfileField Extinction,
    ProfileField ParticleDepolarization,
    ProfileField LidarRatio,
    ProfileField? DustExtinction,
    ProfileField? SphericalExtinction)
{
    public static ProfileFields Of(LidarProfile p, int wavelengthNm) => wavelengthNm switch
    {
        355 => new(
            new(p.AttenuatedBackscatter355, p.AttenuatedBackscatter355Uncertainty),
            new(p.VolumeDepolarization355, p.VolumeDepolarization355Uncertainty),
            new(p.Backscatter355, p.Backscatter355Uncertainty),
            new(p.Extinction355, p.Extinction355Uncertainty),
            new(p.ParticleDepolarization355, p.ParticleDepolarization355Uncertainty),
            new(p.LidarRatio355, p.LidarRatio355Uncertainty),
            new(p.DustExtinction355, p.DustExtinction355Uncertainty),
            new(p.SphericalExtinction355, p.SphericalExtinction355Uncertainty)),
        532 => new(
            new(p.AttenuatedBackscatter532, p.AttenuatedBackscatter532Uncertainty),
            new(p.VolumeDepolarization532, p.VolumeDepolarization532Uncertainty),
            new(p.Backscatter532, p.Backscatter532Uncertainty),
            new(p.Extinction532, p.Extinction532Uncertainty),
            new(p.ParticleDepolarization532, p.ParticleDepolarization532Uncertainty),
            new(p.LidarRatio532, p.LidarRatio532Uncertainty),
            new(p.DustExtinction532, p.DustExtinction532Uncertainty),
            new(p.SphericalExtinction532, p.SphericalExtinction532Uncertainty)),
        910 => new(
            new(p.AttenuatedBackscatter910, p.AttenuatedBackscatter910Uncertainty),
            new(p.VolumeDepolarization910, p.VolumeDepolarization910Uncertainty),
            new(p.Backscatter910, p.Backscatter910Uncertainty),
            new(p.Extinction910, p.Extinction910Uncertainty),
            new(p.ParticleDepolarization910, p.ParticleDepolarization910Uncertainty),
            new(p.LidarRatio910, p.LidarRatio910Uncertainty),
            new(p.DustExtinction910, p.DustExtinction910Uncertainty),
            new(p.SphericalExtinction910, p.SphericalExtinction910Uncertainty)),
        1064 => new(
            new(p.AttenuatedBackscatter1064, p.AttenuatedBackscatter1064Uncertainty),
            new(p.VolumeDepolarization1064, p.VolumeDepolarization1064Uncertainty),
            new(p.Backscatter1064, p.Backscatter1064Uncertainty),
            new(p.Extinction1064, p.Extinction1064Uncertainty),
            new(p.ParticleDepolarization1064, p.ParticleDepolarization1064Uncertainty),
            new(p.LidarRatio1064, p.LidarRatio1064Uncertainty),
            null,
            null),
        _ => throw new ArgumentOutOfRangeException(nameof(wavelengthNm)),
    };
}
