using System.IO.Hashing;
using System.Text;
using StreamNet.Contracts;
using StreamNet.Engine.Recipes;

namespace StreamNet.Engine.Settings;

/// <summary>An instrument of the network, with its settings through time.</summary>
internal sealed class Instrument(SiteSettings site, InstrumentKind kind, IReadOnlyList<SettingsPeriod> periods)
{
    public SiteSettings Site { get; } = site;

    public InstrumentKind Kind { get; } = kind;

    /// <summary>Oldest first. The first reaches back for ever.</summary>
    public IReadOnlyList<SettingsPeriod> Periods { get; } = periods;

    /// <summary>The settings before any dated change. Good for those that cannot change.</summary>
    public InstrumentSettings Settings => Periods[0].Settings;

    public string Id => Settings.Id;

    public TimeSpan LateWindow => TimeSpan.FromDays(Settings.LateWindowDays);

    /// <summary>The network file and the line of its <c>files</c>, or else of its entry, for messages.</summary>
    public string Place { get; init; } = "";

    /// <summary>The instrument whose calibration is transferred to this one.</summary>
    public Instrument? Master { get; internal set; }

    /// <summary>The instrument that this one is compared with.</summary>
    public Instrument? Reference { get; internal set; }

    /// <summary>The instrument whose products constrain this one's retrieval.</summary>
    public Instrument? Constraint { get; internal set; }

    /// <summary>The site's source of data that serves all its instruments; null if it has none, and for that source itself.</summary>
    public Instrument? Ancillary { get; internal set; }

    public bool IsAncillary => Kind is IAncillaryKind;

    /// <summary>How far ahead of their time its messages are put among the site's others.</summary>
    public TimeSpan Lead => (Kind as IAncillaryKind)?.LeadAt(Site) ?? TimeSpan.Zero;

    /// <summary>Whether this instrument's stream needs the raw messages of the instrument with this id.</summary>
    public bool Reads(string id) =>
        id == Ancillary?.Id || DependsOn(id) || Reference?.DependsOn(id) == true || Constraint?.DependsOn(id) == true;

    /// <summary>
    /// Whether this instrument's stream gets a message of its site. A promotion changes nothing for those that follow another.
    /// </summary>
    public bool Takes(RawMessage message) => message switch
    {
        { Promoted: not null } => false,
        { Correction.Kind: CorrectionKind.Promote } => message.Instrument == Id,
        { Correction: not null, Instrument: "" } => true,
        _ => Reads(message.Instrument),
    };

    /// <summary>The time in UTC of a measurement of this instrument; null for any other message.</summary>
    public DateTime? MeasuredAt(RawMessage message) =>
        message.Instrument == Id && message.Unreadable is null && AdmissionGate.HasPlausibleTime(message)
            ? ToUtc(message.Time.ToDateTime())
            : null;

    /// <summary>Where a measurement was made: the message's position on a moving platform, or else the site's.</summary>
    public Position PositionOf(RawMessage? message) => new()
    {
        Latitude = message?.Position?.Latitude ?? Site.Latitude,
        Longitude = message?.Position?.Longitude ?? Site.Longitude,
        AltitudeM = message?.Position is { HasAltitudeM: true } moving ? moving.AltitudeM : Site.AltitudeM,
    };

    public SettingsPeriod PeriodAt(DateTime time)
    {
        int i = Periods.Count - 1;
        while (Periods[i].From > time)
        {
            i--;
        }

        return Periods[i];
    }

    public bool IsBadPeriod(DateTime time) => Settings.BadPeriods.Count > 0 && IsInBadPeriod(time);

    public DateTime ToUtc(DateTime byOwnClock) => byOwnClock.AddHours(-PeriodAt(byOwnClock).Settings.UtcOffsetHours);

    public override string ToString() => $"{Site.Id}/{Id}";

    private bool IsInBadPeriod(DateTime time) => Settings.BadPeriods.Any(period => period.From <= time && time < period.To);

    private bool DependsOn(string id) => id == Id || Master?.DependsOn(id) == true;
}

/// <summary>The settings in force from a time on.</summary>
internal sealed class SettingsPeriod(DateTime from, SiteSettings site, InstrumentSettings settings, object setup)
{
    public DateTime From { get; } = from;

    public InstrumentSettings Settings { get; } = settings;

    /// <summary>What the instrument's kind prepared from the settings.</summary>
    public object Setup { get; } = setup;

    /// <summary>Every setting of the site and the instrument, defaults included.</summary>
    public string Json => field ??= SettingsJson.Of(new { Site = site, Instrument = Settings });

    public string Hash => field ??= Convert.ToHexStringLower(XxHash3.Hash(Encoding.UTF8.GetBytes(Json)));
}
