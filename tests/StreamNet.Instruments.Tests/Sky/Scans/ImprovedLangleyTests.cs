using StreamNet.Contracts;
using StreamNet.Engine.Settings;

namespace StreamNet.Instruments.Tests.Sky.Scans;

public sealed class ImprovedLangleyTests
{
    private const string Station = "synthetic-langley.yaml";

    [Fact]
    public void Process_WithoutF0_FindsItAndInvertsEveryScan()
    {
        List<IProduct> products = Bench.Final(ScanBench.Station(Station, "pom", ScanBench.Scalar));
        Calibration[] constants = [.. products.OfType<Calibration>().Where(product => product.Name == "f0")];
        Calibration[] attempts = [.. products.OfType<Calibration>().Where(product => product.Name == "f0_improved_half_day")];
        SkyInversion[] inversions = products.Inversions();
        double[] known =
            [.. ScanBench.Json("synthetic-langley/truth.json").GetProperty("scans").EnumerateArray()
                .Select(scan => scan.GetProperty("ssa")[3].GetDouble())];
        double ssa = inversions.Zip(known, (product, truth) => product.Ssa[3] - truth).Rms();

        ScanBench.Report(
            $"F0 errors, %: {PerCent(constants[^1])}, from {constants[^1].Samples} half-days; SSA at 500 nm {ssa:F4}");
        Assert.All(constants, AssertWithinTarget);
        AssertAsDocumented(constants[^1]);
        Assert.Equal((ConstantStatus.Measured, "improved-langley"), (constants[^1].Status, constants[^1].Method));
        Assert.Equal(40, attempts.Length);
        Assert.Equal(480, inversions.Length);
        Assert.InRange(ssa, 0, 0.015);
    }

    [Fact]
    public void Process_CrossVariantLive_StartsProvisionalAndEndsWithinTheTarget()
    {
        List<IProduct> products =
            Bench.Live(ScanBench.Station(Station, "pom", ScanBench.Scalar, "invert_scans: false", "improved_langley: {cross: true}"));
        Calibration[] constants = [.. products.OfType<Calibration>().Where(product => product.Name == "f0")];

        ScanBench.Report($"cross: F0 errors in per cent: {PerCent(constants[^1])}, from {constants[^1].Samples} half-days");
        Assert.Equal((ConstantStatus.Provisional, ConstantStatus.Measured), (constants[0].Status, constants[^1].Status));
        AssertAsDocumented(constants[^1]);
    }

    [Fact]
    public void Process_LiveBeforeAnyHalfDay_SaysThatThereIsNoF0()
    {
        Network network = ScanBench.Station(Station);
        List<IProduct> products = Bench.Live(network, Bench.Read(network)[..3]);

        Assert.All(products.Inversions(), product => Assert.Contains("no F0", product.Reason, StringComparison.Ordinal));
        Assert.Equal([3, 3], products.Inversions().SelectMany(product => product.Flags).Where(flag => flag is "failed" or "uncalibrated")
            .CountBy(flag => flag).Select(count => count.Value));
        Assert.Contains("only 3 clear sky scans", Assert.Single(products.OfType<Calibration>()).Reason, StringComparison.Ordinal);
    }

    [Fact]
    public void Process_Restarts_ChangeNoProduct()
    {
        Network network = ScanBench.Station(Station, "pom", ScanBench.Scalar);
        Bench.AssertRestartsChangeNothing(network, Bench.Read(network)[..54], every: 7);
    }

    [Fact]
    public void Process_LateScans_EndWithTheSameConstant()
    {
        Network network = ScanBench.Station(Station, "pom", ScanBench.Scalar, "invert_scans: false");
        List<RawMessage> messages = Bench.Read(network)[..48];
        Calibration LastOf(List<RawMessage> order) =>
            Bench.Live(network, order).OfType<Calibration>().Last(product => product.Name == "f0");

        Assert.Equal(LastOf(messages).Value, LastOf([.. messages[6..], .. messages[..6]]).Value);
    }

    [Fact]
    public void Process_AStepInSensitivity_GivesEachSideItsOwnF0AndAnAlert()
    {
        Network network =
            ScanBench.Station(Station, "pom", ScanBench.Scalar, "invert_scans: false", "improved_langley: {minimum_half_days: 4}");
        List<RawMessage> messages = Bench.Read(network)[..(9 * 24)];
        foreach (SkyPointing pointing in messages[(6 * 24)..].SelectMany(message => message.Sky.Scan.Sky.Append(message.Sky.Scan.Sun)))
        {
            double[] dimmed = [.. pointing.Signal.Select(signal => 0.8 * signal)];
            pointing.Signal.Clear();
            pointing.Signal.Add(dimmed);
        }

        List<IProduct> products = Bench.Live(network, messages);
        Calibration last = products.OfType<Calibration>().Last(product => product.Name == "f0");

        Assert.Equal(-0.2, Errors(last)[3], 0.01);
        Assert.Contains(products.OfType<Alert>(), alert => alert.Rule == "calibration-drift");
    }

    private static double[] Errors(Calibration constant) =>
        [.. constant.Value.Zip(ScanBench.Json("synthetic-langley/truth.json").GetProperty("f0").EnumerateArray(),
            (found, known) => (found / known.GetDouble()) - 1)];

    private static string PerCent(Calibration constant) =>
        string.Join(" ", Errors(constant).Select(error => FormattableString.Invariant($"{100 * error:+0.00;-0.00}")));

    /// <summary>A little above the errors in docs/validation/sky-inversion.md, from 340 to 1020 nm.</summary>
    private static void AssertAsDocumented(Calibration constant) =>
        Assert.Equal([0.02, 0.013, 0.011, 0.004, 0.003, 0.003, 0.004], Errors(constant), (limit, error) => Math.Abs(error) <= limit);

    private static void AssertWithinTarget(Calibration constant)
    {
        Assert.Equal(7, constant.Value.Count);
        Assert.All(Errors(constant), error => Assert.InRange(error, -0.007, 0.007));
    }
}
