using ScottPlot;
using StreamNet.Contracts;

namespace StreamNet.Export.Plots;

/// <summary>Time series of optical depth, columns and comparisons. Points are never joined, so gaps stay gaps.</summary>
internal sealed class SeriesPictures : IPictureSource
{
    private const int MostPoints = 4000;

    private readonly OrderedDictionary<(string Title, string Unit), SortedDictionary<double, Thinned<Point>>> panels = [];
    private DateTime? first;
    private DateTime last;
    private bool anyScreened;

    /// <summary>The limits of a time axis that leaves room around its points, even around a single one.</summary>
    public static (DateTime From, DateTime To) Padded(DateTime first, DateTime last)
    {
        TimeSpan margin = TimeSpan.FromMinutes(Math.Max(10, (last - first).TotalMinutes * 0.02));
        return (first - margin, last + margin);
    }

    public void Add(IProduct product)
    {
        last = product.Time.ToDateTime();
        first ??= last;
        bool good = !product.Flags.Contains(CommonFlags.BadPeriod) && product is not SunAod { CloudFree: false };
        switch (product)
        {
            case SunAod sun:
                Put("Aerosol optical depth", "", good, sun.WavelengthNm.Zip(sun.Aod));
                Put("Ångström exponent", "", good, sun.HasAngstromExponent ? [(0, sun.AngstromExponent)] : []);
                Put("Precipitable water", "cm", good, sun.HasWaterVapourCm ? [(0, sun.WaterVapourCm)] : []);
                Put("Total ozone", "DU", good, sun.HasOzoneDu ? [(0, sun.OzoneDu)] : []);
                break;
            case Ozone ozone:
                good &= ozone.IsFitFor(Use.Comparing);
                Put("Total ozone", "DU", good, ozone.HasOzoneDu ? [(0, ozone.OzoneDu)] : []);
                Put("Total ozone after the standard lamp", "DU", good, ozone.HasOzoneCorrectedDu ? [(0, ozone.OzoneCorrectedDu)] : []);
                Put("Total sulphur dioxide", "DU", good, ozone.HasSo2Du ? [(0, ozone.So2Du)] : []);
                break;
            case Comparison comparison:
                Put(
                    $"Optical depth minus that of {comparison.Reference}: daily mean",
                    "",
                    true,
                    comparison.WavelengthNm.Zip(comparison.Bias));
                Put(
                    $"Optical depth minus that of {comparison.Reference}: daily RMS",
                    "",
                    true,
                    comparison.WavelengthNm.Zip(comparison.Rms));
                break;
        }
    }

    public IEnumerable<Sheet> Sheets()
    {
        string note = anyScreened ? "Grey crosses failed the screening. They do not set the scale, so some may lie outside it." : "";
        yield return new Sheet(
            "", note, [.. panels.Where(panel => panel.Value.Count > 0).Select(panel => Draw(panel.Key, panel.Value))], [1400], 320);
    }

    private void Put(string title, string unit, bool good, IEnumerable<(double Nm, double Value)> values)
    {
        panels.TryAdd((title, unit), []);
        SortedDictionary<double, Thinned<Point>> panel = panels[(title, unit)];
        foreach ((double nm, double value) in values.Where(pair => double.IsFinite(pair.Value + pair.Nm)))
        {
            if (!panel.TryGetValue(Math.Round(nm), out Thinned<Point>? series))
            {
                panel[Math.Round(nm)] = series = new(MostPoints);
            }

            series.Add(new(Chart.X(last), value, good));
            anyScreened |= !good;
        }
    }

    private Plot Draw((string Title, string Unit) heading, SortedDictionary<double, Thinned<Point>> series)
    {
        Plot plot = Chart.New(heading.Title, "Time (UTC)", heading.Unit, rightMargin: 140);
        Point[] all = [.. series.Values.SelectMany(points => points.Items)];
        plot.DrawDropped(all.Where(point => !point.Good).Select(point => (point.X, point.Y)));
        foreach ((int index, (double nm, Thinned<Point> points)) in series.Index())
        {
            plot.Draw(
                points.Items.Where(point => point.Good).Select(point => (point.X, point.Y)),
                index,
                legend: nm > 0 ? $"{Chart.Number(nm)} nm" : "");
        }

        double[] scale = [.. (all.Any(point => point.Good) ? all.Where(point => point.Good) : all).Select(point => point.Y)];
        double room = Math.Max(scale.Max() - scale.Min(), Math.Max(0.01, Math.Abs(scale.Max()) * 0.02));
        plot.Axes.SetLimitsY(scale.Min() - (0.1 * room), scale.Max() + (0.3 * room));
        (DateTime from, DateTime to) = Padded(first!.Value, last);
        plot.TimeAxis(from, to);
        plot.LegendBeside();
        return plot;
    }

    private readonly record struct Point(double X, double Y, bool Good);
}
