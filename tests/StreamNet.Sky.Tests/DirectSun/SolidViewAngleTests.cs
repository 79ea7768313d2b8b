using StreamNet.Contracts;
using StreamNet.Formats.Sky;
using StreamNet.Sky.DirectSun;

namespace StreamNet.Sky.Tests.DirectSun;

public class SolidViewAngleTests
{
    private const double SrPerSquareDegree = Math.PI * Math.PI / 180 / 180;

    [Theory]
    [InlineData(0, 2.3925e-4)]
    [InlineData(1, 2.3925e-4)]
    [InlineData(2, 2.4094e-4)]
    [InlineData(3, 2.4094e-4)]
    public void FromDiskScan_ReferenceScans_GivesTheirViewAngle(int scan, double trueSr)
    {
        var disk = new PredeReader().Read(new InputFile(SharedData.Data("sky/synthetic-disk-scan/03052800.V01"))).ElementAt(scan).Sky.Disk;

        double ratio = SolidViewAngle.FromDiskScan(disk.Signal, 0.1, new ViewAngleSettings()).Sr / trueSr;

        TestContext.Current.TestOutputHelper!.WriteLine($"view angle over truth {ratio:F4}");
        Assert.InRange(ratio, 0.9998, 1.0002);
    }

    [Fact]
    public void FarLamp_ApertureAheadOfTheAxes_GivesTheViewAngleOfASourceAtInfinity()
    {
        // The lamp's bearing from the aperture, by plane geometry. Ignoring it would lose 10%.
        const double DistanceM = 5, OffsetM = 0.25;
        static double Bearing(double turnedDeg) => double.RadiansToDegrees(Math.Atan2(
            DistanceM * Math.Sin(double.DegreesToRadians(turnedDeg)),
            (DistanceM * Math.Cos(double.DegreesToRadians(turnedDeg))) - OffsetM));
        double truth = Enumerable.Range(0, 2500).Select(i => (i + 0.5) / 1000).Sum(r => Math.Tau * r * Core(r) / 1000) * SrPerSquareDegree;

        SolidViewAngle found = new FarLamp(DistanceM, OffsetM).ViewAngle(Grid((x, y) => Core(Bearing(double.Hypot(x, y)))), 0.1, new());

        Assert.InRange(found.Sr / truth, 0.995, 1.005);
    }

    [Fact]
    public void FromDiskScan_BroadWingAndNoise_HasNoLowBias()
    {
        // A wing that falls as 1/r, and holds 2% of the view angle: subtracting the grid's minimum would lose nearly all of it.
        static double Response(double radius) => Math.Max(Core(radius), 1e-3 / Math.Max(radius, 0.5));
        double truth =
            Enumerable.Range(0, 2500).Select(i => (i + 0.5) / 1000).Sum(r => Math.Tau * r * Response(r) / 1000) * SrPerSquareDegree;
        Random random = new(6);
        for (int round = 0; round < 30; round++)
        {
            (double x0, double y0) = ((random.NextDouble() - 0.5) / 5, (random.NextDouble() - 0.5) / 5);
            double[] grid = Grid((x, y) => Response(double.Hypot(x - x0, y - y0)) * (1 + ((random.NextDouble() - 0.5) / 200)));

            Assert.InRange(SolidViewAngle.FromDiskScan(grid, 0.1, new ViewAngleSettings()).Sr / truth, 0.995, 1.005);
        }
    }

    [Theory]
    [InlineData("off the centre", 0.4, 1, 1, 0)]
    [InlineData("cloud", 0, 0.85, 1, 0)]
    [InlineData("cloud", 0, 1, 0.5, 0)]
    [InlineData("too bright", 0, 1, 1, 0.005)]
    public void FromDiskScan_SpoiltScan_IsRefusedWithTheReason(string reason, double offset, double centreRow, double flank, double sky)
    {
        double[] grid = Grid((x, y) => sky + (Core(double.Hypot(x - offset, y)) * (Math.Abs(x) < 0.05 ? centreRow : x > 0.25 ? flank : 1)));

        SolidViewAngle found = SolidViewAngle.FromDiskScan(grid, 0.1, new ViewAngleSettings());

        Assert.Contains(reason, found.Refusal, StringComparison.Ordinal);
        Assert.True(double.IsNaN(found.Sr));
    }

    [Fact]
    public void FromDiskScan_NoSun_IsRefused()
    {
        Assert.NotNull(SolidViewAngle.FromDiskScan(Grid((_, _) => 0), 0.1, new ViewAngleSettings()).Refusal);
        Assert.NotNull(SolidViewAngle.FromDiskScan(Grid((_, _) => 1e-9), 0.1, new ViewAngleSettings()).Refusal);
    }

    private static double Core(double radius) => Math.Clamp(0.5 + ((0.5 - radius) / 0.5), 0, 1);

    private static double[] Grid(Func<double, double, double> response) =>
        [.. Enumerable.Range(0, 441).Select(i => response(((i / 21) - 10) / 10.0, ((i % 21) - 10) / 10.0))];
}
