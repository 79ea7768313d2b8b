using Google.Protobuf.Collections;
using StreamNet.Contracts;

namespace StreamNet.Export.NetCdf;

/// <summary>
/// A lidar's day in the layout of AD-Net's daily files, as far as their users' scripts reveal it: 96 quarter-hours, heights in km,
/// and marks in place of a target class. No such file has been compared with it.
/// </summary>
internal static class AdNetFile
{
    private const float Cloud = -9999, Unobserved = -999;
    private const int Slots = 96, SlotSeconds = 900;
    private const double BinM = 30;

    private static readonly NetCdfDimension Time = new("TIME", Slots), Attenuated = new("HEIGHT_A", 600), Extinction = new("HEIGHT_E", 300);

    public static void Write(Stream output, ProductDay day)
    {
        // With slots shorter than a quarter of an hour, the first of each stands for it.
        LidarProfile?[] slots = new LidarProfile?[Slots];
        foreach (LidarProfile profile in day.Products.Cast<LidarProfile>().Where(profile => profile.IsFitFor(Use.AdNetFiles)))
        {
            slots[(int)(profile.Time.ToDateTime() - day.Day).TotalSeconds / SlotSeconds] ??= profile;
        }

        NetCdfFile file = new(0);
        file.Attributes.AddRange(
        [
            ("title", $"Lidar {day.Card.Instrument} at {day.Card.Site}, in the AD-Net layout"),
            ("comment", "-9999 marks cloud; -999 marks rain, the air above cloud, and whatever else was not observed."),
            ("latitude", day.Card.Position?.Latitude),
            ("longitude", day.Card.Position?.Longitude),
            .. Discovery.Credit(day.Card.Credit),
        ]);
        file.Variables.AddRange(
        [
            Line("TIME", Time, $"seconds since {day.Day.ToIso()[..10]} 00:00:00", "start of the slot", slot => slot * SlotSeconds),
            Line("HEIGHT_A", Attenuated, "km", "height above ground", bin => (bin + 0.5) * BinM / 1000),
            Line("HEIGHT_E", Extinction, "km", "height above ground", bin => (bin + 0.5) * BinM / 1000),
            Section(
                "absc532", Attenuated, "m-1 sr-1", "attenuated backscatter at 532 nm", slots, profile => profile.AttenuatedBackscatter532),
            Section(
                "absc1064",
                Attenuated,
                "m-1 sr-1",
                "attenuated backscatter at 1064 nm",
                slots,
                profile => profile.AttenuatedBackscatter1064),
            Section("dep532", Attenuated, "1", "volume depolarization ratio at 532 nm", slots, profile => profile.VolumeDepolarization532),
            Section("ext532", Extinction, "m-1", "aerosol extinction at 532 nm", slots, profile => profile.Extinction532),
            Section("extd532", Extinction, "m-1", "dust extinction at 532 nm", slots, profile => profile.DustExtinction532),
            Section(
                "exts532", Extinction, "m-1", "spherical particle extinction at 532 nm", slots, profile => profile.SphericalExtinction532),
            Section(
                "adep532", Extinction, "1", "aerosol depolarization ratio at 532 nm", slots, profile => profile.ParticleDepolarization532),
            Line(
                "mxlht",
                Time,
                "m",
                "mixing layer height",
                slot => slots[slot] is { HasMixingHeightM: true } p ? p.MixingHeightM : Unobserved),
        ]);
        file.WriteTo(output);
    }

    private static WrittenVariable Line(string name, NetCdfDimension along, string units, string meaning, Func<int, double> value) =>
        Variable(name, [along], units, meaning, along.Length, value);

    private static WrittenVariable Section(
        string name,
        NetCdfDimension heights,
        string units,
        string meaning,
        LidarProfile?[] slots,
        Func<LidarProfile, RepeatedField<float>> field) =>
        Variable(name, [heights, Time], units, meaning, heights.Length * Slots, index =>
        {
            if (slots[index % Slots] is not { HeightM.Count: > 1 } profile)
            {
                return Unobserved;
            }

            RepeatedField<float> values = field(profile);
            int bin = (int)(((index / Slots) + 0.5) * BinM / (profile.HeightM[1] - profile.HeightM[0]));
            return heights == Extinction && bin < profile.TargetClass.Count && profile.TargetClass[bin] == TargetClass.Cloud ? Cloud
                : bin < values.Count ? values[bin] : Unobserved;
        });

    private static WrittenVariable Variable(
        string name, NetCdfDimension[] dimensions, string units, string meaning, int count, Func<int, double> value) =>
        new(name, WrittenType.Float, dimensions, (_, slab) =>
        {
            for (int index = 0; index < count; index++)
            {
                double number = value(index);
                BigEndian.Put(slab, WrittenType.Float, index, double.IsFinite(number) ? number : Unobserved);
            }
        })
        {
            Attributes =
            [
                ("long_name", meaning), ("units", units),
                ("missing_value", name == dimensions[0].Name ? null : new[] { Unobserved, Cloud }),
            ],
        };
}
