using StreamNet.Contracts;
using StreamNet.Formats.NetCdf;

namespace StreamNet.Formats.Ceilometer;

/// <summary>Reads the netCDF files of ceilometers and lidar networks that <see cref="ProfileFormats"/> knows.</summary>
internal sealed class CeilometerNetCdfReader : IInstrumentReader
{
    public string Format => "netCDF of a CL61, a CHM15k, E-PROFILE, Cloudnet or PollyNET";

    /// <summary>netCDF-4 may keep its list of variables anywhere, so this opens the file. One that is damaged is refused here.</summary>
    public bool Recognises(InputFile file) => NetCdfInput.Recognises(file) && ProfileFormats.For(NetCdfInput.Open(file)) is not null;

    public IEnumerable<RawMessage> Read(InputFile file)
    {
        var input = NetCdfInput.Open(file);
        Position? place = PositionOf(input);
        return Profiles(input).Read().Select(message =>
        {
            message.HeaderPosition = place;
            return message;
        });
    }

    public DateTime? StartOf(InputFile file) => Profiles(NetCdfInput.Open(file)).Times().FirstOrDefault(time => time is not null);

    public FileDescription Describe(InputFile file)
    {
        var input = NetCdfInput.Open(file);
        string? Text(params string[] names) => names.Select(input.Attributes.Text).FirstOrDefault(text => text?.Length > 0);

        ProfileFile profiles = Profiles(input);
        CeilometerRecord? first = profiles.Read().FirstOrDefault(message => message.Unreadable is null)?.Ceilometer;
        return (first?.Describe() ?? new FileDescription { Format = profiles.Format }) with
        {
            SiteName = Text("site_location", "location")?.Split(',')[0],
            Serial = Text("instrument_serial_number", "device_name", "serial_number"),
            Position = PositionOf(input),
        };
    }

    /// <summary>Null where the file has none, or one that was never set rightly.</summary>
    private static Position? PositionOf(NetCdfInput input)
    {
        double Number(params string[] names) => names.Select(input.Find)
            .FirstOrDefault(variable => variable?.Shape.Count < 2 && variable.Type.IsNumber())?.ReadScalar() ?? double.NaN;

        Position at = new()
        {
            Latitude = Math.Round(Number("station_latitude", "latitude"), 4),
            Longitude = Math.Round(Number("station_longitude", "longitude"), 4),
        };
        if (Number("station_altitude", "elevation", "altitude") is var altitudeM && double.IsFinite(altitudeM))
        {
            at.AltitudeM = Math.Round(altitudeM, 1);
        }

        // A CL61 that was never told where it stands says zero, and some CHM15k say a hundredth of each angle. All that is open sea.
        bool isUnset = Math.Abs(at.Latitude) <= 0.9 && Math.Abs(at.Longitude) <= 3.6;
        return Math.Abs(at.Latitude) <= 90 && Math.Abs(at.Longitude) <= 360 && !isUnset ? at : null;
    }

    private ProfileFile Profiles(NetCdfInput input) =>
        ProfileFormats.For(input)?.Invoke(input) ?? throw input.File.Fault($"the file is not the {Format}");
}
