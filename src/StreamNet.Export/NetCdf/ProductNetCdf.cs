using Google.Protobuf.Reflection;
using StreamNet.Contracts;

namespace StreamNet.Export.NetCdf;

/// <summary>Products as netCDF under CF 1.8 and ACDD 1.3. The file holds no clock time, so equal products give equal bytes.</summary>
internal static class ProductNetCdf
{
    private const string TimeUnits = "seconds since 1970-01-01 00:00:00";

    /// <summary>
    /// Writes one instrument's products, in order of time, and leaves the stream open. They may span any period, or be none.
    /// </summary>
    public static void Write(Stream output, InstrumentCard card, ProductType type, IReadOnlyList<IProduct> products)
    {
        // CF wants a coordinate variable to rise strictly, so where products can share a time it is an auxiliary coordinate.
        bool sharesTimes = type.SharesTimes;
        NetCdfDimension records = new(sharesTimes ? "record" : "time", 0);
        FieldVariables variables = new(type, products, records);
        NetCdfFile file = new(products.Count);
        foreach (ProductField field in ProductField.Of(type).Where(field => field.Name is not ("site" or "instrument")))
        {
            foreach (WrittenVariable variable in variables.Of(field))
            {
                Describe(variable, field);
                file.Variables.Add(variable);
            }
        }

        AddIndexes(file);
        AddInstrument(file, card);
        Link(file, sharesTimes);
        AddGlobalAttributes(file, card, type, products);
        AddFeatureType(file, sharesTimes, isMoving: type.Descriptor != Assimilation.Descriptor
            ? file.Variables.Exists(variable => variable is { Name: "latitude", HasRecords: true })
            : products.Cast<Assimilation>().Any(window => !IsSamePlace(window, (Assimilation)products[0])));
        AddCoordinates(file, type, sharesTimes ? AddedCoordinates.RecordNumbers(records, products) : null);
        if (AddedCoordinates.TimeBounds(records, card, products) is { } bounds)
        {
            Named(file, "time").Attributes.Add(("bounds", bounds.Name));
            file.Variables.Add(bounds);
        }

        file.WriteTo(output);
    }

    private static WrittenVariable Named(NetCdfFile file, string name) => file.Variables.First(variable => variable.Name == name);

    private static bool IsSamePlace(Assimilation a, Assimilation b) => a.Latitude.Equals(b.Latitude) && a.Longitude.Equals(b.Longitude);

    /// <summary>CF's kind of sampling. The times of a series must rise strictly, so products that can share one are points.</summary>
    private static void AddFeatureType(NetCdfFile file, bool sharesTimes, bool isMoving)
    {
        string series = isMoving ? "trajectory" : "timeSeries";
        bool hasHeights = file.Variables.Exists(variable => variable.Name == "height_m");
        file.Attributes.Add(("featureType", sharesTimes ? "point" : hasHeights ? $"{series}Profile" : series));
        Named(file, "site").Attributes.Add(("cf_role", sharesTimes ? null : $"{series.ToLowerInvariant()}_id"));
    }

    private static void AddCoordinates(NetCdfFile file, ProductType type, WrittenVariable? recordNumbers)
    {
        WrittenVariable[] wavelengths = [.. AddedCoordinates.Wavelengths(type)];
        file.Variables.AddRange(recordNumbers is null ? wavelengths : [recordNumbers, .. wavelengths]);

        // This is how xarray learns of coordinates that no variable names.
        file.Attributes.Add(("coordinates", wavelengths.Length > 0 ? string.Join(' ', wavelengths.Select(each => each.Name)) : null));
    }

    private static void Describe(WrittenVariable variable, ProductField field)
    {
        List<(string, object?)> attributes = variable.Attributes;
        attributes.Add(("long_name", field.Name == "flags" ? "quality flags, separated by blanks" : field.LongName));
        attributes.Add(("standard_name", field.Name == "time" ? "time" : field.StandardName));
        attributes.Add(("units", field.IsTime ? TimeUnits : field.Units));
        attributes.Add(("calendar", field.IsTime ? "standard" : null));
        if (field.Name == "time")
        {
            attributes.Add(("axis", "T"));
        }
        else if (field.IsAxis && field.StandardName is "height" or "altitude")
        {
            attributes.AddRange([("axis", "Z"), ("positive", "up")]);
        }
        else if (!field.IsAxis && !field.IsText
            && (field.Leaf.FieldType != FieldType.Bool || field.ListName is not null || field.Leaf.HasPresence))
        {
            attributes.Add(("_FillValue", BigEndian.FillValue(variable.Type)));
        }

        if (field.Labels is { } labels)
        {
            attributes.Add(("flag_values", labels.Keys.Select(number => (byte)number).ToArray()));
            attributes.Add(("flag_meanings", string.Join(' ', labels.Values)));
        }
    }

    /// <summary>Days differ in their number of clouds, and xarray joins files only along dimensions that have coordinates.</summary>
    private static void AddIndexes(NetCdfFile file)
    {
        NetCdfDimension[] dimensions = [.. file.Variables.SelectMany(variable => variable.Dimensions).Distinct()];
        foreach (NetCdfDimension dimension in dimensions.Where(dimension => dimension.Name.EndsWith("_index", StringComparison.Ordinal)))
        {
            file.Variables.Add(new(dimension.Name, WrittenType.Double, [dimension], Count)
            {
                Attributes = [("long_name", "place in the list, from 0"), ("units", "1")],
            });
        }

        static void Count(int record, Span<byte> slab)
        {
            for (int index = 0; index < slab.Length / sizeof(double); index++)
            {
                BigEndian.Put(slab, WrittenType.Double, index, index);
            }
        }
    }

    private static void AddInstrument(NetCdfFile file, InstrumentCard card)
    {
        foreach ((string name, string id) in new[] { ("site", card.Site), ("instrument", card.Instrument) })
        {
            WrittenVariable variable = TextVariable.Of(name, [], [id]);
            variable.Attributes.Add(("long_name", $"id of the {name}"));
            file.Variables.Add(variable);
        }

        AddPlace("latitude", "latitude", "degrees_north", card.Position?.Latitude);
        AddPlace("longitude", "longitude", "degrees_east", card.Position?.Longitude);
        AddPlace("altitude_m", "surface_altitude", "m", card.Position is { HasAltitudeM: true } ? card.Position.AltitudeM : null);

        // A moving platform's products bring their own position.
        void AddPlace(string name, string standardName, string units, double? value)
        {
            if (value is { } known && !file.Variables.Exists(variable => variable.Name == name))
            {
                file.Variables.Add(new(name, WrittenType.Double, [], (_, slab) => BigEndian.Put(slab, WrittenType.Double, 0, known))
                {
                    Attributes =
                        [("long_name", $"{standardName.Replace('_', ' ')} of the site"), ("standard_name", standardName), ("units", units)],
                });
            }
        }
    }

    /// <summary>Points each variable to its uncertainty and to the coordinates that are not dimensions.</summary>
    private static void Link(NetCdfFile file, bool sharesTimes)
    {
        HashSet<string> names = [.. file.Variables.Select(variable => variable.Name)];
        string[] coordinates = ["time", "latitude", "longitude"];
        string auxiliary = string.Join(' ', coordinates.Skip(sharesTimes ? 0 : 1).Where(names.Contains));
        foreach (WrittenVariable variable in file.Variables.Where(variable => variable.HasRecords && !coordinates.Contains(variable.Name)))
        {
            string uncertainty = variable.Name + FieldMeaning.UncertaintySuffix;
            variable.Attributes.Add(("ancillary_variables", names.Contains(uncertainty) ? uncertainty : null));
            string own = $"{auxiliary} {AddedCoordinates.WavelengthOf(variable.Name)}".Trim();
            variable.Attributes.Add(("coordinates", own.Length > 0 ? own : null));
        }
    }

    private static void AddGlobalAttributes(NetCdfFile file, InstrumentCard card, ProductType type, IReadOnlyList<IProduct> products)
    {
        string software = $"StreamNet {string.Join(", ", Distinct(provenance => provenance.SoftwareVersion))}".TrimEnd();
        file.Attributes.AddRange(
        [
            ("Conventions", "CF-1.8, ACDD-1.3"),
            ("title", $"{type.Name} of {card.Instrument} at {card.Site}"),
            ("summary", $"StreamNet's {type.Name} product of the {card.Kind} {card.Instrument} at {card.Credit.Name ?? card.Site}. "
                + "It is not screened: each record has its flags."),
            ("keywords", $"atmosphere, aerosol, ground-based remote sensing, {card.Kind}, {type.Name}"),
            .. Discovery.Credit(card.Credit),
            .. Discovery.Extent(card, type, products),
            ("source", $"Ground-based remote sensing ({card.Kind})"),
            ("history", $"Processed by {software}"),
            ("product", type.Name),
            ("site", card.Site),
            ("instrument", card.Instrument),
            ("instrument_kind", card.Kind),
            ("time_coverage_start", products.Count > 0 ? products[0].Time.ToDateTime().ToIso() : null),
            ("time_coverage_end", products.Count > 0 ? products[^1].Time.ToDateTime().ToIso() : null),
            ("comment", "provenance_constants_* hold the calibration constants behind each record. "
                + "Its settings are in the attribute settings_<provenance_settings_hash>."),
        ]);
        foreach (string hash in Distinct(provenance => provenance.SettingsHash))
        {
            file.Attributes.Add(($"settings_{hash}", card.SettingsByHash.GetValueOrDefault(hash)));
        }

        IEnumerable<string> Distinct(Func<Provenance, string> part) =>
            products.Select(product => product.Provenance is { } provenance ? part(provenance) : "").Where(text => text.Length > 0)
                .Distinct();
    }
}
