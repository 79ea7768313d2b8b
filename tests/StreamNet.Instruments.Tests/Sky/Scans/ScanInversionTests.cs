using System.Globalization;
using System.Text.Json;
using StreamNet.Contracts;
using StreamNet.Engine.Recipes;
using StreamNet.Engine.Settings;
using StreamNet.Simulation;
using StreamNet.Simulation.Sky;

namespace StreamNet.Instruments.Tests.Sky.Scans;

public sealed class ScanInversionTests
{
    private const string Almucantars = "synthetic-almucantar.yaml";

    [Theory]
    [InlineData("pom", 0.01)]
    [InlineData("pom-noisy", 0.03)]
    public void Process_SyntheticAlmucantars_GiveTheirAerosol(string folder, double ssaLimit)
    {
        SkyInversion[] products = Bench.Final(ScanBench.Station(Almucantars, folder, ScanBench.Scalar)).Inversions();
        JsonElement times = ScanBench.Json("synthetic-almucantar/times.json");
        JsonElement TruthOf(SkyInversion product) =>
            ScanBench.Json($"synthetic-almucantar/{times.GetProperty(product.Time.ToDateTime().ToIso())}.json");
        double[] Errors(Func<SkyInversion, IEnumerable<double>> found, Func<JsonElement, double> known) =>
            [.. products.SelectMany(product => found(product)
                .Zip(TruthOf(product).GetProperty("channels").EnumerateArray(), (value, truth) => value - known(truth)))];
        static double LidarRatio(JsonElement truth) =>
            1 / (truth.GetProperty("ssa").GetDouble() * truth.GetProperty("aerosol_phase_function").EnumerateArray().Last().GetDouble());

        double[] ssa = Errors(product => product.Ssa, truth => truth.GetProperty("ssa").GetDouble());
        double real = Errors(product => product.RefractiveReal, truth => truth.GetProperty("refractive_real").GetDouble()).Rms();
        double asymmetry = Errors(product => product.Asymmetry, truth => truth.GetProperty("asymmetry").GetDouble()).Rms();
        double lidarRatio =
            Errors(product => product.LidarRatio.Select(ratio => Math.Log(ratio)), truth => Math.Log(LidarRatio(truth))).Rms();
        double sizes = products.Average(product =>
        {
            double[] known = [.. product.RadiusUm.Select(radius => TruthOf(product).GetProperty("modes").EnumerateArray().Sum(mode =>
                new StreamNet.Sky.Scattering.LognormalMode(
                    mode.GetProperty("cv").GetDouble(), mode.GetProperty("rv_um").GetDouble(), mode.GetProperty("sigma_ln").GetDouble())
                        .At(radius)))];
            return known.Zip(product.DvDlnr, (a, b) => Math.Abs(a - b)).Sum() / known.Sum();
        });

        ScanBench.Report($"{folder}: SSA {ssa.Rms():F4} (worst {ssa.Max(Math.Abs):F4}), real {real:F4}, asymmetry {asymmetry:F4}");
        ScanBench.Report($"lidar ratio {lidarRatio:P1}, sizes {sizes:P1}, fit {products.Average(product => product.FitError):P2}");
        Assert.Equal(6 * 7, ssa.Length);
        Assert.InRange(ssa.Rms(), 0, ssaLimit);
        Assert.InRange(real, 0, 0.04);
        Assert.InRange(asymmetry, 0, 0.02);
        Assert.InRange(lidarRatio, 0, 0.2);
        Assert.InRange(sizes, 0, 0.25);
        Assert.Equal([true, true, true, true, true, false], products.Select(product => product.Flags.Contains("low-aod")));
        Assert.All(
            products, product => Assert.Contains(product.Provenance.Constants, constant => constant is { Name: "f0", WavelengthNm: 500 }));
    }

    [Fact]
    public void Process_PolarizedScansOfDustAndSpheres_GiveTheirAerosol()
    {
        const string Folder = "../dust/synthetic-polarized-almucantar";
        string file = File.ReadAllText(SharedData.Data($"sky/{Folder}/network.yaml"));
        SkyInversion[] products = Bench.Final(
            Bench.Load(file.Replace("pom/*.dat", SharedData.Data($"sky/{Folder}/pom") + "/*.dat", StringComparison.Ordinal))).Inversions();
        JsonElement times = ScanBench.Json($"{Folder}/pom/times.json");
        JsonElement[] truths = Array.ConvertAll(
            products, product => ScanBench.Json($"{Folder}/{times.GetProperty(product.Time.ToDateTime().ToIso())}.json"));
        double Rms(string name, Func<SkyInversion, IEnumerable<double>> found, Func<double, double, double> error)
        {
            double[] each =
            [
                .. products.Zip(truths, (product, truth) => found(product).Zip(
                    truth.GetProperty("channels").EnumerateArray(), (value, known) => error(value, known.GetProperty(name).GetDouble()))
                        .Rms()),
            ];
            ScanBench.Report($"{name}: {each.Rms():F4}; dust {each[0]:F4}, fine {each[1]:F4}, mixed {each[2]:F4}");
            return each.Max();
        }

        Assert.Equal(3, products.Length);
        Assert.InRange(Rms("lidar_ratio", product => product.LidarRatio, (found, known) => (found / known) - 1), 0, 0.08);
        Assert.InRange(Rms("real_index", product => product.RefractiveReal, (found, known) => found - known), 0, 0.015);
        Assert.InRange(Rms("ssa", product => product.Ssa, (found, known) => found - known), 0, 0.007);
        Assert.InRange(Rms("depolarization", product => product.Depolarization, (found, known) => found - known), 0, 0.02);
        Assert.All(products.Zip(truths), pair =>
        {
            (SkyInversion product, JsonElement truth) = pair;
            ScanBench.Report(
                $"spheres {product.SphericalFraction:F2} ± {product.SphericalFractionUncertainty:F2}, fit {product.FitError:P1}");
            Assert.Equal(truth.GetProperty("spherical_fraction").GetDouble(), product.SphericalFraction, 0.1);
        });

        // Fine particles hardly show their shape, and no scan shows how well spheroids stand for dust.
        Assert.InRange(products[1].SphericalFractionUncertainty, 2 * products[0].SphericalFractionUncertainty, 1);
        Assert.All(products[0].LidarRatio, (ratio, i) => Assert.InRange(products[0].LidarRatioUncertainty[i] / ratio, 0.14, 0.3));
    }

    [Fact]
    public void Process_ShipScans_AgreeWithSkyrad()
    {
        SkyInversion[] products = Bench.Final(Example("example2", "latitude: 35.49, longitude: 139.69")).Inversions();
        double[] skyrad =
        [
            .. File.ReadLines(SharedData.Data("sky/prede-skyrad-examples/example2/Par/021005.par"))
                .Select(line => line.Split(' ', StringSplitOptions.RemoveEmptyEntries))
                .Where(words => words.Length == 6)
                .Select(words => double.Parse(words[3], CultureInfo.InvariantCulture)),
        ];
        double[] errors = [.. products.SelectMany(product => product.Ssa).Zip(skyrad, (ours, theirs) => ours - theirs)];

        ScanBench.Report(
            $"fit {string.Join(", ", products.Select(product => Math.Round(product.FitError, 4)))}");
        ScanBench.Report($"SSA {errors.Rms():F4}, worst {errors.Max(Math.Abs):F4}");
        Assert.Equal(15, errors.Length);
        Assert.All(errors, error => Assert.InRange(error, -0.03, 0.03));
        Assert.All(products, product => Assert.InRange(product.FitError, 0, 0.03));
        Assert.All(products.SelectMany(product => product.Fit), fit => Assert.DoesNotContain(false, fit.Used));
    }

    [Fact]
    public void Process_GroundScansAtLowSun_InvertOrSayWhy()
    {
        SkyInversion[] products = Bench.Final(Example("example1", "latitude: 35.752, longitude: 139.323")).Inversions();

        Array.ForEach(products,
            product => ScanBench.Report($"{product.Time} fit {product.FitError:P1} {product.Ssa} {product.Flags} {product.Reason}"));
        Assert.Equal(6, products.Length);
        Assert.InRange(products.Count(product => product.Reason.Length == 0), 4, 6);
        Assert.All(products, product => Assert.Equal(product.Ssa.All(double.IsNaN), product.Reason.Length > 0));
    }

    [Fact]
    public void Process_SimulatedScans_InvertInAllNineChannels()
    {
        Network network = SunBench.Site(SunBench.Chiba, SunBench.CalibratedPom);
        foreach (Scene scene in new Scene[] { new() { SphericalOpticalDepth = 0.3 }, new() { DustOpticalDepth = 0.5 } })
        {
            SkyInversion[] products = Bench.Live(network, Simulate(network, _ => scene)).Inversions();

            ScanBench.Report(
                $"{products.Length} scans, fit to {products.Max(product => product.FitError):P1}, {products[0].Ssa} {products[0].Flags}");
            Assert.InRange(products.Length, 10, 20);
            Assert.All(products, product => Assert.Equal(9, product.Ssa.Count(ssa => ssa is > 0.6 and < 1)));
            Assert.All(products, product => Assert.DoesNotContain("poor-fit", product.Flags));
            Assert.Equal(scene.DustOpticalDepth > 0, products[0].SphericalFraction < 0.3);
            Assert.All(products, product => Assert.Equal(product.SolarZenithDeg < 50, product.Flags.Contains("high-sun")));
            Assert.All(products, product => Assert.Equal(scene.DustOpticalDepth > 0, product.Flags.Contains("coarse-particles")));
        }
    }

    [Fact]
    public void Process_UnderCloud_FailsAndSaysWhy()
    {
        Network network = SunBench.Site(SunBench.Chiba, SunBench.CalibratedPom);
        SkyInversion[] products = Bench.Live(network, Simulate(network, _ => new Scene { CloudOpticalDepth = 1 })).Inversions();

        Assert.NotEmpty(products);
        Assert.All(products, product =>
        {
            Assert.Contains("failed", product.Flags);
            Assert.Contains("cloud", product.Reason, StringComparison.Ordinal);
            Assert.Equal(product.WavelengthNm.Select(_ => double.NaN), product.Ssa);
            Assert.Equal(product.Ssa, product.Depolarization);
            Assert.False(product.HasSphericalFraction);
        });
    }

    [Fact]
    public void Process_RevisedCloudVerdict_RevisesTheFlagAndNoNumber()
    {
        Network network = SunBench.Site(SunBench.Chiba, SunBench.CalibratedPom);
        List<RawMessage> messages = Simulate(network, _ => new Scene());
        RawMessage dimmed = messages.Where(message => message.Sky.Scan is not null).ElementAt(2);
        foreach (SkyPointing pointing in dimmed.Sky.Scan.Sky.Append(dimmed.Sky.Scan.Sun))
        {
            double[] signals = [.. pointing.Signal.Select(signal => signal * 0.9)];
            pointing.Signal.Clear();
            pointing.Signal.Add(signals);
        }

        // The scan comes first, with no neighbours to be judged by.
        InstrumentProcessor processor = new(network.Instruments.Single());
        SkyInversion[] versions =
            [.. messages.Prepend(dimmed).SelectMany(message => processor.Process(message).Products).OfType<SkyInversion>()
                .Where(product => product.Time.Equals(dimmed.Time))];

        Assert.DoesNotContain(versions[0].Flags, flag => flag.StartsWith("cloud", StringComparison.Ordinal));
        Assert.Contains(versions[^1].Flags, flag => flag.StartsWith("cloud", StringComparison.Ordinal));
        Assert.Empty(versions[0].Reason);
        Assert.Equal(versions[0].Ssa, versions[^1].Ssa);
        Assert.Empty(processor.Process(null).Products.OfType<SkyInversion>());
    }

    [Fact]
    public void Process_SurveyPassOrInversionOff_InvertsNothing()
    {
        Network network = ScanBench.Station(Almucantars);
        InstrumentProcessor firstPass = new(network.Instruments.Single(), null, CalibrationPass.First);
        IProduct[] surveyed = [.. Bench.Read(network).SelectMany(message => firstPass.Process(message).Products)];

        Assert.Equal(6, surveyed.OfType<SunAod>().Count());
        Assert.Empty(surveyed.OfType<SkyInversion>());
        Assert.Empty(Bench.Live(ScanBench.Station(Almucantars, "pom", "invert_scans: false")).Inversions());
    }

    private static Network Example(string name, string site)
    {
        string folder = $"sky/prede-skyrad-examples/{name}";
        return SunBench.Site(
            site,
            $"id: pom, kind: sky-radiometer, files: '{SharedData.Data(folder)}/DAT/*', "
            + $"ins_para: {SharedData.Files(folder, "ins.para*")[0]}");
    }

    private static List<RawMessage> Simulate(Network network, Func<DateTime, Scene> sky) => Bench.Address(
        network.Instruments.Single(),
        new SkyRadiometerSimulator()
            .Observe(new Position { Latitude = 35.625, Longitude = 140.104 }, sky, SunBench.Start, SunBench.Start.AddDays(1), 1));
}
