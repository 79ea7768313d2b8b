using StreamNet.Atmosphere;
using StreamNet.Brewer;
using StreamNet.Contracts;
using StreamNet.Engine.Settings;
using StreamNet.Formats.Brewer;
using static StreamNet.Instruments.Tests.Brewer.BrewerBench;

namespace StreamNet.Instruments.Tests.Brewer;

/// <summary>Brewer #185 at Izana in January 2019.</summary>
public sealed class BrewerLangleyTests
{
    private static readonly double[] Expected = [18.429, 18.197, 18.695, 18.713, 18.795];

    private static string January => Files("izana185/B*19.185");

    private static string FilterLog => SharedData.Data("brewer/izana_reference/FIOAVG_excerpt.185");

    [Fact]
    public void LnI0_IzanaWithItsFilterTable_MatchesTheIndependentValues()
    {
        List<IProduct> products = SharedStation.Products("izana.yaml", final: true);

        AssertConstants(products, lastWithin: 0.005, everyWithin: 0.01);
        Assert.All(products.Named("ln_i0_half_day"), half => Assert.Equal(half.Flags.Contains("refused"), half.Reason.Length > 0));
        Assert.Equal(48, products.Named("ln_i0_half_day").Length);
        Assert.DoesNotContain(products, product => product is Rejection || product.Flags.Contains("uncalibrated")
            || product.Flags.Contains("stale-filter-attenuation"));
        SunAod[] clear = [.. products.OfType<SunAod>().Where(aod => aod.CloudFree && aod.Time.ToDateTime().Day is 10 or 19 or 22)];
        Assert.Equal(0.036, SampleMean.Median(clear.Select(aod => aod.Aod[4])), 0.005);
    }

    [Fact]
    public void LnI0_IzanaWithoutTheTable_FindsTheFiltersAndSaysThatTheStatedOnesAreStale()
    {
        List<IProduct> products = Bench.Final(Site(Izana, January));

        AssertConstants(products, lastWithin: 0.018, everyWithin: 0.02);
        var lamp = FilterTable.Median(FilterTableFile.Read(new InputFile(FilterLog)));
        for (int filter = 1; filter <= 3; filter++)
        {
            Calibration found = products.Named($"filter_attenuation_{filter}")[^1];
            Report($"filter {filter}: {Row(found.Value.Zip(lamp.Attenuation[filter], (sun, fi) => Math.Round(sun - fi)))} {found.Reason}");
            Assert.Equal(BrewerOptics.Slits, found.Value.Count);
            Assert.All(found.Value.Zip(lamp.Attenuation[filter]), pair => Assert.Equal(pair.Second, pair.First, 80.0));
            Assert.Contains("stale-filter-attenuation", found.Flags);
        }
    }

    /// <summary>With these air masses the plots are straight, and their constants 0.025 too low.</summary>
    [Fact]
    public void LnI0_LatitudeOutByADegree_IsNotMeasured()
    {
        List<IProduct> products =
            Bench.Live(Site("latitude: 29.3, longitude: -16.4992, altitude_m: 2373", $"{January}, position_tolerance_km: 500"));

        Assert.Equal(48, products.Named("ln_i0_half_day").Count(half => half.Flags.Contains("refused")));
        Assert.Empty(products.Named("ln_i0"));
    }

    [Fact]
    public void LnI0_WorccPreset_AcceptsFewerHalfDaysAndAgrees()
    {
        List<IProduct> products = Bench.Live(Site(Izana, $"{January}, filter_table: '{FilterLog}', langley: {{preset: worcc}}"));

        Calibration[] halves = products.Named("ln_i0_half_day");
        Report($"{halves.Count(half => half.Reason.Length == 0)} half-days: {Row(products.Named("ln_i0")[^1].Value)}");
        Assert.Contains(halves, half => half.Reason.StartsWith("the ozone changed by", StringComparison.Ordinal));
        Assert.InRange(halves.Count(half => half.Reason.Length == 0 && half.Plot is not null), 7, 11);
        Assert.All(halves.Where(half => half.Plot is not null), half => Assert.InRange(half.Plot.X.Max(), 1, 3.2));
        Assert.Equal(Expected, products.Named("ln_i0")[^1].Value, (known, found) => Math.Abs(found - known) <= 0.006);
    }

    [Fact]
    public void Aod_Live_IsMissingUntilTheFirstGoodHalfDayAndNeverLooksAhead()
    {
        Network network = Station("izana.yaml");
        List<RawMessage> messages = [.. Bench.Read(network).Where(message => message.Brewer?.StandardLamp != true).Take(800)];

        List<IProduct> products = Bench.Live(network, messages);

        var first = products.Named("ln_i0")[0].Time;
        Assert.Contains(products.OfType<SunAod>(), aod => aod.Time < first);
        Assert.Contains(products.OfType<SunAod>(), aod => aod.Time >= first);
        Assert.All(products.OfType<SunAod>(), aod => Assert.Equal(aod.Time < first, aod.Flags.Contains("uncalibrated")));
        Assert.All(products.OfType<SunAod>().Where(aod => aod.Time < first), aod => Assert.True(aod.Aod.All(double.IsNaN)));
        Assert.Equal(Bench.Live(network, messages[..400]).OfType<SunAod>(), products.OfType<SunAod>().Take(400));
    }

    [Fact]
    public void Restarts_ChangeNoProduct()
    {
        Network network = Site(Izana, January);

        Bench.AssertRestartsChangeNothing(network, Bench.Read(network)[..900], every: 37);
    }

    private static void AssertConstants(List<IProduct> products, double lastWithin, double everyWithin)
    {
        Calibration[] accepted = [.. products.Named("ln_i0_half_day").Where(half => !half.Flags.Contains("refused"))];
        double[] scatter = BrewerOptics.BySlit(slit => SampleMean.Of([.. accepted.Select(half => half.Value[slit])]).Sd);
        Report($"{accepted.Length} half-days: {Row(products.Named("ln_i0")[^1].Value)}, scatter {Row(scatter)}");
        Assert.InRange(accepted.Length, 13, 17);
        Assert.All(scatter, sd => Assert.InRange(sd, 0, 0.01));
        Assert.Equal(Expected, products.Named("ln_i0")[^1].Value, (known, found) => Math.Abs(found - known) <= lastWithin);
        Assert.All(products.Named("ln_i0"), constant => Assert.All(
            Expected.Zip(constant.Value), pair => Assert.Equal(pair.First, pair.Second, everyWithin)));
    }
}
