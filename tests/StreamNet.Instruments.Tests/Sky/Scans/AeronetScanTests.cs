using System.Globalization;
using StreamNet.Contracts;
using StreamNet.Engine.Recipes;
using StreamNet.Engine.Settings;
using StreamNet.Instruments.Sky.Scans;

namespace StreamNet.Instruments.Tests.Sky.Scans;

public sealed class AeronetScanTests
{
    private const string Site = "latitude: 32.776, longitude: 35.025, altitude_m: 230";
    private const string Vegetation = ", surface_albedo: {440: 0.05, 675: 0.14, 870: 0.30, 1020: 0.32}";

    private static readonly int[] AeronetNm = [440, 675, 870, 1020];

    private static string Folder => SharedData.Data("sky/aeronet-technion");

    [Fact]
    public void Process_TechnionWithAeronetsSurfaceAlbedo_AgreesWithAeronet()
    {
        IEnumerable<string> changes = Retrievals().Select(known => $"{{from: '{known.Time.AddMinutes(-5).ToIso()}', "
            + FormattableString.Invariant($"surface_albedo: {{440: {known.Albedo[0]}, 675: {known.Albedo[1]}, ")
            + FormattableString.Invariant($"870: {known.Albedo[2]}, 1020: {known.Albedo[3]}}}}}"));
        (Retrieval Known, double[] Errors)[] pairs = Compare($", changes: [{string.Join(", ", changes)}]");

        Assert.Equal(29, pairs.Length);
        Assert.InRange(pairs.SelectMany(pair => pair.Errors).Rms(), 0, 0.034);
    }

    /// <summary>The default albedo is a third of Haifa's in the infrared, and the light that it lacks passes for scattering.</summary>
    [Theory]
    [InlineData(Vegetation, 0.035, 0.058)]
    [InlineData("", 0.046, 0.061)]
    public void Process_TechnionWithOneAlbedo_AgreesUnlessAeronetAssumedSnow(string albedo, double ordinaryLimit, double limit)
    {
        (Retrieval Known, double[] Errors)[] pairs = Compare(albedo);

        // On 10 and 26 April AERONET took Haifa's albedo at 440 nm as 0.7 to 0.9, against 0.05 on other days. Its SSA is then too low
        // for any ordinary ground, and those eight scans miss the target.
        (Retrieval Known, double[] Errors)[] ordinary = [.. pairs.Where(pair => pair.Known.Albedo[0] < 0.3)];
        double rms = ordinary.SelectMany(pair => pair.Errors).Rms();
        ScanBench.Report($"{ordinary.Length} over ordinary ground: {rms:F4}");
        Assert.Equal(29, pairs.Length);
        Assert.Equal(21, ordinary.Length);
        Assert.InRange(rms, 0, ordinaryLimit);
        Assert.InRange(pairs.SelectMany(pair => pair.Errors).Rms(), 0, limit);
    }

    [Fact]
    public void Process_DustAtHaifaOn22April_GivesAeronetsLidarRatio()
    {
        Retrieval[] known = [.. Retrievals().Where(retrieval => retrieval.Time is { Month: 4, Day: 22 })];
        Network network = SunBench.Site(
            Site,
            $"id: cimel, kind: sky-radiometer, files: ['{Folder}/1704*.alm', '{Folder}/170422*.lev15']{Vegetation}");
        (Retrieval Known, SkyInversion Ours)[] pairs = Match(network, known);

        // Each wavelength has 83 angles, of which the last is 180 degrees.
        string[][] phase =
            [.. File.ReadLines(SharedData.Files("sky/aeronet-technion", "170422*.pfn")[0]).Skip(4).Select(line => line.Split(','))];
        double LidarRatio(Retrieval retrieval, int i) =>
            4 * Math.PI / (retrieval.Ssa[i] * Numbers(phase.Single(cells => TimeOf(cells) == retrieval.Time)[3..335])[(83 * i) + 82]);

        ScanBench.Report(
            $"{pairs.Length} scans, fit {pairs.Min(pair => pair.Ours.FitError):P1} to {pairs.Max(pair => pair.Ours.FitError):P1}");
        ScanBench.Report(
            $"spheres: {string.Join(" ", pairs.Select(pair => $"{pair.Ours.SphericalFraction:F2}/{pair.Known.Spherical:F2}"))}");
        Assert.Equal(8, pairs.Length);
        Assert.All(pairs, pair => Assert.InRange(pair.Ours.SphericalFraction, 0, 0.1));
        Assert.All(AeronetNm, (nm, i) =>
        {
            double[] ours = [.. pairs.Select(pair => Near(pair.Ours, pair.Ours.LidarRatio, nm))];
            double[] theirs = [.. pairs.Select(pair => LidarRatio(pair.Known, i))];
            double ratio = ours.Zip(theirs, (a, b) => (a / b) - 1).Where(double.IsFinite).Rms();
            double ssa = pairs.Select(pair => Near(pair.Ours, pair.Ours.Ssa, nm) - pair.Known.Ssa[i]).Where(double.IsFinite).Rms();
            ScanBench.Report(
                $"{nm} nm: {ours.Where(double.IsFinite).Average():F0} against {theirs.Average():F0} sr, {ratio:P0} rms; SSA {ssa:F3}");
            Assert.InRange(ratio, 0, 0.16);
            Assert.InRange(ssa, 0, 0.035);
        });
    }

    [Fact]
    public void Process_OpticalDepthFromAPeer_GivesTheSameInAnyOrder()
    {
        Network own = SunBench.Site(Site, $"id: sky, kind: sun-photometer, files: ['{Folder}/1705*.alm', '{Folder}/1705*.lev15']");
        Network paired = SunBench.Site(
            Site,
            $"id: sky, kind: sky-radiometer, files: '{Folder}/1705*.alm'",
            $"id: sun, kind: sun-photometer, files: '{Folder}/1705*.lev15'");
        static double[] Albedos(Network network, IEnumerable<RawMessage> messages) =>
            [.. Bench.Live(network, [.. messages]).Inversions().SelectMany(product => product.Ssa)];
        double[] expected = Albedos(own, OneDay(own));

        Assert.Contains(expected, double.IsFinite);
        Assert.Equal(expected, Albedos(paired, OneDay(paired)));
        Assert.Equal(expected, Albedos(paired, OneDay(paired).OrderBy(message => message.Instrument, StringComparer.Ordinal)));
        Assert.Equal(expected, Albedos(paired, OneDay(paired).OrderByDescending(message => message.Instrument, StringComparer.Ordinal)));
        Bench.AssertRestartsChangeNothing(paired, OneDay(paired), every: 5);
    }

    [Theory]
    [InlineData(true, true)]
    [InlineData(true, false)]
    [InlineData(false, true)]
    [InlineData(false, false)]
    public void Process_EmptyReadingInThePartnersSecond_DoesNotTakeItsPlace(bool emptyFirst, bool emptyIsOwn)
    {
        Network network = SunBench.Site(
            Site,
            $"id: sky, kind: sky-radiometer, files: '{Folder}/1705*.alm'",
            $"id: sun, kind: sun-photometer, files: '{Folder}/1705*.lev15'");
        RawMessage scan = OneDay(network).First(message => message.Sky.Radiances is not null);
        InstrumentProcessor processor = new(network.Instruments.First());
        Step step = processor.Begin(scan);
        SunAod Reading(bool empty) => new()
        {
            Instrument = empty == emptyIsOwn ? "sky" : "sun",
            Time = scan.Time,
            CloudFree = true,
            WavelengthNm = { 440, 1020 },
            Aod = { empty ? [double.NaN, double.NaN] : [0.3, 0.2] },
            AodUncertainty = { 0.01, 0.01 },
        };
        step.PeerProducts = [Reading(emptyFirst), Reading(!emptyFirst)];

        RadianceScanStage.Invert(step, []);

        SkyInversion inversion = Assert.Single(step.Published.OfType<SkyInversion>());
        Assert.DoesNotContain("optical depth", inversion.Reason, StringComparison.Ordinal);
        Assert.Contains(inversion.Aod, double.IsFinite);
    }

    [Fact]
    public void Process_PrincipalPlanes_AgreeWithTheAlmucantarsOfTheirDay()
    {
        Network network =
            SunBench.Site(Site, $"id: sky, kind: sky-radiometer, files: ['{Folder}/1705*.alm', '{Folder}/*.ppl', '{Folder}/1705*.lev15']");
        SkyInversion[] products = Bench.Live(network, OneDay(network)).Inversions();
        double[] AlbedosOf(string scan) => [.. products.Where(product => product.Scan == scan && product.Reason.Length == 0)
            .Select(product => product.Ssa[2]).Where(double.IsFinite)];

        Array.ForEach(products, product => ScanBench.Report(
            $"{product.Time} {product.Scan} {product.FitError:P1} {product.Ssa.ElementAtOrDefault(2):F3} {product.Reason}"));
        Assert.InRange(AlbedosOf("principal-plane").Length, 2, 20);
        Assert.Equal(AlbedosOf("almucantar").Average(), AlbedosOf("principal-plane").Average(), 0.05);
    }

    [Fact]
    public void Process_WithoutOpticalDepths_SaysWhatIsMissing()
    {
        Network network = SunBench.Site(Site, $"id: sky, kind: sky-radiometer, files: '{Folder}/1705*.alm'");
        SkyInversion[] products = Bench.Live(network, OneDay(network)).Inversions();

        Assert.NotEmpty(products);
        Assert.All(products,
            product => Assert.StartsWith("no cloud-free optical depth within 20 minutes", product.Reason, StringComparison.Ordinal));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Invert_OnlyThePartnersStatusChanges_TheProvisionalFlagFollowsIt(bool provisionalAtFirst)
    {
        const string Flag = "provisional-calibration";
        Network network = SunBench.Site(Site, $"id: sky, kind: sun-photometer, files: ['{Folder}/1705*.alm', '{Folder}/1705*.lev15']");
        List<RawMessage> day = OneDay(network);
        RawMessage scan = day.First(message => message.Sky.Radiances is not null);
        InstrumentProcessor processor = new(network.Instruments.Single());
        SkyInversion InversionAfter(RawMessage message, bool provisional)
        {
            SunAod partner = new()
            {
                Time = scan.Time,
                Provenance = new Provenance(),
                CloudFree = true,
                WavelengthNm = { 440, 1020 },
                Aod = { 0.3, 0.2 },
                AodUncertainty = { 0.01, 0.01 },
            };
            partner.Flags.Add(provisional ? [Flag] : []);
            Step step = processor.Begin(message);
            step.Publish(partner);
            RadianceScanStage.Invert(step, []);
            return Assert.Single(processor.End(step).Products.OfType<SkyInversion>());
        }

        SkyInversion first = InversionAfter(scan, provisionalAtFirst);
        SkyInversion revised = InversionAfter(day.First(message => message.Sky.Aod is not null), !provisionalAtFirst);

        Assert.Equal((provisionalAtFirst, !provisionalAtFirst), (first.Flags.Contains(Flag), revised.Flags.Contains(Flag)));
    }

    private static List<RawMessage> OneDay(Network network) =>
        [.. Bench.Read(network).Where(message => message.Time.ToDateTime() is { Month: 5, Day: 19 })];

    private static (Retrieval Known, double[] Errors)[] Compare(string settings)
    {
        Network network = SunBench.Site(Site, $"id: cimel, kind: sky-radiometer, files: ['{Folder}/*.alm', '{Folder}/*.lev15']{settings}");
        (Retrieval Known, SkyInversion Ours)[] matched = Match(network, Retrievals());
        (Retrieval Known, double[] Errors)[] pairs =
        [
            .. matched.Where(pair => pair.Ours.Reason.Length == 0)
                .Select(pair => (pair.Known, AeronetNm.Select((nm, i) => Near(pair.Ours, pair.Ours.Ssa, nm) - pair.Known.Ssa[i])
                    .Where(double.IsFinite).ToArray())),
        ];

        ScanBench.Report(
            $"{pairs.Length} of {matched.Length} invert; SSA {pairs.SelectMany(pair => pair.Errors).Rms():F4} rms");
        ScanBench.Report(
            $"fit {matched.Min(pair => pair.Ours.FitError):P1} to {matched.Max(pair => pair.Ours.FitError):P1}");
        Assert.Equal(29, matched.Length);
        Assert.All(pairs, pair => Assert.NotEmpty(pair.Errors));
        return pairs;
    }

    private static (Retrieval Known, SkyInversion Ours)[] Match(Network network, Retrieval[] retrievals)
    {
        List<RawMessage> messages =
            [.. Bench.Read(network).Where(message => retrievals.Any(known => known.Time.Date == message.Time.ToDateTime().Date))];
        SkyInversion[] products = Bench.Live(network, messages).Inversions();
        return
        [
            .. from known in retrievals
               from ours in products
               where Math.Abs((ours.Time.ToDateTime() - known.Time).TotalMinutes) < 5
               select (known, ours),
        ];
    }

    private static double Near(SkyInversion product, IEnumerable<double> values, double nm) =>
        values.Where((_, i) => Math.Abs(product.WavelengthNm[i] - nm) < 5).DefaultIfEmpty(double.NaN).First();

    private static DateTime TimeOf(string[] cells) => DateTime.ParseExact(
        cells[0] + cells[1], "dd:MM:yyyyHH:mm:ss", CultureInfo.InvariantCulture,
        DateTimeStyles.AssumeUniversal | DateTimeStyles.AdjustToUniversal);

    private static Retrieval[] Retrievals() =>
    [
        .. from file in SharedData.Files("sky/aeronet-technion", "*.ssa")
           from cells in File.ReadLines(file).Skip(4).Select(line => line.Split(','))
           select new Retrieval(TimeOf(cells), Numbers(cells[3..7]), Numbers(cells[^6..^2]), Numbers([cells[14]])[0] / 100),
    ];

    private static double[] Numbers(string[] cells) => Array.ConvertAll(cells, cell => double.Parse(cell, CultureInfo.InvariantCulture));

    private sealed record Retrieval(DateTime Time, double[] Ssa, double[] Albedo, double Spherical);
}
