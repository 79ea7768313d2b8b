using StreamNet.Atmosphere;
using StreamNet.Contracts;
using StreamNet.Engine.Recipes;
using StreamNet.Engine.State;
using StreamNet.Formats.Sky;
using StreamNet.Instruments.Photometry;
using StreamNet.Sky.DirectSun;
using StreamNet.Sky.Inversion;

namespace StreamNet.Instruments.Sky.Scans;

/// <summary>
/// Level 2 for scans that come as calibrated radiances, as AERONET's do. They have no sun reading, so each is paired with the nearest
/// cloud-free optical depth, the instrument's own or a peer's. Either may come first: a scan is inverted again only if its partner changes.
/// </summary>
internal static class RadianceScanStage
{
    private static readonly SeriesKey<Stored> ScansKey = new("radiances/scans") { Cold = true };

    public static IReadOnlyList<SunObservation> Invert(Step step, IReadOnlyList<SunObservation> observations)
    {
        if (!(step.WantsAllProducts || step.ServesAsConstraint) || step.IsFlush)
        {
            return observations;
        }

        Series<Stored> scans = step.Series(ScansKey);
        SortedSet<DateTime> touched = [];
        if (step.Message is { Sky.Radiances: { } radiances } message && SkyScanSettings.At(step, message.Time.ToDateTime()).InvertScans
            && ScanSampling.IsWanted(step, message.Time.ToDateTime(), ScansKey, scan => scan.Partner is not null))
        {
            DateTime time = message.Time.ToDateTime().Floor(TimeSpan.FromSeconds(1));
            scans.Set(time, new Stored(Checked(radiances), IsDone: false, Partner: null));
            touched.Add(time);
        }

        // An instrument with raw signals has many readings and seldom such scans, so its own are kept only once one has come.
        bool keepsOwn = scans.Count > 0 || step.Message?.Sky?.Aod is not null;
        foreach (SunAod reading in step.PeerProducts.Concat(keepsOwn ? step.Published : []).OfType<SunAod>())
        {
            DateTime time = DepthsOf(step, reading.Instrument).Take(step, reading);
            touched.UnionWith(scans.Between(time - ReachAt(step, time), time + ReachAt(step, time)).Select(entry => entry.Time));
        }

        foreach (DateTime time in touched)
        {
            Stored scan = scans.Get(time)!;
            Partner? partner = AllDepths(step).Select(depths => depths.Near(step, time, ReachAt(step, time))).OfType<Partner>()
                .MinBy(nearest => ((nearest.Time - time).Duration(), nearest.Time));
            if (!scan.IsDone || scan.Partner?.Time != partner?.Time || scan.Partner?.IsProvisional != partner?.IsProvisional
                || (partner is not null && !partner.Aod.SequenceEqual(scan.Partner!.Aod)))
            {
                scans.Set(time, scan with { IsDone = true, Partner = partner });
                step.Publish(ProductOf(step, time, scan.Radiances, partner));
            }
        }

        scans.DropBefore(step.Horizon.AddDays(-1));
        foreach (PeerReadings<Partner> depths in AllDepths(step))
        {
            depths.DropBefore(step, step.Horizon.AddDays(-2));
        }

        return observations;
    }

    /// <summary>
    /// Each instrument's readings are kept apart, since two may read in the same second. The plain name is part of the stored format,
    /// and is that of the usual partner: the reference, or else the instrument itself.
    /// </summary>
    private static PeerReadings<Partner> DepthsOf(Step step, string instrument) =>
        PeerReadings<Partner>.OneByOne(
            instrument == (step.Instrument.Reference ?? step.Instrument).Id ? "radiances/depths" : $"radiances/depths/{instrument}",
            ReadingOf);

    /// <summary>The instrument's own come first, and so win a tie.</summary>
    private static IEnumerable<PeerReadings<Partner>> AllDepths(Step step) =>
        new[] { step.Instrument.Id, step.Instrument.Master?.Id, step.Instrument.Reference?.Id }
            .OfType<string>().Distinct().Select(instrument => DepthsOf(step, instrument));

    private static Partner? ReadingOf(Step step, IProduct product) =>
        product is SunAod { CloudFree: true } sun && sun.Aod.Any(double.IsFinite) && !step.IsBadPeriod(sun.Time.ToDateTime())
            ? new Partner(
                sun.Time.ToDateTime(),
                [.. sun.WavelengthNm],
                [.. sun.Aod],
                [.. sun.AodUncertainty],
                sun.Flags.Contains(SunFlags.ProvisionalCalibration))
            : null;

    private static TimeSpan ReachAt(Step step, DateTime time) =>
        TimeSpan.FromMinutes(SkyScanSettings.At(step, time).Radiances.AodReachMinutes);

    private static RadianceScan Checked(RadianceScan scan) =>
        scan.Rows.Count is > 0 and <= SkyChannels.Most && scan.Rows.DistinctBy(row => row.WavelengthNm).Count() == scan.Rows.Count
        && scan.Rows.All(row => SkyChannels.IsWavelength(row.WavelengthNm) && row.SolarZenithDeg is >= 0 and <= 180
            && row.AngleDeg.Count == row.Radiance.Count)
            ? scan
            : throw new RejectedInputException(
                "each row of a radiance scan needs its own wavelength, a solar zenith angle, and an angle for each radiance");

    private static SkyInversion ProductOf(Step step, DateTime time, RadianceScan scan, Partner? partner)
    {
        (SunSetup setup, SkyScanSettings settings) = (SunSetup.At(step, time), SkyScanSettings.At(step, time));
        Position site = new() { Latitude = step.Site.Latitude, Longitude = step.Site.Longitude, AltitudeM = step.Site.AltitudeM };
        AirAbove air = setup.Air.At(step, time, site, []);
        SunPath start = SunPath.At(time, step.Site.Latitude, step.Site.Longitude, step.Site.AltitudeM, air.PressureHpa);
        double IrradianceAt(double nm) => SunSetup.Lookup(settings.Radiances.SolarIrradiance, nm) ?? SolarIrradiance.At(nm);

        SkyChannel ChannelOf(RadianceRow row)
        {
            IEnumerable<SkyDirection> directions = row.AngleDeg.Select(angle => scan.Plane == ScanPlane.Principal
                ? SkyDirection.InPrincipalPlane(row.SolarZenithDeg, angle)
                : SkyDirection.InAlmucantar(row.SolarZenithDeg, angle));
            CalibratedRadiances radiances = new(
                setup.FilterAt(row.WavelengthNm),
                row.SolarZenithDeg,
                directions.Zip(row.Radiance),
                IrradianceAt(row.WavelengthNm),
                settings.Radiances.Uncertainty);
            double albedo = settings.AlbedoAt(row.WavelengthNm, step.Site.SurfaceAlbedo);
            return ScanChannels.FromRadiances(radiances, partner?.ToAod(), air, start, albedo);
        }

        SkyChannel[] channels =
            [.. scan.Rows.Where(row => IrradianceAt(row.WavelengthNm) > 0).OrderBy(row => row.WavelengthNm).Select(ChannelOf)];
        string? objection = partner is null
            ? FormattableString.Invariant($"no cloud-free optical depth within {settings.Radiances.AodReachMinutes} minutes, ")
                + "from this instrument's files or from a photometer at the site"
            : null;
        SkyInversion product = InversionProduct.Of(time, scan.Plane, channels, settings, objection);
        product.Provenance.Constants.Add(channels.Select(channel => new Constant
        {
            Name = "solar_irradiance",
            WavelengthNm = channel.WavelengthNm,
            Value = IrradianceAt(channel.WavelengthNm),
            Status = ConstantStatus.Configured,
        }));
        product.FlagIf(partner is { IsProvisional: true }, SunFlags.ProvisionalCalibration);
        product.Flags.Add(
            Math.Abs(scan.Rows[0].SolarZenithDeg - start.ZenithDeg) > settings.MaximumPointingErrorDeg ? [SunFlags.PointingMismatch] : []);
        return product;
    }

    /// <param name="Radiances">The scan.</param>
    /// <param name="IsDone">Whether it has been published.</param>
    /// <param name="Partner">The optical depths that it was published with.</param>
    private sealed record Stored(RadianceScan Radiances, bool IsDone, Partner? Partner);

    /// <summary>A <see cref="CloudFreeAod"/> under the property names of this stage's stored state.</summary>
    private sealed record Partner(DateTime Time, double[] WavelengthNm, double[] Aod, double[] Uncertainty, bool IsProvisional)
        : ITimedReading
    {
        public CloudFreeAod ToAod() => new(Time, WavelengthNm, Aod) { AodUncertainty = Uncertainty, IsProvisional = IsProvisional };
    }
}
