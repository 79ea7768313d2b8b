using Google.Protobuf.Collections;
using StreamNet.Atmosphere;
using StreamNet.Contracts;

namespace StreamNet.Instruments.Monitoring;

/// <summary>What one slot or reading gives to assimilation.</summary>
/// <param name="Time">The product's.</param>
/// <param name="Values">
/// For each of <see cref="LidarQuantities"/>, the layers' values and then their errors, or nothing where the lidar lacks it.
/// For a photometer, one such array with one layer.
/// </param>
/// <param name="Position">Latitude and longitude on a moving platform; otherwise null.</param>
internal sealed record ScreenedSample(DateTime Time, float[][] Values, double[]? Position)
{
    private const double AodNm = 550;

    // The channels that can be the neighbours of 550 nm.
    private const double ShortestNeighbourNm = 430, LongestNeighbourNm = 880;

    /// <summary>The order is part of the stored state: add at the end.</summary>
    public static readonly LidarQuantity[] LidarQuantities =
    [
        new(0, p => (p.DustExtinction355, p.DustExtinction355Uncertainty), a => (a.DustExtinction355, a.DustExtinction355Uncertainty)),
        new(0, p => (p.DustExtinction532, p.DustExtinction532Uncertainty), a => (a.DustExtinction532, a.DustExtinction532Uncertainty)),
        new(
            355,
            p => (p.AttenuatedBackscatter355, p.AttenuatedBackscatter355Uncertainty),
            a => (a.AttenuatedBackscatter355, a.AttenuatedBackscatter355Uncertainty)),
        new(
            532,
            p => (p.AttenuatedBackscatter532, p.AttenuatedBackscatter532Uncertainty),
            a => (a.AttenuatedBackscatter532, a.AttenuatedBackscatter532Uncertainty)),
        new(
            1064,
            p => (p.AttenuatedBackscatter1064, p.AttenuatedBackscatter1064Uncertainty),
            a => (a.AttenuatedBackscatter1064, a.AttenuatedBackscatter1064Uncertainty)),
        new(
            910,
            p => (p.AttenuatedBackscatter910, p.AttenuatedBackscatter910Uncertainty),
            a => (a.AttenuatedBackscatter910, a.AttenuatedBackscatter910Uncertainty)),
        new(910, p => (p.DustExtinction910, p.DustExtinction910Uncertainty), a => (a.DustExtinction910, a.DustExtinction910Uncertainty)),
        new(0, p => (p.Extinction355, p.Extinction355Uncertainty), a => (a.Extinction355, a.Extinction355Uncertainty)),
        new(0, p => (p.Extinction532, p.Extinction532Uncertainty), a => (a.Extinction532, a.Extinction532Uncertainty)),
        new(910, p => (p.Extinction910, p.Extinction910Uncertainty), a => (a.Extinction910, a.Extinction910Uncertainty)),
        new(1064, p => (p.Extinction1064, p.Extinction1064Uncertainty), a => (a.Extinction1064, a.Extinction1064Uncertainty)),
    ];

    /// <summary>Null where nothing in the product passes the screening.</summary>
    public static ScreenedSample? Of(IProduct product, AssimilationSettings settings)
    {
        (float[][] values, double[]? position) = product switch
        {
            _ when !product.IsFitFor(Use.Assimilation) => ([], null),
            LidarProfile lidar => (Layers(lidar, settings), lidar.HasLatitude ? new[] { lidar.Latitude, lidar.Longitude } : null),
            SunAod sun when IsCalibrated(sun, settings) =>
                ([Column(sun, settings)], sun.HasLatitude ? [sun.Latitude, sun.Longitude] : null),
            _ => ([], null),
        };
        return Array.Exists(values, HasValue) ? new(product.Time.ToDateTime(), values, position) : null;
    }

    private static bool HasValue(float[] layers) => Array.FindIndex(layers, 0, layers.Length / 2, float.IsFinite) >= 0;

    private static bool IsCalibrated(SunAod sun, AssimilationSettings settings) =>
        settings.AllowProvisional || !SensitivityConstants.AreProvisional(sun, ShortestNeighbourNm, LongestNeighbourNm);

    private static float[] Column(SunAod sun, AssimilationSettings settings) =>
    [
        (float)AodSpectrum.At(sun.WavelengthNm, sun.Aod, AodNm),
        (float)double.MaxNumber(AodSpectrum.At(sun.WavelengthNm, sun.AodUncertainty, AodNm), settings.MinimumAodError),
    ];

    private static float[][] Layers(LidarProfile profile, AssimilationSettings settings)
    {
        ProfileLayers layers = new(profile, settings);
        return Array.ConvertAll(LidarQuantities, quantity =>
        {
            (RepeatedField<float> values, RepeatedField<float> errors) = quantity.In(profile);
            bool IsTrusted() => settings.AllowProvisional || quantity.ConstantNm == 0
                || !SensitivityConstants.AreProvisional(profile, quantity.ConstantNm - 1, quantity.ConstantNm + 1);
            return values.Count == 0 ? [] : layers.Means(IsTrusted() ? values.View() : [], errors.View());
        });
    }
}

/// <param name="ConstantNm">The wavelength of the system constant that scales it; 0 where the retrieval needs none.</param>
/// <param name="In">Its fields in a profile.</param>
/// <param name="Out">Its fields in the assimilation product.</param>
internal sealed record LidarQuantity(
    double ConstantNm,
    Func<LidarProfile, (RepeatedField<float> Values, RepeatedField<float> Errors)> In,
    Func<Assimilation, (RepeatedField<float> Values, RepeatedField<float> Errors)> Out);
