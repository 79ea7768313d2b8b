using StreamNet.Atmosphere;
using StreamNet.Contracts;
using StreamNet.Engine.Settings;
using StreamNet.Formats.Brewer;
using StreamNet.Simulation;
using StreamNet.Simulation.Brewer;
using static StreamNet.Instruments.Tests.Brewer.BrewerBench;

namespace StreamNet.Instruments.Tests.Brewer;

/// <summary>The stream on simulated groups, whose truth is known.</summary>
public sealed class BrewerStreamTests
{
    [Fact]
    public void Final_NewInstrumentInJapan_FindsItsConstantAndTheScene()
    {
        Network network = Site(Tsukuba, Simulated(false));

        List<IProduct> products = Bench.Final(network, Observe(network, 0, 2));

        Assert.Equal(4, products.Named("ln_i0_half_day").Count(half => half.Reason.Length == 0));
        Assert.Equal(BrewerSimulator.LnI0, products.Named("ln_i0")[^1].Value, (known, found) => Math.Abs(found - known) <= 0.015);
        Ozone[] ozone = [.. products.OfType<Ozone>().Where(group => group.AirMass < 3.5)];
        SunAod[] depths = [.. products.OfType<SunAod>().Where(group => group.AirMass < 3.5)];
        Assert.InRange(Math.Min(ozone.Length, depths.Length), 100, int.MaxValue);
        Assert.All(ozone, group => Assert.Equal(300, group.OzoneDu, 3.0));
        Assert.All(depths, group => Assert.Equal(new Scene().AerosolOpticalDepth(320.1), group.Aod[4], 0.005));
    }

    [Fact]
    public void Aod_SitePressureSeries_ReplacesTheHeadersButLeavesTheOzone()
    {
        using TempFolder folder = new();
        string csv = folder.Write("pressure.csv", "time,pressure_hpa\n2024-04-10T00:00:00Z,993\n");
        List<IProduct> Under(string place) =>
            Site(place, Simulated(true)) is var network ? Bench.Live(network, Observe(network, 0, 0.5)) : [];

        (List<IProduct> header, List<IProduct> series) = (Under(Tsukuba), Under($"{Tsukuba}, pressure_hpa: '{csv}'"));

        Assert.Equal(0.404 * Math.Log(10) * 20 / 1013, series.AodOf("b0")[40].Aod[4] - header.AodOf("b0")[40].Aod[4], 1e-5);
        Assert.Equal(header.OfType<Ozone>().Last().OzoneDu, series.OfType<Ozone>().Last().OzoneDu);
    }

    [Theory]
    [InlineData(1, false)]
    [InlineData(2, true)]
    public void Aod_MoreSignalThanTheConstantAllows_IsFlagged(double sensitivity, bool expected)
    {
        Network network = Site(Tsukuba, Simulated(true));

        List<IProduct> products = Bench.Live(network, Observe(network, 0, 0.5, _ => new Scene { Sensitivity = sensitivity }));

        Assert.Equal(expected, products.AodOf("b0")[^1].Flags.Contains("negative-aod"));
    }

    [Fact]
    public void Aod_CloudAndDarkness_StayMarked()
    {
        Network network = Site(Tsukuba, Simulated(true));
        SunAod[] Under(double cloud) =>
            Bench.Live(network, Observe(network, 0, 1, _ => new Scene { CloudOpticalDepth = cloud })).AodOf("b0");

        Assert.InRange(Under(0.3).Average(aod => aod.CloudFree ? 1.0 : 0), 0, 0.03);
        SunAod[] dark = Under(60);
        Assert.NotEmpty(dark);
        Assert.All(dark, aod => Assert.True(!aod.CloudFree && double.IsNaN(aod.Aod[4]) && aod.Flags.Contains("no-signal")));
    }

    [Fact]
    public void Langley_LateGroupsAndAStrayTime_ChangeNoConstant()
    {
        Network network = Site(Tsukuba, Simulated(false));
        List<RawMessage> messages = Observe(network, 0, 3);
        RawMessage stray = messages[20].Clone();
        stray.Time = stray.Time.ToDateTime().AddDays(400).ToStamp();

        List<IProduct> inOrder = Bench.Live(network, messages);
        List<IProduct> disturbed =
            Bench.Live(network, [.. messages[..20], stray, .. messages[40..300], .. messages[20..40], .. messages[300..]]);

        Assert.Equal(inOrder.Named("ln_i0_half_day")[0].Value, disturbed.Named("ln_i0_half_day")[0].Value);

        // The half-days in between were fitted before the late filter changes were known, and are only restated.
        Assert.Equal(inOrder.Named("ln_i0")[^1].Value[4], disturbed.Named("ln_i0")[^1].Value[4], 0.002);
        Assert.Equal(6u, disturbed.Named("ln_i0")[^1].Samples);
    }

    [Fact]
    public void Langley_BadPeriodAndRisingAerosol_AreLeftOut()
    {
        Network network = Site(Tsukuba, $"{Simulated(false)}, bad_periods: [{{from: 2024-04-09, to: 2024-04-10T03:00:00Z, reason: dirt}}]");

        List<IProduct> products =
            Bench.Live(network, Observe(network, 0, 1, time => new Scene { SphericalOpticalDepth = time.Hour % 2 * 0.1 }));

        Assert.Contains(
            "optical depth at 320.1 nm was unsteady", Assert.Single(products.Named("ln_i0_half_day")).Reason, StringComparison.Ordinal);
        Assert.Empty(products.Named("ln_i0"));
    }

    [Fact]
    public void Polarization_OnceConfigured_CorrectsTheLangleyAndStartsANewAverage()
    {
        Network network = Site(
            Tsukuba,
            $"{Simulated(false)}, changes: [{{from: 2024-04-10T15:00:00Z, "
            + "polarization: {minimum_zenith_deg: 0, coefficients: [[0.951, 0.0028, -0.00004]]}}]");
        BrewerSimulator simulator = new() { Polarization = (_, zenith) => 1 - (0.00004 * Math.Pow(zenith - 35, 2)) };

        Calibration[] constants = Bench.Live(network, Observe(network, 0, 2, null, simulator)).Named("ln_i0");

        Assert.InRange(constants[1].Value[4] - BrewerSimulator.LnI0[4], 0.02, 0.1);
        Assert.Equal(BrewerSimulator.LnI0[4], constants[^1].Value[4], 0.005);
        Assert.Equal(2u, constants[^1].Samples);
    }

    [Fact]
    public void Langley_IrradianceShowsACloudyAfternoon_RefusesIt()
    {
        using TempFolder folder = new();
        var random = new Random(1);
        IEnumerable<string> rows = Enumerable.Range(0, 1440).Select(minute => Start.AddMinutes(minute)).Select(time =>
        {
            SunPosition sun = SunPosition.At(time, 36.05, 140.13);
            double cosine = Math.Max(0, Math.Cos(double.DegreesToRadians(sun.ZenithDeg)));
            double cloud = sun.HourAngleDeg > 0 ? 60 * random.NextDouble() : 0;
            return FormattableString.Invariant(
                $"{time.ToIso()},{(1100 * Math.Pow(cosine, 1.2)) + cloud:0.0},{(100 * Math.Pow(cosine, 0.4)) + cloud:0.0}");
        });
        string csv = folder.Write("sky.csv", string.Join('\n', rows.Prepend("Time,Global (W/m2),Diffuse (W/m2)")));
        Network network = Site(Tsukuba, $"{Simulated(false)}, irradiance: '{csv}'");

        Calibration[] halves = Bench.Live(network, Observe(network, 0, 2)).Named("ln_i0_half_day");

        Assert.Equal([false, true, false, false], halves.Select(half => half.Flags.Contains("refused")));
        Assert.Contains("irradiance", halves[1].Reason, StringComparison.Ordinal);
    }

    [Fact]
    public void Reduce_IncompleteMessages_AreRejectedOrUseTheEarlierConstants()
    {
        Network network = Site(Tsukuba, Simulated(true));
        List<RawMessage> messages = Observe(network, 0, 0.5)[20..25];
        (messages[0].Brewer.Inst, messages[2].Brewer.Inst, messages[3].Brewer.Summary) = (null, null, null);
        messages[4].Brewer.Readings[0].Counts[4] = 30_000_000;

        List<IProduct> products = Bench.Live(network, messages);

        Assert.Equal([messages[0].Time, messages[3].Time], products.OfType<Rejection>().Select(rejection => rejection.Time));
        Assert.Equal(["", "earlier-constants", "saturated"], products.OfType<Ozone>().Select(ozone => string.Concat(ozone.Flags)));
    }

    [Theory]
    [InlineData("ln_i0: [18, 18]", "five values")]
    [InlineData("ln_i0_by_filter: {6: [18, 18, 18, 18, 18]}", "numbered 0 to 5")]
    [InlineData("ln_i0: [18, 18, 18, 18, 18], transfer_from: b0", "only one of")]
    [InlineData("polarization: {coefficients: [[1, 1]]}", "between 0.3 and 2")]
    [InlineData("langley: {preset: worcc, minimum_air_mass: 2.5}", "maximum_air_mass")]
    [InlineData("langley: {maximum_aod: -1}", "at least 0")]
    public void Settings_ThatCannotWork_SayWhy(string settings, string expected) =>
        Assert.Contains(
            expected, Assert.Throws<SettingsException>(() => Site(Tsukuba, Simulated(true), settings)).Message, StringComparison.Ordinal);

    [Fact]
    public void Simulator_SplitPeriodsWrittenAndReadBack_GiveTheSameMessages()
    {
        using TempFolder folder = new();
        var place = new Position { Latitude = 36.05, Longitude = 140.13 };
        RawMessage[] Between(double from, double to) =>
            [.. new BrewerSimulator().Observe(place, _ => new Scene(), Start.AddHours(from), Start.AddHours(to), 7)];

        foreach (var day in Between(0, 11.71).Concat(Between(11.71, 48)).GroupBy(message => message.Time.ToDateTime().Date))
        {
            new BFileWriter().WriteDay(folder.Root, place, [.. day]);
        }

        InputFile[] files = [.. Directory.GetFiles(folder.Root).Order(StringComparer.Ordinal).Select(path => new InputFile(path))];
        Assert.Equal(
            Between(0, 48).Select(message => new RawMessage(message) { HeaderPosition = place }), files.SelectMany(new BFileReader().Read));
        Assert.Equal(place, new BFileReader().Describe(files[0]).Position);
    }
}
