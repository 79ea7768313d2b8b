using System.Text;
using BenchmarkDotNet.Attributes;
using StreamNet.Contracts;
using StreamNet.Engine.Recipes;
using StreamNet.Formats.Hsrl;
using StreamNet.Instruments;
using StreamNet.Simulation;
using StreamNet.Simulation.Hsrl;
using StreamNet.Simulation.Raman;

namespace StreamNet.Benchmarks;

/// <summary>
/// A slot of a Raman lidar (target 1 ms) and of a scanning HSRL (target 0.5 s), through every stage, with five days of state behind
/// it.
/// </summary>
public class RamanHsrlBenchmarks
{
    private const int ScansInSlot = 900;

    private static readonly DateTime Night = new(2024, 4, 10, 12, 0, 0, DateTimeKind.Utc);

    private Lidar raman = null!;
    private Lidar hsrl = null!;
    private byte[] scanFile = [];

    [GlobalSetup]
    public void Prepare()
    {
        raman = new Lidar(new RamanLidarSimulator(), TimeSpan.FromMinutes(15), 24);
        hsrl = new Lidar(new HsrlSimulator { Interval = TimeSpan.FromSeconds(1) }, TimeSpan.FromSeconds(1), ScansInSlot);
        for (int slot = 0; slot < 500; slot++)
        {
            SevenChannelSlot();
        }

        DirectoryInfo folder = Directory.CreateTempSubdirectory("streamnet-benchmark-");
        new HsrlScanWriter().WriteDay(folder.FullName, new Position(), hsrl.Measurements);
        scanFile = File.ReadAllBytes(folder.GetFiles().Single().FullName);
        folder.Delete(recursive: true);
    }

    /// <summary>At night, which is the most work: both Raman retrievals, the slot's profile and the revision of an earlier one.</summary>
    [Benchmark]
    public int SevenChannelSlot() => raman.Next();

    [Benchmark]
    public int SlotOf900Scans() => Enumerable.Range(0, ScansInSlot).Sum(_ => hsrl.Next());

    /// <summary>Parsing their JSON, which <c>ingest</c> does at the station.</summary>
    [Benchmark]
    public int Read900Scans() => new HsrlScanReader().Read(new InputFile("scans.jsonl", scanFile)).Count();

    /// <summary>Sends the same measurements round and round, on a clock that keeps running.</summary>
    private sealed class Lidar
    {
        private readonly InstrumentProcessor processor;
        private readonly TimeSpan interval;
        private int sent;

        public Lidar(IInstrumentSimulator simulator, TimeSpan interval, int count)
        {
            string yaml = $"sites:\n- id: s\n  latitude: 35\n  longitude: 140\n  instruments:\n  - id: lidar\n    kind: {simulator.Kind}\n"
                + string.Concat(simulator.Settings.Select(line => $"    {line}\n"));
            processor =
                new InstrumentProcessor(KnownKinds.Load(new InputFile("network.yaml", Encoding.UTF8.GetBytes(yaml))).Instruments.Single());
            this.interval = interval;
            Measurements =
                [.. simulator.Observe(new Position { Latitude = 35, Longitude = 140 }, _ =>
                    new Scene { DustOpticalDepth = 0.2 }, Night, Night + (count * interval), 1)];
        }

        public RawMessage[] Measurements { get; }

        public int Next()
        {
            RawMessage message = Measurements[sent % Measurements.Length];
            (message.Site, message.Instrument, message.Time) = ("s", "lidar", (Night + (sent++ * interval)).ToStamp());
            return processor.Process(message).Products.Count;
        }
    }
}
