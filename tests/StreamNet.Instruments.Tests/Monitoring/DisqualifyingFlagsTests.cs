using StreamNet.Atmosphere;
using StreamNet.Contracts;
using StreamNet.Engine.Settings;
using StreamNet.Instruments.Lidar.Ceilometer;
using StreamNet.Instruments.Lidar.Checks;
using StreamNet.Instruments.Sky;
using StreamNet.Instruments.Tests.Sky;
using StreamNet.Simulation;

namespace StreamNet.Instruments.Tests.Monitoring;

public sealed class DisqualifyingFlagsTests
{
    [Fact]
    public void IsFitFor_ScanWithAnyVerdictOfCloud_IsFalse() => Assert.All(
        Enum.GetValues<CloudVerdict>().Where(verdict => verdict != CloudVerdict.LowSun && !verdict.IsCloudFree()),
        verdict => Assert.False(new SkyInversion { Flags = { SunFlags.Of(verdict) } }.IsFitFor(Use.Means)));

    [Theory]
    [InlineData(SunFlags.PointingMismatch, false, false)]
    [InlineData(SunFlags.NegativeReading, false, true)]
    [InlineData("unscreened", false, true)]
    [InlineData(SunFlags.AssumedPressure, true, true)]
    public void IsFitFor_FlaggedSunReading_IsAssimilatedAndCalibratesAlike(string flag, bool isUsed, bool isCompared)
    {
        SunAod sun = new() { CloudFree = true, Flags = { flag } };

        Assert.Equal(
            (isUsed, isUsed, isCompared), (sun.IsFitFor(Use.Assimilation), sun.IsFitFor(Use.Calibrating), sun.IsFitFor(Use.Comparing)));
    }

    [Fact]
    public void AnyIn_DirtyWindow_IsAFault() => Assert.True(FaultFlags.AnyIn([CeilometerFlags.DirtyWindow]));

    [Theory]
    [InlineData(0, true)]
    [InlineData(5, false)]
    public void Live_Langley_NeedsTheSunWhereItShouldBe(double errorDeg, bool calibrates)
    {
        IReadOnlyList<IProduct> products = Run(errorDeg, "pom", $"{SunBench.CalibratedPom}, calibration: langley");

        Assert.Equal(calibrates, products.OfType<Calibration>().Any(fit => fit.Method.Contains("angley", StringComparison.Ordinal)));
    }

    [Theory]
    [InlineData(0, "pom", true)]
    [InlineData(5, "pom", false)]
    [InlineData(5, "field", false)]
    public void Live_Transfer_NeedsTheSunWhereItShouldBe(double errorDeg, string astray, bool calibrates)
    {
        IReadOnlyList<IProduct> products =
            Run(errorDeg, astray, SunBench.CalibratedPom, "id: field, kind: sky-radiometer, transfer_from: pom");

        Assert.Equal(calibrates, products.Aods("field").Any(sun => sun.Aod.Any(double.IsFinite)));
    }

    /// <summary>A clear day on which one instrument's files misplace the sun.</summary>
    private static IReadOnlyList<IProduct> Run(double errorDeg, string astray, params string[] instruments)
    {
        Network network = SunBench.Site(SunBench.Chiba, instruments);
        List<RawMessage> messages = SunBench.Observe(network, 0.7, _ => new Scene());
        foreach (RawMessage message in messages.Where(message => message.Instrument == astray && message.Sky.Sun is not null))
        {
            message.Sky.Sun.ElevationDeg += errorDeg;
        }

        return Bench.Live(network, messages);
    }
}
