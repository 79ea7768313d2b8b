using StreamNet.Contracts;
using StreamNet.Engine.Settings;
using StreamNet.Simulation;
using static StreamNet.Instruments.Tests.Brewer.BrewerBench;

namespace StreamNet.Instruments.Tests.Brewer;

/// <summary>Four Brewers side by side at El Arenosillo in June 2019, and simulated pairs.</summary>
public sealed class BrewerTransferTests
{
    [Theory]
    [InlineData("033", "19 21 23 25 27")]
    [InlineData("033", "20 22 24 26")]
    [InlineData("033", "19 20 21 22 23")]
    [InlineData("033", "23 24 25 26 27")]
    [InlineData("070", "19 21 23 25 27")]
    [InlineData("070", "20 22 24 26")]
    [InlineData("070", "19 20 21 22 23")]
    [InlineData("070", "23 24 25 26 27")]
    public void Aod_DaysLeftOutOfTheFit_AgreeWithTheMaster(string serial, string days)
    {
        string station = File.ReadAllText(SharedData.Station("arenosillo.yaml"));
        IEnumerable<string> leftOut = days.Split(' ').Select(int.Parse)
            .Select(day => $"{{from: 2019-06-{day}, to: 2019-06-{day + 1}, reason: test}}");
        Network network = Bench.Load(station[..station.IndexOf("      - {id: brewer-033", StringComparison.Ordinal)]
            .Replace("../data/", SharedData.Data("") + "/", StringComparison.Ordinal)
            + $"      - {{id: b, kind: brewer, {Files($"arenosillo2019/B*.{serial}")}, transfer_from: brewer-186, "
            + $"bad_periods: [{string.Join(", ", leftOut)}]}}");

        List<IProduct> products = Bench.Final(network);

        double[] differences =
            Differences(products.AodOf("b").Where(aod => aod.Flags.Contains("bad-period")), products.AodOf("brewer-186"));
        Report($"#{serial} without {days} June: {differences.Length} pairs, {Rms(differences):0.0000} rms");
        Assert.InRange(differences.Length, 100, 1000);
        Assert.InRange(Rms(differences), 0, serial == "033" ? 0.016 : 0.018);
    }

    [Theory]
    [InlineData(false, new[] { 0.015, 0.018, 0.025 })]
    [InlineData(true, new[] { 0.013, 0.015, 0.015 })]
    public void LnI0_Arenosillo_ShowsTheJumpOf117AndNoneOf033(bool final, double[] mostRms)
    {
        List<IProduct> products = SharedStation.Products("arenosillo.yaml", final);

        double Range(string id) =>
            products.Named("ln_i0", id).Select(constant => constant.Value[4]).ToArray() is var values ? values.Max() - values.Min() : 0;
        string[] followers = ["brewer-033", "brewer-070", "brewer-117"];
        foreach ((string id, double limit) in followers.Zip(mostRms))
        {
            double[] differences = Differences(products.AodOf(id), products.AodOf("brewer-186"));
            string history = Row(products.Named("ln_i0", id).Select(constant => constant.Value[4]));
            Report($"{id}: {differences.Length} pairs, {Rms(differences):0.0000} rms; ln I0 {history}");
            Assert.InRange(Rms(differences), 0, limit);
        }

        Assert.InRange(Range("brewer-117"), 0.15, 0.35);
        Assert.InRange(Range("brewer-033"), 0, 0.02);
        Assert.Equal("line 1152", Assert.Single(products.OfType<Rejection>()).Place);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Products_WhicheverInstrumentComesFirst_AreTheSame(bool final)
    {
        // This master calibrates itself, so its own values differ between the two passes.
        Network network = Site(
            Arenosillo,
            $"{Files("arenosillo2019/B*.186")}, langley: {{minimum_readings: 50, maximum_aod_sd: 0.1, maximum_ozone_sd_du: 9}}",
            $"{Files("arenosillo2019/B*.070")}, transfer_from: b0");
        List<RawMessage> inTime = Bench.Read(network);
        string[] Values(IEnumerable<RawMessage> order) =>
        [
            .. (final ? Bench.Final(network, [.. order]) : Bench.Live(network, [.. order]))
                .Where(product => product is SunAod or Calibration).Select(product =>
            {
                product.Revision = 0;
                product.Flags.Remove("preliminary");
                return Bench.Digest(product);
            }),
        ];

        string[] expected = Values(inTime);

        Assert.Contains(expected, product => product.Contains("ln_i0_filter_2", StringComparison.Ordinal));
        Assert.Equal(expected, Values(inTime.OrderBy(message => message.Instrument == "b0")));
        Assert.Equal(expected, Values(inTime.OrderBy(message => message.Instrument == "b1")));
        Assert.Equal(expected, Values(inTime.OrderBy(message => (message.Time.ToDateTime().Date, message.Instrument == "b0"))));
    }

    [Fact]
    public void Restarts_MasterAfterFollower_ChangeNoProduct()
    {
        Network network = Site(Tsukuba, Simulated(true), $"{Simulated(false)}, transfer_from: b0");

        Bench.AssertRestartsChangeNothing(network, [.. Observe(network, 1, 2.4), .. Observe(network, 0, 2.4)], every: 61);
    }

    [Fact]
    public void Aod_MasterLongGone_KeepsTheConstantAsProvisional()
    {
        Network network = Site(Tsukuba, Simulated(
            true), $"{Simulated(false)}, transfer_from: b0, transfer: {{window_days: 1, keep_days: 2, maximum_age_days: 6}}");

        List<IProduct> products = Bench.Live(
            network, [.. Observe(network, 0, 3).Concat(Observe(network, 1, 13, _ => new Scene { Sensitivity = 0.9 }))
                .OrderBy(message => message.Time)]);

        SunAod last = products.AodOf("b1").Last(aod => aod.AirMass < 2);
        Assert.Equal(new Scene().AerosolOpticalDepth(320.1), last.Aod[4], 0.005);
        Assert.Contains("provisional-calibration", last.Flags);
        Assert.Contains("b0 has no cloud-free", products.Named("ln_i0_transfer_half_day")[^1].Reason, StringComparison.Ordinal);
    }

    private static double[] Differences(IEnumerable<SunAod> follower, SunAod[] master)
    {
        SunAod[] clear = [.. master.Where(aod => aod.CloudFree && double.IsFinite(aod.Aod[4]))];
        return
        [
            .. follower.Where(aod => aod.CloudFree && aod.AirMass <= 3.5 && double.IsFinite(aod.Aod[4]))
                .Select(aod => (Own: aod, Master: clear.MinBy(other => Math.Abs(other.Time.Seconds - aod.Time.Seconds))!))
                .Where(pair => Math.Abs(pair.Own.Time.Seconds - pair.Master.Time.Seconds) <= 300)
                .Select(pair => pair.Own.Aod[4] - pair.Master.Aod[4]),
        ];
    }
}
