namespace StreamNet.Lidar.LidarRatio;

/// <summary>What was learnt of the lidar ratios at one time: observations at any wavelength, or signs of other air.</summary>
internal readonly record struct RatioEvidence(DateTime Time, RatioObservation[] Observations, AirRenewal Renewal);

/// <summary>
/// What the evidence on one side of a time says of one wavelength's ratios: Kalman filters under <see cref="RivalHypotheses"/>.
/// It takes the evidence from the furthest to the nearest, and ends the same however that is divided between calls.
/// </summary>
/// <param name="WavelengthNm">The band's.</param>
/// <param name="Prior">Where it starts.</param>
internal sealed record RatioFilter(int WavelengthNm, RatioPrior Prior)
{
    /// <summary>So many observations are needed to tell a fault of the photometer from a change in the air.</summary>
    public const int FewestToJudge = 12;

    private static readonly RatioHypothesis[] AtFirst = RivalHypotheses.AtFirst();

    /// <summary>The last observation that was taken in; null before the first.</summary>
    public (DateTime Time, RatioObservation Observation)? Nearest { get; private init; }

    /// <summary>What the photometer's readings have shown of themselves.</summary>
    public ReadingQuality Quality { get; private init; } = new();

    /// <summary>The last <see cref="FewestToJudge"/> observations that were taken in or were unbelievable, furthest first.</summary>
    public (DateTime Time, RatioObservation Observation)[] Judged { get; private init; } = [];

    /// <summary>As they stood after the <see cref="Nearest"/>.</summary>
    private RatioHypothesis[] Hypotheses { get; init; } = AtFirst;

    /// <summary>What the lidar has seen of other air since then.</summary>
    private AirRenewal Renewal { get; init; }

    /// <param name="evidence">Furthest first, and all nearer than what it has had.</param>
    public RatioFilter After(ReadOnlySpan<RatioEvidence> evidence)
    {
        RivalHypotheses rivals = new(stackalloc RatioHypothesis[RivalHypotheses.Most], Hypotheses, Prior);
        (var nearest, AirRenewal renewal, ReadingQuality quality) = (Nearest, Renewal, Quality);
        List<(DateTime, RatioObservation)> judged = new(FewestToJudge + evidence.Length);
        judged.AddRange(Judged);
        foreach ((DateTime time, RatioObservation[] observations, AirRenewal seen) in evidence)
        {
            renewal = renewal.Plus(seen);
            foreach (RatioObservation observation in observations)
            {
                if (observation.WavelengthNm != WavelengthNm || observation is { Refusal: not null, IsUnbelievable: false })
                {
                    continue;
                }

                judged.Add((time, observation));
                if (observation.IsUnbelievable)
                {
                    continue;
                }

                if (nearest is var (last, before) && last != time)
                {
                    rivals.Recalibrate(before.Constant, observation.Constant);
                    rivals.Wait(Math.Abs((time - last).TotalDays), renewal);
                }

                if (observation.IsPhotometers())
                {
                    quality = quality.After(time, observation, RatioHypothesis.Ratios(rivals.All, Prior));
                }

                rivals.Take(observation, quality);
                (nearest, renewal) = ((time, observation), default);
            }
        }

        return this with
        {
            Hypotheses = nearest?.Time == Nearest?.Time && judged.Count == Judged.Length ? Hypotheses : rivals.All.ToArray(),
            Nearest = nearest,
            Judged = [.. judged.Skip(judged.Count - FewestToJudge)],
            Renewal = renewal,
            Quality = quality,
        };
    }

    /// <summary>How far the <see cref="Nearest"/> observation is from a time; infinite without one.</summary>
    public double DaysFrom(DateTime time) => Nearest is var (then, _) ? Math.Abs((time - then).TotalDays) : double.PositiveInfinity;

    /// <summary>The hypotheses at a time on the near side of all the evidence.</summary>
    /// <param name="time">The time.</param>
    /// <param name="constant">The one in force then.</param>
    /// <param name="room">For <see cref="RivalHypotheses.Most"/> of them.</param>
    public ReadOnlySpan<RatioHypothesis> At(DateTime time, TiedConstant constant, Span<RatioHypothesis> room)
    {
        RivalHypotheses rivals = new(room, Hypotheses, Prior);
        rivals.Recalibrate(Nearest?.Observation.Constant ?? default, constant);
        if (DaysFrom(time) is > 0 and < double.PositiveInfinity and var days)
        {
            rivals.Wait(days, Renewal);
        }

        return rivals.All;
    }
}
