using Google.Protobuf.Reflection;
using StreamNet.Contracts;
using StreamNet.Engine.Settings;
using StreamNet.Lidar.Tests;
using static StreamNet.Instruments.Tests.Lidar.Raman.RamanBench;

namespace StreamNet.Instruments.Tests.Lidar.Raman;

/// <summary>Against files that we did not make.</summary>
public sealed class RamanDataTests
{
    private const string ManausNight = "licel_manaus_raman_20120616/RM*";
    private const string ManausPlace = "latitude: -2.9\n  longitude: -60\n  altitude_m: 100";

    [Fact]
    public void Earlinet_AgainstThePublishedSolution_IsWithinFivePercent()
    {
        LidarProfile profile = Assert.Single(Profiles(Bench.Final(KnownKinds.Load(new InputFile(SharedData.Station("earlinet.yaml"))))));

        double Published(string quantity, int channel) =>
            NetCdfSample.Read("lidar/synthetic_earlinet/earlinet_solution.nc", quantity).Skip(channel * 1999).Take(34..400).Average();
        AssertWithin(0.05, Mean(profile.Extinction355, 500, 6000) / Published("extinction", 0), "extinction at 355 nm");
        AssertWithin(0.05, Mean(profile.Extinction532, 500, 6000) / Published("extinction", 1), "extinction at 532 nm");
        AssertWithin(0.05, Mean(profile.Backscatter355, 500, 6000) / Published("backscatter", 0), "backscatter at 355 nm");
        AssertWithin(0.05, Mean(profile.Backscatter532, 500, 6000) / Published("backscatter", 1), "backscatter at 532 nm");
        Assert.Empty(profile.Clouds);
        Assert.DoesNotContain("fernald-fallback", profile.Flags);
        Assert.Equal([float.NaN], profile.Extinction532.Take(13).Distinct());
    }

    [Theory]
    [InlineData("BT0 total 355, BC0 total 355, BT1 raman 387, BC1 raman 387")]
    [InlineData("BC0 total 355, BC1 raman 387")]
    public void ManausNight_WithNoSettingsButChannels_GivesCirrusWithABelievableLidarRatio(string channels)
    {
        LidarProfile[] profiles = Profiles(Bench.Final(Real(ManausNight, channels)));

        // The first slot holds a single file, whose Raman signal fades within the cirrus.
        Assert.Equal(3, profiles.Length);
        Assert.DoesNotContain("fernald-fallback", profiles[0].Flags);
        Assert.All(profiles[1..], profile =>
        {
            CloudLayer cirrus = Assert.Single(profile.Clouds);
            Report($"{profile.Time}: {cirrus}");
            Assert.InRange(cirrus.BaseM, 11_300, 12_200);
            Assert.InRange(cirrus.TopM, 14_000, 15_500);
            Assert.InRange(cirrus.OpticalDepth355, 0.14, 0.22);
            Assert.InRange(cirrus.LidarRatio355, 16, 21);

            // Overlap is complete only near 2 km, and nothing said so.
            Assert.Contains("incomplete-overlap", profile.Flags);
            Assert.Equal([float.NaN], profile.Extinction355.Take(66).Distinct());
            Assert.InRange(Mean(profile.Backscatter355, 7000, 11_000), -1e-7, 1e-7);
        });
    }

    [Fact]
    public void ManausNight_WithOnlyTheSaggingAnalogRaman_FallsBack() =>
        Assert.Equal(
            [true, true, true],
            Profiles(Bench.Final(Real(ManausNight, "BT0 total 355, BT1 raman 387")))
                .Select(profile => profile.Flags.Contains("fernald-fallback-355")));

    [Fact]
    public void ManausNight_WithOnlyTheSaggingAnalogElastic_GivesNoBackscatterAloft()
    {
        LidarProfile[] profiles = Profiles(Bench.Final(Real(ManausNight, "BT0 total 355, BC1 raman 387")));

        Assert.Equal(3, profiles.Length);
        Assert.All(profiles, profile =>
        {
            Assert.Contains(profile.Backscatter355.Take(300), float.IsFinite);
            Assert.Equal([float.NaN], profile.Backscatter355.Skip(300).Distinct());
        });
    }

    [Theory]
    [InlineData("BT1 total 532, BT3 total 355, BT0 total 1064, BC2 raman 607, BC4 raman 387")]
    [InlineData("BT1 total 532, BC1 total 532, BT3 total 355, BC3 total 355, BT2 raman 607, BC2 raman 607, BT4 raman 387, BC4 raman 387")]
    public void SaoPaulo_ByDay_FallsBackToFernaldWithAFlag(string channels)
    {
        Network network = Real("licel_saopaulo_20170928/signals/*", channels, "latitude: -23.6\n  longitude: -46.7\n  altitude_m: 757");
        LidarProfile profile = Assert.Single(Profiles(Bench.Final(network)));

        Assert.Superset(
            new HashSet<string> { "fernald-fallback", "fernald-fallback-355", "fernald-fallback-532" }, profile.Flags.ToHashSet());
        Report($"extinction at 532 nm, 0.8-2 km: {Mean(profile.Extinction532, 800, 2000)}");
        Assert.InRange(Mean(profile.Extinction532, 800, 2000), 2e-5, 5e-4);
        AssertNothingInfinite(profile);
    }

    [Fact]
    public void ManausRainDay_TakesNoConstantFromRainAndNoOverlapForAerosol()
    {
        LidarProfile[] profiles =
            Profiles(Bench.Final(Real("licel_manaus_rain_20111017/*", "BT0 total 355, BC0 total 355, BT1 raman 387, BC1 raman 387")));

        Assert.InRange(profiles.Length, 38, 39);
        Assert.All(profiles, AssertNothingInfinite);

        // A constant from within the evening's rain is five times too small, and makes haze and cloud of the overlap's rise at 0.5-1 km.
        Assert.All(profiles, profile => Assert.InRange(
            profile.Provenance.Constants.Single(constant => constant.Name == "system_constant").Value, 1.5e12, 2.2e12));
        Assert.All(profiles, profile => Assert.DoesNotContain(profile.Extinction355.Take(33), value => value > 1e-4));
    }

    [Fact]
    public void AChannelThatTheFileLacks_IsRejectedByName()
    {
        List<IProduct> products = Bench.Live(Real("licel_manaus_raman_20120616/RM1261600.003", "BT0 total 355, BC7 raman 387"));

        Assert.Contains("no channel BC7", Assert.Single(products.OfType<Rejection>()).Reason, StringComparison.Ordinal);
        Assert.Empty(products.OfType<LidarProfile>());
    }

    [Fact]
    public void AnAllZeroSounding_IsRefusedWithItsCause()
    {
        using TempFolder folder = new();
        string sounding = folder.Write("zeros.csv", "altitude_m,pressure_hpa,temperature_k\n0,0,0\n0,0,0\n0,0,0\n");

        string message = Assert.Throws<SettingsException>(
            () => NetworkOf("raman-lidar", [Channels("BT0 total 355, BC1 raman 387"), $"sounding: '{sounding}'"])).Message;

        Report(message);
        Assert.Matches("zeros.csv.*(zero|pressure)", message);
    }

    [Theory]
    [InlineData("raman-lidar", "BT0 total 355", "needs a channel with the role raman")]
    [InlineData("raman-lidar", "BT0 total 355, BC2 raman 408", "water vapour")]
    [InlineData("raman-lidar", "BT0 total 355, BC2 raman 607", "beside one at 532 nm")]
    [InlineData("raman-lidar", "BT0 total 532, BT1 molecular 532", "use the kind hsrl")]
    [InlineData("hsrl", "BT0 total 355, BC1 raman 387", "scanned-parallel or molecular")]
    [InlineData("hsrl", "a scanned-parallel 355, b total 355", "gives both")]
    public void ChannelsThatDoNotFitTheKind_AreRefusedWithTheirCause(string kind, string channels, string cause) =>
        Assert.Contains(
            cause, Assert.Throws<SettingsException>(() => NetworkOf(kind, [Channels(channels)])).Message, StringComparison.Ordinal);

    private static string Channels(string channels) =>
        "channels: [" + string.Join(", ", channels.Split(", ").Select(channel => channel.Split(' '))
            .Select(words => $"{{source: {words[0]}, role: {words[1]}, wavelength_nm: {words[2]}}}")) + "]";

    private static Network Real(string files, string channels, string place = ManausPlace) =>
        NetworkOf("raman-lidar", [$"files: '{SharedData.Data($"lidar/{files}")}'", Channels(channels)], place);

    private static void AssertNothingInfinite(LidarProfile profile)
    {
        foreach (FieldDescriptor field in LidarProfile.Descriptor.Fields.InDeclarationOrder())
        {
            Assert.False(field.Accessor.GetValue(profile) is IEnumerable<float> values && values.Any(float.IsInfinity), field.Name);
        }

        Assert.All(
            profile.Clouds, cloud => Assert.False(double.IsInfinity(cloud.OpticalDepth355) || double.IsInfinity(cloud.LidarRatio355)));
    }
}
