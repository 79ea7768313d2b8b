using StreamNet.Contracts;
using StreamNet.Engine.Recipes;
using StreamNet.Engine.Settings;
using StreamNet.Formats.Licel;
using StreamNet.Instruments.Tests.Lidar.LidarRatio;
using StreamNet.Simulation;
using StreamNet.Simulation.Lidar;
using static System.FormattableString;

namespace StreamNet.Benchmarks;

/// <summary>Seeded stations whose photometer sets the lidar ratios, against the truth of the simulation; and what that costs.</summary>
internal sealed class LidarRatioScenario : IScenario
{
    private const int Stations = 40, FewerStations = 16;

    /// <summary>The method was developed on other seeds than these.</summary>
    private const int FirstSeed = 2000;

    private static readonly Network Assumed = RatioCampaign.NetworkOf(new MieLidarSimulator());
    private static readonly Network Constrained = RatioCampaign.NetworkOf(new MieLidarSimulator(), "constrain_with: sun");

    /// <summary>Makes no allowance for what the simulator's steady air lacks.</summary>
    private static readonly Network Ideal = RatioCampaign.NetworkOf(
        new MieLidarSimulator(),
        "constrain_with: sun",
        "lidar_ratio: {daily_drift: 0, column_mismatch: 0.001, near_range_uncertainty: 0, aloft_aod: 0}");

    private static readonly Case[] Cases =
    [
        Of("One air mass", AirHistory.Steady) with { Ways = ["assumed", "live", "final"] },
        Of("Told that it is ideal", AirHistory.Steady) with { Network = Ideal },
        Of("At 1064 nm", AirHistory.Steady, FewerStations) with { Ways = ["assumed", "live", "final"], Infrared = true },
        Of("Restless air", AirHistory.Restless, FewerStations),
        Of("A sudden change", AirHistory.SuddenChange),
        Of("A gradual change", AirHistory.GradualChange, FewerStations),
        Of("A hidden change", AirHistory.HiddenChange, FewerStations),
        Faulty("F0 5% too high", (_, sky) => sky with { Sensitivity = sky.Sensitivity / 1.05 }),
        Faulty("F0 10% too low", (_, sky) => sky with { Sensitivity = sky.Sensitivity / 0.9 }),
        Faulty("Thin cloud at times", (time, sky) => time.Hour % 3 == 0 ? WithVeil(sky) : sky),
        Faulty("Thin cloud always", (_, sky) => WithVeil(sky)),
    ];

    public string Name => "lidar-ratio";

    public Task RunAsync(string scratch) => RunAsync(scratch, []);

    /// <summary>With the word <c>cost</c> it only measures that. With any other it runs the cases whose names hold it.</summary>
    public Task RunAsync(string scratch, string[] arguments)
    {
        bool Wanted(string name) => arguments.Length == 0 || arguments.Any(word => name.Contains(word, StringComparison.Ordinal));

        if (Array.FindAll(Cases, each => Wanted(each.Name)) is { Length: > 0 } cases)
        {
            Console.WriteLine("| Case | Ratios | Haze: day, night, cloud | Dust: day, night | Within 1σ | Silent | Refused | Missing |");
            Array.ForEach(cases, Run);
        }

        if (Wanted("cost"))
        {
            Time(filesInASlot: 1, days: 10, warmUps: 5, runs: 6);
            Time(filesInASlot: 5, days: 6, warmUps: 1, runs: 3);
        }

        return Task.CompletedTask;
    }

    /// <summary>Cloud of optical depth 0.05 that is too even for the screening, and that the lidar does not see.</summary>
    private static Scene WithVeil(Scene sky) => sky with { DustOpticalDepth = sky.DustOpticalDepth + 0.05 };

    private static Case Of(string name, AirHistory air, int stations = Stations) =>
        new(name, stations, seed => new RatioCampaign(seed) { Air = air }, ["live", "final"]);

    private static Case Faulty(string name, Func<DateTime, Scene, Scene> fault) =>
        new(name, FewerStations, seed => new RatioCampaign(seed) { AtPhotometer = fault }, ["live"]);

    private static void Run(Case wanted)
    {
        (string name, int stations, Func<int, RatioCampaign> draw, string[] ways) = wanted;
        Dictionary<string, (List<LayerScore> Scores, List<bool> Refused)> results =
            ways.ToDictionary(way => way, _ => (new List<LayerScore>(), new List<bool>()));
        foreach (RatioCampaign station in Enumerable.Range(FirstSeed, stations).Select(draw))
        {
            List<RawMessage> messages = station.Observe();
            foreach (string way in ways)
            {
                Network network = way == "assumed" ? Assumed : wanted.Network;
                List<IProduct> products = RatioCampaign.Process(network, messages, way == "final");
                results[way].Scores.AddRange(station.Score(products, wanted.Infrared));
                results[way].Refused.AddRange(products.OfType<LidarProfile>().Select(each => each.Flags.Contains("lidar-ratio-refused")));
            }
        }

        foreach ((string way, (List<LayerScore> all, List<bool> refused)) in results)
        {
            LayerScore[] scores = [.. all.Where(score => double.IsFinite(score.Error))];
            string Errors(bool dust) => string.Join(", ", scores.Where(score => score.IsDust == dust).GroupBy(score => score.Sky)
                .OrderBy(sky => sky.Key == "cloud").ThenBy(sky => sky.Key, StringComparer.Ordinal)
                .Select(sky => Invariant($"{sky.Average(score => Math.Abs(score.Error)):0.0%}")));
            Console.WriteLine(Invariant($"| {name} | {way} | {Errors(false)} | {Errors(true)} | ")
                + Invariant($"{scores.Average(each => each.Covered):0%} | {scores.Average(each => each.IsSilent ? 1 : 0):0.0%} | ")
                + Invariant($"{refused.Average(each => each ? 1 : 0):0.0%} | {1 - ((double)scores.Length / all.Count):0.0%} |"));
        }
    }

    /// <summary>The lidar's stream, from each file's bytes on. The two ways take turns, so a busy machine slows them alike.</summary>
    private static void Time(int filesInASlot, int days, int warmUps, int runs)
    {
        RatioCampaign station = new(0);
        List<RawMessage> messages = RatioCampaign.Observe(
            new MieLidarSimulator { Interval = TimeSpan.FromMinutes(15.0 / filesInASlot) }, station.SkyAt, station.SkyAt,
            RatioCampaign.Start, RatioCampaign.Start.AddDays(days));
        InputFile?[] files =
            [.. messages.Select(each => each.Lidar is null ? null : new InputFile("file", LicelWriter.Encode(each, RatioCampaign.Place)))];
        double[] microseconds = new double[2];
        for (int run = -warmUps; run < runs; run++)
        {
            InstrumentProcessor[] processors = [new(LidarOf(Assumed)), new(LidarOf(Constrained))];

            // Turns of one length would fall into step with the garbage collector.
            foreach ((RawMessage, InputFile?)[] turn in messages.Zip(files).Chunk(40 + (7 * run)))
            {
                for (int way = 0; way < processors.Length; way++)
                {
                    double spent = Feed(processors[way], turn).TotalMicroseconds;
                    microseconds[way] += run < 0 ? 0 : spent / (runs * days * 96);
                }
            }
        }

        Console.WriteLine(Invariant($"CPU for a slot of {filesInASlot} file(s): {microseconds[0]:0} µs assumed, ")
            + Invariant($"{microseconds[1]:0} µs constrained, {(microseconds[1] / microseconds[0]) - 1:+0%}."));
    }

    private static Instrument LidarOf(Network network) => network.Instruments.Single(instrument => instrument.Id == "lidar");

    private static TimeSpan Feed(InstrumentProcessor processor, (RawMessage, InputFile?)[] messages)
    {
        TimeSpan before = Environment.CpuUsage.TotalTime;
        foreach ((RawMessage known, InputFile? file) in messages)
        {
            RawMessage message = file is null ? known : new LicelReader().Read(file).Single();
            message.Instrument = known.Instrument;
            ProfilePool.Return(processor.Process(message).Products);
        }

        return Environment.CpuUsage.TotalTime - before;
    }

    private sealed record Case(string Name, int Stations, Func<int, RatioCampaign> Draw, string[] Ways)
    {
        public bool Infrared { get; init; }

        public Network Network { get; init; } = Constrained;
    }
}
