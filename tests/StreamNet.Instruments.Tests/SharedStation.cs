using System.Collections.Concurrent;
using Google.Protobuf;
using StreamNet.Contracts;

namespace StreamNet.Instruments.Tests;

/// <summary>The products of the stations in <c>shared/stations</c>, worked out once for all the tests that look at them.</summary>
internal static class SharedStation
{
    private static readonly ConcurrentDictionary<(string Name, bool Final), Lazy<List<IProduct>>> Runs = new();

    /// <summary>Gives copies, so that no test can change what another sees.</summary>
    public static List<IProduct> Products(string name, bool final) =>
        Runs.GetOrAdd((name, final), _ => new(() => Run(name, final))).Value
            .ConvertAll(product => ProductType.Of(product).Parse(product.ToByteArray()));

    private static List<IProduct> Run(string name, bool final)
    {
        var network = KnownKinds.Load(new InputFile(SharedData.Station(name)));
        return final ? Bench.Final(network) : Bench.Live(network);
    }
}
