using System.Text;
using StreamNet.Contracts;
using StreamNet.Engine.Recipes;
using StreamNet.Engine.Settings;
using StreamNet.Instruments.Lidar.Checks;
using StreamNet.Instruments.Monitoring;
using StreamNet.Instruments.Monitoring.Health;
using StreamNet.Simulation;
using StreamNet.Simulation.Demo;
using StreamNet.Simulation.Hsrl;
using StreamNet.Simulation.Lidar;
using StreamNet.Simulation.Raman;

namespace StreamNet.Instruments.Tests.Lidar.Checks;

/// <summary>What one run of the campaign gave.</summary>
/// <param name="Fault">Null for a healthy lidar.</param>
/// <param name="Values">The values that were assimilated.</param>
/// <param name="Wrong">Those beyond three stated standard deviations of the truth.</param>
/// <param name="Sound">The slots that held no faulty file.</param>
/// <param name="Lost">Those of them that the checks flagged.</param>
/// <param name="Alerts">The fault alerts that were raised.</param>
/// <param name="Failures">The stages that threw.</param>
internal sealed record CampaignRun(
    SimulatedLidarFault? Fault, int Values, int Wrong, int Sound, int Lost, string[] Alerts, string[] Failures);

/// <summary>A day of one simulated lidar under the demo's weather, to be run with any number of seeded faults.</summary>
internal sealed class FaultCampaign
{
    private static readonly TimeSpan Length = TimeSpan.FromDays(1), Slot = TimeSpan.FromMinutes(15);

    private readonly Position place = new() { Latitude = 36, Longitude = 135, AltitudeM = 30 };
    private readonly Dictionary<DateTime, Dictionary<int, double[]>> truth = [];
    private readonly Random random;
    private readonly DateTime start;
    private readonly IInstrumentSimulator simulator;
    private readonly PolarizationPair pair;
    private readonly string[] channels;
    private readonly RawMessage[] messages;
    private readonly Func<DateTime, Scene> sky;

    /// <param name="seed">Chooses the kind of lidar, the hour at which the day begins, its weather, its noise and its faults.</param>
    public FaultCampaign(int seed)
    {
        random = new Random(seed);
        start = new DateTime(2024, 4, 10, random.Next(24), 0, 0, DateTimeKind.Utc);
        (simulator, pair, channels) = (seed % 4) switch
        {
            0 => (new MieLidarSimulator(), MieLidarSimulator.Pair, ["BT0", "BT1", "BT2"]),
            1 => (new HsrlSimulator(), new("parallel", "perpendicular", HsrlSimulator.DepolarizationGain), ["parallel", "perpendicular"]),
            2 => (new MieLidarSimulator { Interval = TimeSpan.FromMinutes(5) }, MieLidarSimulator.Pair, ["BT0", "BT1", "BT2"]),
            _ => ((IInstrumentSimulator)new RamanLidarSimulator(),
                new PolarizationPair("BT2", "BT3", RamanLidarSimulator.DepolarizationGain532),
                new[] { "BT0", "BT1", "BT2", "BT3", "BT4", "BC5", "BC6" }),
        };

        // The plume passes during about half of the days.
        DemoWeather weather = new(start.AddDays((4 * random.NextDouble()) - 1), seed);
        sky = time => weather.At(place, time.Floor(Slot));
        messages = [.. simulator.Observe(place, sky, start, start + Length, seed)];
        Array.ForEach(messages, message => (message.Site, message.Instrument) = ("s", "i"));
    }

    public string Kind => simulator.Kind;

    /// <summary>A scan has no header to hold shots or a voltage, and no full scale.</summary>
    public IEnumerable<LidarMishap> Mishaps => Enum.GetValues<LidarMishap>()
        .Where(mishap => Kind != "hsrl" || mishap is not (LidarMishap.FalseShots or LidarMishap.VoltageStep));

    /// <summary>About one fault in twelve is there from the first file.</summary>
    public SimulatedLidarFault Draw(LidarMishap mishap)
    {
        SimulatedLidarFault fault = SimulatedLidarFault.Draw(random, mishap, start - (Length / 12), start + Length, pair, channels);
        return fault.Start < start ? fault with { Start = start } : fault;
    }

    public CampaignRun Run(SimulatedLidarFault? fault)
    {
        string yaml = "sites:\n- id: s\n  latitude: 36\n  longitude: 135\n  altitude_m: 30\n  instruments:\n"
            + $"  - id: i\n    kind: {Kind}\n    "
            + string.Join("\n    ", simulator.Settings);
        Instrument lidar = KnownKinds.Load(new InputFile("network.yaml", Encoding.UTF8.GetBytes(yaml))).Instruments.Single();
        InstrumentProcessor processor = new(lidar);
        IProduct[] products = [.. messages.Select(message => fault?.Apply(message) ?? message).Append(null)
            .SelectMany(message => processor.Process(message).Products)];
        Dictionary<DateTime, LidarProfile> slots = Newest<LidarProfile>(products);
        HashSet<DateTime> faulty = [.. messages.Select(message => message.Time.ToDateTime())
            .Where(time => fault?.Covers(time) == true).Select(time => time.Floor(Slot))];
        LidarProfile[] sound = [.. slots.Where(slot => !faulty.Contains(slot.Key)).Select(slot => slot.Value)];
        bool[] verdicts = [.. Newest<Assimilation>(products).SelectMany(window => AreWrong(window.Key, window.Value, slots, lidar))];
        return new CampaignRun(
            fault,
            verdicts.Length,
            verdicts.Count(wrong => wrong),
            sound.Length,
            sound.Count(slot => FaultFlags.AnyIn(slot.Flags)),
            [.. products.OfType<Alert>().Where(alert => alert.State == AlertState.Raised).Select(alert => alert.Rule)
                .Intersect(LidarFaultRules.Names)],
            [.. products.OfType<Rejection>().Select(rejection => rejection.Reason)
                .Where(reason => reason.StartsWith("the stage", StringComparison.Ordinal))]);
    }

    private static Dictionary<DateTime, T> Newest<T>(IProduct[] products)
        where T : IProduct =>
        products.OfType<T>().GroupBy(product => product.Time.ToDateTime()).ToDictionary(same => same.Key, same => same.Last());

    /// <summary>The truth of a window's layer is the mean over the slots that gave it a value.</summary>
    private IEnumerable<bool> AreWrong(DateTime time, Assimilation window, Dictionary<DateTime, LidarProfile> slots, Instrument lidar)
    {
        ScreenedSample[] inputs = [.. slots.Where(slot => slot.Key >= time && slot.Key < time.AddSeconds(window.WindowS))
            .Select(slot => ScreenedSample.Of(slot.Value, lidar.Monitoring.Assimilation)).OfType<ScreenedSample>()];
        foreach ((int index, LidarQuantity quantity) in ScreenedSample.LidarQuantities.Index())
        {
            (var values, var errors) = quantity.Out(window);
            foreach (int layer in Enumerable.Range(0, values.Count).Where(layer => float.IsFinite(values[layer])))
            {
                Range bins = (int)(window.LayerBottomM[layer] / 30)..(int)(window.LayerTopM[layer] / 30);
                double expected = inputs.Where(input => float.IsFinite(input.Values[index][layer]))
                    .Average(input => Truth(input.Time, index)[bins].Average());
                yield return Math.Abs(values[layer] - expected) > 3 * errors[layer];
            }
        }
    }

    /// <summary>The true profile of one of <see cref="ScreenedSample.LidarQuantities"/>.</summary>
    private double[] Truth(DateTime slot, int index)
    {
        Dictionary<int, double[]> known = truth.TryGetValue(slot, out var found) ? found : truth[slot] = [];
        if (!known.TryGetValue(index, out double[]? profile))
        {
            SimulatedBeam beam = new(place, slot.Month, 10, 900);
            Scene aerosol = sky(slot) with { CloudOpticalDepth = 0, Precipitation = Precipitation.None };
            float[] Dust(int nm) => new SceneOptics(aerosol with { SphericalOpticalDepth = 0 }, beam, nm).ParticleExtinction;
            float[] Total(int nm) => new SceneOptics(aerosol, beam, nm).ParticleExtinction;
            float[] Attenuated(int nm) => new SceneOptics(sky(slot), beam, nm).Attenuated(1, 1);
            float[] fine = index switch
            {
                0 => Dust(355),
                1 => Dust(532),
                2 => Attenuated(355),
                3 => Attenuated(532),
                4 => Attenuated(1064),
                7 => Total(355),
                8 => Total(532),
                10 => Total(1064),
                _ => throw new InvalidOperationException($"The campaign knows no truth for quantity {index}."),
            };
            known[index] = profile = [.. fine.Chunk(3).Select(bin => (double)bin.Average())];
        }

        return profile;
    }
}
