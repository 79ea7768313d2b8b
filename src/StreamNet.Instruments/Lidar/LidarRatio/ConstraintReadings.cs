using StreamNet.Atmosphere;
using StreamNet.Contracts;
using StreamNet.Engine.Recipes;
using StreamNet.Instruments.Monitoring;
using StreamNet.Instruments.Photometry;
using StreamNet.Lidar.LidarRatio;
using StreamNet.Lidar.Signal;

namespace StreamNet.Instruments.Lidar.LidarRatio;

/// <summary>Keeps the optical depths and the sky inversions of the photometer that <c>constrain_with</c> names.</summary>
internal static class ConstraintReadings
{
    /// <summary>A reading this long before a slot still shows the trend. AERONET's come every 15 minutes.</summary>
    private static readonly TimeSpan EarlierReach = TimeSpan.FromMinutes(20);

    private static readonly PeerReadings<CloudFreeAod> Depths = PeerReadings<CloudFreeAod>.OneByOne("lidar-ratio/readings", DepthsOf);
    private static readonly PeerReadings<VolumeFactors> Scans = PeerReadings<VolumeFactors>.OneByOne("lidar-ratio/scans", FactorsOf);

    /// <summary>Stores what the photometer has just made, and gives the times from which slots are affected.</summary>
    public static DateTime[] Take(Step step)
    {
        List<DateTime> changed = [];
        foreach (IProduct product in step.PeerProducts.Where(product => product.Instrument == step.Instrument.Constraint!.Id))
        {
            // The final pass has its observations from the first, and needs no reading.
            if (product is SunAod && !RatioEvidenceLog.IsFinal(step))
            {
                changed.Add(Depths.Take(step, product));
            }
            else if (product is SkyInversion)
            {
                changed.Add(Scans.Take(step, product));
            }
        }

        return [.. changed];
    }

    /// <summary>
    /// The optical depth when a slot was measured; null unless a cloud-free reading lies within it. A later slot's reading is never
    /// used, since the comparison is to judge that slot by it.
    /// </summary>
    public static CloudFreeAod? During(Step step, LidarSlot slot, TimeSpan length)
    {
        CloudFreeAod[] readings = Depths.Between(step, slot.Time - EarlierReach, (slot.Time + length).AddTicks(-1));
        return readings is [.., var last] && last.Time >= slot.Time
            ? AodTrend.At(readings, slot.Time.AddSeconds(slot.Sums.MeanStartS ?? length.TotalSeconds / 2))
            : null;
    }

    /// <summary>From the sky inversions of the window that ends with a slot; null without any.</summary>
    public static VolumeFactors? VolumesAt(Step step, DateTime slotEnd, double windowDays) =>
        VolumeFactors.Median(Scans.Between(step, slotEnd.AddDays(-windowDays), slotEnd.AddTicks(-1)));

    public static void DropOld(Step step, double windowDays)
    {
        Depths.DropBefore(step, step.Horizon - SlotIntegration.LongestMemory);
        Scans.DropBefore(step, step.Horizon.AddDays(-windowDays) - SlotIntegration.LongestMemory);
    }

    private static CloudFreeAod? DepthsOf(Step step, IProduct product) =>
        product.IsFitFor(Use.Calibrating) && ColumnReading.Of(product, step.Instrument.Monitoring.Comparison) is { } reading
            ? reading with { AodUncertainty = [.. ((SunAod)product).AodUncertainty] }
            : null;

    private static VolumeFactors? FactorsOf(Step step, IProduct product) =>
        product is SkyInversion { RadiusUm.Count: > 1 } scan && scan.IsFitFor(Use.Calibrating)
            ? VolumeFactors.Of(
                scan.Time.ToDateTime(), scan.RadiusUm, scan.DvDlnr, AodSpectrum.At(scan.WavelengthNm, scan.AodFitted, 532),
                scan.HasSphericalFraction ? scan.SphericalFraction : 1)
            : null;
}
