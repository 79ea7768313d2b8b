using StreamNet.Contracts;
using StreamNet.Engine.Settings;
using StreamNet.Instruments.Lidar.Checks;
using StreamNet.Instruments.Monitoring.Health;
using StreamNet.Simulation.Lidar;

namespace StreamNet.Instruments.Tests.Lidar.Checks;

/// <summary>Real files with faults put into them, against the same files untouched; and real stations that have no fault.</summary>
public class FaultCaseTests
{
    private const string Manaus = "latitude: -2.9, longitude: -60, altitude_m: 100", SaoPaulo = "latitude: -23.6, longitude: -46.7";
    private const string ManausChannels = "BT0 total 355, BC0 total 355, BT1 raman 387, BC1 raman 387";
    private const string SaoPauloChannels = "BT1 total 532, BC1 total 532, BT3 total 355, BT0 total 1064, BC2 raman 607, BC4 raman 387";

    private static readonly Lazy<LidarProfile[]> Control = new(() => [.. Bench.Final(Case("pilar-untouched")).OfType<LidarProfile>()]);

    [Fact]
    public void DeadPerpendicular_GivesNoDust_AndKeepsTheRest()
    {
        List<IProduct> products = Bench.Final(Case("dead-perpendicular"));
        LidarProfile[] slots = [.. products.OfType<LidarProfile>()];
        Assert.All(slots[..12], slot => Assert.False(FaultFlags.AnyIn(slot.Flags)));
        Assert.All(slots[12..], slot =>
        {
            Assert.Contains("dead-channel", slot.Flags);
            Assert.Equal([float.NaN], slot.DustExtinction532.Concat(slot.VolumeDepolarization532).Distinct());
            Assert.False(slot.HasDustMassUgM3);
            Assert.True(slot.AttenuatedBackscatter1064[30] > 0 && slot.Extinction532[80] > 0);
            Assert.True(slot.Extinction532Uncertainty[80] > 0.17 * slot.Extinction532[80]);
        });
        Assimilation window = products.OfType<Assimilation>().Last();
        Assert.Superset(new HashSet<string> { "withdrawn", "dead-channel" }, window.Flags.ToHashSet());
        Assert.DoesNotContain(window.DustExtinction532, float.IsFinite);
        Assert.DoesNotContain(products.OfType<Calibration>(), calibration => calibration.Time >= slots[12].Time);
        Assert.StartsWith("Channel BT1 (532 nm, perpendicular)", Assert.Single(products.OfType<Alert>()).Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("false-shots", "false-shots", 14)]
    [InlineData("shutter-closed", "no-return", 7)]
    [InlineData("depol-calibration-is-dust", "depolarization-calibration", 11)]
    public void BadFilesInASlot_AreLeftOut_AndTheRestMatchTheControl(string name, string flag, uint files)
    {
        List<IProduct> products = Bench.Final(Case(name));
        LidarProfile[] slots = [.. products.OfType<LidarProfile>()];
        Assert.Contains(flag, slots[1].Flags);
        Assert.Equal(files, slots[1].Files);
        Assert.All(slots.Zip(Control.Value), pair =>
        {
            Assert.Equal(1, Mean(pair.First.AttenuatedBackscatter532) / Mean(pair.Second.AttenuatedBackscatter532), 0.03);
            Assert.Equal(Mean(pair.Second.VolumeDepolarization532), Mean(pair.First.VolumeDepolarization532), 0.0005);
        });
        Assert.Equal(1u, products.OfType<Assimilation>().First().Samples);
        Assert.Equal(LidarFaultRules.Names.Intersect([flag]), products.OfType<Alert>().Select(alert => alert.Rule));
        Assert.Equal(name == "false-shots" ? 1 : 0, products.OfType<Rejection>().Count());
    }

    [Fact]
    public void FilesAt45Degrees_GiveTheGain_WhichTheLaterSlotsUse()
    {
        List<IProduct> products = Bench.Live(Case("depol-calibration-is-dust"));
        Calibration gain = Assert.Single(products.OfType<Calibration>(), calibration => calibration.Name == "depolarization_gain");

        // Each position alone is 15% out.
        Assert.Equal(50, gain.Value.Single(), 0.25);
        Assert.Equal((ConstantStatus.Measured, 8u), (gain.Status, gain.Samples));
        Assert.Equal(
            [(50, ConstantStatus.Configured), (50, ConstantStatus.Configured), (gain.Value[0], gain.Status), (gain.Value[0], gain.Status)],
            products.OfType<LidarProfile>().Select(slot => slot.Provenance.Constants.Single(used => used.Name == gain.Name))
                .Select(used => (used.Value, used.Status)));
    }

    [Fact]
    public void VoltageStep_GivesNoDust_AndNamesTheVoltages()
    {
        List<IProduct> products = Bench.Final(Case("voltage-step"));
        LidarProfile[] slots = [.. products.OfType<LidarProfile>()];
        Assert.Equal([false, false, true, true], slots.Select(slot => slot.Flags.Contains("voltage-changed")));
        Assert.Equal([true, true, false, false], slots.Select(slot => slot.DustExtinction532.Any(float.IsFinite)));
        Assert.Contains("from 915 to 1050 V", Assert.Single(products.OfType<Alert>()).Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("DeadChannel", "BT0", 1, "dead-channel")]
    [InlineData("DeadChannel", "BT3", 1, "dead-channel")]
    [InlineData("BlindedChannel", "BT4", 1, "blinded-channel")]
    [InlineData("SwappedChannels", "BT4", 1, "swapped-channels")]
    [InlineData("FalseShots", "BT4", 2, "false-shots")]
    [InlineData("FalseShots", "BT4", 0.3, "false-shots")]
    [InlineData("Misfire", "BT4", 0.5, "misfire")]
    [InlineData("GainStep", "BT4", 1.6, "gain-step")]
    [InlineData("GainStep", "BT3", 0.6, "gain-step")]
    [InlineData("GainStep", "BT0", 0.5, "gain-step")]
    [InlineData("TurnedPolarizer", "BT4", 6, "gain-step")] // Where all the air depolarizes alike, a small turn looks like a gain.
    [InlineData("TurnedPolarizer", "BT4", 25, "turned-polarizer")]
    [InlineData("TriggerSlip", "BT4", 30, "trigger-slip")]
    [InlineData("Pickup", "BT3", 10, "electronic-pickup")]
    public void RealFiles_WithAFaultForTenMinutes_LoseOnlyThoseFiles(string mishap, string channel, double size, string flag)
    {
        Network network = Case("pilar-untouched");
        DateTime start = new(2024, 10, 2, 17, 55, 0, DateTimeKind.Utc);
        SimulatedLidarFault fault =
            new(Enum.Parse<LidarMishap>(mishap), start, TimeSpan.FromMinutes(10), new("BT3", "BT4", 50), size) { Channel = channel };
        List<IProduct> products = Bench.Live(network, [.. Bench.Read(network).Select(fault.Apply)]);
        Assert.Equal(
            [(15, false), (10, true), (10, true), (15, false)],
            products.OfType<LidarProfile>().Select(slot => ((int)slot.Files, FaultFlags.AnyIn(slot.Flags))));
        Assert.Equal([flag], products.OfType<Alert>().Select(alert => alert.Rule).Intersect(LidarFaultRules.Names));
    }

    [Theory]
    [InlineData("TriggerSlip", 150, "trigger-slip")]
    [InlineData("TurnedPolarizer", 70, "swapped-channels")]
    [InlineData("FalseShots", 50, "false-shots")]
    [InlineData("DeadChannel", 1, "dead-channel")]
    public void RealFiles_WithAFaultFromTheFirst_AreJudgedByPhysics(string mishap, double size, string flag)
    {
        Network network = Case("pilar-untouched");
        SimulatedLidarFault fault =
            new(Enum.Parse<LidarMishap>(mishap), DateTime.UnixEpoch, TimeSpan.MaxValue, new("BT3", "BT4", 50), size);
        LidarProfile slot =
            Assert.Single(Bench.Live(network, [.. Bench.Read(network).Take(15).Select(fault.Apply)]).OfType<LidarProfile>());
        Assert.Contains(flag, slot.Flags);
        Assert.DoesNotContain(slot.DustExtinction532, float.IsFinite);
    }

    [Theory]
    [InlineData("pilar-untouched")]
    [InlineData("mixing-height-600")]
    [InlineData("overlap-is-cloud")]
    [InlineData("constant-without-boundary-layer")]
    public void SoundCases_LoseNothing(string name) => AssertNoFault(Case(name));

    [Fact]
    public void Pilar_LosesNothing() => AssertNoFault(KnownKinds.Load(new InputFile(SharedData.Station("pilar.yaml"))));

    [Theory]
    [InlineData(Manaus, "licel_manaus_rain_20111017", "*", ManausChannels)]
    [InlineData(Manaus, "licel_manaus_raman_20120616", "RM*", ManausChannels)]
    [InlineData(SaoPaulo, "licel_saopaulo_20170928/signals", "*", SaoPauloChannels)]
    public void RealRamanLidars_InRainAndDaylight_LoseNothing(string place, string folder, string files, string channels)
    {
        IEnumerable<string> entries = channels.Split(", ").Select(channel => channel.Split(' '))
            .Select(words => $"{{source: {words[0]}, role: {words[1]}, wavelength_nm: {words[2]}}}");
        AssertNoFault(Bench.Load(
            $"sites: [{{id: s, {place}, instruments: [{{id: i, kind: raman-lidar, files: '{SharedData.Data($"lidar/{folder}")}/{files}', "
            + $"channels: [{string.Join(", ", entries)}]}}]}}]"));
    }

    private static void AssertNoFault(Network network)
    {
        List<IProduct> products = Bench.Final(network);
        Assert.NotEmpty(products.OfType<LidarProfile>());
        Assert.DoesNotContain(products.OfType<Alert>(), alert => LidarFaultRules.Names.Contains(alert.Rule));
        Assert.Empty(products.Where(product => FaultFlags.AnyIn(product.Flags)).Select(product => $"{product.Time} {product.Flags}"));
    }

    private static Network Case(string name) => KnownKinds.Load(new InputFile(SharedData.Data($"cases/lidar/{name}/network.yaml")));

    /// <summary>From 600 to 3000 m.</summary>
    private static double Mean(IEnumerable<float> profile) => profile.Take(20..100).Average();
}
