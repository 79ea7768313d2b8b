using System.CommandLine;
using System.Globalization;
using Serilog;
using StreamNet.Brewer;
using StreamNet.Contracts;
using StreamNet.Engine.Feeding;
using StreamNet.Engine.Recipes;
using StreamNet.Engine.Settings;
using StreamNet.Formats.Brewer;
using StreamNet.Instruments;
using StreamNet.Instruments.Brewer;
using static System.FormattableString;

namespace StreamNet.Cli.Commands;

internal sealed class PolarizationVerb : ICalibrateVerb
{
    public Command Build()
    {
        Argument<string[]> files =
            new("FILE") { Description = "B-files. By default those of the instrument in --config.", Arity = ArgumentArity.ZeroOrMore };
        Option<string> config = CommonOptions.Config(required: false);
        Option<string?> name = CommonOptions.Instrument();
        Option<DateTime?> from = CommonOptions.Time("--from", "Leave out groups before this time.");
        Option<DateTime?> to = CommonOptions.Time("--to", "Leave out groups from this time on.");
        Option<int> gap = new("--gap-minutes")
        {
            Description = "How far a dk group may be from its ds group.",
            HelpName = "MINUTES",
            DefaultValueFactory = _ => 20,
        };
        Command command =
            new("polarization", "Fit a Brewer's sensitivity against zenith angle, from groups with (ds) and without (dk) its window.")
        {
            files, config, name, from, to, gap,
        };
        command.SetAction(call =>
        {
            Network? network = call.GetValue(config) is { } path ? KnownKinds.Load(new InputFile(path)) : null;
            Instrument? brewer = network is null
                ? null
                : CommonOptions.Choose(network, call.GetValue(name), each => each.Kind is BrewerKind, "Brewer");
            string[] paths = call.GetValue(files) is { Length: > 0 } given
                ? given
                : [.. network?.FilesOf(brewer!).Select(file => file.Path) ?? []];
            if (paths.Length == 0 || call.GetValue(gap) is < 1 or > 120)
            {
                throw new WrongCallException(paths.Length > 0 ? "--gap-minutes must be from 1 to 120."
                    : network?.NoFiles(brewer!) ?? "Name the B-files, or give --config.");
            }

            PolarizationGroups groups = new();
            int skipped = paths.Sum(file => Gather(groups, new InputFile(file), brewer, call.GetValue(from), call.GetValue(to)));
            Print(groups.Fit(TimeSpan.FromMinutes(call.GetValue(gap))));
            return skipped == 0 ? ExitCode.Done : ExitCode.InputRejected;
        });
        return command;
    }

    /// <summary>Gives the number of records that could not be used. Without a network file the header's position holds.</summary>
    private static int Gather(PolarizationGroups groups, InputFile file, Instrument? brewer, DateTime? from, DateTime? to)
    {
        BFileReader reader = new();
        Position place = brewer is null
            ? reader.Describe(file).Position ?? throw file.Fault("its header has no possible position; give --config")
            : new Position { Latitude = brewer.Site.Latitude, Longitude = brewer.Site.Longitude };
        BrewerSetup defaults = new(
            new SiteSettings { Id = "site", Latitude = place.Latitude, Longitude = place.Longitude },
            new BrewerSettings { Id = "brewer", Kind = "brewer" });
        int skipped = 0;
        foreach (RawMessage message in reader.Read(file))
        {
            DateTime time = brewer?.ToUtc(message.Time?.ToDateTime() ?? DateTime.UnixEpoch)
                ?? message.Time?.ToDateTime() ?? DateTime.UnixEpoch;
            if (time < from || time >= to || brewer?.IsBadPeriod(time) == true)
            {
                continue;
            }

            try
            {
                BrewerRecord record = message.Brewer ?? throw new RejectedInputException(message.Unreadable!.Reason);
                groups.Add(record, time, place, (BrewerSetup?)brewer?.PeriodAt(time).Setup ?? defaults);
            }
            catch (RejectedInputException fault)
            {
                Log.Warning("{File}, {Place}: {Reason}", file.Path, message.Unreadable?.Place ?? time.ToIso(), fault.Message);
                skipped++;
            }
        }

        return skipped;
    }

    private static void Print(PolarizationFit fit)
    {
        PolarizationCurve curve = fit.Curve;
        Console.WriteLine(
            Invariant($"# From {fit.Ratios} ds groups. The curve changes ln I0: find that again, and do not keep a configured one."));
        Console.WriteLine("polarization:");
        Console.WriteLine(Invariant($"  minimum_zenith_deg: {curve.MinimumZenithDeg}"));
        Console.WriteLine(Invariant($"  maximum_zenith_deg: {curve.MaximumZenithDeg}"));
        Console.WriteLine("  coefficients:");
        for (int slit = 0; slit < BrewerOptics.Slits; slit++)
        {
            string terms =
                string.Join(", ", curve.Coefficients[slit].Select(term => term.ToString("0.#########e+0", CultureInfo.InvariantCulture)));
            Console.WriteLine(Invariant(
                $"    # {BrewerOptics.WavelengthNm[slit]} nm: {curve.Sensitivity(slit, 90):0.000} at {curve.MaximumZenithDeg} degrees, ")
                + Invariant($"scatter {fit.ResidualSd[slit] * 100:0.00}%"));
            Console.WriteLine($"    - [{terms}]");
        }
    }
}
