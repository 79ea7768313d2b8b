using StreamNet.Contracts;
using StreamNet.Engine.Settings;

namespace StreamNet.Instruments.Tests.Lidar;

/// <summary>Real stations. They have no truth, so these hold the products to what the signals plainly show.</summary>
public class RealLidarTests(ITestOutputHelper output)
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Pilar_WithNoConstants_HasItsCloudsAndNoDust(bool final)
    {
        Network network = KnownKinds.Load(new InputFile(SharedData.Station("pilar.yaml")));
        LidarProfile[] slots = Profiles(final ? Bench.Final(network) : Bench.Live(network));
        Assert.Equal((9, 299), (slots.Length, slots.Sum(slot => (int)slot.Files)));
        Assert.Equal([false, false, false, false, true, true, true, false, false], slots.Select(slot => slot.Clouds.Count > 0));
        Assert.All(slots[5..7], slot => Assert.InRange(slot.Clouds[0].BaseM, 4200, 4400));

        // At 17:00 six files of 37 hold cloud, which their mean hides.
        Assert.Equal(6, Math.Round(slots[4].CloudFraction * slots[4].Files));
        foreach (LidarProfile slot in slots)
        {
            (double depth, double dust) = (Depth(slot.Extinction532, 600, 4000), Depth(slot.DustExtinction532, 120, 4000));
            output.WriteLine($"{slot.Time}: optical depth {depth:0.000}, dust {dust:0.0000}, base {slot.Clouds.FirstOrDefault()?.BaseM}");
            Assert.InRange(depth, 0.15, 0.35);
            Assert.InRange(dust, -0.0005, 0.0005);
            Assert.Contains(slot.Provenance.Constants, constant => constant is { WavelengthNm: 1064, Status: ConstantStatus.Provisional });
        }
    }

    [Fact]
    public void SaoPaulo_WithDarkFiles_GivesThreeWavelengthsInOrder()
    {
        string darks = string.Join(", ", SharedData.Files("lidar/licel_saopaulo_20170928/dark_current").Select(path => $"'{path}'"));
        LidarProfile slot = Assert.Single(Run(
            "latitude: -23.6, longitude: -46.7, altitude_m: 757",
            "licel_saopaulo_20170928/signals",
            $"dark_files: [{darks}], channels: [{Total("BT0", 1064)}, {Total("BT1", 532)}, {Total("BT3", 355)}]"));
        double[] depths =
            [.. new[] { slot.Extinction355, slot.Extinction532, slot.Extinction1064 }.Select(profile => Depth(profile, 600, 3000))];
        output.WriteLine($"optical depths {string.Join(", ", depths)}");
        Assert.Empty(slot.Clouds);
        Assert.Empty(slot.DustExtinction532);
        Assert.All(depths, depth => Assert.InRange(depth, 0.05, 0.8));
        Assert.Equal(depths.OrderDescending(), depths);
        Assert.InRange(slot.MixingHeightM, 1000, 2000);
    }

    [Fact]
    public void ManausRainDay_At355NmOnly_GivesCloudsAndNothingAbsurd()
    {
        LidarProfile[] slots =
            Run("latitude: -2.9, longitude: -60, altitude_m: 100", "licel_manaus_rain_20111017", $"channels: [{Total("BT0", 355)}]");
        float[] extinctions = [.. slots.SelectMany(slot => slot.Extinction355).Where(value => !float.IsNaN(value))];
        output.WriteLine(
            $"{slots.Count(slot => slot.Clouds.Count > 0)} of {slots.Length} cloudy; {extinctions.Min()} to {extinctions.Max()} /m");
        Assert.InRange(slots.Count(slot => slot.Clouds.Count > 0), 31, 34);
        Assert.All(extinctions, value => Assert.InRange(value, -4e-5, 1.3e-4));
        Assert.Contains("suspected-rain", slots[^1].Flags);
        Assert.All(slots, slot =>
            Assert.Equal(slot.Extinction355.Select(float.IsFinite), slot.TargetClass.Select(kind => kind == TargetClass.Aerosol)));
    }

    [Fact]
    public void ManausNight_AnalogAndCounting_AreGluedAndShowTheCirrus()
    {
        LidarProfile slot = Run(
            "latitude: -2.9, longitude: -60, altitude_m: 100",
            "licel_manaus_raman_20120616",
            $"full_overlap_m: 2500, channels: [{Total("BT0", 355)}, {{source: BC0, role: total, wavelength_nm: 355}}]",
            "RM*")[1];
        Assert.InRange(slot.Clouds[0].BaseM, 11_500, 12_200);

        // Alone, the analog channel undershoots to below zero above the cirrus.
        Assert.True(slot.AttenuatedBackscatter355.Take(530..590).Average() > 0);
        Assert.InRange(Depth(slot.Extinction355, 2550, 6000), -0.02, 0.1);
    }

    private static string Total(string source, int wavelengthNm) =>
        $"{{source: {source}, role: total, wavelength_nm: {wavelengthNm}, zero_bin: 8}}";

    private static LidarProfile[] Run(string place, string folder, string settings, string files = "*") =>
        Profiles(Bench.Final(Bench.Load(
            $"sites: [{{id: s, {place}, instruments: [{{id: i, kind: mie-lidar, "
            + $"files: '{SharedData.Data($"lidar/{folder}")}/{files}', {settings}}}]}}]")));

    private static LidarProfile[] Profiles(List<IProduct> products)
    {
        Assert.Empty(products.OfType<Rejection>());
        return [.. products.OfType<LidarProfile>()];
    }

    private static double Depth(IEnumerable<float> extinction, int fromM, int toM) => 30 * extinction.Take((fromM / 30)..(toM / 30)).Sum();
}
