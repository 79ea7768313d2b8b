using System.Text.Json.Nodes;
using MathNet.Numerics.Statistics;
using StreamNet.Contracts;
using StreamNet.Engine.Settings;

namespace StreamNet.Instruments.Tests.Lidar;

/// <summary>Two days from an independent forward model, against its truth. The first six hours are for the calibration to start.</summary>
public class SyntheticMieTests(ITestOutputHelper output)
{
    private const int StartSlots = 24;
    private const int StepSlot = 120;

    private static readonly Lazy<Network> Station = new(() => KnownKinds.Load(new InputFile(SharedData.Station("synthetic-mie.yaml"))));
    private static readonly Lazy<List<RawMessage>> Messages = new(() => Bench.Read(Station.Value));
    private static readonly Lazy<List<IProduct>> Live = new(() => SharedStation.Products("synthetic-mie.yaml", final: false));
    private static readonly Lazy<List<IProduct>> Final = new(() => SharedStation.Products("synthetic-mie.yaml", final: true));
    private static readonly Lazy<JsonNode[]> Truth =
        new(() => [.. File.ReadLines(SharedData.Data("lidar/synthetic_mie/truth.jsonl")).Select(line => JsonNode.Parse(line)!)]);

    [Theory]
    [InlineData("clear", 0.07, 0.14)]
    [InlineData("dust", 0.22, 0.20)]
    [InlineData("high-dust", 0.16, 0.13)]
    [InlineData("mid-cloud", 0.01, 0.11)]
    [InlineData("low-cloud", 0.00, 0.11)]
    public void Extinction_Live_IsAsGoodAsDocumented(string weather, double dustPerMm, double spheresPerMm)
    {
        var slots = Slots(Live.Value, weather).ToList();
        double dust =
            slots.Select(slot => Pairs(slot.Profile.DustExtinction532, slot.Truth["dust_extinction_532"]).Average(Miss)).Percentile(90);
        double spheres = slots.Select(slot =>
            Pairs(slot.Profile.SphericalExtinction532, slot.Truth["spherical_extinction_532"]).Average(Miss)).Percentile(90);
        output.WriteLine($"{weather}: dust {dust * 1e6:0.00}, spherical {spheres * 1e6:0.00} /Mm");
        Assert.InRange(dust * 1e6, 0, dustPerMm + 0.02);
        Assert.InRange(spheres * 1e6, 0, spheresPerMm + 0.02);

        // Leaving bins out must not be a way to pass.
        Assert.All(slots, slot =>
            Assert.DoesNotContain(float.NaN, slot.Profile.DustExtinction532.Take(4..(BaseBin(slot.Truth, 6000) - 2))));
    }

    [Fact]
    public void AttenuatedBackscatter_Live_IsRightThroughTheLaserStep()
    {
        (double green, double infrared) =
            (Errors(Live.Value, 532).Skip(StartSlots).Percentile(90), Errors(Live.Value, 1064).Skip(StartSlots).Percentile(90));
        output.WriteLine($"532 nm {green:P2}, 1064 nm {infrared:P2}");
        Assert.InRange(green, 0, 0.001);
        Assert.InRange(infrared, 0, 0.007);
    }

    [Fact]
    public void AttenuatedBackscatter_Final_IsRightFromTheFirstSlotAndOnBothSidesOfTheStep()
    {
        (double green, double infrared) = (Errors(Final.Value, 532).Max(), Errors(Final.Value, 1064).Max());
        output.WriteLine($"worst slot: 532 nm {green:P2}, 1064 nm {infrared:P2}");
        Assert.InRange(green, 0, 0.0012);
        Assert.InRange(infrared, 0, 0.01);
    }

    [Fact]
    public void SystemConstant_Live_StartsProvisionalAndFollowsTheStepInTwoSlots()
    {
        Calibration[] constants = [.. Live.Value.OfType<Calibration>().Where(product => product.Name == "system_constant")];
        Assert.Equal((ConstantStatus.Provisional, ConstantStatus.Measured), (constants[0].Status, constants[^1].Status));
        DateTime start = constants[0].Time.ToDateTime();
        foreach (int slot in new[] { StepSlot - 1, StepSlot + 1, 191 })
        {
            Calibration inForce = constants.Last(product => product.Time.ToDateTime() <= start.AddMinutes(15 * slot));
            Assert.Equal([532, 1064], inForce.WavelengthNm);
            Assert.Equal(1, inForce.Value[0] / (double)Truth.Value[slot]["constant_532"]!, 0.01);
            Assert.Equal(1, inForce.Value[1] / (double)Truth.Value[slot]["constant_1064"]!, 0.01);
        }

        Assert.Equal(0.7802, Live.Value.OfType<Calibration>().Last(product => product.Name == "system_constant_ratio").Value[0], 0.008);
    }

    [Fact]
    public void Clouds_Live_HaveTheirBasesAndNoOthers()
    {
        double worst = 0;
        foreach ((LidarProfile profile, JsonNode truth) in Live.Value.OfType<LidarProfile>().Zip(Truth.Value))
        {
            if ((double?)truth["cloud_base_m"] is not { } baseM)
            {
                Assert.Empty(profile.Clouds);
                continue;
            }

            worst = Math.Max(worst, Math.Abs(Assert.Single(profile.Clouds).BaseM - baseM));
            Assert.Equal([float.NaN], profile.Extinction532.Skip(BaseBin(truth, 0)).Distinct());
        }

        output.WriteLine($"worst base {worst} m");
        Assert.InRange(worst, 1, 25);
    }

    [Theory]
    [InlineData("rain", TargetClass.Rain)]
    [InlineData("fog", TargetClass.Fog)]
    public void RainAndFog_Live_AreMaskedThroughout(string weather, TargetClass expected) =>
        Assert.All(Slots(Live.Value, weather), slot =>
        {
            Assert.Equal([expected], slot.Profile.TargetClass.Distinct());
            Assert.Equal([float.NaN], slot.Profile.Extinction532.Distinct());
        });

    [Fact]
    public void Virga_Live_IsMasked()
    {
        // The truth does not mark virga. It is what at least doubles the clear air's 1064 nm backscatter above the mixing layer.
        List<bool> masked = [];
        foreach ((LidarProfile profile, JsonNode truth) in Slots(Live.Value, "virga"))
        {
            double[] infrared = Numbers(truth["attenuated_backscatter_1064"]);
            double clear = infrared[..BaseBin(truth, 0)].Min();
            for (int bin = BaseBin(truth, 0) - 1; infrared[bin] > 2 * clear; bin--)
            {
                masked.Add(float.IsNaN(profile.Extinction532[bin]));
            }
        }

        output.WriteLine($"{masked.Count(bin => bin)} of {masked.Count} bins");
        Assert.Equal((649, 649), (masked.Count(bin => bin), masked.Count));
    }

    [Theory]
    [InlineData(8)]
    [InlineData(16)]
    [InlineData(32)]
    [InlineData(40)]
    [InlineData(56)]
    [InlineData(64)]
    [InlineData(80)]
    public void Products_NewStationInAnyWeather_AreRightOrMissingFromTheFirstSlot(int first)
    {
        List<RawMessage> messages = [.. Messages.Value.Skip(first).Take(32)];
        LidarProfile[] profiles = [.. Bench.Live(Station.Value, messages).OfType<LidarProfile>()];
        Assert.Equal(32, profiles.Length);
        Assert.Contains(profiles, profile => profile.SphericalExtinction532.Any(float.IsFinite));
        foreach ((LidarProfile profile, JsonNode truth) in profiles.Zip(Truth.Value.Skip(first)))
        {
            Assert.Equal((double?)truth["cloud_base_m"] ?? 0, profile.Clouds.SingleOrDefault()?.BaseM ?? 0, 60.0);
            double error = Pairs(profile.SphericalExtinction532, truth["spherical_extinction_532"]).Select(Miss).DefaultIfEmpty().Average();
            Assert.True(error < 2e-6, $"{truth["time"]} {truth["weather"]}: {error}");
        }
    }

    [Theory]
    [InlineData("clear")]
    [InlineData("dust")]
    public void MixingHeight_Live_IsWhereTheSphericalParticlesHalve(string weather) =>
        Assert.All(Slots(Live.Value, weather), slot =>
        {
            double[] spheres = Numbers(slot.Truth["spherical_extinction_532"]);
            Assert.Equal(30 * Array.FindIndex(spheres, value => value < spheres[0] / 2), slot.Profile.MixingHeightM, 60.0);
        });

    private static IEnumerable<(LidarProfile Profile, JsonNode Truth)> Slots(List<IProduct> products, string weather)
    {
        (LidarProfile, JsonNode)[] slots =
            [.. products.OfType<LidarProfile>().Zip(Truth.Value).Skip(StartSlots).Where(slot =>
                (string?)slot.Second["weather"] == weather)];
        Assert.NotEmpty(slots);
        return slots;
    }

    /// <summary>For each slot that is not in rain or fog, the mean relative error from 120 m to the cloud or to 3 km.</summary>
    private static IEnumerable<double> Errors(List<IProduct> products, int wavelengthNm) =>
        products.OfType<LidarProfile>().Zip(Truth.Value).Where(slot =>
            (string?)slot.Second["weather"] is not ("rain" or "fog")).Select(slot =>
            Pairs(
                (wavelengthNm == 532
                    ? slot.First.AttenuatedBackscatter532
                    : slot.First.AttenuatedBackscatter1064).Take(BaseBin(slot.Second, 3000) - 1),
                slot.Second[$"attenuated_backscatter_{wavelengthNm}"]).Average(pair => Miss(pair) / pair.Truth));

    private static int BaseBin(JsonNode truth, double otherwiseM) => (int)(((double?)truth["cloud_base_m"] ?? otherwiseM) / 30);

    private static double[] Numbers(JsonNode? array) => [.. array!.AsArray().Select(value => (double)value!)];

    private static IEnumerable<(float Ours, double Truth)> Pairs(IEnumerable<float> ours, JsonNode? truth) =>
        ours.Zip(Numbers(truth)).Where(pair => !float.IsNaN(pair.First));

    private static double Miss((float Ours, double Truth) pair) => Math.Abs(pair.Ours - pair.Truth);
}
