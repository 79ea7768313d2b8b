using StreamNet.Contracts;

namespace StreamNet.Export.NetCdf;

/// <summary>The global attributes of ACDD 1.3 that say whose a file is and where it is from. Those not known are null.</summary>
internal static class Discovery
{
    public static (string Name, object? Value)[] Credit(SiteCredit credit) =>
    [
        ("institution", credit.Institution),
        ("creator_institution", credit.Institution),
        ("creator_name", credit.Investigator),
        ("creator_email", credit.Email),
        ("license", credit.Licence),
        ("site_name", credit.Name),
        ("country", credit.Country),
    ];

    /// <summary>The box around a moving platform's products, or else the site.</summary>
    public static IEnumerable<(string Name, object? Value)> Extent(InstrumentCard card, ProductType type, IReadOnlyList<IProduct> products)
    {
        return [.. Span("lat", "latitude", card.Position?.Latitude), .. Span("lon", "longitude", card.Position?.Longitude)];

        (string, object?)[] Span(string axis, string name, double? ofSite)
        {
            ProductField? field = ProductField.Of(type).FirstOrDefault(each => each.Name == name);
            (double least, double most) = (double.NaN, double.NaN);
            foreach (IProduct product in products)
            {
                double value = field?.ValueIn(product) is double own && double.IsFinite(own) ? own : ofSite ?? double.NaN;
                (least, most) = (double.MinNumber(least, value), double.MaxNumber(most, value));
            }

            return double.IsNaN(least) ? [] : [($"geospatial_{axis}_min", least), ($"geospatial_{axis}_max", most)];
        }
    }
}
