using StreamNet.Contracts;
using StreamNet.Engine.Settings;
using StreamNet.Simulation;
using StreamNet.Simulation.Brewer;
using static StreamNet.Instruments.Tests.Brewer.BrewerBench;

namespace StreamNet.Instruments.Tests.Brewer;

public class StandardLampTests
{
    private static readonly BrewerSimulator Stepping =
        new() { TestsLamp = true, Fault = new PhotometerFault(Start.AddDays(1), Start.AddDays(9), R6Shift: 80) };

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Process_ElArenosillo_CorrectsTheStepOf117AndAlertsOnItAlone(bool final)
    {
        List<IProduct> products = SharedStation.Products("arenosillo.yaml", final);
        Comparison[] days = [.. products.OfType<Comparison>().Where(day => day.Instrument == "brewer-117" && day.OzonePairs > 0)];
        double[] plain = [.. days.Select(day => day.OzoneBiasDu)], corrected = [.. days.Select(day => day.OzoneCorrectedBiasDu)];
        Calibration[] r6 = products.Named("standard_lamp_r6", "brewer-117");
        Report($"#117 minus #186, DU: {Row(plain)}; corrected: {Row(corrected)}");

        Assert.Equal(9, days.Length);
        Assert.True(plain.Max() - plain.Min() > 15);
        Assert.InRange(corrected.Max() - corrected.Min(), 0, 5);
        Assert.InRange(r6[8].Value[0], 1586, 1596);
        Assert.InRange(r6[^1].Value[0], 1661, 1671);
        Alert alert = Assert.Single(products.OfType<Alert>(), alert => alert.Rule is "standard-lamp-step" or "ozone-disagreement");
        Assert.Equal(("brewer-117", 21), (alert.Instrument, alert.Time.ToDateTime().Day));

        SunAod[] master = [.. products.AodOf("brewer-186").Where(IsGood)];
        double[] deviations =
        [
            .. from own in products.AodOf("brewer-117").Where(IsGood)
               let other = master.MinBy(each => Math.Abs(each.Time.Seconds - own.Time.Seconds))
               where Math.Abs(other.Time.Seconds - own.Time.Seconds) <= 300
               select Math.Abs(own.Aod[4] - other.Aod[4]) / double.Hypot(own.AodUncertainty[4], other.AodUncertainty[4]),
        ];
        Report($"AOD of #117: {deviations.Count(deviation => deviation > 3)} of {deviations.Length} beyond 3 standard deviations");
        Assert.True(deviations.Length > 250 && deviations.Count(deviation => deviation > 3) <= 0.01 * deviations.Length);
    }

    [Fact]
    public void Process_IzanaInJanuary_CallsTheSteadyGroupsOfTheFifthCloudAndLosesLittleElse()
    {
        List<IProduct> products = SharedStation.Products("izana.yaml", final: true);
        SunAod[] groups = products.AodOf("brewer-185");
        int lost = groups.Count(group => group.Flags.Contains("broken-cloud") || (group.CloudFree && !group.Flags.Contains("high-air-mass")
            && group.Flags.Any(flag => flag is "negative-aod" or "sensitivity-step")));
        Report($"{lost} lost, {groups.Count(group => group.CloudFree)} cloud-free");

        Assert.Contains(groups, group => group.Flags.Contains("broken-cloud") && Math.Abs(group.Aod[4] - 0.78) < 0.01);
        Assert.Contains(groups, group => group.Flags.Contains("broken-cloud") && Math.Abs(group.Aod[4] - 1.07) < 0.01);
        Assert.DoesNotContain(groups, group => group.CloudFree && group.Aod[4] > 0.3);
        Assert.InRange(lost, 2, 0.02 * groups.Count(group => group.CloudFree));
        Assert.Empty(products.OfType<Alert>());
    }

    [Fact]
    public void Process_ReferenceInTheSettings_HoldsUntilTheFilesBringAnotherConstant()
    {
        // The lamp stepped before the first file, and on the last day the constant is raised to match.
        Network network = Site(Tsukuba, $"{Simulated(calibrated: true)}, standard_lamp: {{reference_r6: {BrewerSimulator.LampR6}}}");
        List<RawMessage> messages = [.. Observe(network, 0, 3, simulator: Stepping).Where(m => m.Time.ToDateTime() > Start.AddDays(1))];
        foreach (RawMessage message in messages.Where(message => message.Time.ToDateTime() > Start.AddDays(2)))
        {
            message.Brewer.Inst = message.Brewer.Inst.Clone();
            message.Brewer.Inst.B1 += 80;
        }

        List<IProduct> products = Bench.Live(network, messages);
        Ozone[] ozone = [.. products.OfType<Ozone>().Where(group => group.Flags.Count == 0)];

        Assert.True(ozone.Length > 150);
        Assert.Contains(ozone, group => group.OzoneDu > 315);
        Assert.All(ozone, group => Assert.InRange(group.OzoneCorrectedDu, 295, 305));
        Assert.All(ozone, group => Assert.InRange(Math.Abs(group.OzoneDu - 300), 0, 2 * group.OzoneDuUncertainty));
        Assert.Equal([AlertState.Raised, AlertState.Cleared], products.OfType<Alert>().Select(alert => alert.State));
        Bench.AssertRestartsChangeNothing(network, messages, every: 70);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Process_LampStepAfterLnI0WasConfiguredOrMeasured_FlagsTheOpticalDepths(bool configured)
    {
        Network network = Site(Tsukuba, Simulated(configured));

        SunAod[] groups = Bench.Live(network, Observe(network, 0, 2, simulator: Stepping)).AodOf("b0");

        Assert.True(groups.Length > 200);
        Assert.All(groups, group => Assert.Equal(group.Time.ToDateTime() > Start.AddDays(1), group.Flags.Contains("sensitivity-step")));
    }

    [Fact]
    public void Process_ClearlyNegativeDepthWithAWideUncertainty_IsFlagged()
    {
        Network network = Site(Tsukuba, $"{Simulated(calibrated: true)}, uncertainty: {{ln_i0: 0.2}}");

        SunAod[] groups =
            Bench.Live(network, Observe(network, 0, 1, _ => new Scene { SphericalOpticalDepth = 0, Sensitivity = 1.1 })).AodOf("b0");

        Assert.Contains(groups, group => group.Aod[4] < -0.03);
        Assert.All(groups.Where(group => group.Aod[4] < -0.03), group => Assert.Contains("negative-aod", group.Flags));
    }

    private static bool IsGood(SunAod group) =>
        group.CloudFree && double.IsFinite(group.Aod[4]) && !group.Flags.Any(flag => flag is "high-air-mass" or "negative-aod");
}
