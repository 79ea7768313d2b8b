using System.CommandLine;
using Serilog;
using StreamNet.Contracts;
using StreamNet.Engine.Feeding;
using StreamNet.Engine.Settings;
using StreamNet.Instruments;
using StreamNet.Instruments.Lidar;

namespace StreamNet.Cli.Commands;

/// <summary>The lidar that a maintenance calibration is for, and the reading of its files.</summary>
internal sealed class LidarFileChoice
{
    private readonly Network network;
    private bool anyRejected;

    public LidarFileChoice(ParseResult call, Option<string> config, Option<string?> instrument)
    {
        network = KnownKinds.Load(new InputFile(call.GetRequiredValue(config)));
        Lidar = CommonOptions.Choose(network, call.GetValue(instrument), each => each.Periods[0].Setup is LidarSetup, "lidar");
        Maintenance = new MaintenanceRun(Lidar, rejection =>
        {
            string place = rejection.Place.Length == 0 ? rejection.File : $"{rejection.File}, {rejection.Place}";
            Log.Warning("{Place}: {Reason}", place, rejection.Reason);
            anyRejected = true;
        });
    }

    public Instrument Lidar { get; }

    public MaintenanceRun Maintenance { get; }

    /// <summary>For a calibration that succeeded.</summary>
    public int Outcome => anyRejected ? ExitCode.InputRejected : ExitCode.Done;

    /// <summary>The messages in some files, folders or globs; with none, in the lidar's own files.</summary>
    public IEnumerable<RawMessage> Read(string[] globs)
    {
        if (globs.FirstOrDefault(glob => FileFinder.Find(Environment.CurrentDirectory, [glob]).Count == 0) is { } empty)
        {
            throw new WrongCallException($"No file matches {empty}.");
        }

        IReadOnlyList<FoundFile> files =
            globs.Length > 0 ? FileFinder.Find(Environment.CurrentDirectory, globs) : [.. network.FilesOf(Lidar)];
        return files.Count > 0 ? new FileFeed(files.Select(file => (Lidar, file))).Read(DateTime.UtcNow)
            : throw new WrongCallException(network.NoFiles(Lidar));
    }
}
