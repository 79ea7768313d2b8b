using System.CommandLine;
using System.Diagnostics;
using StreamNet.Cli.Processing;
using StreamNet.Contracts;
using StreamNet.Engine.Feeding;
using StreamNet.Engine.Settings;
using StreamNet.Export;
using StreamNet.Instruments;

namespace StreamNet.Cli.Commands;

internal sealed class ProcessVerb : IVerb
{
    public Command Build()
    {
        Option<string> config = CommonOptions.Config(), folder = CommonOptions.Out(), calibration = CommonOptions.Calibration();
        Option<string> formats = CommonOptions.Formats();
        Command command = new("process", "Turn instrument files into products, with no server.") { config, folder, formats, calibration };
        command.SetAction((call, cancel) => RunAsync(
            call.GetRequiredValue(config),
            call.GetRequiredValue(folder),
            call.GetFormats(formats),
            call.GetValue(calibration) == "final",
            cancel));
        return command;
    }

    private static async Task<int> RunAsync(string config, string folder, OutputFormats formats, bool final, CancellationToken cancel)
    {
        long started = Stopwatch.GetTimestamp();

        // The actors start while the files are counted. Their names are not kept: a network's decade has millions.
        Task<SiteActors> starting = SiteActors.StartAsync(cancel);
        Network network = KnownKinds.Load(config);
        Dictionary<Instrument, int> fileCounts = network.Instruments.ToDictionary(one => one, one => network.FilesOf(one).Count);
        network.RequireFiles(instrument => fileCounts[instrument] > 0, BackendOptions.Logger);
        CommonOptions.CreateOut(folder);

        using SiteActors actors = await starting;
        HeadStart.On(() => ProductType.All);
        using ProductExporter exporter = new(folder, formats);
        RunSummary summary = new();
        NetworkProcessing processing = new(actors.Network, network, final, exporter, summary);
        int files = fileCounts.Values.Sum();
        await ProgressBar.RunAsync("Processing", (final ? 2L : 1L) * files, advance => processing.RunAsync(advance, cancel));

        summary.Print(Console.Error, files, processing.Measurements, exporter.Complete(), folder, Stopwatch.GetElapsedTime(started));
        return summary.Rejected == 0 ? ExitCode.Done : ExitCode.InputRejected;
    }
}
