using System.Collections;
using System.Collections.Concurrent;
using System.Globalization;
using System.Reflection;
using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace StreamNet.Engine.Settings;

/// <summary>
/// Writes settings as the text that is hashed. It is exactly what <see cref="JsonSerializer"/> writes with <see cref="Options"/>, but that
/// compiles code for each property first, which would be a tenth of a short job.
/// </summary>
internal static class SettingsJson
{
    private static readonly ConcurrentDictionary<Type, Member[]> MembersByType = new();

    public static JsonSerializerOptions Options => field ??= new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.KebabCaseLower) },
    };

    public static string Of(object settings)
    {
        using MemoryStream text = new();
        using (Utf8JsonWriter json = new(text))
        {
            Write(json, settings);
        }

        return Encoding.UTF8.GetString(text.ToArray());
    }

    private static void Write(Utf8JsonWriter json, object? value)
    {
        switch (value)
        {
            case string text:
                json.WriteStringValue(text);
                break;
            case bool isOn:
                json.WriteBooleanValue(isOn);
                break;
            case int whole:
                json.WriteNumberValue(whole);
                break;
            case double number when double.IsFinite(number):
                json.WriteNumberValue(number);
                break;
            case Enum choice when Enum.IsDefined(choice.GetType(), choice):
                json.WriteStringValue(TextOf(choice));
                break;
            case null or ValueType:
                JsonSerializer.Serialize(json, value, Options);
                break;
            case IDictionary map:
                WriteMap(json, map);
                break;
            case IEnumerable list:
                WriteList(json, list);
                break;
            default:
                WriteRecord(json, value);
                break;
        }
    }

    private static void WriteMap(Utf8JsonWriter json, IDictionary map)
    {
        json.WriteStartObject();
        foreach (DictionaryEntry entry in map)
        {
            json.WritePropertyName(TextOf(entry.Key));
            Write(json, entry.Value);
        }

        json.WriteEndObject();
    }

    private static void WriteList(Utf8JsonWriter json, IEnumerable list)
    {
        json.WriteStartArray();
        foreach (object? item in list)
        {
            Write(json, item);
        }

        json.WriteEndArray();
    }

    private static void WriteRecord(Utf8JsonWriter json, object record)
    {
        json.WriteStartObject();
        foreach (Member member in MembersByType.GetOrAdd(record.GetType(), MembersOf))
        {
            if (member.Property.GetValue(record) is { } value && !value.Equals(member.LeftOut))
            {
                json.WritePropertyName(member.Key);
                Write(json, value);
            }
        }

        json.WriteEndObject();
    }

    private static string TextOf(object value) => value is Enum choice
        ? JsonNamingPolicy.KebabCaseLower.ConvertName(choice.ToString())
        : Convert.ToString(value, CultureInfo.InvariantCulture)!;

    private static Member[] MembersOf(Type type) =>
    [
        .. from property in type.GetProperties(BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic)
           where property.GetMethod?.IsPublic == true || property.IsDefined(typeof(JsonIncludeAttribute))
           let ignored = property.GetCustomAttribute<JsonIgnoreAttribute>()?.Condition
           where ignored != JsonIgnoreCondition.Always
           orderby property.GetCustomAttribute<JsonPropertyOrderAttribute>()?.Order ?? 0
           select new Member(
               property,
               property.GetCustomAttribute<JsonPropertyNameAttribute>()?.Name ?? SettingsBinder.KeyOf(property.Name),
               ignored == JsonIgnoreCondition.WhenWritingDefault && property.PropertyType.IsValueType
                   ? Activator.CreateInstance(property.PropertyType)
                   : null),
    ];

    /// <param name="LeftOut">A value that is not written, besides null.</param>
    private sealed record Member(PropertyInfo Property, string Key, object? LeftOut);
}
