using StreamNet.Atmosphere;
using StreamNet.Engine.Recipes;
using StreamNet.Engine.Settings;
using StreamNet.Formats;
using StreamNet.Instruments.Sky;
using StreamNet.Instruments.Weather;
using StreamNet.Lidar;
using StreamNet.Lidar.Signal;

namespace StreamNet.Instruments.Lidar;

/// <summary>Where a lidar's air comes from. Every stage gets its density, temperature and humidity here.</summary>
/// <param name="soundingFile">The lidar's own, which goes before the site's weather; null for none.</param>
/// <param name="bins">The length of the height grid.</param>
internal sealed class LidarAir(DataFile? soundingFile, int bins)
{
    private readonly AirProfile? sounding = soundingFile is { } levels
        ? new AirProfile(
            SoundingFile.Read(levels.File).Select(level => new AirLevel(level.AltitudeM, level.PressureHpa, level.TemperatureK)))
        : null;

    // The last values asked for. Each is a pure function of its key, so a race between threads costs only time.
    private Tuple<Key, AirColumn>? air;
    private Tuple<Key, AirProfile>? byAltitude;

    /// <summary>
    /// The sounding, the site's weather, or else CIRA-86. The position is rounded, so that a ship does not need a new column for every
    /// file.
    /// </summary>
    /// <param name="step">Holds the weather.</param>
    /// <param name="time">The start of a slot.</param>
    /// <param name="pose">The lidar's.</param>
    public AirColumn At(Step step, DateTime time, LidarPose pose)
    {
        WeatherMoment? weather = WeatherHistory.At(step, time, pose.Latitude, pose.Longitude);
        Key key = new(time.Month, Math.Round(pose.Latitude * 2) / 2, Math.Round(pose.AltitudeM / 10) * 10, pose.ZenithDeg, weather?.Key);
        if (air is { } known && known.Item1 == key)
        {
            return known.Item2;
        }

        AirColumn column = new(Profile(key.Latitude, key.Month, weather), key.AltitudeM, bins, key.ZenithDeg);
        air = new(key, column);
        return column;
    }

    /// <summary>The air that <see cref="At"/> samples, by altitude.</summary>
    public AirProfile ProfileAt(Step step, DateTime time, double latitude, double longitude)
    {
        WeatherMoment? weather = WeatherHistory.At(step, time, latitude, longitude);
        Key key = new(time.Month, latitude, AltitudeM: 0, ZenithDeg: 0, weather?.Key);
        if (byAltitude is not { } known || known.Item1 != key)
        {
            byAltitude = known = new(key, Profile(latitude, time.Month, weather));
        }

        return known.Item2;
    }

    /// <summary>Says where <see cref="At"/> falls short of the weather that the site's settings promise; null if it does not.</summary>
    public string? FlagAt(Step step, DateTime time, LidarPose pose) =>
        step.Site.Weather is null || sounding is not null ? null : WeatherHistory.At(step, time, pose.Latitude, pose.Longitude) switch
        {
            null => WeatherHistory.NoWeatherFlag,
            { PressureIsAssumed: true } => SunFlags.AssumedPressure,
            _ => null,
        };

    private AirProfile Profile(double latitude, int month, WeatherMoment? weather)
    {
        AirProfile climate = Cira86.Profile(latitude, month), site = weather?.Air(climate) ?? climate;
        return sounding?.ContinuedBy(climate).WithHumidityOf(site) ?? site;
    }

    private readonly record struct Key(int Month, double Latitude, double AltitudeM, double ZenithDeg, (ulong, ulong, double)? Weather);
}
