using System.Globalization;
using System.Text.RegularExpressions;
using StreamNet.Formats.NetCdf;
using static StreamNet.Contracts.CeilometerQuantity;

namespace StreamNet.Formats.Ceilometer;

/// <summary>The netCDF formats of ceilometers and of lidar networks, each told by its variables.</summary>
internal static partial class ProfileFormats
{
    /// <summary>The backscatter for each unit of a CHM15k's signal, as Cloudnet assumes it before any calibration.</summary>
    private const double NominalChm15kFactor = 3e-12;

    /// <summary>Older firmware wrote a signal-to-noise ratio as <c>beta_raw</c>.</summary>
    private const double OldestChm15kFirmware = 0.702;

    private const double Cl61Nm = 910.55;

    private static readonly int[] PollyWavelengthsNm = [355, 532, 1064];

    /// <summary>How to read the file; null if it is in none of these formats.</summary>
    public static Func<NetCdfInput, ProfileFile>? For(NetCdfInput file) =>
        !file.Has("time") ? null
        : file.Attributes.Text("cloudnet_file_type") is { } type ? (type == "lidar" ? Cloudnet : null)
        : file.Has("attenuated_backscatter_0") ? EProfileL2
        : file.Has("rcs_0") ? EProfileL1
        : file.Has("height") && PollyVariables(file).Any() ? PollyNet
        : !file.Has("range") ? null
        : file.Has("beta") && file.Has("CBH") ? MetOffice
        : file.Has("beta_raw") || (file.Has("beta_att") && file.Has("cbh")) ? Chm15k
        : file.Has("beta_att") ? Cl61
        : null;

    private static ProfileFile Cl61(NetCdfInput file)
    {
        bool dial = file.Attributes.Text("title")?.Contains("DA10", StringComparison.Ordinal) == true;
        List<ProfileVariable> profiles = [new("beta_att", Backscatter, Cl61Nm) { Constant = _ => 1 }];
        if (file.Has("x_pol"))
        {
            profiles.Add(new("x_pol", Perpendicular, Cl61Nm) { Constant = _ => 1 });
        }

        // The parallel signal and the ratio follow from these two, except that the first firmware smoothed the ratio.
        if (file.Has("profile") && file.Has("linear_depol_ratio"))
        {
            profiles.Add(new("linear_depol_ratio", Unspecified, Cl61Nm));
        }

        return new ProfileFile(file, dial ? "vaisala-da10" : "vaisala-cl61", dial ? "DA10" : "CL61")
        {
            Range = file["range"],
            Profiles = profiles,
            Zenith = "tilt_angle",
            CloudBases = "cloud_base_heights",
            Window = "monitoring/window_condition",
            Laser = "monitoring/laser_power_percent",
            Groups = ["monitoring", "status"],
        };
    }

    private static ProfileFile Chm15k(NetCdfInput file)
    {
        string version = file.Attributes.Text("software_version") ?? "";
        string[] words = version.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        if (words.Length == 1 || (words.Length > 2 && double.TryParse(words[2], CultureInfo.InvariantCulture, out double firmware)
            && firmware < OldestChm15kFirmware))
        {
            throw file.File.Fault($"the CHM15k's software, '{version}', is older than firmware 0.702, and its signal has another meaning");
        }

        (double wavelengthNm, double factor) = (Scalar(file, "wavelength", 1064), Scalar(file, "c_cal", NominalChm15kFactor));
        return new ProfileFile(file, "chm15k", wavelengthNm < 1000 ? "CHM8k" : "CHM15k")
        {
            Range = file["range"],
            Profiles =
            [
                file.Has("beta_raw")
                    ? new("beta_raw", Backscatter, wavelengthNm) { Scale = NominalChm15kFactor, Constant = _ => 1 / NominalChm15kFactor }
                    : new("beta_att", Backscatter, wavelengthNm) { Constant = _ => 1 / factor },
            ],
            Zenith = "zenith",
            CloudBases = "cbh",
            CloudBaseOffsetM = Scalar(file, "cho", 0),
            Window = "state_optics",
            Laser = "state_laser",
        };
    }

    private static ProfileFile MetOffice(NetCdfInput file) => new(file, "chm15k-metoffice", "CHM15k")
    {
        Range = file["range"],
        Profiles = Present(file, new("beta", Backscatter, 1064) { Constant = _ => 1 }, new ProfileVariable("beta_raw", Unspecified, 1064)),
        Zenith = "zenith",
        CloudBases = "CBH",
    };

    private static ProfileFile EProfileL1(NetCdfInput file)
    {
        string model = ModelIn(file.Attributes.Text("instrument_type"));
        double constant = model switch
        {
            "CL31" or "CL51" or "CS135" => 1e8,
            "CT25K" => 1e7,
            "CL61" => 1,
            "CHM15k" => 1 / NominalChm15kFactor,
            _ => double.NaN,
        };
        double wavelengthNm = file["l0_wavelength"].ReadScalar();
        return new ProfileFile(file, "eprofile-l1", model)
        {
            Range = file["range"],
            Profiles = [new("rcs_0", Backscatter, wavelengthNm) { Scale = constant > 0 ? 1 / constant : 1, Constant = _ => constant }],
            Zenith = "tilt_angle",
            CloudBases = "cloud_base_height",
            Window = "window_transmission",
            Laser = file.Has("laser_energy") ? "laser_energy" : "status_laser",
        };
    }

    private static ProfileFile EProfileL2(NetCdfInput file)
    {
        double[] constants = file.Find("calibration_constant_0")?.ReadDoubles() ?? [];
        double wavelengthNm = file["l0_wavelength"].ReadScalar();
        return new ProfileFile(file, "eprofile-l2", ModelIn(file.Attributes.Text("instrument_type")))
        {
            Range = file["altitude"],
            RangeOffsetM = file["station_altitude"].ReadScalar(),
            Profiles = Present(
                file,
                new("attenuated_backscatter_0", Backscatter, wavelengthNm)
                {
                    Scale = 1e-6,
                    Constant = row => constants.ElementAtOrDefault(constants.Length == 1 ? 0 : row) is > 0 and var known ? known : 1,
                    MayBeCalibrated = true,
                },
                new ProfileVariable("quality_flag", Unspecified, wavelengthNm)),
            CloudBases = "cloud_base_height",
        };
    }

    private static ProfileFile Cloudnet(NetCdfInput file)
    {
        (double wavelengthNm, double factor) = (file["wavelength"].ReadScalar(), Scalar(file, "calibration_factor", 1));

        // The variables without "raw" have had their noise masked, which would bias a mean.
        string Whole(string name) => file.Has(name + "_raw") ? name + "_raw" : name;
        return new ProfileFile(file, "cloudnet-lidar", ModelIn(file.Attributes.Text("source")))
        {
            Range = file["range"],
            Profiles = Present(
                file,
                new(Whole("beta"), Backscatter, wavelengthNm) { Constant = _ => 1 / factor, MayBeCalibrated = true },
                new(Whole("depolarization"), Depolarization, wavelengthNm),
                new("beta", Unspecified, wavelengthNm)),
            Zenith = "zenith_angle",
        };
    }

    private static ProfileFile PollyNet(NetCdfInput file) =>
        new(file, "pollynet", "PollyXT") { Range = file["height"], Profiles = [.. PollyVariables(file)] };

    private static IEnumerable<ProfileVariable> PollyVariables(NetCdfInput file)
    {
        foreach (int nm in PollyWavelengthsNm)
        {
            if (file.Find($"attenuated_backscatter_{nm}nm") is { } backscatter)
            {
                double constant = backscatter.Attributes.Number("Lidar_calibration_constant_used") is > 0 and double used ? used : 1;
                yield return new(backscatter.Name, Backscatter, nm) { Constant = _ => constant, MayBeCalibrated = true };
                if (file.Find($"quality_mask_{nm}nm") is { } mask)
                {
                    yield return new(mask.Name, PollyQuality, nm);
                }
            }

            if (file.Find($"volume_depolarization_ratio_{nm}nm") is { } depolarization)
            {
                yield return new(depolarization.Name, Depolarization, nm);
            }
        }
    }

    /// <summary>The first variable, which the file must have, and those of the others that it has.</summary>
    private static ProfileVariable[] Present(NetCdfInput file, ProfileVariable first, params ProfileVariable[] others) =>
        [first, .. others.Where(other => other.Name != first.Name && file.Has(other.Name))];

    private static double Scalar(NetCdfInput file, string name, double otherwise) =>
        file.Find(name)?.ReadScalar() is { } value && double.IsFinite(value) ? value : otherwise;

    /// <summary>The usual short name in a text such as "Vaisala CL51"; the text itself for a model that is not known.</summary>
    private static string ModelIn(string? text)
    {
        string plain = NoLetterOrDigit().Replace(text ?? "", "");
        string[] known = ["CL31", "CL51", "CL61", "CT25K", "CS135", "DA10", "CHM15k", "CHM8k", "MiniMPL", "PollyXT"];
        return known.FirstOrDefault(model => plain.Contains(model, StringComparison.OrdinalIgnoreCase))
            ?? plain[..Math.Min(plain.Length, 40)];
    }

    [GeneratedRegex("[^A-Za-z0-9]")]
    private static partial Regex NoLetterOrDigit();
}
