using Google.Protobuf;
using StreamNet.Contracts;
using StreamNet.Engine.Recipes;
using StreamNet.Engine.Settings;
using StreamNet.Instruments.Drafting;

namespace StreamNet.Instruments.Tests.Monitoring;

internal sealed record ScriptedSettings : MonitoredSettings;

/// <summary>An instrument whose messages each hold the product to publish, so that the monitoring stages can be shown anything.</summary>
internal sealed class Scripted(bool photometer) : MonitoredKind<ScriptedSettings, ScriptedSettings>
{
    /// <summary>Solar midnight too, since the site is on the Greenwich meridian.</summary>
    public static readonly DateTime Start = new(2024, 4, 10, 0, 0, 0, DateTimeKind.Utc);

    public override string Name => photometer ? "photometer" : "lidar";

    public override bool IsPhotometer => photometer;

    public override KindDraft? Draft => null;

    public override IReadOnlyList<IInstrumentReader> Readers => [];

    protected override Recipe<ScriptedSettings> Recipe => Recipe<ScriptedSettings>.Start.Do("publish", (step, message) =>
        step.Publish(ProductType.Find(message.Lidar.Header)!.Parse(message.Lidar.Channels[0].Counts.Span)));

    /// <summary>A site with instruments such as <c>id: a, kind: lidar</c>.</summary>
    public static Network Site(params string[] instruments) => Bench.Load(
        $"sites: [{{id: site, latitude: 35, longitude: 0, altitude_m: 30, instruments: [{{{string.Join("}, {", instruments)}}}]}}]",
        new Scripted(true),
        new Scripted(false));

    public static RawMessage At(double hours, IProduct product, string instrument = "a")
    {
        product.Time = Start.AddHours(hours).ToStamp();
        return new RawMessage
        {
            Site = "site",
            Instrument = instrument,
            Time = product.Time,
            Lidar = new LidarRecord
            {
                Header = ProductType.Of(product).Name,
                Channels = { new LidarChannel { Counts = product.ToByteString() } },
            },
        };
    }

    /// <summary>A reading with an Angstrom exponent of 1.</summary>
    public static SunAod Sun(double aod500, bool cloudFree = true, params double[] wavelengthNm)
    {
        wavelengthNm = wavelengthNm.Length > 0 ? wavelengthNm : [340, 440, 500, 675, 870];
        return new SunAod
        {
            WavelengthNm = { wavelengthNm },
            Aod = { wavelengthNm.Select(nm => aod500 * 500 / nm) },
            AirMass = 2,
            CloudFree = cloudFree,
        };
    }

    /// <summary>A profile to 6 km that is the same at every height from 120 m up to where something else begins.</summary>
    public static LidarProfile Profile(
        float extinction = 1e-5f, double clearToM = 6000, TargetClass above = TargetClass.Cloud, float depolarization = 0.005f)
    {
        float[] heightM = [.. Enumerable.Range(0, 200).Select(bin => 15f + (30 * bin))];
        IEnumerable<float> Even(float value) => heightM.Select(height => height > 120 && height < clearToM ? value : float.NaN);
        return new LidarProfile
        {
            HeightM = { heightM },
            TargetClass =
                { heightM.Select(height => height < 120 ? TargetClass.NearRange : height < clearToM ? TargetClass.Aerosol : above) },
            Clouds = { clearToM < 6000 && above == TargetClass.Cloud ? [new CloudLayer { BaseM = clearToM, TopM = 6000 }] : [] },
            Extinction532 = { Even(extinction) },
            Backscatter532 = { Even(1e-8f) },
            VolumeDepolarization532 = { Even(depolarization) },
            DustExtinction532 = { Even(extinction) },
            DustExtinction532Uncertainty = { Even(extinction / 5) },
            AttenuatedBackscatter532 = { heightM.Select(height => height < clearToM ? 2e-6f : 1e-4f) },
            Provenance = Using("system_constant", 532, ConstantStatus.Configured),
        };
    }

    public static Provenance Using(string constant, double nm, ConstantStatus status) =>
        new() { Constants = { new Constant { Name = constant, WavelengthNm = nm, Value = 1, Status = status } } };

    protected override ScriptedSettings Prepare(SiteSettings site, ScriptedSettings settings) => settings;
}
