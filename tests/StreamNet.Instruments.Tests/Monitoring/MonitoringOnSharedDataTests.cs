using System.Text.Json;
using StreamNet.Contracts;
using StreamNet.Engine.Settings;

namespace StreamNet.Instruments.Tests.Monitoring;

public sealed class MonitoringOnSharedDataTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Drift_Arenosillo_IsRaisedForBrewer117Alone(bool final)
    {
        Alert[] drifts =
            [.. SharedStation.Products("arenosillo.yaml", final).OfType<Alert>().Where(alert => alert.Rule == "calibration-drift")];

        Alert raised = Assert.Single(drifts, alert => alert.State == AlertState.Raised);
        TestContext.Current.TestOutputHelper?.WriteLine($"{raised.Time}: {raised.Message}");
        Assert.Equal("brewer-117", raised.Instrument);
        Assert.InRange(raised.Time.ToDateTime().DayOfYear, 171, 175);
        Assert.Contains("risen", raised.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Drift_SyntheticLaserStep_IsRaisedWithinThreeHoursAndNotBefore(bool final)
    {
        List<IProduct> products = SharedStation.Products("synthetic-mie.yaml", final);
        DateTime step = products.OfType<LidarProfile>().First().Time.ToDateTime().AddHours(48 - 18);

        Alert fault = Assert.Single(products.OfType<Alert>());

        TestContext.Current.TestOutputHelper?.WriteLine($"{fault.Time}: {fault.Message}");
        Assert.Equal(("calibration-drift", AlertState.Raised), (fault.Rule, fault.State));
        Assert.InRange(fault.Time.ToDateTime(), step, step.AddHours(3));
    }

    [Theory]
    [InlineData(2, 327, -0.0057)]
    [InlineData(5, 357, -0.0054)]
    public void Comparison_SantiagoPair_HasTheKnownBiasAt500(int minutes, int knownPairs, double knownBias)
    {
        // The data's notes give 327 pairs within two minutes, and a mean difference of -0.0057.
        string Files(string ending) => JsonSerializer.Serialize(SharedData.Data($"sky/aeronet-santiago-pair/*Beauchef{ending}.lev15"));
        Network network = Bench.Load($$"""
            sites:
            - id: santiago
              latitude: -33.457
              longitude: -70.662
              instruments:
              - {id: second, kind: sun-photometer, files: {{Files("_2")}}}
              - {id: first, kind: sun-photometer, files: {{Files("")}}, comparison: {pairing_minutes: {{minutes}} } }
            """);

        List<IProduct> products = Bench.Live(network);

        (double Pairs, double Bias)[] days =
        [
            .. products.OfType<Comparison>().SelectMany(day => day.WavelengthNm.Zip(day.Pairs, day.Bias))
                .Where(channel => Math.Abs(channel.First - 500) < 2).Select(channel => (channel.Second, channel.Third)),
        ];
        double pairs = days.Sum(day => day.Pairs), bias = days.Sum(day => day.Pairs * day.Bias) / pairs;
        Assert.Equal(knownPairs, pairs);
        Assert.Equal(knownBias, bias, 0.00005);
    }
}
