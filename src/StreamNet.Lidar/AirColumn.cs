using System.Collections.Concurrent;
using StreamNet.Atmosphere;

namespace StreamNet.Lidar;

/// <summary>The air along a lidar's beam, on the <see cref="HeightGrid"/>. Make one and share it: it keeps what it has computed.</summary>
public sealed class AirColumn
{
    private const double HighestTropopauseM = 18_000;

    private readonly ConcurrentDictionary<double, MolecularProfile> profiles = new();
    private readonly Lazy<float[]?> waterVapourCm;
    private ColdAir? coldFrom;

    /// <summary>Samples a profile of the atmosphere.</summary>
    /// <param name="air">A sounding or a climatology.</param>
    /// <param name="altitudeM">The lidar's altitude above sea level.</param>
    /// <param name="bins">The length of the grid.</param>
    /// <param name="zenithDeg">The beam's angle from the vertical.</param>
    public AirColumn(AirProfile air, double altitudeM, int bins, double zenithDeg = 0)
    {
        AirLevel[] levels = [.. Enumerable.Range(0, bins).Select(bin => air.At(altitudeM + HeightGrid.HeightOf(bin)))];
        NumberDensityPerM3 = [.. levels.Select(level => (float)level.NumberDensityPerM3)];
        TemperatureK = [.. levels.Select(level => (float)level.TemperatureK)];
        HeightSquaredM2 = [.. Enumerable.Range(0, bins).Select(bin => (float)Math.Pow(HeightGrid.HeightOf(bin), 2))];
        PathStepM = HeightGrid.StepM / Math.Cos(double.DegreesToRadians(zenithDeg));
        waterVapourCm = new(() => air.HasHumidity ? WaterBelow(air, altitudeM, bins) : null);
    }

    /// <summary>
    /// The precipitable water in the vertical column from the lidar to each bin's centre; null where no weather gives it.
    /// </summary>
    internal float[]? WaterVapourCm => waterVapourCm.Value;

    internal float[] NumberDensityPerM3 { get; }

    internal float[] TemperatureK { get; }

    internal float[] HeightSquaredM2 { get; }

    /// <summary>The length of the beam in one bin.</summary>
    internal double PathStepM { get; }

    /// <summary>The scattering by this air at one wavelength.</summary>
    public MolecularProfile At(double wavelengthNm) =>
        profiles.GetOrAdd(wavelengthNm, static (nm, air) => new MolecularProfile(air, nm), this);

    /// <summary>Whether ice would melt in a bin.</summary>
    internal bool IsAboveFreezing(int bin) => TemperatureK[bin] > 273.15;

    /// <summary>The bin above the highest that is this warm, so that a polar surface inversion does not count.</summary>
    internal int FirstColderThan(double temperatureK)
    {
        if (coldFrom is { } known && known.TemperatureK == temperatureK)
        {
            return known.Bin;
        }

        int bin = Math.Min(TemperatureK.Length, HeightGrid.BinsBelow(HighestTropopauseM));
        while (bin > 0 && TemperatureK[bin - 1] < temperatureK)
        {
            bin--;
        }

        coldFrom = new ColdAir(temperatureK, bin);
        return bin;
    }

    private static float[] WaterBelow(AirProfile air, double altitudeM, int bins)
    {
        float[] water = new float[bins];
        double sumCm = 0;
        for (int bin = 0; bin < bins; bin++)
        {
            sumCm += air.WaterVapourCm(altitudeM + (bin == 0 ? 0 : HeightGrid.HeightOf(bin - 1)), altitudeM + HeightGrid.HeightOf(bin));
            water[bin] = (float)sumCm;
        }

        return water;
    }

    private sealed record ColdAir(double TemperatureK, int Bin);
}
