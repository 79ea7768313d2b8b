using System.Text;
using BenchmarkDotNet.Attributes;
using StreamNet.Contracts;
using StreamNet.Engine.Recipes;
using StreamNet.Formats.Licel;
using StreamNet.Instruments;
using StreamNet.Simulation;
using StreamNet.Simulation.Lidar;

namespace StreamNet.Benchmarks;

/// <summary>
/// A Licel file of 3 channels and 4000 bins, from its bytes to its products, with five days of samples in the rolling window.
/// </summary>
[MemoryDiagnoser]
public class MieLidarBenchmarks
{
    private static readonly DateTime Start = new(2024, 4, 1, 0, 0, 0, DateTimeKind.Utc);

    private readonly LicelReader reader = new();
    private InputFile[] files = [];
    private InstrumentProcessor processor = null!;
    private int count;

    /// <summary>One for a lidar of the NIES type, whose every file makes a product.</summary>
    [Params(1, 30)]
    public int FilesPerSlot { get; set; }

    public bool Checks { get; init; } = true;

    [GlobalSetup]
    public void Setup()
    {
        MieLidarSimulator simulator = new();
        string yaml = "sites:\n- id: s\n  latitude: 35\n  longitude: 140\n  instruments:\n  - id: i\n    kind: mie-lidar\n    "
            + string.Join("\n    ", simulator.Settings.Append(Checks ? "" : "checks: {enabled: false}"));
        processor =
            new InstrumentProcessor(KnownKinds.Load(new InputFile("network.yaml", Encoding.UTF8.GetBytes(yaml))).Instruments.Single());
        Position place = new() { Latitude = 35, Longitude = 140 };
        files =
        [
            .. simulator.Observe(place, _ => new Scene { DustOpticalDepth = 0.2 }, Start, Start.AddHours(8), seed: 1)
                .Select(message => new InputFile("file", LicelWriter.Encode(message, place))),
        ];
        for (int i = 0; i < 10_000; i++)
        {
            BytesToProducts();
        }
    }

    [Benchmark]
    public int BytesToProducts()
    {
        RawMessage message = reader.Read(files[count % files.Length]).Single();
        (message.Instrument, message.Time) = ("i", Start.AddMinutes(15.0 * count++ / FilesPerSlot).ToStamp());
        IReadOnlyList<IProduct> products = processor.Process(message).Products;

        // As 'process' does once it has written them.
        ProfilePool.Return(products);
        return products.Count;
    }
}
