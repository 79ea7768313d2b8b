namespace StreamNet.Lidar.LidarRatio;

/// <summary>
/// The hypotheses that a <see cref="RatioFilter"/> is working on. As time passes each gives some of its weight to new ones, in which the
/// air or the photometer has changed. An observation weighs them all, and the likeliest few of each kind are kept.
/// </summary>
internal ref struct RivalHypotheses
{
    /// <summary>The room that they need: those that are kept, and two new ones of each kind.</summary>
    public const int Most = (KeptOfAKind + 2) * Kinds;

    /// <summary>Steady or restless air, with each state of the photometer.</summary>
    private const int States = 4, Kinds = 2 * States;

    private const int KeptOfAKind = 3;

    /// <summary>A hypothesis that is less likely is dropped. Its kind comes back by branching.</summary>
    private const double Negligible = 3e-5;

    private readonly Span<RatioHypothesis> room;
    private readonly RatioPrior prior;
    private int count;

    public RivalHypotheses(Span<RatioHypothesis> room, ReadOnlySpan<RatioHypothesis> known, RatioPrior prior)
    {
        known.CopyTo(room);
        this.room = room;
        (this.prior, count) = (prior, known.Length);
    }

    public readonly Span<RatioHypothesis> All => room[..count];

    /// <summary>One of each kind, as likely as it is before any observation.</summary>
    public static RatioHypothesis[] AtFirst() =>
    [
        .. from restless in (bool[])[false, true]
           from state in Enum.GetValues<PhotometerState>()
           select new RatioHypothesis(RatioPrior.Of(state).Share / 2, restless, state),
    ];

    /// <summary>Lets time pass, forward or backward alike.</summary>
    /// <param name="days">How much.</param>
    /// <param name="renewal">What the lidar saw of other air in that time.</param>
    public void Wait(double days, AirRenewal renewal)
    {
        (double Dust, double Spherical) steady = Kept(days, renewal, restless: false), restless = Kept(days, renewal, restless: true);
        double mismatch = Math.Exp(-days / RatioPrior.MismatchDays);
        Span<double> weights = stackalloc double[Kinds];
        Span<int> likeliest = stackalloc int[Kinds];
        for (int i = 0; i < count; i++)
        {
            ref RatioHypothesis each = ref room[i];
            (double dust, double spherical) = each.IsRestless ? restless : steady;
            each.Fade(dust, spherical, mismatch);
            int kind = KindOf(each);
            likeliest[kind] = weights[kind] == 0 || each.Weight > room[likeliest[kind]].Weight ? i : likeliest[kind];
            weights[kind] += each.Weight;
        }

        Branch(days, weights, likeliest);
    }

    /// <summary>Goes over from one constant to another.</summary>
    public readonly void Recalibrate(TiedConstant from, TiedConstant to)
    {
        if (from.Hardware == to.Hardware && from.Value > 0 && to.Value > 0 && from.Value != to.Value)
        {
            foreach (ref RatioHypothesis each in All)
            {
                each.Scale(to.Value / from.Value, prior);
            }
        }
    }

    /// <inheritdoc cref="RatioHypothesis.Take"/>
    public void Take(RatioObservation observation, in ReadingQuality quality)
    {
        // The greatest weights of each kind, falling.
        Span<double> greatest = stackalloc double[Kinds * KeptOfAKind];
        double sum = 0;
        foreach (ref RatioHypothesis each in All)
        {
            each.Take(observation, prior, quality);
            double weight = each.Weight;
            sum += weight;
            foreach (ref double known in greatest.Slice(KindOf(each) * KeptOfAKind, KeptOfAKind))
            {
                (known, weight) = weight > known ? (weight, known) : (known, weight);
            }
        }

        Span<int> kept = stackalloc int[Kinds];
        Span<RatioHypothesis> weighed = All;
        count = 0;
        foreach (ref readonly RatioHypothesis each in weighed)
        {
            int kind = KindOf(each);
            if (each.Weight > Negligible * sum && each.Weight >= greatest[((kind + 1) * KeptOfAKind) - 1] && kept[kind]++ < KeptOfAKind)
            {
                Add(each, each.Weight / sum);
            }
        }
    }

    private static int KindOf(in RatioHypothesis hypothesis) => (hypothesis.IsRestless ? States : 0) + (int)hypothesis.Photometer;

    private static double Chance(double days, double onceInDays) => 1 - Math.Exp(-days / onceInDays);

    private readonly (double Dust, double Spherical) Kept(double days, AirRenewal renewal, bool restless) => (
        Math.Exp(-renewal.Dust - (days * prior.Forgetting(prior.Assumed.DustSr, restless))),
        Math.Exp(-renewal.Spherical - (days * prior.Forgetting(prior.Assumed.SphericalSr, restless))));

    /// <summary>Each kind gets one hypothesis with other air, and one from the kind that is likeliest to have turned into it.</summary>
    private void Branch(double days, scoped ReadOnlySpan<double> weights, scoped ReadOnlySpan<int> likeliest)
    {
        // The chance of going from one state to another, over the other's share of the time. Faults come and go by way of the sound one.
        Span<double> turning = stackalloc double[States];
        for (PhotometerState state = PhotometerState.Sound + 1; (int)state < States; state++)
        {
            turning[(int)state] = Chance(days, RatioPrior.Of(state).LastsDays);
        }

        (double otherAir, double otherSpell) = (Chance(days, RatioPrior.UnseenChangeDays), Chance(days, RatioPrior.SpellDays) / 2);
        Span<double> staying = stackalloc double[Kinds];
        staying.Fill(1);
        int old = count;
        for (int kind = 0; kind < Kinds; kind++)
        {
            (int state, int sound, int parent) = (kind % States, kind - (kind % States), (kind + States) % Kinds);
            double gained = weights[parent] * otherSpell, most = gained;
            staying[parent] *= 1 - otherSpell;
            for (int from = state == 0 ? sound + 1 : sound, end = state == 0 ? sound + States : sound + 1; from < end; from++)
            {
                double chance = turning[Math.Max(state, from - sound)] * RatioPrior.Of((PhotometerState)state).Share;
                (gained, staying[from]) = (gained + (weights[from] * chance), staying[from] * (1 - chance));
                (parent, most) = weights[from] * chance > most ? (from, weights[from] * chance) : (parent, most);
            }

            if (gained > Negligible)
            {
                ref RatioHypothesis turned = ref Add(room[likeliest[parent]], gained);
                turned.IsRestless = kind >= States;
                if ((int)turned.Photometer != state)
                {
                    turned.ChangePhotometer((PhotometerState)state);
                }
            }

            if (weights[kind] * otherAir > Negligible)
            {
                Add(room[likeliest[kind]], weights[kind] * otherAir).ChangeAir();
            }
        }

        foreach (ref RatioHypothesis each in room[..old])
        {
            each.Weight *= staying[KindOf(each)] * (1 - otherAir);
        }
    }

    private ref RatioHypothesis Add(scoped in RatioHypothesis like, double weight)
    {
        ref RatioHypothesis added = ref room[count++];
        added = like;
        added.Weight = weight;
        return ref added;
    }
}
