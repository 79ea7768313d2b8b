using System.Collections.Concurrent;
using System.Globalization;
using System.Text.Json;
using System.Text.RegularExpressions;
using StreamNet.Contracts;

namespace StreamNet.Export.NetCdf;

/// <summary>The coordinates of a netCDF file that are no field of its product.</summary>
internal static partial class AddedCoordinates
{
    /// <summary>Small enough that the records of one second stay within it.</summary>
    private const double RecordStep = 1e-4;

    private static readonly ConcurrentDictionary<string, string?> WavelengthsByVariable = [];

    /// <summary>The start and end of each product's period; null for products of an instant, or where a length is not known.</summary>
    public static WrittenVariable? TimeBounds(NetCdfDimension records, InstrumentCard card, IReadOnlyList<IProduct> products)
    {
        double[] seconds = new double[products.Count];
        for (int record = 0; record < seconds.Length; record++)
        {
            double? length = products[record] switch
            {
                LidarProfile { Provenance.SettingsHash: { } hash } => record > 0 && hash == products[record - 1].Provenance?.SettingsHash
                    ? seconds[record - 1]
                    : SlotSeconds(card.SettingsByHash.GetValueOrDefault(hash)),
                Assimilation window => window.WindowS,
                DustMass { Period: "hour" } => TimeSpan.SecondsPerHour,
                DustMass or Comparison => TimeSpan.SecondsPerDay,
                _ => null,
            };
            if (length is null)
            {
                return null;
            }

            seconds[record] = length.Value;
        }

        return seconds.Length == 0 ? null : new("time_bounds", WrittenType.Double, [records, new("bounds", 2)], Put)
        {
            Attributes = [("long_name", "start and end of the period")],
        };

        void Put(int record, Span<byte> slab)
        {
            double start = ProductField.Number(products[record].Time);
            BigEndian.Put(slab, WrittenType.Double, 0, start);
            BigEndian.Put(slab, WrittenType.Double, 1, start + seconds[record]);
        }
    }

    /// <summary>
    /// For products that can share a time. It rises through the file and from one file to the next, so that xarray, which would
    /// otherwise lay the days over one another, joins them end to end.
    /// </summary>
    public static WrittenVariable RecordNumbers(NetCdfDimension records, IReadOnlyList<IProduct> products)
    {
        double[] numbers = new double[products.Count];
        for (int record = 0; record < numbers.Length; record++)
        {
            numbers[record] = Math.Max(products[record].Time.Seconds, record == 0 ? double.MinValue : numbers[record - 1] + RecordStep);
        }

        return new(records.Name, WrittenType.Double, [records], (at, slab) => BigEndian.Put(slab, WrittenType.Double, 0, numbers[at]))
        {
            Attributes = [("long_name", "order of the records: Unix time, plus a little where it repeats"), ("units", "1")],
        };
    }

    /// <summary>The scalar coordinate for a variable that is named for a wavelength; otherwise null.</summary>
    public static string? WavelengthOf(string variable) => WavelengthsByVariable.GetOrAdd(
        variable, name => WavelengthInName().Match(name) is { Success: true } match ? $"wavelength_{match.Groups[1].Value}" : null);

    /// <summary>All that the product can have: xarray will not join days whose coordinates differ, as when a channel fails.</summary>
    public static IEnumerable<WrittenVariable> Wavelengths(ProductType type) =>
        from name in ProductField.Of(type).Select(field => WavelengthOf(field.Name)).OfType<string>().Distinct()
        select new WrittenVariable(
            name,
            WrittenType.Double,
            [],
            (_, slab) => BigEndian.Put(slab, WrittenType.Double, 0, double.Parse(name.Split('_')[1], CultureInfo.InvariantCulture)))
        {
            Attributes = [("long_name", "nominal wavelength"), ("standard_name", "radiation_wavelength"), ("units", "nm")],
        };

    private static double? SlotSeconds(string? settingsJson)
    {
        using JsonDocument settings = JsonDocument.Parse(settingsJson ?? "{}");
        return settings.RootElement.TryGetProperty("instrument", out JsonElement instrument)
            && instrument.TryGetProperty("slot_minutes", out JsonElement minutes) && minutes.ValueKind == JsonValueKind.Number
            ? Math.Round(minutes.GetDouble() * 60)
            : null;
    }

    [GeneratedRegex("_([0-9]{3,4})(?:_|$)")]
    private static partial Regex WavelengthInName();
}
