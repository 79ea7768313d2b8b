using StreamNet.Contracts;
using StreamNet.Engine.Recipes;
using StreamNet.Engine.State;
using StreamNet.Sky.DirectSun;
using StreamNet.Sky.Inversion;

namespace StreamNet.Instruments.Sky.Scans;

/// <summary>Level 2 for a sky radiometer's own scans. Each is inverted once, when it comes, with the F0 then in force.</summary>
internal static class ScanInversionStage
{
    private const string CloudFlagPrefix = "cloud-";

    private static readonly SeriesKey<SkyInversion> ProductsKey = new("inversion/products") { Cold = true };

    public static void Invert(Step step, SunObservation observation)
    {
        DateTime time = observation.Reading.Time;
        if (observation.Scan is not { } scan || !ScanSampling.IsWanted(step, time, ProductsKey, product => product.Reason.Length == 0)
            || SkyScanSettings.At(step, time) is not { InvertScans: true } settings)
        {
            return;
        }

        SkyInversion product = InversionProduct.Of(time, scan.Plane, ChannelsOf(step, observation), settings, Objection(observation));
        int[] used = [.. AerosolChannels(observation.Reading)];
        product.Provenance.Constants.Add(
            observation.Product.Provenance.Constants.Where(constant => constant.WavelengthNm == 0).Select(constant => constant.Clone()));
        product.Provenance.Constants.Add(
            used.Where(i => double.IsFinite(observation.F0[i].Value))
                .Select(i => observation.F0[i].Named(F0Calibration.Name, observation.Reading.WavelengthNm[i])));
        product.Provenance.Constants.Add(
            used.Select(i => scan.ViewAngleSr[i].Named(ViewAngleCalibration.Name, observation.Reading.WavelengthNm[i])));
        product.FlagIf(HasNoF0(observation), InversionFlags.Uncalibrated);
        product.Flags.Add(observation.Product.Flags.Intersect([SunFlags.ProvisionalCalibration, SunFlags.PointingMismatch]));
        product.Flags.Add(
            used.Any(i => scan.ViewAngleSr[i].Status == ConstantStatus.Provisional) ? [InversionFlags.ProvisionalViewAngle] : []);
        if (observation.Sun.Platform is { } platform)
        {
            (product.Latitude, product.Longitude) = (platform.Latitude, platform.Longitude);
        }

        step.Series(ProductsKey).Set(time, product);
        step.Series(ProductsKey).DropBefore(step.Horizon.AddDays(-2));
    }

    /// <summary>
    /// Publishes each stored inversion whose sun reading the step has published, with that reading's cloud flag. So a revised verdict
    /// revises the flag, and costs no second inversion.
    /// </summary>
    public static IReadOnlyList<SunObservation> FollowScreening(Step step, IReadOnlyList<SunObservation> observations)
    {
        Series<SkyInversion> stored = step.Series(ProductsKey);
        foreach (SunAod reading in stored.Count == 0 ? [] : step.Published.OfType<SunAod>().ToArray())
        {
            if (stored.Get(reading.Time.ToDateTime())?.Clone() is { } product)
            {
                product.Flags.Add(reading.Flags.Where(flag => flag.StartsWith(CloudFlagPrefix, StringComparison.Ordinal)));
                step.Publish(product);
            }
        }

        return observations;
    }

    /// <summary>The scan's aerosol channels, with their optical depths where the stages have come that far.</summary>
    public static SkyChannel[] ChannelsOf(Step step, SunObservation observation)
    {
        (SunReading reading, NormalisedScan scan) = (observation.Reading, observation.Scan!);
        SkyScanSettings settings = SkyScanSettings.At(step, reading.Time);
        return
        [
            .. from i in AerosolChannels(reading)
               let aod = i < observation.Aod.Length ? observation.Aod[i] : Estimate.Missing
               let albedo = settings.AlbedoAt(reading.WavelengthNm[i], step.Site.SurfaceAlbedo)
               select ScanChannels.FromSunReading(reading, i, scan.PointsOf(i), aod, scan.ViewAngleSr[i].RelativeUncertainty, albedo),
        ];
    }

    private static IEnumerable<int> AerosolChannels(SunReading reading) =>
        Enumerable.Range(0, reading.WavelengthNm.Length).Where(i => reading.RoleOf(i) == ChannelRole.Aerosol);

    private static bool HasNoF0(SunObservation observation) => observation.F0.All(f0 => double.IsNaN(f0.Value));

    private static string? Objection(SunObservation observation) =>
        ScanChannels.Objection(observation.Reading, observation.Verdict)
        ?? (HasNoF0(observation) ? "the instrument has no F0 yet; a replay with final calibration inverts the scan once it has" : null);
}
