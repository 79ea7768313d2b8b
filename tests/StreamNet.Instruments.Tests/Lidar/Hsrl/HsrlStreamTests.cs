using System.Text.Json;
using StreamNet.Contracts;
using StreamNet.Engine.Settings;
using StreamNet.Simulation;
using StreamNet.Simulation.Hsrl;
using StreamNet.Simulation.Lidar;
using StreamNet.Simulation.Raman;
using static StreamNet.Instruments.Tests.Lidar.Raman.RamanBench;

namespace StreamNet.Instruments.Tests.Lidar.Hsrl;

public sealed class HsrlStreamTests
{
    private static readonly HsrlSimulator Scanning = new();

    [Theory]
    [InlineData(0, 500, 1200)]
    [InlineData(1, 2800, 4200)]
    public void ReferenceScans_GiveEachLayersTruth(int layer, double fromM, double toM)
    {
        LidarProfile profile = Assert.Single(Profiles(Bench.Final(Reference())));

        JsonElement truth = JsonElement.Parse(File.ReadAllText(SharedData.Data("lidar/synthetic_hsrl/truth.json")));
        JsonElement particles = truth.GetProperty("layers")[layer];
        double backscatter = Mean(truth.GetProperty("backscatter_355").EnumerateArray().Select(value => value.GetSingle()), fromM, toM);
        AssertWithin(0.02, Mean(profile.Backscatter355, fromM, toM) / backscatter, "backscatter");
        AssertWithin(0.08, Mean(profile.LidarRatio355, fromM, toM) / particles.GetProperty("lidar_ratio_sr").GetDouble(), "lidar ratio");
        Report($"depolarization: {Mean(profile.ParticleDepolarization355, fromM, toM)}");
        Assert.Equal(
            particles.GetProperty("particle_depolarization").GetDouble(), Mean(profile.ParticleDepolarization355, fromM, toM), 0.01);

        // The end of these records still holds Rayleigh light. Taken for background, it would read as extinction here.
        Assert.InRange(Mean(profile.Extinction355, 9000, 15_000), -4e-6, 4e-6);
    }

    [Theory]
    [InlineData(5e5)]
    [InlineData(0)]
    public void AFlatReference_RejectsThatScanAlone(double level)
    {
        List<RawMessage> scans = Bench.Read(Reference());
        scans[7].HsrlScan.Reference.Clear();
        scans[7].HsrlScan.Reference.AddRange(Enumerable.Range(0, 10).Select(step => level * (1 + (0.001 * (step % 3)))));

        List<IProduct> products = Bench.Live(Reference(), scans);

        Assert.StartsWith("the scan at 2024-04-10T12:00:07Z has a flat reference", Assert.Single(products.OfType<Rejection>())
            .Reason, StringComparison.Ordinal);
        Assert.Equal(39u, Assert.Single(products.OfType<LidarProfile>()).Files);
    }

    [Fact]
    public void AChannelThatTheScanLacks_IsRejectedByName()
    {
        List<RawMessage> scans = Observe(Scanning, _ => Dusty, Noon, 1);
        scans[0].HsrlScan.Channels[1].Id = "cross";

        Rejection rejection = Assert.Single(Bench.Live(NetworkOf(Scanning), scans).OfType<Rejection>());

        Assert.Equal("the scan has no channel perpendicular, which the settings name; it has parallel, cross", rejection.Reason);
    }

    [Fact]
    public void Scanning_ByDayWithNoCleanAirInView_NeedsNoReference()
    {
        Scene overcast = Dusty with { DustBaseM = 1800, CloudOpticalDepth = 8, CloudBaseM = 3500, CloudTopM = 3800 };

        LidarProfile profile = Assert.Single(Profiles(Scanning, _ => overcast, Noon, 1));

        AssertRetrieved(profile.Backscatter355, profile.Extinction355, Truth(overcast, 355), 400, 3300);
        Assert.InRange(Assert.Single(profile.Clouds).BaseM, 3440, 3560);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(4)]
    [InlineData(6)]
    public void TheDarkTopOfAThickCloud_IsNeverAerosol(double opticalDepth)
    {
        Scene cloudy = Dusty with { CloudOpticalDepth = opticalDepth, CloudBaseM = 1500, CloudTopM = 1900 };

        LidarProfile[] profiles = Profiles(Scanning, time => time < Noon + (2 * Slot) ? cloudy : Dusty, Noon, 4);

        Assert.Equal(4, profiles.Length);
        Assert.All(profiles, profile => Assert.DoesNotContain(
            Enumerable.Range(0, 600),
            bin => profile.TargetClass[bin] == TargetClass.Aerosol
                && (profile.Backscatter355[bin] > 2e-5 || profile.Extinction355[bin] > 5e-4)));
    }

    [Theory]
    [InlineData(0.4, 9000, 10_500)]
    [InlineData(0.8, 5400, 5700)]
    public void AThinCloudOverThickAerosol_IsNotTakenForAerosol(double dustOpticalDepth, int baseM, int topM)
    {
        Scene scene = Dusty with { DustOpticalDepth = dustOpticalDepth, CloudOpticalDepth = 0.2, CloudBaseM = baseM, CloudTopM = topM };

        LidarProfile profile = Assert.Single(Profiles(Scanning, _ => scene, Noon, 1));

        Assert.Equal(0.2, Assert.Single(profile.Clouds).OpticalDepth355, 0.06);
        Assert.Equal([float.NaN], profile.DustExtinction355.Take((baseM / 30)..(topM / 30)).Distinct());
    }

    [Fact]
    public void CirrusNearTheEndOfTheRecord_LeavesTheDepolarizationUnderItAlone()
    {
        Scene scene = Dusty with { CloudOpticalDepth = 0.3, CloudBaseM = 9000, CloudTopM = 10_500 };
        List<RawMessage> scans = Observe(Scanning, _ => scene, Noon, 1);
        foreach (HsrlScan scan in scans.Select(message => message.HsrlScan))
        {
            for (int i = 0; i < scan.Channels.Count; i++)
            {
                double[] samples = new double[scan.Channels[i].SampleCount];
                scan.Channels[i].CopySamplesTo(samples);
                double[] to12Km = [.. samples.Chunk(samples.Length / scan.Reference.Count).SelectMany(step => step[..400])];
                scan.Channels[i] = HsrlChannel.Of(scan.Channels[i].Id, to12Km);
            }
        }

        LidarProfile profile = Assert.Single(Profiles(Bench.Live(NetworkOf(Scanning), scans)));

        Assert.Equal(SceneOptics.DustDepolarization, Mean(profile.ParticleDepolarization355, 2800, 4100), 0.01);
    }

    [Fact]
    public void AWideFreeSpectralRange_AllowsForTheRayleighFringe()
    {
        LidarProfile profile = Assert.Single(Profiles(Scanning with { FreeSpectralRangeGhz = 5 }, _ => Dusty, Noon, 1));

        AssertRetrieved(profile.Backscatter355, profile.Extinction355, Truth(Dusty, 355), 400, 4700);
    }

    [Fact]
    public void ANearRangeTelescope_ContinuesTheProfileDownward()
    {
        LidarProfile profile = Assert.Single(Profiles(Scanning with { NearTelescope = true, FullOverlapM = 600 }, _ => Dusty, Noon, 1));

        AssertRetrieved(profile.Backscatter355, profile.Extinction355, Truth(Dusty, 355), 120, 600);
        AssertRetrieved(profile.Backscatter355, profile.Extinction355, Truth(Dusty, 355), 600, 1200);
        Assert.Equal(0.02, Mean(profile.ParticleDepolarization355, 120, 600), 0.002);
    }

    [Fact]
    public void RamanHsrl_ByDay_KeepsItsFilterChannelAndFallsBackAt355()
    {
        RamanLidarSimulator lidar = new() { IodineFilter = true };

        // By day one slot's calibration is noisy, and three leave 1.5% in the backscatter. So the day is five hours long.
        LidarProfile[] profiles =
            Profiles(Bench.Live(NetworkOf(lidar), [.. Observe(lidar, _ => Dusty, Midnight, 3), .. Observe(lidar, _ => Dusty, Noon, 20)]));

        Assert.DoesNotContain("fernald-fallback", profiles[1].Flags);
        Assert.Equal(["fernald-fallback", "fernald-fallback-355"], profiles[4].Flags.Where(
            flag => flag.StartsWith("fernald-fallback", StringComparison.Ordinal)));
        AssertRetrieved(profiles[1].Backscatter532, profiles[1].Extinction532, Truth(Dusty, 532), 400, 4700);
        AssertRetrieved(profiles[^3].Backscatter532, profiles[^3].Extinction532, Truth(Dusty, 532), 400, 4700);
    }

    [Fact]
    public void Restarts_ChangeNoProduct()
    {
        Scene cloudy = Dusty with { CloudOpticalDepth = 0.4, CloudBaseM = 3200, CloudTopM = 3500 };
        RamanLidarSimulator filter = new() { IodineFilter = true };

        Bench.AssertRestartsChangeNothing(Reference(), Bench.Read(Reference()), every: 7);
        Bench.AssertRestartsChangeNothing(
            NetworkOf(Scanning), Observe(Scanning, time => time.Minute is 20 or 25 ? cloudy : Dusty, Noon, 8), every: 4);
        Bench.AssertRestartsChangeNothing(
            NetworkOf(filter), Observe(filter, time => time.Minute == 30 ? cloudy : Dusty, Midnight.AddHours(4), 12), every: 3);
    }

    private static Network Reference() => KnownKinds.Load(new InputFile(SharedData.Station("synthetic-hsrl.yaml")));

    private static void AssertRetrieved(
        IEnumerable<float> backscatter, IEnumerable<float> extinction, SceneOptics truth, double fromM, double toM)
    {
        AssertWithin(0.02, Mean(backscatter, fromM, toM) / Mean(truth.ParticleBackscatter, fromM, toM), "backscatter");
        AssertWithin(0.04, Mean(extinction, fromM, toM) / Mean(truth.ParticleExtinction, fromM, toM), "extinction");
    }
}
