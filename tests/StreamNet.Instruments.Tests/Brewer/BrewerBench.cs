using StreamNet.Contracts;
using StreamNet.Engine.Settings;
using StreamNet.Simulation;
using StreamNet.Simulation.Brewer;

namespace StreamNet.Instruments.Tests.Brewer;

/// <summary>Networks and measures that the Brewer's tests share.</summary>
internal static class BrewerBench
{
    public const string Izana = "latitude: 28.3081, longitude: -16.4992, altitude_m: 2373";
    public const string Arenosillo = "latitude: 37.1, longitude: -6.73";

    /// <summary>In Japan, so that UTC midnight falls in the morning.</summary>
    public const string Tsukuba = "latitude: 36.05, longitude: 140.13";

    /// <summary>Local midnight at Tsukuba.</summary>
    public static readonly DateTime Start = new(2024, 4, 9, 15, 0, 0, DateTimeKind.Utc);

    public static Network Station(string name) => KnownKinds.Load(new InputFile(SharedData.Station(name)));

    /// <summary>A site of Brewers called b0, b1, ..., each with its settings in YAML's flow style.</summary>
    public static Network Site(string place, params string[] brewers) =>
        Bench.Load(
            $"sites: [{{id: s, {place}, instruments: ["
            + string.Join(", ", brewers.Select((more, i) => $"{{id: b{i}, kind: brewer, {more}}}")) + "]}]");

    public static string Files(string glob) => $"files: '{SharedData.Data($"brewer/{glob}")}'";

    /// <summary>The simulator's settings: its Rayleigh coefficients, and its ln I0 if wanted.</summary>
    public static string Simulated(bool calibrated) => string.Join(", ", new BrewerSimulator().Settings.Take(calibrated ? 2 : 1));

    public static List<RawMessage> Observe(
        Network network, int index, double days, Func<DateTime, Scene>? sky = null, BrewerSimulator? simulator = null)
    {
        Instrument instrument = network.Instruments.ElementAt(index);
        var place = new Position
        {
            Latitude = instrument.Site.Latitude,
            Longitude = instrument.Site.Longitude,
            AltitudeM =
            instrument.Site.AltitudeM
        };
        return Bench.Address(instrument, (simulator ?? new()).Observe(place, sky ?? (_ => new Scene()), Start, Start.AddDays(days), index));
    }

    public static Calibration[] Named(this IEnumerable<IProduct> products, string name, string? instrument = null) =>
        [.. products.OfType<Calibration>()
            .Where(product => product.Name == name && (instrument ?? product.Instrument) == product.Instrument)];

    public static SunAod[] AodOf(this IEnumerable<IProduct> products, string instrument) =>
        [.. products.OfType<SunAod>().Where(product => product.Instrument == instrument)];

    public static double Rms(IEnumerable<double> values) => Math.Sqrt(values.Average(value => value * value));

    public static void Report(FormattableString figures) =>
        TestContext.Current.TestOutputHelper!.WriteLine(FormattableString.Invariant(figures));

    public static string Row(IEnumerable<double> values) =>
        string.Join(' ', values.Select(value => FormattableString.Invariant($"{value:0.0000}")));
}
