using System.Collections;
using System.Reflection;
using System.Text.Json;
using StreamNet.Engine.Settings;

namespace StreamNet.Instruments.Tests;

/// <summary>Stored products name their settings by the hash of this text, so it must stay what the library writes.</summary>
public sealed class SettingsJsonTests
{
    private static readonly Type[] Records = [typeof(SiteSettings), .. KnownKinds.All.Select(kind => kind.SettingsType)];

    [Fact]
    public void Of_DefaultsOfEveryKind_IsWhatTheLibraryWrites() =>
        Assert.All(Records, type => AssertSame(Activator.CreateInstance(type)!));

    [Fact]
    public void Of_EverySettingGiven_IsWhatTheLibraryWrites() => Assert.All(Records, type => AssertSame(Sample(type)));

    [Fact]
    public void Of_UnusualValues_IsWhatTheLibraryWrites() => AssertSame(new
    {
        Numbers = new double?[] { null, -0.0, 1e-320, 1e21, double.NaN, double.NegativeInfinity },
        Time = new DateTime(2024, 4, 10, 12, 15, 0, DateTimeKind.Utc),
        Combined = FileShare.Read | FileShare.Delete,
        ByChoice = new Dictionary<FileMode, int> { [FileMode.OpenOrCreate] = 1 },
        ByNumber = new Dictionary<double, int> { [306.3] = 1 },
    });

    private static void AssertSame(object settings) =>
        Assert.Equal(JsonSerializer.Serialize(settings, SettingsJson.Options), SettingsJson.Of(settings));

    /// <summary>A value with nothing in it left null or empty.</summary>
    private static object Sample(Type type)
    {
        type = Nullable.GetUnderlyingType(type) ?? type;
        Type? generic = type.IsGenericType ? type.GetGenericTypeDefinition() : null;
        if (type.IsArray || generic == typeof(IReadOnlyList<>))
        {
            var list = Array.CreateInstance(type.GetElementType() ?? type.GenericTypeArguments[0], 1);
            list.SetValue(Sample(list.GetType().GetElementType()!), 0);
            return list;
        }

        if (generic == typeof(IReadOnlyDictionary<,>))
        {
            var map = (IDictionary)Activator.CreateInstance(typeof(SortedDictionary<,>).MakeGenericType(type.GenericTypeArguments))!;
            map.Add(Sample(type.GenericTypeArguments[0]), Sample(type.GenericTypeArguments[1]));
            return map;
        }

        return type switch
        {
            _ when type == typeof(string) => "Izaña \"<1>\"",
            _ when type == typeof(double) => 0.1 + 0.2,
            _ when type == typeof(int) => 532,
            _ when type == typeof(DataFile) => new DataFile(Path.Join(Repository.Root, "LICENSE")),
            _ when type == typeof(NumberOrFile) => new NumberOrFile(1, (DataFile)Sample(typeof(DataFile))),
            { IsEnum: true } => Enum.GetValues(type).Cast<object>().Last(),
            { IsValueType: true } => Activator.CreateInstance(type)!,
            _ => Filled(Activator.CreateInstance(type)!),
        };
    }

    private static object Filled(object record)
    {
        const BindingFlags Any = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic;
        foreach (PropertyInfo property in record.GetType().GetProperties(Any))
        {
            property.SetMethod?.Invoke(record, [Sample(property.PropertyType)]);
        }

        return record;
    }
}
