namespace StreamNet.Contracts;

/// <summary>One number of a product that is fit for a mean.</summary>
/// <param name="Quantity">Its place in <see cref="Screening.Quantities"/>.</param>
/// <param name="WavelengthNm">0 where it has none.</param>
/// <param name="Value">Finite.</param>
internal readonly record struct ScreenedValue(int Quantity, double WavelengthNm, double Value);

/// <summary>
/// What may go into a mean or an exchange file. The store keeps <see cref="ValuesOf"/> beside each product, so a release that changes
/// these rules, or the flags that bar <see cref="Use.Means"/>, needs a migration that sets the column <c>screened</c> to null.
/// </summary>
internal static class Screening
{
    /// <summary>The fields that are averaged. The order is part of the store's format: add at the end.</summary>
    public static readonly string[] Quantities =
    [
        "aod", "angstrom_exponent", "water_vapour_cm", "ozone_du", "ozone_corrected_du", "so2_du", "dust_mass_ug_m3", "mixing_height_m",
        "ssa", "asymmetry", "lidar_ratio",
    ];

    /// <summary>The products that have means.</summary>
    public static readonly ProductType[] Averaged =
    [
        ProductType.Of(new LidarProfile()), ProductType.Of(new SunAod()), ProductType.Of(new SkyInversion()), ProductType.Of(new Ozone()),
    ];

    /// <summary>Whether the product is free of cloud and of every flag that puts its values in doubt.</summary>
    public static bool Passes(IProduct product) => product.IsFitFor(Use.Means);

    /// <summary>NaN where it is missing or rests on a provisional constant of its own.</summary>
    public static double WaterVapourCm(SunAod sun) =>
        sun.HasWaterVapourCm && !sun.Flags.Contains("provisional-water-vapour") ? sun.WaterVapourCm : double.NaN;

    /// <summary>None for a product that does not pass, or is not <see cref="Averaged"/>.</summary>
    public static List<ScreenedValue> ValuesOf(IProduct product)
    {
        List<ScreenedValue> values = [];
        switch (Passes(product) ? product : null)
        {
            case LidarProfile profile:
                Add("dust_mass_ug_m3", profile.HasDustMassUgM3, profile.DustMassUgM3);
                Add("mixing_height_m", profile.HasMixingHeightM, profile.MixingHeightM);
                break;
            case SunAod sun:
                AddSpectrum("aod", sun.WavelengthNm, sun.Aod);
                Add("angstrom_exponent", sun.HasAngstromExponent, sun.AngstromExponent);
                Add("water_vapour_cm", sun.HasWaterVapourCm, WaterVapourCm(sun));
                Add("ozone_du", sun.HasOzoneDu, sun.OzoneDu);
                break;
            case SkyInversion scan:
                AddSpectrum("ssa", scan.WavelengthNm, scan.Ssa);
                AddSpectrum("asymmetry", scan.WavelengthNm, scan.Asymmetry);
                AddSpectrum("lidar_ratio", scan.WavelengthNm, scan.LidarRatio);
                break;
            case Ozone ozone:
                Add("ozone_du", ozone.HasOzoneDu, ozone.OzoneDu);
                Add("ozone_corrected_du", ozone.HasOzoneCorrectedDu, ozone.OzoneCorrectedDu);
                Add("so2_du", ozone.HasSo2Du, ozone.So2Du);
                break;
        }

        return values;

        void Add(string quantity, bool isSet, double value, double nm = 0)
        {
            if (isSet && double.IsFinite(value))
            {
                values.Add(new(Array.IndexOf(Quantities, quantity), nm, value));
            }
        }

        void AddSpectrum(string quantity, IEnumerable<double> wavelengthNm, IEnumerable<double> spectrum)
        {
            foreach ((double nm, double value) in wavelengthNm.Zip(spectrum))
            {
                Add(quantity, double.IsFinite(nm), value, nm);
            }
        }
    }
}
