using StreamNet.Atmosphere;
using StreamNet.Contracts;
using StreamNet.Lidar;
using StreamNet.Lidar.Elastic;

namespace StreamNet.Instruments.Monitoring;

/// <summary>The optical depths of a cloud-free column, from a photometer's reading or a lidar's slot.</summary>
internal static class ColumnReading
{
    private static readonly float[] HeightsM = HeightGrid.HeightsOf(HeightGrid.BinsBelow(30_000));

    /// <summary>A lidar's optical depth; NaN where its profile does not stand for the column.</summary>
    public static double DepthOf(ParticleProfile? particles, ComparisonSettings settings) =>
        ColumnOpticalDepth.Of(HeightsM, particles?.Extinction.Value, settings.LidarHighestBottomM, settings.LidarLowestTopM);

    /// <summary>
    /// Null where the product is cloudy, is flagged or gives no optical depth. A lidar that a photometer constrains gives the depth that
    /// it had before the slot's own reading.
    /// </summary>
    public static CloudFreeAod? Of(IProduct product, ComparisonSettings settings)
    {
        DateTime time = product.Time.ToDateTime();
        CloudFreeAod? reading = product switch
        {
            _ when !product.IsFitFor(Use.Comparing) => null,
            SunAod sun when sun.Aod.Count == sun.WavelengthNm.Count =>
                new(time, [.. sun.WavelengthNm], [.. sun.Aod]) { AirMass = sun.HasAirMass ? sun.AirMass : double.NaN },
            LidarProfile { Clouds.Count: 0, Extinction910.Count: > 0 } ceilometer when !IsWet(ceilometer) =>
                new(time, [910], [ceilometer.HasIndependentAod910 ? ceilometer.IndependentAod910 : Depth(ceilometer.Extinction910.View())]),
            LidarProfile { Clouds.Count: 0 } lidar when !IsWet(lidar) =>
                new(
                    time,
                    [355, 532, 1064],
                    [
                        lidar.HasIndependentAod355 ? lidar.IndependentAod355 : Depth(lidar.Extinction355.View()),
                        lidar.HasIndependentAod532 ? lidar.IndependentAod532 : Depth(lidar.Extinction532.View()),
                        lidar.HasIndependentAod1064 ? lidar.IndependentAod1064 : Depth(lidar.Extinction1064.View()),
                    ]),
            _ => null,
        };
        return reading?.Aod.Any(double.IsFinite) == true ? reading : null;

        double Depth(ReadOnlySpan<float> extinction) => ColumnOpticalDepth.Of(
            ((LidarProfile)product).HeightM.View(), extinction, settings.LidarHighestBottomM, settings.LidarLowestTopM);
    }

    private static bool IsWet(LidarProfile profile) =>
        RepeatedValues.EnumNumbers(profile.TargetClass).ContainsAny((int)TargetClass.Rain, (int)TargetClass.Fog);
}
