using System.Globalization;
using System.Runtime.InteropServices;
using System.Text.Json.Nodes;
using Google.Protobuf;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using StreamNet.Atmosphere;
using StreamNet.Contracts;
using StreamNet.Engine.Settings;
using StreamNet.Lidar.Elastic;
using StreamNet.Lidar.LidarRatio;
using StreamNet.Lidar.Tests;
using static System.FormattableString;
using static StreamNet.Instruments.Tests.Lidar.Raman.RamanBench;

namespace StreamNet.Instruments.Tests.Lidar.LidarRatio;

/// <summary>Against AERONET and EARLINET. Signals that are in no format of ours are written as a recorder's counts first.</summary>
public sealed class RealRatioTests
{
    private const string Constrain = ", constrain_with: sun";

    [Fact]
    public void SaoPaulo_PredictsTheReadingThatWasLeftOut()
    {
        string folder = SharedData.Data("profilers/photometer_saopaulo_20170928");
        string earlier = SharedData.Data("lidar/licel_saopaulo_20170928");
        Network network = NetworkOf(
            "latitude: -23.5615, longitude: -46.735, altitude_m: 757",
            $", files: '{folder}/*.lev20'",
            $"files: ['{earlier}/signals/*', '{folder}/signals/*'], dark_files: '{earlier}/dark_current/*', "
            + $"channels: [{Total("BT0", 1064)}, {Total("BT1", 532)}, {Total("BT3", 355)}]{Constrain}");
        List<RawMessage> messages = Bench.Read(network);

        // The slots of 16:15 and 16:30 have one reading each. Either is left out in turn.
        foreach (int minute in new[] { 28, 43 })
        {
            RawMessage left =
                messages.Single(each => each.Sky is not null && each.Time.ToDateTime() is { Hour: 16 } at && at.Minute == minute);
            LidarProfile slot = SlotOf(RatioCampaign.Process(network, [.. messages.Where(each => each != left)], final: true), left);
            AssertWithin(0.1, Depth(slot, slot.Extinction355) / AodOf(left, 355), "355 nm");
            AssertWithin(0.1, Depth(slot, slot.Extinction532) / AodOf(left, 532), "532 nm");
            (double depth, double sigma) = (Depth(slot, slot.Extinction1064), Depth(slot, slot.Extinction1064Uncertainty));
            Report($"1064 nm: {depth:0.000} ± {sigma:0.000} for {AodOf(left, 1064):0.000}; "
                + $"{slot.LidarRatio355[30]:0}, {slot.LidarRatio532[30]:0} and {slot.LidarRatio1064[30]:0} sr");
            Assert.Equal(LidarRatioSource.Constrained, slot.LidarRatioSource1064);
            Assert.InRange(AodOf(left, 1064), depth - sigma, depth + sigma);
        }
    }

    [Fact]
    public void Lille_PredictsEachReadingThatWasLeftOut()
    {
        string folder = SharedData.Data("profilers/photometer_lille_20140519");
        Network network = NetworkOf(
            "latitude: 50.612, longitude: 3.142, altitude_m: 60", $", files: '{folder}/*.lev15'",
            $"channels: [{Total("BT0", 532)}], full_overlap_m: 500{Constrain}");
        DateTime midnight = new(2014, 5, 19, 0, 0, 0, DateTimeKind.Utc);
        List<RawMessage> messages =
        [
            .. File.ReadLines(Path.Combine(folder, "SKAN_00532.s_20140519.asc")).Where(line => line is [>= '0' and <= '9', ..])
                .Select(line => Array.ConvertAll(line.Split(' '), text => double.Parse(text, CultureInfo.InvariantCulture)))
                .GroupBy(row => row[0], row => row[2])
                .Select(rows => Record(midnight.AddHours(rows.Key), 54, FromLogarithms([.. rows]))),
        ];
        DateTime[] slots = [.. messages.Select(each => each.Time.ToDateTime().Floor(Quarter))];
        messages.AddRange(Bench.Read(network).Where(each => each.Sky is not null));

        RawMessage[] paired = [.. messages.Where(each => each.Sky is not null && slots.Contains(each.Time.ToDateTime().Floor(Quarter)))];
        Assert.Equal(5, paired.Length);
        Assert.All(paired, left =>
        {
            LidarProfile slot = SlotOf(RatioCampaign.Process(network, [.. messages.Where(each => each != left)], final: true), left);
            Report($"{left.Time}: {Depth(slot, slot.Extinction532):0.000} for {AodOf(left, 532):0.000} at {slot.LidarRatio532[30]:0} sr");
            Assert.Equal(LidarRatioSource.Constrained, slot.LidarRatioSource532);

            // The last reading is from after the lidar stopped, while the optical depth was rising fastest.
            Assert.Equal(AodOf(left, 532), Depth(slot, slot.Extinction532), left == paired[^1] ? 0.03 : 0.02);
        });
    }

    [Fact]
    public void Barcelona_Dust_AgreesWithEarlinetsBackscatter()
    {
        const double stationM = 115, highestM = 7900, scaleHeightM = 7000;
        JsonNode day = Barcelona();
        JsonNode[] measurements = [.. day["measurements"]!.AsArray().Select(each => each!)];
        Func<double, double> Profile(string kind)
        {
            JsonNode found = measurements.Single(each => (string?)each["kind"] == kind && (int)each["wavelength_nm"]! == 532);
            (double M, double Value)[] known =
                [.. Numbers(found["height_m"]).Zip(Numbers(found["values"])).Where(at => at is ( < highestM, not double.NaN))];
            var line = Interpolate.Linear(known.Select(at => at.M), known.Select(at => at.Value));
            return m => m < known[^1].M
                ? line.Interpolate(Math.Max(m, known[0].M))
                : known[^1].Value * Math.Exp((known[^1].M - m) / scaleHeightM);
        }

        (Func<double, double> total, Func<double, double> percent) = (Profile("lidar"), Profile("volume_depolarization"));
        double[] altitudesM = [.. Enumerable.Range(0, 4000).Select(bin => stationM + ((bin + 0.5) * 7.5))];
        DateTime time = new(2022, 10, 6, 13, 5, 0, DateTimeKind.Utc);
        JsonNode[] depths = [.. measurements.Where(each => (string?)each["kind"] == "aod")];
        Network network = NetworkOf(
            "latitude: 41.389, longitude: 2.112, altitude_m: 115", "",
            $"channels: [{Total("BT0", 532)}, {{source: BT1, role: perpendicular, wavelength_nm: 532}}], depolarization_gain: {{532: 1}}, "
            + $"full_overlap_m: 300{Constrain}");
        RawMessage[] messages =
        [
            Record(time, 0, [.. altitudesM.Select(total)], [.. altitudesM.Select(m => total(m) * percent(m) / (100 + percent(m)))]),
            Reading(
                time, [.. depths.Select(each => (double)each["wavelength_nm"]!)], [.. depths.Select(each => (double)each["values"]![0]!)]),
        ];
        LidarProfile profile = RatioCampaign.Process(network, messages, final: true).OfType<LidarProfile>().Single();

        JsonNode theirs = day["scc_backscatter"]!["532"]!;
        Report($"{profile.LidarRatio532[100]:0} ± {profile.LidarRatio532Uncertainty[100]:0} sr; {profile.Flags}");
        Assert.Equal(LidarRatioSource.Constrained, profile.LidarRatioSource532);
        foreach ((double fromM, double toM) in new[] { (2500.0, 4000.0), (1000.0, 6000.0) })
        {
            double published = Numbers(theirs["altitude_m"]).Zip(Numbers(theirs["per_m_sr"]))
                .Where(at => at.First >= fromM && at.First < toM && double.IsFinite(at.Second)).Average(at => at.Second);
            double ours = profile.HeightM.Zip(profile.Backscatter532)
                .Where(at => at.First + stationM >= fromM && at.First + stationM < toM && float.IsFinite(at.Second))
                .Average(at => at.Second);
            AssertWithin(0.25, ours / published, $"{fromM}-{toM} m");
        }
    }

    [Fact]
    public void Barcelona_VolumeFactors_AreThoseOfAFullScatteringCalculation()
    {
        JsonNode scan = Barcelona()["aeronet_inversion"]!;
        var factors = VolumeFactors.Of(default, Numbers(scan["radius_um"]), Numbers(scan["dV_dlnr"]), 0.207, sphericalFraction: 0.007);

        // With AERONET's own sizes, index and spheroids the two modes have 0.67 and 0.20 µm.
        AssertWithin(0.1, factors.DustUm / 0.67, "coarse");
        AssertWithin(0.15, factors.FineUm / 0.20, "fine");
    }

    [Fact]
    public void EarlinetExercise_GivenOnlyItsOpticalDepth_HasASmallerErrorThanAtFiftySteradians()
    {
        string folder = SharedData.Data("lidar/synthetic_earlinet");
        Network With(double longitude, string more) => NetworkOf(
            Invariant($"latitude: 35, longitude: {longitude}, altitude_m: 0"), "",
            $"files: '{folder}/raw/*', sounding: '{folder}/sounding.csv', full_overlap_m: 400, position_tolerance_km: 20100, "
            + $"channels: [{Total("BC0", 355)}, {Total("BC1", 532)}, {Total("BC2", 1064)}]{more}");
        List<RawMessage> messages = Bench.Read(With(140, ""));
        DateTime time = messages[0].Time.ToDateTime();
        messages.Add(Reading(time, [355, 532, 1064], [0.454, 0.299, 0.181]));

        double[] Errors(string more)
        {
            double underTheSun = 15 * (12 - time.TimeOfDay.TotalHours);
            LidarProfile profile = RatioCampaign.Process(With(underTheSun, more), messages, final: true).OfType<LidarProfile>().Single();
            return [.. new[] { profile.Extinction355, profile.Extinction532, profile.Extinction1064 }.Select((ours, channel) =>
            {
                double[] truth = [.. NetCdfSample.Read("lidar/synthetic_earlinet/earlinet_solution.nc", "extinction").Skip(channel * 1999)
                    .Take(40..400).Chunk(20).Select(layer => layer.Average())];
                return ours.Take(20..200).Chunk(10).Zip(truth, (layer, known) => Math.Abs(layer.Average() - known)).Sum() / truth.Sum();
            })];
        }

        double[] limits = [0.08, 0.18, 0.38];
        (double[] assumed, double[] constrained) = (Errors(""), Errors(Constrain));
        Report($"at 50 sr from 8.5 km {string.Join(", ", Errors(", fernald: {reference_height_m: 8500}").Select(each => $"{each:0.0%}"))}");
        Report($"at 50 sr {string.Join(", ", assumed.Select(each => $"{each:0.0%}"))}");
        Report($"constrained {string.Join(", ", constrained.Select(each => $"{each:0.0%}"))}");
        Assert.All(constrained.Zip(assumed, limits), error => Assert.InRange(error.First, 0, Math.Min(error.Second, error.Third)));
    }

    private static TimeSpan Quarter => TimeSpan.FromMinutes(15);

    private static JsonNode Barcelona() =>
        JsonNode.Parse(File.ReadAllText(SharedData.Data("dust/barcelona-lidar-photometer/2022-10-06.json")))!;

    private static double[] Numbers(JsonNode? list) => [.. list!.AsArray().Select(each => (double?)each ?? double.NaN)];

    private static string Total(string source, int nm) => $"{{source: {source}, role: total, wavelength_nm: {nm}}}";

    private static Network NetworkOf(string place, string sun, string lidar) => Bench.Load(
        $"sites: [{{id: s, {place}, instruments: [{{id: sun, kind: sun-photometer{sun}}}, {{id: lidar, kind: mie-lidar, {lidar}}}]}}]");

    private static LidarProfile SlotOf(List<IProduct> products, RawMessage reading) =>
        products.OfType<LidarProfile>().Single(slot => slot.Time.ToDateTime() == reading.Time.ToDateTime().Floor(Quarter));

    private static double Depth(LidarProfile profile, IEnumerable<float> extinction) =>
        ColumnOpticalDepth.Of([.. profile.HeightM], [.. extinction], 1000, 4000);

    private static double AodOf(RawMessage reading, double nm)
    {
        (double Nm, double Aod)[] channels = [.. reading.Sky.WavelengthNm.Zip(reading.Sky.Aod.Aod).Order()];
        return AodSpectrum.At([.. channels.Select(each => each.Nm)], [.. channels.Select(each => each.Aod)], nm);
    }

    /// <summary>Where noise made the signal negative it has no logarithm. The last positive value, negated, stands for it.</summary>
    private static double[] FromLogarithms(double[] logarithms)
    {
        double last = 0;
        return Array.ConvertAll(logarithms, each => each > -999 ? last = Math.Exp(each) : -last);
    }

    private static RawMessage Reading(DateTime time, double[] nm, double[] aod) => new()
    {
        Site = "s",
        Instrument = "sun",
        Time = time.ToStamp(),
        Sky = new SkyRecord { WavelengthNm = { nm }, Aod = new AodReading { Level = 2, Aod = { aod } } },
    };

    /// <summary>Range-corrected signals on 7.5 m bins as an analog recorder would give them, with a baseline and a little noise.</summary>
    private static RawMessage Record(DateTime time, double zenithDeg, params double[][] rangeCorrected)
    {
        const double shots = 10_000, fullScale = 65_535 * shots;
        Random dice = new(1);
        LidarRecord record = new() { DurationS = 60, ZenithDeg = zenithDeg };
        double scale = 0.02 * fullScale * 133.5 * 133.5 / rangeCorrected[0][133];
        foreach (double[] signal in rangeCorrected)
        {
            int[] counts = [.. signal.Select((value, bin) =>
                (int)Math.Min(fullScale, (0.01 * fullScale) + (scale * value / Math.Pow(bin + 0.5, 2)) + Normal.Sample(dice, 0, 300)))];
            record.Channels.Add(new LidarChannel
            {
                Id = $"BT{record.Channels.Count}",
                WavelengthNm = 532,
                BinWidthM = 7.5,
                Shots = (uint)shots,
                AdcBits = 16,
                InputRange = 0.5,
                Counts = ByteString.CopyFrom(MemoryMarshal.AsBytes(counts.AsSpan())),
            });
        }

        return new RawMessage { Site = "s", Instrument = "lidar", Time = time.Floor(TimeSpan.FromSeconds(1)).ToStamp(), Lidar = record };
    }
}
