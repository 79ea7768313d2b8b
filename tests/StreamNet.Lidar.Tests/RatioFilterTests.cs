using StreamNet.Lidar.Elastic;
using StreamNet.Lidar.LidarRatio;

namespace StreamNet.Lidar.Tests;

/// <summary>The filter on readings without noise, one in each quarter of an hour.</summary>
public sealed class RatioFilterTests
{
    private static readonly DateTime Start = new(2024, 4, 10, 0, 0, 0, DateTimeKind.Utc);
    private static readonly RatioFilter Fresh =
        new(532, new RatioPrior(TypeRatios.Assumed(new FernaldSettings(), 532), new LidarRatioSettings()));

    [Fact]
    public void After_HoweverTheEvidenceIsDivided_EndsTheSame()
    {
        RatioEvidence[] evidence = [.. Readings(0, 20, 70), new(At(20), [], new AirRenewal(0.1, 0.3)), .. Readings(21, 20, 40)];

        Assert.Equal(Estimate(50, Fresh.After(evidence)), Estimate(50, evidence.Aggregate(Fresh, (filter, each) => filter.After([each]))));
    }

    [Fact]
    public void Estimate_FromBothSides_DoesNotAverageAwayTheErrorsThatTheyShare()
    {
        RatioEvidence[] evidence = Readings(0, 40, 70);
        TypeRatios oneSide = Estimate(39, Fresh.After(evidence)).Ratios;
        TypeRatios both = Estimate(19, Fresh.After(evidence.AsSpan(..20)), Fresh.After([.. evidence[20..].Reverse()])).Ratios;

        Assert.Equal(oneSide.SphericalSr, both.SphericalSr, 0.5);
        Assert.InRange(Math.Sqrt(both.SphericalVariance / oneSide.SphericalVariance), 0.85, 1);
    }

    [Fact]
    public void Estimate_InANightWithAChangeOfAir_TakesTheSideOfTheLidarsSign()
    {
        RatioEvidence sign = new(At(30), [], new AirRenewal(2, 2));
        (RatioEvidence[] evening, RatioEvidence[] morning) = (Readings(0, 20, 75), [.. Readings(68, 20, 30).Reverse()]);

        Assert.Equal(75, Estimate(29, Fresh.After(evening), Fresh.After([.. morning, sign])).Ratios.SphericalSr, 3.0);
        Assert.Equal(30, Estimate(31, Fresh.After([.. evening, sign]), Fresh.After(morning)).Ratios.SphericalSr, 3.0);
        Assert.InRange(Math.Sqrt(Estimate(31, Fresh.After([.. evening, sign])).Ratios.SphericalVariance), 18, 21);
    }

    [Theory]
    [InlineData(0.06, 58, 62)]
    [InlineData(0.02, 66, 73)]
    public void Estimate_WhenThePhotometerReadsMore_TellsCloudFromOtherAirByItsColour(double moreInfrared, int leastSr, int mostSr)
    {
        RatioFilter filter = Fresh.After([.. Readings(0, 30, 60), .. Readings(30, 5, 60, (0.06, moreInfrared))]);

        Assert.InRange(Estimate(34, filter).Ratios.SphericalSr, leastSr, mostSr);
    }

    [Fact]
    public void Estimate_InDaysOfUnchangingHaze_DoesNotDriftTowardsAFault() =>
        Assert.Equal(50, Estimate(479, Fresh.After(Readings(0, 480, 50))).Ratios.SphericalSr, 0.5);

    [Fact]
    public void Estimate_WhenTheConstantIsFoundAnew_MovesWithIt()
    {
        RatioFilter filter = Fresh.After(Readings(0, 20, 40, constant: new TiedConstant(1, Hardware: 7)));

        Assert.Equal(60, RollingRatios.Estimate(At(20), filter, null, new TiedConstant(1.5, Hardware: 7)).Ratios.SphericalSr, 1.0);
        Assert.Equal(40, RollingRatios.Estimate(At(20), filter, null, new TiedConstant(1.5, Hardware: 8)).Ratios.SphericalSr, 1.0);
    }

    [Theory]
    [InlineData(0.00, 0.4, true)]
    [InlineData(0.00, 0.03, false)]
    [InlineData(0.15, 0.4, false)]
    public void AirWatch_TakesForOtherAir_OnlyAJumpThatIsUnusualThere(double gusts, double jump, bool renews)
    {
        AirWatch Seen(int slot, double haze) =>
            new(At(slot), IsTied: false, new WatchedType([0.004f]), new WatchedType([(float)(0.004 * haze * Math.Exp(0.05 * slot))]));

        AirWatch watch = Enumerable.Range(1, 30).Aggregate(Seen(0, 1), (last, slot) => last.Then(Seen(slot, 1 + (slot % 2 * gusts))));
        AirRenewal renewal = watch.Then(Seen(31, 1 + jump)).Renewal;

        Assert.Equal(0, renewal.Dust);
        Assert.InRange(renewal.Spherical, renews ? 0.5 : 0, renews ? 2 : 0);
    }

    private static DateTime At(int slot) => Start.AddMinutes(15 * slot);

    private static RatioEstimate Estimate(int slot, RatioFilter past, RatioFilter? future = null) =>
        RollingRatios.Estimate(At(slot), past, future, default);

    private static RatioEvidence[] Readings(
        int first, int count, double ratioSr, (double Green, double Infrared) more = default, TiedConstant constant = default)
    {
        RatioObservation reading = new(532, 0.3 + more.Green, 0, 0.3 / ratioSr, 0.009)
        {
            Magnification = 1,
            LnF0Uncertainty = 0.01,
            Aod = 0.3 + more.Green,
            InfraredAod = 0.1 + more.Infrared,
            Constant = constant,
        };
        return [.. Enumerable.Range(first, count).Select(slot => new RatioEvidence(At(slot), [reading], default))];
    }
}
