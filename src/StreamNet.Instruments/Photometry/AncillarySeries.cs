using StreamNet.Contracts;
using StreamNet.Engine.Settings;
using StreamNet.Formats.Sky;

namespace StreamNet.Instruments.Photometry;

/// <summary>
/// A quantity such as the pressure, from a setting that is a constant, a CSV file of <c>time</c> and the setting's key, or absent.
/// </summary>
internal sealed class AncillarySeries
{
    private readonly double? constant;
    private readonly TimeSpan reach;
    private readonly DateTime[] times;
    private readonly double[] values;

    private AncillarySeries(double? constant, TimeSpan reach, (DateTime Time, double Value)[] rows) =>
        (this.constant, this.reach, times, values) =
            (constant, reach, [.. rows.Select(row => row.Time)], [.. rows.Select(row => row.Value)]);

    /// <summary>Whether it follows the weather, and is not one figure for all times.</summary>
    public bool IsSeries => times.Length > 0;

    /// <param name="setting">The setting.</param>
    /// <param name="key">Its key, which is also the column's title.</param>
    /// <param name="reach">How far from its nearest row a series holds.</param>
    /// <param name="least">The least possible value.</param>
    /// <param name="most">The greatest.</param>
    /// <exception cref="InputException">The file is not such a series.</exception>
    public static AncillarySeries Of(NumberOrFile? setting, string key, TimeSpan reach, double least, double most) =>
        setting?.File?.File is { } file
            ? new AncillarySeries(null, reach, LoggerFile.ReadSeries(file, key, least, most))
            : new AncillarySeries(setting?.Number, reach, []);

    /// <summary>Interpolated in time; null where there is no value.</summary>
    public double? At(DateTime time)
    {
        if (!IsSeries)
        {
            return constant;
        }

        int after = Array.BinarySearch(times, time);
        if (after >= 0)
        {
            return values[after];
        }

        after = ~after;
        TimeSpan since = after > 0 ? time - times[after - 1] : TimeSpan.MaxValue;
        TimeSpan until = after < times.Length ? times[after] - time : TimeSpan.MaxValue;
        return since > reach && until > reach ? null
            : until > 2 * reach ? values[after - 1]
            : since > 2 * reach ? values[after]
            : double.Lerp(values[after - 1], values[after], since / (since + until));
    }
}
