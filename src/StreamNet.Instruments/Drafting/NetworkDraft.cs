using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.RegularExpressions;
using StreamNet.Contracts;
using StreamNet.Engine.Settings;
using StreamNet.Instruments.Lidar.LidarRatio;
using StreamNet.Instruments.Weather;
using static System.FormattableString;

namespace StreamNet.Instruments.Drafting;

/// <summary>A commented network file for the instruments that were found. Whatever it guesses is marked GUESS.</summary>
internal sealed partial class NetworkDraft
{
    /// <summary>Headers give one station's position differently by about this much.</summary>
    private const double SameSiteDeg = 0.15;

    private const string NoPosition = "  # GUESS: the files do not say, and the products depend on it";

    private readonly List<string> notes = [];
    private readonly HashSet<string> usedWeather = [];

    public NetworkDraft(FoundFiles found)
    {
        List<List<InstrumentDraft>> sites = [];
        InstrumentDraft[] instruments =
        [
            .. found.Instruments.Where(files => !files[0].Draft.IsAuxiliary(files[0])).Select(files => new InstrumentDraft(files, found)),
        ];
        PassedOver = [.. found.Others.Except(instruments.SelectMany(instrument => instrument.Neighbours))];
        foreach (InstrumentDraft instrument in instruments)
        {
            if (instrument.Obstacle is { } obstacle)
            {
                notes.Add($"Left out {instrument.Sample.Path} and its like: {obstacle}.");
            }
            else if (sites.FirstOrDefault(site => Together(site[0].Sample.Description, instrument.Sample.Description)) is { } site)
            {
                site.Add(instrument);
            }
            else
            {
                sites.Add([instrument]);
            }
        }

        HashSet<string> ids = [];
        Instruments = sites.Sum(site => site.Count);
        Text = string.Join('\n', (string[])
        [
            "# Drafted by 'streamnet init'. It runs as it is, but check every line marked GUESS before you trust the products.",
            "sites:",
            .. sites.SelectMany(site => SiteLines(Unique(site[0].Sample.Description.SiteName, "site", ids), site, found)),
            "",
        ]);
        if (WeatherDraft.Files(found).Where(file => !usedWeather.Contains(file.Path)).ToArray() is [var first, ..] unused)
        {
            notes.Add($"Left out {Spelling.Count(unused.Length, "weather file")}, such as {first.Path}: no site is known to be near. "
                + "To use one, name it in a site's 'weather'.");
        }
    }

    public string Text { get; }

    public int Instruments { get; }

    /// <summary>Files that are neither measurements nor named by a setting.</summary>
    public IReadOnlyList<string> PassedOver { get; }

    /// <summary>What was left out or is still needed, and why.</summary>
    public IReadOnlyList<string> Notes => notes;

    /// <summary>Text from a file or a path as a YAML value, whatever it holds.</summary>
    public static string Quoted(string text) =>
        Plain().IsMatch(text) ? text : $"\"{JsonEncodedText.Encode(text, JavaScriptEncoder.UnsafeRelaxedJsonEscaping)}\"";

    private static bool Together(FileDescription one, FileDescription other) =>
        one.Position is { } here && other.Position is { } there
            ? Math.Abs(here.Latitude - there.Latitude) < SameSiteDeg && Math.Abs(here.Longitude - there.Longitude) < SameSiteDeg
            : one.SiteName is not null && one.SiteName == other.SiteName;

    private static string Unique(string? name, string otherwise, HashSet<string> taken)
    {
        string slug = NotInIds().Replace(name?.ToLowerInvariant() ?? "", "-").Trim('-');
        slug = slug.Length == 0 ? otherwise : slug[..Math.Min(slug.Length, 48)];
        return Enumerable.Range(1, int.MaxValue - 1).Select(n => n == 1 ? slug : Invariant($"{slug}-{n}")).First(taken.Add);
    }

    private static IEnumerable<string> PositionLines(List<InstrumentDraft> site, Func<Position?, IEnumerable<string>> weatherAt)
    {
        RecognisedFile[] samples =
            [.. site.Select(instrument => instrument.Sample).OrderBy(sample => sample.Draft.PositionDoubt is not null)];
        Position? written =
            samples.Select(sample => sample.Description.Position ?? sample.First.Position).FirstOrDefault(at => at is not null);

        // Some Licel stations write the two the other way round.
        (double latitude, double longitude) = written is null ? (0, 0)
            : Math.Abs(written.Latitude) > 90 ? (written.Longitude, written.Latitude) : (written.Latitude, written.Longitude);
        bool known = written is not null && Math.Abs(latitude) <= 90 && longitude is >= -180 and <= 360;
        string doubt = !known ? NoPosition : samples[0].Draft.PositionDoubt is { } reason ? $"  # GUESS: {reason}" : "";
        yield return Invariant($"latitude: {(known ? latitude : 0)}{doubt}");
        yield return Invariant($"longitude: {(known ? longitude : 0)}{doubt}");
        yield return AltitudeLine(samples);
        foreach (string advice in samples.Select(sample => sample.Draft.SiteAdvice(sample)).OfType<string>().Distinct())
        {
            yield return advice;
        }

        foreach (string line in weatherAt(known ? new Position { Latitude = latitude, Longitude = longitude } : null))
        {
            yield return line;
        }
    }

    private static string AltitudeLine(RecognisedFile[] samples)
    {
        Position? written = samples.Select(sample => sample.Description.Position)
            .FirstOrDefault(at => at is { HasAltitudeM: true, AltitudeM: >= -500 and <= 9000 });
        double? pressureHpa = samples.Select(sample => sample.Draft.PressureHpa(sample)).FirstOrDefault(hpa => hpa is >= 400 and <= 1080);

        // The troposphere of the International Standard Atmosphere.
        double? fromPressureM = pressureHpa is { } hpa ? Math.Max(0, 44_330 * (1 - Math.Pow(hpa / 1013.25, 0.1903))) : null;
        return written is not null ? Invariant($"altitude_m: {written.AltitudeM}")
            : fromPressureM is { } metres
                ? Invariant($"altitude_m: {10 * Math.Round(metres / 10)}  # GUESS: from the files' {pressureHpa} hPa")
            : "altitude_m: 0  # GUESS: the files do not say";
    }

    private static string? FaultOf(IEnumerable<string> siteLines)
    {
        try
        {
            KnownKinds.Load(new InputFile("draft", Encoding.UTF8.GetBytes(string.Join('\n', siteLines.Prepend("sites:")))));
            return null;
        }
        catch (SettingsException fault)
        {
            return DraftLine().Replace(fault.Message, "");
        }
    }

    [GeneratedRegex(@"^[\w/][\w/.*-]*\z")]
    private static partial Regex Plain();

    [GeneratedRegex(@"[^\p{L}\p{N}]+")]
    private static partial Regex NotInIds();

    [GeneratedRegex(@"^draft, line \d+: ", RegexOptions.Multiline)]
    private static partial Regex DraftLine();

    private List<string> SiteLines(string id, List<InstrumentDraft> site, FoundFiles found)
    {
        IEnumerable<string> WeatherAt(Position? position)
        {
            RecognisedFile[] files = WeatherDraft.For(found, position, [.. site.SelectMany(instrument => instrument.Files)]);
            usedWeather.UnionWith(files.Select(file => file.Path));
            return WeatherDraft.Lines(files);
        }

        string[] head = [$"  - id: {Quoted(id)}", .. PositionLines(site, WeatherAt).Select(line => $"    {line}"), "    instruments:"];
        List<string> lines = [.. head];
        if (head.Any(line => line.EndsWith(NoPosition, StringComparison.Ordinal)))
        {
            notes.Add($"The files of '{id}' give no position. Fill in its latitude and longitude, or its products will be wrong.");
        }

        HashSet<string> ids = [];
        bool varied = site.Select(each => each.Sample.Draft.Variant(each.Sample)).OfType<string>().Distinct().Count() > 1;
        List<(InstrumentDraft Instrument, string Name)> named = site.ConvertAll(each => (each, Unique(
            $"{each.Kind} {each.Sample.Description.Serial} {(varied ? each.Sample.Draft.Variant(each.Sample) : null)}", each.Kind, ids)));
        foreach ((InstrumentDraft instrument, string name) in named)
        {
            string[] Entry(IReadOnlyCollection<string> without) =>
            [
                $"      - id: {Quoted(name)}",
                .. instrument.Lines.Where(line => !without.Contains(line)).Prepend($"kind: {instrument.Kind}")
                    .Select(line => $"        {line.ReplaceLineEndings(" ")}"),
            ];

            List<string> unfit = [];
            foreach (string setting in instrument.Optional)
            {
                if (FaultOf([.. head, .. Entry([.. instrument.Optional.Except([setting])])]) is { } fault)
                {
                    unfit.Add(setting);
                    notes.Add($"Did not use a file beside the data of {id}/{name}: {fault}");
                }
            }

            if (FaultOf([.. head, .. Entry(unfit)]) is { } remaining)
            {
                notes.Add($"{id}/{name} needs your help before it runs: {remaining}");
            }

            lines.AddRange(Entry(unfit));
            lines.AddRange(ConstraintDraft.Lines(instrument, named).Select(line => $"        {line}"));
        }

        return lines;
    }
}
