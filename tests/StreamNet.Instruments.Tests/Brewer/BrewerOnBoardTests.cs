using System.Globalization;
using StreamNet.Brewer;
using StreamNet.Contracts;
using StreamNet.Engine.Settings;
using StreamNet.Formats.Brewer;
using StreamNet.Instruments.Brewer;
using static StreamNet.Instruments.Tests.Brewer.BrewerBench;

namespace StreamNet.Instruments.Tests.Brewer;

/// <summary>Against what real Brewers computed themselves.</summary>
public sealed class BrewerOnBoardTests
{
    [Theory]
    [InlineData(Izana, "izana185*/B*.185", 1420)]
    [InlineData(Arenosillo, "arenosillo2019/B*.033", 735)]
    [InlineData(Arenosillo, "arenosillo2019/B*.070", 847)]
    [InlineData(Arenosillo, "arenosillo2019/B*.117", 518)]
    [InlineData(Arenosillo, "arenosillo2019/B*.186", 488)]
    public void Ozone_GoodGroups_MatchTheSummaries(string place, string files, int groups)
    {
        Network network = Site(place, Files(files));
        List<RawMessage> messages = Bench.Read(network);
        Dictionary<long, Ozone> ours = Bench.Live(network, messages).OfType<Ozone>().ToDictionary(ozone => ozone.Time.Seconds);

        (BrewerSummary Theirs, Ozone Ours)[] good =
        [
            .. messages.Where(message => message.Brewer is { StandardLamp: false, Summary: { AirMass: <= 3.5f } summary }
                    && summary.StandardDeviations[7] <= 2.5)
                .Select(message => (message.Brewer.Summary, ours[message.Time.Seconds])),
        ];
        foreach (var year in good.GroupBy(pair => pair.Ours.Time.ToDateTime().Year))
        {
            double airMass = Rms(year.Select(pair => (pair.Ours.AirMass / pair.Theirs.AirMass) - 1));
            double rms = Rms(year.Select(pair => pair.Ours.OzoneDu - pair.Theirs.Means[7]));
            Report($"{year.Key}: {rms:0.000} DU rms, air mass {airMass:0.000%}");
        }

        double ozone = Rms(good.Select(pair => pair.Ours.OzoneDu - pair.Theirs.Means[7]));
        double so2 = Rms(good.Select(pair => pair.Ours.So2Du - pair.Theirs.Means[6]));
        Report($"{files}: {good.Length} groups, ozone {ozone:0.000} DU rms, SO2 {so2:0.000} DU rms");
        Assert.Equal(groups, good.Length);
        Assert.InRange(ozone, 0, 0.07);
        Assert.InRange(so2, 0, 0.04);
        Assert.DoesNotContain(ours.Values, product => product.Flags.Contains("air-mass-mismatch"));
    }

    [Fact]
    public void Aod_November2017WithItsConstants_MatchesTheOnBoardValues()
    {
        string aodval = SharedData.Data("brewer/izana185_2017_onboard_aod/aodval.185");
        double[][] lists = [.. File.ReadLines(aodval).Take(3)
            .Select(line => line.Split(' ', StringSplitOptions.RemoveEmptyEntries)[1..].Select(Number).ToArray())];
        var filters = FilterTable.Median(FilterTableFile.Read(new InputFile(aodval)));
        var extinction =
            new SlitExtinction(lists[1], [.. StandardReduction.Rayleigh.Select(value => value / 1e4 * 1013.25 / 1013)], lists[2]);
        var place = new Position { Latitude = 28.3081, Longitude = -16.4992 };

        List<double> differences = [];
        foreach (string path in SharedData.Files("brewer/izana185_2017_onboard_aod", "B*"))
        {
            Dictionary<string, string[]> onBoard = File.ReadAllText(path).Split('\n').Select(line => line.Split('\r'))
                .Where(fields => fields is ["summary", _, _, _, _, _, _, _, "aode", ..]).DistinctBy(fields => fields[1])
                .ToDictionary(fields => fields[1]);
            foreach (RawMessage message in new BFileReader().Read(new InputFile(path))
                .Where(each => each.Brewer is { Readings.Count: 5, Summary.AirMass: <= 3.5f }))
            {
                (BrewerRecord group, DateTime time) = (message.Brewer, message.Time.ToDateTime());
                ReducedReading[] readings = GroupReduction.Readings(group, group.Inst, time, place, group.PressureHpa);
                for (int slit = 0; slit < 5 && readings.All(reading => double.IsFinite(reading.So2Du)); slit++)
                {
                    // The instrument knows no Earth-Sun distance, and sets negative depths to zero.
                    double lnI0 =
                        ((lists[0][slit] - filters.Attenuation[group.Readings[0].FilterSteps / 64][slit]) * BrewerOptics.LnPerUnit)
                        + (2 * Math.Log(readings[0].Sun.DistanceAu));
                    differences.Add(readings.Average(reading => Math.Max(0, extinction.Aod(reading, slit, lnI0, group.PressureHpa)))
                        - (Number(onBoard[time.ToString("HH:mm:ss", CultureInfo.InvariantCulture)][12 + slit]) / 1000));
                }
            }
        }

        Report($"{differences.Count / 5} groups, {Rms(differences):0.0000} rms");
        Assert.Equal(213 * 5, differences.Count);
        Assert.InRange(Rms(differences), 0, 0.001);
    }

    [Fact]
    public void Ozone_LongitudeOfTheWrongSign_IsFlagged()
    {
        List<IProduct> products = Bench.Live(Site("latitude: 28.3081, longitude: 16.4992", Files("izana185/B00219.185")));

        Assert.InRange(products.OfType<Ozone>().Average(ozone => ozone.Flags.Contains("air-mass-mismatch") ? 1.0 : 0), 0.8, 1);
    }

    [Fact]
    public void Ozone_IcfWithAnotherEtc_MovesByWhatThatImplies()
    {
        string day = Files("izana185/B00219.185");
        Ozone Noon(string settings) => Bench.Live(Site(Izana, settings)).OfType<Ozone>().MinBy(ozone => ozone.AirMass)!;

        (Ozone own, Ozone same) = (Noon(day), Noon($"{day}, icf: '{SharedData.Data("brewer/izana_reference/ICF04518.185")}'"));
        Ozone other = Noon($"{day}, icf: '{SharedData.Data("brewer/izana_reference/icf2018294.185")}'");

        Assert.Equal(own.OzoneDu, same.OzoneDu);
        Assert.Equal(-5 / (3.41 * own.AirMass), other.OzoneDu - own.OzoneDu, 0.3);
    }

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);
}
