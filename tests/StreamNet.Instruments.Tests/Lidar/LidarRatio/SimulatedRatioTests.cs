using System.IO.Hashing;
using Google.Protobuf;
using StreamNet.Contracts;
using StreamNet.Engine.Settings;
using StreamNet.Simulation;
using StreamNet.Simulation.Ceilometer;
using StreamNet.Simulation.Lidar;
using StreamNet.Simulation.Raman;
using StreamNet.Simulation.Sky;
using static StreamNet.Instruments.Tests.Lidar.LidarRatio.RatioCampaign;
using static StreamNet.Instruments.Tests.Lidar.Raman.RamanBench;

namespace StreamNet.Instruments.Tests.Lidar.LidarRatio;

public sealed class SimulatedRatioTests
{
    private static readonly MieLidarSimulator Mie = new();
    private static readonly Network Constrained = NetworkOf(Mie, ["constrain_with: sun"]);
    private static readonly Scene Haze = new() { SphericalOpticalDepth = 0.3, SphericalLidarRatioSr = 72 };
    private static readonly Scene HazeAndDust = Haze with { DustOpticalDepth = 0.3, DustLidarRatioSr = 38 };

    /// <summary>A cut of the benchmark. Its stations have had a day less to tell dust from haze, so its errors are larger.</summary>
    [Fact]
    public void Campaign_ByDayAtNightAndUnderCloud_IsWithinEightPercent()
    {
        (RatioCampaign Station, List<RawMessage> Messages)[] stations =
            [.. Enumerable.Range(0, 4).Select(seed => new RatioCampaign(seed) { Days = 2 }).Select(each => (each, each.Observe()))];
        Assert.All([false, true], final =>
        {
            List<IProduct>[] products = Array.ConvertAll(stations, each => Process(Constrained, each.Messages, final));
            LayerScore[] Scores(bool infrared) => [.. stations.SelectMany((each, i) => each.Station.Score(products[i], infrared))];
            (LayerScore[] scores, LayerScore[] infrared) = (Scores(infrared: false), Scores(infrared: true));

            Assert.Equal(5, scores.DistinctBy(score => (score.IsDust, score.Sky)).Count());
            Assert.All(scores.GroupBy(score => (score.IsDust, score.Sky)), kind =>
                AssertWithin(0.08, 1 + kind.Average(score => Math.Abs(score.Error)), $"{kind.Key}"));
            Assert.DoesNotContain(scores, score => score.IsSilent);
            AssertWithin(0.35, 1 + infrared.Select(score => Math.Abs(score.Error)).Where(double.IsFinite).Average(), "1064 nm");
        });
    }

    /// <summary>Air that never changes has none of the drift that the uncertainty allows for, and would not test it.</summary>
    [Fact]
    public void Campaign_InRestlessAir_StatesItsUncertainty()
    {
        double covered = Enumerable.Range(0, 3).Select(seed => new RatioCampaign(seed) { Days = 2, Air = AirHistory.Restless })
            .SelectMany(station => station.Score(Process(Constrained, station.Observe()))).Average(score => score.Covered);

        Assert.InRange(covered, 0.5, 0.85);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void OtherAir_ThatComesAtNight_IsSeenInTheBackscatter(bool final)
    {
        Scene Sky(DateTime time) => time < Start.AddHours(20) ? Haze : Haze with { SphericalLidarRatioSr = 35 };
        List<RawMessage> Hours(double from, double to) => Observe(Mie, Sky, Sky, Start.AddHours(from), Start.AddHours(to));
        List<RawMessage> messages = [.. Hours(15, 21), .. Hours(31, 33)];
        LidarProfile[] night = [.. Process(Constrained, messages, final).OfType<LidarProfile>().Take(19..21)];
        double Error(LidarProfile profile) => Math.Abs(Mean(profile.Extinction532, 300, 900) - (0.3 / 1200));

        Assert.All(night, profile => Assert.InRange(Error(profile), 0, 2 * Mean(profile.Extinction532Uncertainty, 300, 900)));
        Assert.InRange(Error(night[0]), 0, 0.05 * 0.3 / 1200);
        Assert.InRange(Error(night[1]), 0, (final ? 0.1 : 0.4) * 0.3 / 1200);
    }

    [Fact]
    public void ThinHaze_ThatHardlyChangesForDays_ShowsNoOffsetOfThePhotometer()
    {
        Scene thin = new() { SphericalOpticalDepth = 0.12 };
        IEnumerable<RawMessage> days = Enumerable.Range(0, 4)
            .SelectMany(day => Observe(Mie, _ => thin, _ => thin, Start.AddHours((24 * day) + 8), Start.AddHours((24 * day) + 16)));

        AssertWithin(0.06, Process(Constrained, [.. days]).OfType<LidarProfile>().Last().LidarRatio532[20] / 50, "ratio");
    }

    [Fact]
    public void RatiosByTypeAndWavelength_AreMixedInsideTheInversion()
    {
        Network network = NetworkOf(
            Mie, ["fernald: {lidar_ratio_sr: {1064: 45}, dust_lidar_ratio_sr: {532: 38}, spherical_lidar_ratio_sr: {532: 72}}"]);
        LidarProfile profile = Process(network, Daytime(Mie, HazeAndDust, HazeAndDust, hours: 1)).OfType<LidarProfile>().Last();

        AssertWithin(0.02, Mean(profile.SphericalExtinction532, 300, 900) / (0.3 / 1200), "haze");
        AssertWithin(0.02, Mean(profile.DustExtinction532, 2000, 3500) / (0.3 / 2500), "dust");
        Assert.Equal((45, LidarRatioSource.Assumed), (profile.LidarRatio1064[20], profile.LidarRatioSource532));

        // 120 /Mm of dust at 0.65 µm and 2.6 g/cm³, and 250 /Mm of haze at 0.25 µm and 1.5 g/cm³.
        AssertWithin(0.02, Mean(profile.DustConcentrationUgM3, 2000, 3500) / 202.8, "dust mass");
        AssertWithin(0.02, Mean(profile.FineConcentrationUgM3, 300, 900) / 93.75, "fine mass");
    }

    [Theory]
    [InlineData("constrain_with: moon", "no other photometer 'moon'")]
    [InlineData("fernald: {lidar_ratio_sr: {500: 40}}", "given at 500 nm")]
    [InlineData("fernald: {lidar_ratio_sr: {532: 400}}", "at most 150")]
    public void Settings_ThatCannotHold_AreRefusedWithTheCause(string setting, string cause) =>
        Assert.Contains(cause, Assert.Throws<SettingsException>(() => NetworkOf(Mie, [setting])).Message, StringComparison.Ordinal);

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Products_WhoeversDataComesFirst_AreTheSame(bool final)
    {
        List<RawMessage> messages = new RatioCampaign(1) { Days = 1 }.Observe();
        string[] Digest(IEnumerable<RawMessage> order) =>
        [
            .. Process(Constrained, [.. order], final).Where(product => product is LidarProfile or Calibration or Comparison or DustMass)
                .Select(product =>
                {
                    product.Revision = 0;
                    product.Flags.Remove(CommonFlags.Preliminary);
                    return $"{product.Descriptor.Name} {ProductKey.Of(product)} {XxHash3.HashToUInt64(product.ToByteArray())}";
                })
                .Order(StringComparer.Ordinal),
        ];

        string[] inOrder = Digest(messages);
        Assert.Contains(inOrder, line => line.Contains("lidar_ratio_dust", StringComparison.Ordinal));
        Assert.Equal(inOrder, Digest(messages.OrderBy(message => message.Instrument == "sun")));
        Assert.Equal(inOrder, Digest(messages.OrderBy(message => message.Instrument == "lidar")));
        Assert.Equal(inOrder, Digest(messages.OrderBy(message => message.Time.Seconds + (message.Instrument == "sun" ? 5000 : 0))));
    }

    [Fact]
    public void Restarts_WithALatePhotometer_ChangeNothing() => Bench.AssertRestartsChangeNothing(
        Constrained,
        [.. Daytime(Mie, HazeAndDust, HazeAndDust, hours: 3).OrderBy(each => each.Time.Seconds + (each.Instrument == "sun" ? 3000 : 0))],
        every: 5);

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Comparison_JudgesASlotByTheRatioKnownBeforeItsReading(bool final)
    {
        List<RawMessage> messages = Daytime(Mie, Haze, Haze, hours: 0.25);
        List<IProduct> products = Process(Constrained, messages, final);
        LidarProfile profile = Assert.Single(products.OfType<LidarProfile>());
        double Bias(List<IProduct> all) => all.OfType<Comparison>().Single().Bias[0];

        AssertWithin(0.06, Mean(profile.Extinction532, 300, 900) / (0.3 / 1200), "extinction");
        Assert.Contains("lidar-ratio-constrained", profile.Flags);
        Assert.InRange(profile.LidarRatio532Uncertainty[20], 3, 8);
        Assert.InRange(Bias(products), -0.1, -0.04);
        Assert.Equal(Bias(Process(NetworkOf(Mie, []), messages, final)), Bias(products), 4);
    }

    [Theory]
    [InlineData(0.02, 0.02, "too small")]
    [InlineData(0.1, 0.5, "no lidar ratio of 15-120 sr")]
    [InlineData(0.4, 0.02, "no lidar ratio of 15-120 sr")]
    public void Reading_ThatCannotSetARatio_IsRefusedWithTheReason(double depth, double read, string reason)
    {
        List<IProduct> products = Process(
            Constrained, Daytime(Mie, new Scene { SphericalOpticalDepth = depth }, new Scene { SphericalOpticalDepth = read }, hours: 1));
        Calibration last = products.OfType<Calibration>().Last(each => each.Name == "lidar_ratio");
        LidarProfile profile = products.OfType<LidarProfile>().Last();

        Assert.Contains(reason, last.Reason, StringComparison.Ordinal);
        Assert.Contains(CommonFlags.Refused, last.Flags);
        Assert.Equal((50, LidarRatioSource.Assumed), (profile.LidarRatio532[20], profile.LidarRatioSource532));
        Assert.Equal(depth != read, profile.Flags.Contains("lidar-ratio-refused"));
    }

    [Fact]
    public void WrongF0_ShowsByTheSunsHeight_AndIsRefused()
    {
        List<IProduct> products =
            Process(Constrained, Observe(Mie, _ => Haze, _ => Haze with { Sensitivity = 0.92 }, Start.AddHours(5), Start.AddHours(20)));

        Assert.Contains("F0", products.OfType<Calibration>().Last(each => each.Name == "lidar_ratio").Reason, StringComparison.Ordinal);
        Assert.Contains("lidar-ratio-refused", products.OfType<LidarProfile>().Last().Flags);
    }

    [Fact]
    public void BadPeriod_SetsNoRatio()
    {
        Network network = NetworkOf(Mie, ["constrain_with: sun", "bad_periods: [{from: 2024-04-10, to: 2024-04-12, reason: snow}]"]);
        LidarProfile profile = Process(network, Daytime(Mie, Haze, Haze, hours: 1)).OfType<LidarProfile>().Last();
        Assert.Equal(LidarRatioSource.Assumed, profile.LidarRatioSource532);
    }

    [Fact]
    public void Ratios_AfterTheWindow_AreTheAssumedOnesAgain()
    {
        List<RawMessage> messages = Daytime(Mie, Haze, Haze, hours: 2);
        foreach (double days in new[] { 1, 4.9, 6 })
        {
            messages.AddRange(Observe(Mie, _ => Haze, _ => Haze, Start.AddDays(days), Start.AddDays(days).AddMinutes(15)));
        }

        messages.RemoveAll(each => each.Sky is not null && each.Time.ToDateTime() >= Start.AddDays(1));
        LidarProfile[] nights = [.. Process(Constrained, messages).OfType<LidarProfile>().TakeLast(3)];
        Assert.InRange(nights[0].LidarRatio532[20], 63, 73);
        Assert.InRange(nights[1].LidarRatio532[20], 51, 58);
        Assert.Equal((50, LidarRatioSource.Assumed), (nights[2].LidarRatio532[20], nights[2].LidarRatioSource532));
    }

    [Fact]
    public void RamanLidar_ByDay_FallsBackOnTheRatiosOfItsNight()
    {
        RamanLidarSimulator raman = new();
        List<RawMessage> messages =
            [.. Observe(raman, _ => HazeAndDust, _ => Haze, Start, Start.AddHours(2)), .. Daytime(raman, HazeAndDust, Haze, hours: 0.25)];
        List<IProduct> products = Process(NetworkOf(raman, []), messages);
        (LidarProfile night, LidarProfile day) = (products.OfType<LidarProfile>().First(), products.OfType<LidarProfile>().Last());

        Assert.Equal((LidarRatioSource.Measured, LidarRatioSource.Constrained), (night.LidarRatioSource532, day.LidarRatioSource532));
        Assert.Contains("fernald-fallback-532", day.Flags);
        AssertWithin(0.08, Mean(day.SphericalExtinction532, 450, 900) / (0.3 / 1200), "haze");
        AssertWithin(0.08, Mean(day.DustExtinction532, 2000, 3500) / (0.3 / 2500), "dust");
    }

    [Fact]
    public void Mass_BesideASkyRadiometer_TakesTheVolumesOfItsInversions()
    {
        SkyRadiometerSimulator sky = new();
        string Entry(string id, IInstrumentSimulator simulator, string more) =>
            $"  - id: {id}\n    kind: {simulator.Kind}\n{string.Concat(simulator.Settings.Append(more).Select(line => $"    {line}\n"))}";
        Network network = Bench.Load(
            "sites:\n- id: s\n  latitude: 35\n  longitude: 140\n  altitude_m: 30\n  instruments:\n"
            + Entry("pom", sky, "") + Entry("lidar", Mie, "constrain_with: pom"));
        List<RawMessage> Of(string id, IInstrumentSimulator simulator) => Bench.Address(
            network.Instruments.Single(each => each.Id == id),
            simulator.Observe(RatioCampaign.Place, _ => Haze, Start.AddHours(8), Start.AddHours(8.75), seed: 1));

        LidarProfile profile = Process(network, [.. Of("lidar", Mie), .. Of("pom", sky)]).OfType<LidarProfile>().Last();
        Constant fine = profile.Provenance.Constants.Single(each => each.Name == "fine_volume_um");

        Assert.Equal(ConstantStatus.Measured, fine.Status);
        Assert.InRange(fine.Value, 0.1, 0.3);
        Assert.Equal(ConstantStatus.Configured, profile.Provenance.Constants.Single(each => each.Name == "dust_volume_um").Status);
        Assert.Equal(1, profile.FineConcentrationUgM3[20] / (profile.SphericalExtinction532[20] * fine.Value * 1.5e6), 4);
    }

    [Fact]
    public void Ceilometer_IsConstrainedAt910Nm()
    {
        CeilometerSimulator ceilometer = new();
        Network network = NetworkOf(ceilometer, ["constrain_with: sun", "calibration_factor: 1.4"]);
        Scene sea = Haze with { SphericalLidarRatioSr = 30 };
        List<IProduct> products = Process(network, Daytime(ceilometer, sea, sea, hours: 2));
        LidarProfile profile = products.OfType<LidarProfile>().Last();

        Assert.Equal("", products.OfType<Calibration>().Last(each => each.Name == "lidar_ratio").Reason);
        Assert.Equal(LidarRatioSource.Constrained, profile.LidarRatioSource910);
        AssertWithin(0.08, Mean(profile.Extinction910, 300, 900) / (sea.AerosolOpticalDepth(910) / 1200), "extinction");
    }

    private static Network NetworkOf(IInstrumentSimulator lidar, string[] settings) => RatioCampaign.NetworkOf(lidar, settings);

    private static List<RawMessage> Observe(
        IInstrumentSimulator lidar, Func<DateTime, Scene> sky, Func<DateTime, Scene> atPhotometer, DateTime from, DateTime to) =>
        RatioCampaign.Observe(lidar, sky, atPhotometer, from, to);

    private static List<RawMessage> Daytime(IInstrumentSimulator lidar, Scene sky, Scene atPhotometer, double hours) =>
        Observe(lidar, _ => sky, _ => atPhotometer, Start.AddHours(10), Start.AddHours(10 + hours));
}
