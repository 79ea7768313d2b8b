using StreamNet.Atmosphere;

namespace StreamNet.Brewer;

/// <summary>A Brewer's side of the calibration transfer of Rodríguez-Franco (2015), which finds a constant for each filter.</summary>
internal static class BrewerTransfer
{
    /// <summary>The group with its filter's attenuation, in 1e4 log10, added back. Only a sound and steady group may be paired.</summary>
    public static TransferPoint PointOf(DirectSunGroup group, bool isSound, double[] attenuation, GroupScreens screens) => new(
        group.Time,
        group.AirMass,
        BrewerOptics.WavelengthNm,
        BrewerOptics.BySlit(slit => group.MeanSignal(slit) + (attenuation[slit] * BrewerOptics.LnPerUnit)),
        isSound && screens.IsSteady(group),
        group.Filter);
}
