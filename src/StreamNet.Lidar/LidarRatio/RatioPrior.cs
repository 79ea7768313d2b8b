using StreamNet.Lidar.Elastic;

namespace StreamNet.Lidar.LidarRatio;

/// <summary>What may be the matter with a photometer's readings.</summary>
internal enum PhotometerState
{
    /// <summary>As good as it states.</summary>
    Sound,

    /// <summary>For an hour or two it looks through cloud that neither its screening nor the lidar finds.</summary>
    PassingCloud,

    WrongF0,

    /// <summary>It reads more, or less, for days: a veil, a layer above the retrieval, or a wrong overlap.</summary>
    Offset,
}

/// <summary>What is expected of one wavelength's ratios and of the photometer, before any observation.</summary>
/// <param name="Assumed">The ratios of the network file.</param>
/// <param name="Settings">How far they may be out, and how fast they change.</param>
internal sealed record RatioPrior(TypeRatios Assumed, LidarRatioSettings Settings)
{
    /// <summary>In restless air the ratios wander this many times faster, as when they follow the humidity.</summary>
    private const double RestlessDrift = 5;

    /// <summary>Air stays steady, or restless, for about so long.</summary>
    public const double SpellDays = 5;

    /// <summary>Other air comes without a sign in the lidar's backscatter about once in so long.</summary>
    public const double UnseenChangeDays = 20;

    /// <summary>How long a mismatch of the two columns lasts.</summary>
    public const double MismatchDays = 2.0 / 24;

    /// <summary>The share of observations that are simply wrong.</summary>
    public const double WildShare = 0.01;

    /// <summary>For each <see cref="PhotometerState"/>. The stratosphere's optical depth varies by 0.004 between eruptions.</summary>
    private static readonly PhotometerErrors[] States =
    [
        new(Share: 0.9, LastsDays: double.NaN, LnF0Spread: 0, Offset: 0, OffsetSpread: 0.004),
        new(Share: 0.02, LastsDays: 1.5 / 24, LnF0Spread: 0, Offset: 0.04, OffsetSpread: 0.025),
        new(Share: 0.04, LastsDays: 10, LnF0Spread: 0.06, Offset: 0, OffsetSpread: 0.004),
        new(Share: 0.04, LastsDays: 10, LnF0Spread: 0, Offset: 0.02, OffsetSpread: 0.04),
    ];

    public static ref readonly PhotometerErrors Of(PhotometerState state) => ref States[(int)state];

    /// <summary>The rate, per day, at which a ratio that drifts as the settings say forgets where it was.</summary>
    public double Forgetting(double ratioSr, bool restless)
    {
        double drift = (restless ? RestlessDrift : 1) * Settings.DailyDrift * ratioSr / Settings.SpreadSr;
        return drift * drift / 2;
    }
}

/// <summary>How often a photometer is in one state, and the errors that its readings then share.</summary>
/// <param name="Share">Of all the time.</param>
/// <param name="LastsDays">How long until it is sound again.</param>
/// <param name="LnF0Spread">The standard deviation of ln F0, where that is more than the photometer states.</param>
/// <param name="Offset">The mean error of its optical depth.</param>
/// <param name="OffsetSpread">The standard deviation of that.</param>
internal readonly record struct PhotometerErrors(double Share, double LastsDays, double LnF0Spread, double Offset, double OffsetSpread);
