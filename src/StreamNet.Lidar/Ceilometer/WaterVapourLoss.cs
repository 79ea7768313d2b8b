using System.Runtime.CompilerServices;
using StreamNet.Atmosphere;

namespace StreamNet.Lidar.Ceilometer;

/// <summary>
/// What water vapour takes out of a beam at 905-912 nm. The two-way transmission is 1 - 0.17 W^0.52, where W is the precipitable water
/// along the beam in centimetres. The formula and the unit are those of Hopkin's calibration code (<c>utils/EH_Utils.py</c> in
/// github.com/Urban-Meteorology-Reading/calibration), which divides the backscatter by it once.
/// </summary>
internal sealed class WaterVapourLoss
{
    public const int BandNm = 910;

    private const double Absorption = 0.17, Exponent = 0.52;

    /// <summary>The formula is for one laser's spectrum. Another's may be absorbed more or less by this share.</summary>
    private const double AbsorptionUncertainty = 0.15;

    /// <summary>Without weather, the relative humidity at the ground, and the scale height of the water.</summary>
    private const double UsualHumidity = 0.7, ScaleHeightM = 2000;

    /// <summary>One standard deviation of the water, as a share of it.</summary>
    private const double WeatherUncertainty = 0.15, ClimatologyUncertainty = 0.5;

    /// <summary>More than any column holds, but a beam near the horizon could pass it, and leave the formula's range.</summary>
    private const double MostWaterCm = 15;

    private const double BoltzmannJPerK = 1.380649e-23, MoleculeOfAirKg = 4.81e-26;

    private static readonly ConditionalWeakTable<AirColumn, WaterVapourLoss> Known = [];

    private WaterVapourLoss(AirColumn air)
    {
        IsClimatology = air.WaterVapourCm is null;
        double secant = air.PathStepM / HeightGrid.StepM;
        Transmission = Array.ConvertAll(
            air.WaterVapourCm ?? UsualWaterCm(air),
                cm => (float)(1 - (Absorption * Math.Pow(Math.Min(cm * secant, MostWaterCm), Exponent))));
    }

    /// <summary>Whether no weather gave the humidity.</summary>
    public bool IsClimatology { get; }

    /// <summary>From the instrument to each bin and back.</summary>
    public float[] Transmission { get; }

    public static WaterVapourLoss In(AirColumn air) => Known.GetValue(air, column => new WaterVapourLoss(column));

    /// <summary>The relative uncertainty of a bin's transmission.</summary>
    public double Uncertainty(int bin) => (1 - Transmission[bin]) / Transmission[bin]
        * double.Hypot(AbsorptionUncertainty, Exponent * (IsClimatology ? ClimatologyUncertainty : WeatherUncertainty));

    private static float[] UsualWaterCm(AirColumn air)
    {
        (double molecules, double temperatureK) = (air.NumberDensityPerM3[0], air.TemperatureK[0]);
        double pressureHpa = molecules * BoltzmannJPerK * temperatureK / 100;
        double vapourKgPerM3 = Humidity.FromRelative(UsualHumidity, temperatureK, pressureHpa) * molecules * MoleculeOfAirKg;

        // Ten kilograms on a square metre are one centimetre deep.
        double columnCm = vapourKgPerM3 * ScaleHeightM / 10;
        return
        [
            .. Enumerable.Range(0, air.TemperatureK.Length)
                .Select(bin => (float)(columnCm * (1 - Math.Exp(-HeightGrid.HeightOf(bin) / ScaleHeightM)))),
        ];
    }
}
