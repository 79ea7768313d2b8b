using System.CommandLine;
using StreamNet.Contracts;
using StreamNet.Engine.Feeding;
using StreamNet.Engine.Node;
using StreamNet.Engine.Recipes;
using StreamNet.Engine.Settings;
using StreamNet.Instruments;
using StreamNet.Web;
using StreamNet.Web.Hosting;

namespace StreamNet.Cli.Commands;

internal sealed class CheckVerb : IVerb
{
    private const int MessagesTried = 20;

    public Command Build()
    {
        Option<string> config = CommonOptions.Config();
        Command command =
            new("check", "Check the network file, try it on a few of each instrument's files, and try the log and the store.") { config };
        BackendOptions where = new(command);
        command.SetAction(async (call, cancel) =>
        {
            Network network = KnownKinds.Load(call.GetRequiredValue(config));
            Backends backends = where.Resolve(call, network);
            string[] faults = [.. network.Instruments.Select(instrument => Try(network, instrument, backends.UsesKafka)).OfType<string>()];
            if (faults.Length > 0)
            {
                throw new SettingsException(faults.Select(fault => fault.Printable()));
            }

            CheckAddresses(network.Settings);
            foreach (string line in await backends.CheckAsync(BackendOptions.Logger, cancel))
            {
                Console.WriteLine(line);
            }

            Console.WriteLine("The settings are valid.");
            return ExitCode.Done;
        });
        return command;
    }

    /// <summary>What a node would otherwise find only as it starts.</summary>
    private static void CheckAddresses(NetworkSettings settings)
    {
        if (settings.Webhook is { } webhook && NetworkSettings.WebhookUrl(Backends.FromEnvironment(webhook)) is null)
        {
            throw new SettingsException(["'webhook' does not come out as an http or https URL."]);
        }

        try
        {
            _ = settings.Web.Urls.SelectMany(ListenAddress.ParseAll).ToArray();
        }
        catch (WebStartException fault)
        {
            throw new SettingsException([$"'web.urls': {fault.Message}"]);
        }
    }

    /// <summary>Having no files is a fault, unless they may be on another machine or are yet to come.</summary>
    private static string? JudgeNoFiles(Network network, Instrument instrument, bool mayBeElsewhere)
    {
        string lack = network.NoFiles(instrument);
        if (!mayBeElsewhere && !instrument.Settings.Files.All(glob => PathAdvice.IsEmptyFolder(network.Folder, glob)))
        {
            return lack;
        }

        Console.WriteLine($"Warning: {lack}".Printable());
        return null;
    }

    /// <summary>Runs the start of the first, middle and last files through the recipe. Gives the reason if none is any use.</summary>
    private static string? Try(Network network, Instrument instrument, bool mayBeElsewhere)
    {
        IReadOnlyList<FoundFile> files = network.FilesOf(instrument);
        if (files.Count == 0)
        {
            return JudgeNoFiles(network, instrument, mayBeElsewhere);
        }

        Console.WriteLine($"{instrument}: {instrument.Kind.Name}, {Spelling.Count(files.Count, "file")}".Printable());
        List<string> rejections = [];
        bool anyTaken = false;
        foreach (FoundFile file in new[] { files[0], files[files.Count / 2], files[^1] }.Distinct())
        {
            InstrumentProcessor processor = new(instrument, null, CalibrationPass.First);
            foreach (RawMessage message in InstrumentFiles.Read(instrument, file, DateTime.UtcNow).Take(MessagesTried))
            {
                Rejection[] rejected = [.. processor.Process(message).Products.OfType<Rejection>()];
                anyTaken |= rejected.Length == 0;
                rejections.AddRange(rejected.Select(fault =>
                    $"{instrument}: {fault.File}{(fault.Place.Length == 0 ? "" : ", ")}{fault.Place}: {fault.Reason}".Printable()));
            }
        }

        if (!anyTaken)
        {
            return rejections.Select(rejection => $"{instrument.Place}: {rejection}").FirstOrDefault();
        }

        rejections.Distinct().Take(3).ToList().ForEach(rejection => Console.WriteLine($"Warning: {rejection}"));
        return null;
    }
}
