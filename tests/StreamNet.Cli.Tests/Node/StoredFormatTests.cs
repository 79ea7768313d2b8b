using System.IO.Compression;
using System.Reflection;
using System.Text.Json;
using StreamNet.Contracts;
using StreamNet.Engine.Recipes;
using StreamNet.Engine.Settings;
using StreamNet.Engine.State;
using StreamNet.Instruments;
using StreamNet.Simulation;
using StreamNet.Storage;
using StreamNet.Storage.Databases;
using StreamNet.Transport;
using StreamNet.Transport.Embedded;

namespace StreamNet.Cli.Tests.Node;

/// <summary>
/// The fixture is a data folder as the first release left it: one simulated instrument of every kind, with an hour and a half processed and
/// half an hour more waiting in the log. Every later release must carry on from it.
/// </summary>
public sealed class StoredFormatTests
{
    /// <summary>
    /// How far a field of a product made from the release's state may be from a replay's: the summed absolute difference over the summed
    /// size. It is not zero because that state holds the release's sums and constants, which a corrected method would make differently.
    /// </summary>
    private const double RelativeDifference = 0.02;

    /// <summary>The share of a field's values that may be missing in one of the two runs only, for the same reason.</summary>
    private const double UnpairedShare = 0.05;

    internal static readonly string Fixture = Path.Combine(Repository.Root, "tests", "StreamNet.Cli.Tests", "Node", "format-1.zip");

    /// <summary>What the first release's <c>export</c> wrote from the fixture as JSON lines, a file for each type of product.</summary>
    private static readonly string ReleasedProducts = Path.ChangeExtension(Fixture, ".products.zip");

    /// <summary>The same in format 2, with a retraction and an upload token.</summary>
    private static readonly string NewestFixture = Path.Combine(Path.GetDirectoryName(Fixture)!, "format-2.zip");

    [Fact]
    public void Archive_OfFormatOne_GivesEveryValueThatTheReleaseGave()
    {
        using TempFolder folder = new();
        ZipFile.ExtractToDirectory(Fixture, folder.Root);
        ILookup<string, JsonElement> released = ReadReleasedProducts();
        ILookup<string, IProduct> stored = Products(folder, Store.LiveRun)
            .OrderBy(product => product.Instrument, StringComparer.Ordinal).ToLookup(product => ProductType.Of(product).Name);

        Assert.Equal(107, released.Sum(type => type.Count()));
        foreach (IGrouping<string, JsonElement> type in released)
        {
            Assert.Equal(type.Count(), stored[type.Key].Count());
            Assert.All(type.Zip(stored[type.Key]), pair => JsonValues.AssertKept(pair.First, Json(pair.Second), NameOf(pair.Second)));
        }
    }

    /// <summary>No number here is worked out anew, so a corrected method leaves this test as it is, and so does added state.</summary>
    [Fact]
    public async Task State_OfFormatOne_IsReadWholeUnderTheSameNames()
    {
        using TempFolder folder = new();
        ZipFile.ExtractToDirectory(Fixture, folder.Root);
        using Store store = Store.OpenEmbedded(folder.Root);
        using EmbeddedLog log = new(folder.Root);
        RawMessage[] messages = [.. (await Outcome.ReadAsync(log, Topics.Raw)).Select(record => RawMessage.Parser.ParseFrom(record.Value))];
        Dictionary<string, Dictionary<string, Type>> types = KnownKinds.Load(folder["network.yaml"]).Instruments
            .ToDictionary(instrument => instrument.Id, instrument => TypesOfState(instrument, messages));

        List<(string Instrument, string Name, byte[] Value)> entries = store.Database.Query(
            new("SELECT instrument, name, value FROM state"), row => (row.GetString(0), row.GetString(1), row.GetBytes(2)));

        Assert.Equal(314, entries.Count);
        foreach ((string instrument, string name, byte[] saved) in entries)
        {
            Assert.True(types[instrument].TryGetValue(name, out Type? type), $"{instrument} no longer keeps the state '{name}'.");
            byte[] savedAgain = typeof(StoredFormatTests).GetMethod(nameof(ReadAndSave), BindingFlags.NonPublic | BindingFlags.Static)!
                .MakeGenericMethod(type).CreateDelegate<Func<byte[], byte[]>>()(saved);
            JsonValues.AssertKept(JsonElement.Parse(saved.AsSpan(1)), JsonElement.Parse(savedAgain.AsSpan(1)), $"{instrument}: {name}");
        }
    }

    [Fact]
    public void Run_OnFormatOne_CarriesOnAsIfItHadMadeItAll()
    {
        using TempFolder folder = new();
        ZipFile.ExtractToDirectory(Fixture, folder.Root);
        string[] where = ["--config", folder["network.yaml"], "--data", folder.Root];
        Dictionary<string, IProduct> before = Products(folder, Store.LiveRun).ToDictionary(NameOf);

        InProcess.Expect(0, ["run", "--until-idle", .. where]);
        InProcess.Expect(0, ["replay", "--run", "again", "--calibration", "live", .. where]);

        IProduct[] after = Products(folder, Store.LiveRun), replayed = Products(folder, "again");
        Assert.Empty(after.Concat(replayed).OfType<Rejection>());
        Assert.All(after.Where(product => before.ContainsKey(NameOf(product))), product => Assert.Equal(before[NameOf(product)], product));
        Assert.Equal(replayed.Where(IsMeasurement).Select(NameOf), after.Where(IsMeasurement).Select(NameOf));

        var made = after.Where(IsMeasurement).Zip(replayed.Where(IsMeasurement))
            .Where(pair => !before.ContainsKey(NameOf(pair.First))).ToList();
        HashSet<string> releasedFields =
            [.. ReadReleasedProducts().SelectMany(type => type).SelectMany(json => JsonValues.Numbers(json)).Select(n => n.Field)];
        Assert.Equal(6, made.DistinctBy(pair => pair.First.Instrument).Count());
        Assert.All(made, pair => AssertClose(pair.First, pair.Second, releasedFields));
    }

    [Fact]
    public void Run_OnFormatTwo_CarriesOnAndKeepsItsRetraction()
    {
        using TempFolder folder = new();
        ZipFile.ExtractToDirectory(NewestFixture, folder.Root);
        string[] where = ["--config", folder["network.yaml"], "--data", folder.Root];
        ulong highest =
            Products(folder, Store.LiveRun).Where(product => product.Instrument == "mie-lidar").Max(product => product.Revision);

        InProcess.Expect(0, ["run", "--until-idle", .. where]);
        InProcess.Expect(0, ["verify", .. where]);

        IProduct[] after = Products(folder, Store.LiveRun);
        IProduct[] profiles = [.. after.OfType<LidarProfile>().Where(p => p.Instrument == "mie-lidar")];
        Assert.Empty(after.OfType<Rejection>());
        Assert.Equal(
            [15, 30, 45, 60, 75, 90, 105], profiles.Select(profile => (profile.Time.ToDateTime() - SimulatedNetwork.Start).TotalMinutes));
        Assert.InRange(profiles[^1].Revision, highest + 1, ulong.MaxValue);
    }

    /// <summary>Only for a format that has not been released. A new version of the format gets a fixture of its own.</summary>
    [Fact(Explicit = true)]
    public async Task RemakeFixture()
    {
        using TempFolder folder = new();
        SimulatedNetwork network = new(1, [.. Implementations.Of<IInstrumentSimulator>().Select(SimulatedNetwork.Small)]);
        async Task SendAsync(List<OutgoingRecord> records)
        {
            using EmbeddedLog log = new(folder.Root);
            await log.PublishAsync(records, TestContext.Current.CancellationToken);
        }

        await SendAsync(network.Records(0, 1.5));
        string[] where = ["--config", folder.Write("network.yaml", network.Yaml()), "--data", folder.Root];
        Tool.Expect(0, [
            "retract", "--site", "site0", "--instrument", "mie-lidar", "--from", "2024-04-10", "--to", "2024-04-10T00:15",
            "--reason", "covered window", .. where]);
        Tool.Expect(0, ["token", "create", "--site", "site0", .. where]);
        InProcess.Expect(0, ["run", "--until-idle", .. where]);
        await SendAsync(network.Records(1.5, 2));
        File.Delete(folder["node.lock"]);
        File.Delete(NewestFixture);
        await ZipFile.CreateFromDirectoryAsync(
            folder.Root, NewestFixture, CompressionLevel.SmallestSize, includeBaseDirectory: false, TestContext.Current.CancellationToken);
        Assert.InRange(new FileInfo(NewestFixture).Length, 1, 2_000_000);
    }

    private static bool IsMeasurement(IProduct product) => product is LidarProfile or SunAod or Ozone;

    private static string NameOf(IProduct product) => $"{ProductType.Of(product)} {ProductKey.Of(product)} revision {product.Revision}";

    private static JsonElement Json(IProduct product) => JsonElement.Parse(ProductJson.ToUtf8(product));

    private static IProduct[] Products(TempFolder folder, string run)
    {
        using Store store = Store.OpenEmbedded(folder.Root);
        return [.. ProductType.All.SelectMany(type => store.Archive.All(new(type) { Run = run }))];
    }

    private static ILookup<string, JsonElement> ReadReleasedProducts()
    {
        using TempFolder folder = new();
        ZipFile.ExtractToDirectory(ReleasedProducts, folder.Root);
        return Directory.GetFiles(folder.Root)
            .SelectMany(Tool.JsonLines, (path, json) => (Type: Path.GetFileNameWithoutExtension(path), Json: json))
            .OrderBy(line => line.Json.GetProperty("instrument").GetString(), StringComparer.Ordinal)
            .ToLookup(line => line.Type, line => line.Json);
    }

    /// <summary>The names under which today's stages save state for these messages, and the type that each holds.</summary>
    private static Dictionary<string, Type> TypesOfState(Instrument instrument, RawMessage[] messages)
    {
        InstrumentProcessor processor = new(instrument, new NothingSaved());
        return messages.Where(message => instrument.Reads(message.Instrument))
            .SelectMany(message => processor.Process(message).Changes)
            .Where(change => change.Value is not null)
            .DistinctBy(change => change.Name)
            .ToDictionary(change => change.Name, change => change.Value!.GetType());
    }

    private static byte[] ReadAndSave<T>(byte[] saved)
        where T : class => StateCodec.Encode(StateCodec.Decode<T>(saved));

    /// <summary>Leaves out the fields that came after the release, since its state may hold nothing for them.</summary>
    private static void AssertClose(IProduct carriedOn, IProduct replayed, HashSet<string> releasedFields)
    {
        var actual = JsonValues.Numbers(Json(carriedOn)).ToLookup(number => number.Field);
        var expected = JsonValues.Numbers(Json(replayed)).ToLookup(number => number.Field);
        foreach (string field in releasedFields)
        {
            (double Actual, double Expected)[] pairs =
                [.. actual[field].Join(expected[field], a => a.Index, e => e.Index, (a, e) => (a.Value, e.Value))];
            int unpaired = actual[field].Count() + expected[field].Count() - (2 * pairs.Length);
            double difference = pairs.Sum(pair => Math.Abs(pair.Actual - pair.Expected)), size = pairs.Sum(pair => Math.Abs(pair.Expected));
            Assert.True(
                unpaired <= UnpairedShare * pairs.Length, $"{NameOf(carriedOn)}{field}: {unpaired} values are in one run only.");
            Assert.True(difference <= RelativeDifference * size, $"{NameOf(carriedOn)}{field} differs by {difference / size:P1}.");
        }
    }

    private sealed class NothingSaved : IStateSource
    {
        public IReadOnlyList<(long Key, byte[] Value)> ReadAll(string name) => [];

        public IReadOnlyList<long> ReadKeys(string name) => [];

        public byte[] Read(string name, long key) => throw new KeyNotFoundException(name);
    }
}
