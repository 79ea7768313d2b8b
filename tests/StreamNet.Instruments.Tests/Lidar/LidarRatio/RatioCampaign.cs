using System.Text;
using MathNet.Numerics.Distributions;
using StreamNet.Contracts;
using StreamNet.Engine.Recipes;
using StreamNet.Engine.Settings;
using StreamNet.Simulation;
using StreamNet.Simulation.Lidar;
using StreamNet.Simulation.Sky;

namespace StreamNet.Instruments.Tests.Lidar.LidarRatio;

/// <summary>The mean extinction of one type of particle in one slot, against the truth.</summary>
/// <param name="IsDust">Which type.</param>
/// <param name="Sky">"day", "night" or "cloud".</param>
/// <param name="Error">Relative.</param>
/// <param name="Covered">The share of its bins that are within one stated standard deviation.</param>
/// <param name="IsSilent">Whether it is beyond three of them, with no flag of a refusal.</param>
internal sealed record LayerScore(bool IsDust, string Sky, double Error, double Covered, bool IsSilent);

/// <summary>How a station's two lidar ratios go on. Other air comes at some hour of the second or third day.</summary>
internal enum AirHistory
{
    Steady,

    /// <summary>Each ratio swings by 10% with the time of day, as with humidity, and each load jumps by 4% between slots.</summary>
    Restless,

    /// <summary>Other air comes at once. It has the same extinction, and so another backscatter.</summary>
    SuddenChange,

    /// <summary>The same over six hours.</summary>
    GradualChange,

    /// <summary>Other air comes at once with the same backscatter, depolarization and colour.</summary>
    HiddenChange,
}

/// <summary>
/// Three days of a Mie lidar beside a Cimel. The seed draws the two lidar ratios from 25-90 sr, how the haze and the dust wax and wane,
/// and an error of F0 like AERONET's. Cloud at 2.4 km comes for three hours each night.
/// </summary>
internal sealed class RatioCampaign
{
    /// <summary>Local midnight.</summary>
    public static readonly DateTime Start = new(2024, 4, 10, 15, 0, 0, DateTimeKind.Utc);

    public static readonly Position Place = new() { Latitude = 35, Longitude = 140, AltitudeM = 30 };

    private readonly int seed;
    private readonly double[] ratiosSr, periodsH, phases, gusts;
    private readonly double changeH, f0Error;

    public RatioCampaign(int seed)
    {
        Random dice = new(unchecked((seed + 1) * 1_000_003 * (seed + 7919)));
        double[] Draw(int count, double from, double to) =>
            [.. Enumerable.Range(0, count).Select(_ => from + ((to - from) * dice.NextDouble()))];

        (this.seed, ratiosSr, periodsH, phases) = (seed, Draw(4, 25, 90), Draw(2, 10, 30), Draw(2, 0, 2 * Math.PI));
        (changeH, f0Error) = (Draw(1, 30, 60)[0], Normal.Sample(dice, 0, 0.01));
        gusts = [.. Normal.Samples(dice, 0, 0.03).Take(2 * 96 * 4)];
    }

    public int Days { get; init; } = 3;

    public AirHistory Air { get; init; }

    /// <summary>What the photometer sees, given the true sky.</summary>
    public Func<DateTime, Scene, Scene> AtPhotometer { get; init; } = (_, scene) => scene;

    public static Network NetworkOf(IInstrumentSimulator lidar, params string[] settings) => KnownKinds.Load(new InputFile(
        "network.yaml",
        Encoding.UTF8.GetBytes(
            "sites:\n- id: s\n  latitude: 35\n  longitude: 140\n  altitude_m: 30\n  instruments:\n  - {id: sun, kind: sun-photometer}\n"
            + $"  - id: lidar\n    kind: {lidar.Kind}\n{string.Concat(lidar.Settings.Concat(settings).Select(line => $"    {line}\n"))}")));

    /// <summary>Both instruments' messages, in order of time.</summary>
    public static List<RawMessage> Observe(
        IInstrumentSimulator lidar, Func<DateTime, Scene> sky, Func<DateTime, Scene> atPhotometer, DateTime from, DateTime to, int seed = 1)
    {
        IEnumerable<RawMessage> Of(string id, IInstrumentSimulator simulator, Func<DateTime, Scene> seen) =>
            simulator.Observe(Place, seen, from, to, seed).Select(message =>
            {
                (message.Site, message.Instrument) = ("s", id);
                return message;
            });

        return [.. Of("lidar", lidar, sky).Concat(Of("sun", new SunPhotometerSimulator(), atPhotometer)).OrderBy(message => message.Time)];
    }

    /// <summary>The newest revision of each of the lidar's products.</summary>
    public static List<IProduct> Process(Network network, IReadOnlyList<RawMessage> messages, bool final = false)
    {
        Instrument lidar = network.Instruments.Single(instrument => instrument.Id == "lidar");
        List<IProduct> Feed(InstrumentProcessor processor) =>
            [.. messages.Where(each => lidar.Reads(each.Instrument)).Append(null).SelectMany(each => processor.Process(each).Products)];

        InstrumentProcessor first = new(lidar, null, final ? CalibrationPass.First : CalibrationPass.Live);
        List<IProduct> products = Feed(first);
        products = final ? Feed(new InstrumentProcessor(lidar, null, CalibrationPass.Final, first.State)) : products;
        return [.. products.GroupBy(each => (each.Descriptor, ProductKey.Of(each))).Select(all => all.Last()).OrderBy(each => each.Time)];
    }

    public Scene SkyAt(DateTime time)
    {
        double hours = (time - Start).TotalHours;
        double newAir = Air switch
        {
            AirHistory.SuddenChange or AirHistory.HiddenChange => hours >= changeH ? 1 : 0,
            AirHistory.GradualChange => Math.Clamp(((hours - changeH) / 6) + 0.5, 0, 1),
            _ => 0,
        };
        double Wave(double periodH, double phase, double swing) => Math.Exp(swing * Math.Sin((2 * Math.PI * hours / periodH) + phase));
        double RatioSr(int type) =>
            double.Lerp(ratiosSr[type], ratiosSr[type + 2], newAir) * (Air == AirHistory.Restless ? Wave(24, phases[1 - type], 0.1) : 1);
        double Depth(int type, double swing) => 0.2 * Wave(periodsH[type], phases[type], swing) * Air switch
        {
            AirHistory.HiddenChange => RatioSr(type) / ratiosSr[type],
            AirHistory.Restless => 1 + gusts[((2 * (int)(4 * hours)) + type) % gusts.Length],
            _ => 1,
        };

        return new Scene
        {
            SphericalOpticalDepth = Depth(0, 0.5),
            DustOpticalDepth = Depth(1, 0.7),
            SphericalLidarRatioSr = RatioSr(0),
            DustLidarRatioSr = RatioSr(1),
            CloudOpticalDepth = hours % 24 >= 21 ? 5 : 0,
            CloudBaseM = 2400,
            CloudTopM = 2700,
        };
    }

    public List<RawMessage> Observe() => Observe(
        new MieLidarSimulator(), SkyAt, time => AtPhotometer(time, SkyAt(time) with { Sensitivity = 1 + f0Error }), Start,
        Start.AddDays(Days), seed);

    /// <summary>The haze at 300-900 m and the dust at 2000-3500 m, in every slot from the first evening on.</summary>
    /// <param name="products">The lidar's.</param>
    /// <param name="infrared">At 1064 nm, where each layer's extinction is not split by type; otherwise at 532 nm.</param>
    public IEnumerable<LayerScore> Score(IEnumerable<IProduct> products, bool infrared = false)
    {
        foreach (LidarProfile profile in products.OfType<LidarProfile>().Where(profile => profile.Time.ToDateTime() >= Start.AddHours(18)))
        {
            DateTime time = profile.Time.ToDateTime();
            Scene scene = SkyAt(time);
            string sky = scene.CloudOpticalDepth > 0 ? "cloud" : (time - Start).Hours is >= 6 and < 18 ? "day" : "night";
            LayerScore Of(bool dust, IList<float> values, IList<float> sigmas, Range bins, double truth)
            {
                (float Value, float Sigma)[] layer = [.. values.Zip(sigmas).Take(bins)];
                double error = layer.Average(bin => bin.Value) - truth;
                bool silent = Math.Abs(error) > 3 * layer.Average(bin => bin.Sigma) && !profile.Flags.Contains("lidar-ratio-refused");
                return new(dust, sky, error / truth, layer.Average(bin => Math.Abs(bin.Value - truth) <= bin.Sigma ? 1 : 0), silent);
            }

            double Depth(double at532, double exponent) => infrared ? at532 * Math.Pow(2, -exponent) : at532;

            yield return Of(
                false, infrared ? profile.Extinction1064 : profile.SphericalExtinction532,
                infrared ? profile.Extinction1064Uncertainty : profile.SphericalExtinction532Uncertainty, 10..30,
                Depth(scene.SphericalOpticalDepth, scene.SphericalAngstromExponent) / scene.MixingHeightM);
            if (sky != "cloud")
            {
                yield return Of(
                    true, infrared ? profile.Extinction1064 : profile.DustExtinction532,
                    infrared ? profile.Extinction1064Uncertainty : profile.DustExtinction532Uncertainty, 67..117,
                    Depth(scene.DustOpticalDepth, scene.DustAngstromExponent) / (scene.DustTopM - scene.DustBaseM));
            }
        }
    }
}
