using System.CommandLine;
using StreamNet.Contracts;
using StreamNet.Engine.Feeding;
using StreamNet.Engine.Settings;
using StreamNet.Formats.Sky;
using StreamNet.Instruments;
using StreamNet.Instruments.Sky;
using StreamNet.Sky.DirectSun;
using static System.FormattableString;

namespace StreamNet.Cli.Commands;

/// <summary>Works out each channel's solid view angle from disk scans.</summary>
internal sealed class CalibrateViewAngleVerb : ICalibrateVerb
{
    public Command Build()
    {
        Argument<string[]> files = new("FILE")
        {
            Description = "Prede disk scans. With --config and none here, the instrument's own files are searched.",
            Arity = ArgumentArity.ZeroOrMore,
        };
        Option<string> config = CommonOptions.Config(required: false);
        Option<string?> instrument = CommonOptions.Instrument();
        Option<DateTime?> from = CommonOptions.Time("--from", "Leave out earlier scans.");
        Option<DateTime?> to = CommonOptions.Time("--to", "Leave out scans from this time on.");
        Option<double?> lampDistance = new("--far-lamp")
        {
            Description = "The scans are of a lamp this many metres from the mount's axes, and not of the sun.",
            HelpName = "METRES",
        };
        Option<double?> apertureOffset = new("--aperture-offset")
        {
            Description = "With --far-lamp: how many metres the front aperture is ahead of the axes. The default is 0.",
            HelpName = "METRES",
        };
        Command command = new("view-angle", "A sky radiometer's solid view angles, from scans of the solar disk or of a far lamp.")
        {
            files, config, instrument, from, to, lampDistance, apertureOffset,
        };
        command.SetAction(call =>
        {
            FarLamp? lamp = LampOf(call.GetValue(lampDistance), call.GetValue(apertureOffset));
            string[] paths = call.GetValue(files) ?? [];
            if (paths.FirstOrDefault(path => !File.Exists(path)) is { } absent)
            {
                throw new WrongCallException($"{absent}: there is no such file");
            }

            Instrument? chosen = null;
            if (call.GetValue(config) is { } networkFile)
            {
                Network network = KnownKinds.Load(networkFile);
                chosen =
                    CommonOptions.Choose(network, call.GetValue(instrument), each => each.Settings is DirectSunSettings, "sky radiometer");
                paths = paths.Length > 0 ? paths
                    : [.. FileFinder.Find(network.Folder, chosen.Settings.Files).Select(found => found.Path).Where(IsPrede)];
            }
            else if (paths.Length == 0)
            {
                throw new WrongCallException("Name the disk scan files, or a network file with --config.");
            }

            return Calibrate(paths, chosen, lamp, call.GetValue(from) ?? DateTime.MinValue, call.GetValue(to) ?? DateTime.MaxValue);
        });
        return command;
    }

    private static FarLamp? LampOf(double? distanceM, double? offsetM) => (distanceM, offsetM ?? 0) switch
    {
        (null, _) => offsetM is null ? null : throw new WrongCallException("--aperture-offset needs --far-lamp."),
        ( > 0 and < double.PositiveInfinity and var distance, >= 0 and var offset) when offset < distance / 2 =>
            new FarLamp(distance, offset),
        _ => throw new WrongCallException("--far-lamp must be above zero, and --aperture-offset from zero to under half of it."),
    };

    private static bool IsPrede(string path) => new PredeReader().Recognises(new InputFile(path));

    private static int Calibrate(string[] paths, Instrument? instrument, FarLamp? lamp, DateTime from, DateTime to)
    {
        List<(DateTime Time, double Nm, SolidViewAngle Found)> scans = [];
        bool rejected = false;
        foreach ((string path, RawMessage message) in paths.SelectMany(Read, (path, message) => (path, message)))
        {
            if (message.Unreadable is { } fault)
            {
                rejected = true;
                Console.Error.WriteLine(new InputException(path, fault.Place, fault.Reason).Message);
            }
            else if (message.Sky.Disk is { } disk && message.Time.ToDateTime() is var time && time >= from && time < to
                && instrument?.IsBadPeriod(time) != true)
            {
                var setup = (SunSetup?)instrument?.PeriodAt(time).Setup;
                double nm = setup?.Channels.Name(message.Sky.WavelengthNm, 1)[0] ?? message.Sky.WavelengthNm[0];
                ViewAngleSettings settings = setup?.Settings.ViewAngle ?? new ViewAngleSettings();
                SolidViewAngle found = lamp?.ViewAngle(disk.Signal, SolidViewAngle.StepDeg(disk.OffsetDeg), settings)
                    ?? ViewAngleCalibration.Of(disk, settings);
                scans.Add((time, nm, found));
                Console.Error.WriteLine(Invariant($"{time.ToIso()} {nm,6} nm  {found.Refusal ?? Invariant($"{found.Sr:0.0000e+0} sr")}"));
            }
        }

        if (scans.All(scan => scan.Found.Refusal is not null))
        {
            Console.Error.WriteLine(scans.Count == 0 ? "There is no disk scan in these files and times." : "Every disk scan was refused.");
            return rejected ? ExitCode.InputRejected : ExitCode.Failed;
        }

        Print([.. scans.DistinctBy(scan => (scan.Time, scan.Nm)).Select(scan => (scan.Nm, scan.Found))],
            (SunSetup?)instrument?.Periods[^1].Setup);
        return rejected ? ExitCode.InputRejected : ExitCode.Done;
    }

    private static List<RawMessage> Read(string path)
    {
        try
        {
            return [.. new PredeReader().Read(new InputFile(path))];
        }
        catch (InputException fault)
        {
            return [new RawMessage { Unreadable = new Unreadable { Place = fault.Place, Reason = fault.Reason } }];
        }
    }

    /// <summary>The list follows the instrument's own wavelengths where it has them, since its F0 does too.</summary>
    private static void Print((double Nm, SolidViewAngle Found)[] scans, SunSetup? setup)
    {
        double[] channels = setup?.Channels.WavelengthsNm is [_, ..] listed
            ? listed
            : [.. scans.Select(scan => scan.Nm).Distinct().Order()];
        List<string> values = [];
        foreach (double nm in channels)
        {
            (Estimate sr, int count) = SolidViewAngle.Combine(scans.Where(scan => scan.Nm == nm).Select(scan => scan.Found));
            Console.WriteLine(count > 0
                ? Invariant($"# {nm} nm: median of {count} scans, uncertainty {100 * sr.Uncertainty / sr.Value:0.0}%")
                : Invariant($"# {nm} nm: no good scan, so unchanged"));
            double value = count > 0 ? sr.Value : setup?.Channels.ViewAngleSr(nm) ?? double.NaN;
            values.Add(double.IsNaN(value) ? "null" : Invariant($"{value:0.0000e+0}"));
        }

        Console.WriteLine($"wavelengths_nm: [{string.Join(", ", channels.Select(nm => Invariant($"{nm}")))}]");
        Console.WriteLine($"solid_view_angle_sr: [{string.Join(", ", values)}]");
    }
}
