using System.Text.RegularExpressions;
using StreamNet.Contracts;
using StreamNet.Web.Dashboard;

namespace StreamNet.Web.Tests;

/// <summary>Holds the source's flags and constants to the manual's tables, from which the dashboard explains them.</summary>
public sealed class ExplanationTests
{
    private const string Word = "\"([a-z][a-z0-9_-]*)\"";

    private static readonly string[] Sources =
    [
        .. from project in new[] { "Contracts", "Engine", "Instruments", "Lidar", "Sky", "Brewer" }
           let folder = Path.Combine(Repository.Root, "src", $"StreamNet.{project}")
           from path in Directory.EnumerateFiles(folder, "*.cs", SearchOption.AllDirectories)
           where !path.Split(Path.DirectorySeparatorChar).Intersect(["bin", "obj"]).Any()
           select Regex.Replace(File.ReadAllText(path), @"^\s*//.*", "", RegexOptions.Multiline),
    ];

    [Fact]
    public void EveryFlagInTheSource_HasARowInTheManual()
    {
        // The words in a class of flags, and the words and constants of any statement that adds flags.
        string[] flags =
        [
            .. Sources.SelectMany(source => Found(source, @"(?s)class \w+Flags\b(.*?)\n}").SelectMany(body => Found(body, Word))),
            .. Sources.SelectMany(source => Found(source, @"(?:[fF]lags\.Add\w*|\.FlagIf)(\([^;]*)|[fF]lags = (.*)")
                .SelectMany(code => WordsIn(code, source))),
        ];

        Assert.Superset(
            new HashSet<string> { "withdrawn", "dead-channel", "cloud-triplet", "no-pairs", "not-glued", "incomplete" }, flags.ToHashSet());
        AssertExplained("flag", flags);
    }

    [Fact]
    public void EveryConstantInTheSource_HasARowInTheManual()
    {
        string[] makers = [.. Sources.Where(source => source.Contains("namespace StreamNet.Instruments", StringComparison.Ordinal))];
        string folder = Path.Combine(Repository.Root, "docs", "settings");
        string settings = string.Concat(Directory.GetFiles(folder).Append($"{folder}.md").Select(File.ReadAllText));

        // Words with an underscore name either constants or settings. Those that are declared, or called a name, are constants in any case.
        string[] constants =
        [
            .. makers.SelectMany(source => Found(source, Word))
                .Where(word => Regex.IsMatch(word, "_.*[^_]$") && !Regex.IsMatch(settings, $@"\b{word}\b")),
            .. makers.SelectMany(source => Found(source, $@"\b(?:\w*Name = |Name\w*\((?:\w+, )?|Configured\(){Word}")),
            .. makers.SelectMany(source => Found(source, "const string ([^;]*)")).SelectMany(declared => Found(declared, Word))
                .Where(word => Regex.IsMatch(word, "_.*[^_]$")),
        ];

        Assert.Superset(new HashSet<string> { "f0", "overlap", "depolarization_gain", "ozone_etc", "no2_du" }, constants.ToHashSet());
        AssertExplained("constant", constants);
    }

    [Fact]
    public void EveryHousekeepingNameAndStatus_HasARowInTheManual()
    {
        AssertExplained("housekeeping", [.. typeof(HousekeepingNames).GetFields().Select(field => (string)field.GetValue(null)!)]);
        AssertExplained("status", [.. Enum.GetNames<ConstantStatus>().Skip(1).Select(name => name.ToLowerInvariant())]);
    }

    [Fact]
    public void EveryFlagInTheManual_IsInTheSource()
    {
        string source = string.Concat(Sources);

        Assert.All(
            Explanations.All.Where(row => row.Topic == "flag"),
            row => Assert.Matches($"\"{Regex.Replace(row.Name, "-N$", "")}(\"|-{{)", source));
    }

    [Fact]
    public void Parse_TakesEachNameOfARow_AsPlainText_AndOnlyFromTablesOfATopic()
    {
        const string Page = """
            | Flag | Fails when | Source |
            |---|---|---|
            | `a`, `b-340` | It is [too `low`](x.md). | Ours |

            | Key | Meaning |
            |---|---|
            | `c` | A setting |

            | Constant | Of | Meaning |
            |---|---|---|
            | `f0` | Photometer | The signal |

            """;

        Assert.Equal(
            [
                new("flag", "a", "p", "Fails when: It is too low."), new("flag", "b-N", "p", "Fails when: It is too low."),
                new Explanation("constant", "f0", "p", "The signal."),
            ],
            Explanations.Parse("p", Page));
    }

    /// <summary>A word that gets a number at its end is in the source without it.</summary>
    private static void AssertExplained(string topic, string[] words)
    {
        HashSet<string> explained = [.. Explanations.All.Where(row => row.Topic == topic).Select(row => row.Name)];
        string[] missing = [.. words.Distinct().Where(word => !explained.Contains(word) && !explained.Contains($"{word}-N"))];
        Assert.True(
            missing.Length == 0,
            $"No table headed '{topic}' in docs/products.md or docs/methods has a row for {string.Join(", ", missing)}.");
    }

    /// <summary>The words that code gives, directly or by the name of a constant in its file.</summary>
    private static IEnumerable<string> WordsIn(string code, string source) => Found(code, Word).Concat(
        Found(source, "const string ([^;]*)").SelectMany(declared => Regex.Matches(declared, $@"(\w+) = {Word}"))
            .Where(constant => Regex.IsMatch(code, $@"(?<!\.)\b{constant.Groups[1]}\b[\],)]"))
            .Select(constant => constant.Groups[2].Value).Where(word => !word.EndsWith('-')));

    private static IEnumerable<string> Found(string text, string pattern) =>
        Regex.Matches(text, pattern).Select(match => string.Concat(match.Groups.Values.Skip(1)));
}
