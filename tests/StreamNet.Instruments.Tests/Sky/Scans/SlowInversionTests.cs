using Akka;
using Akka.Actor;
using StreamNet.Contracts;
using StreamNet.Engine.Recipes;
using StreamNet.Engine.Settings;
using StreamNet.Engine.Sites;
using StreamNet.Engine.State;
using StreamNet.Simulation;
using StreamNet.Simulation.Sky;

namespace StreamNet.Instruments.Tests.Sky.Scans;

public sealed class SlowInversionTests
{
    /// <summary>Only ends a test that has already failed.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(2);

    [Fact]
    public async Task Site_WhileAnInversionDoesNotEnd_PublishesTheOtherInstrumentsWholeDay()
    {
        CancellationToken cancel = TestContext.Current.CancellationToken;
        Network network = SunBench.Site(SunBench.Chiba, SunBench.CalibratedPom, "id: cimel, kind: sun-photometer");
        Instrument[] instruments = [.. network.Instruments];
        Position place = new() { Latitude = 35.625, Longitude = 140.104 };
        List<RawMessage> Day(IInstrumentSimulator simulator, Instrument instrument) =>
            Bench.Address(instrument, simulator.Observe(place, _ => new Scene(), SunBench.Start, SunBench.Start.AddDays(1), 1));
        List<RawMessage> scans = [.. Day(new SkyRadiometerSimulator(), instruments[0]).Where(message => message.Sky.Scan is not null)];
        List<RawMessage> readings = Day(new SunPhotometerSimulator(), instruments[1]);
        Host host = new(readings[^1].Time.ToDateTime());
        using ActorSystem system = ActorSystem.Create("slow", "akka.loglevel = OFF");
        IActorRef site = await system.ActorOf<NetworkActor>().Ask<IActorRef>(new StartSite(network.Sites.Single(), host), cancel);
        try
        {
            await site.Ask<Done>(new Deliver([.. scans.Select((message, i) => new Delivery(i, message))]), Patience, cancel);
            await host.Inverting.Task.WaitAsync(Patience, cancel);
            await site.Ask<Done>(
                new Deliver([.. readings.Select((message, i) => new Delivery(scans.Count + i, message))]), Patience, cancel);

            await host.LastReading.Task.WaitAsync(Patience, cancel);
            Assert.Equal(0, host.Inversions);
        }
        finally
        {
            host.Release.SetResult();
        }

        await site.Ask<Done>(new Drain(Flush: false), Patience, cancel);
        Assert.InRange(host.Inversions, scans.Count, int.MaxValue);
    }

    /// <summary>Holds the radiometer's thread inside the inversion stage, where that first looks at its state.</summary>
    private sealed class Host(DateTime lastReading) : IStreamHost, IStateSource
    {
        private readonly SavedState saved = new();
        private int inversions;

        public TaskCompletionSource Inverting { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public TaskCompletionSource LastReading { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public TaskCompletionSource Release { get; } = new();

        public int Inversions => Volatile.Read(ref inversions);

        public TimeSpan? QuietPeriod => null;

        /// <summary>As in a node, which bounds what it delivers rather than make a site wait.</summary>
        public int InboxCapacity => 10_000;

        public (InstrumentProcessor Processor, long Position) Open(Instrument instrument) =>
            (new InstrumentProcessor(instrument, instrument.Id == "pom" ? this : null), -1);

        public Task CommitAsync(Instrument instrument, StreamCommit commit)
        {
            Interlocked.Add(ref inversions, commit.Products.OfType<SkyInversion>().Count());
            if (instrument.Id == "pom")
            {
                lock (saved)
                {
                    saved.Save(commit.Changes.Select(change => new StateChange(change.Key.Name, change.Key.Key, change.Value)));
                }
            }
            else if (commit.Products.OfType<SunAod>().Any(product => product.Time.ToDateTime() == lastReading))
            {
                LastReading.TrySetResult();
            }

            return Task.CompletedTask;
        }

        public bool ShouldRestart(Instrument instrument, Exception fault) => false;

        public void RequestRedelivery(Instrument instrument, long position) => throw new NotSupportedException();

        public IReadOnlyList<(long Key, byte[] Value)> ReadAll(string name) => [];

        public IReadOnlyList<long> ReadKeys(string name)
        {
            if (name == "inversion/products")
            {
                Inverting.SetResult();
                Release.Task.Wait();
            }

            return [];
        }

        public byte[] Read(string name, long key)
        {
            lock (saved)
            {
                return saved.Read(name, key);
            }
        }
    }
}
