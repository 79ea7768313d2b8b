using StreamNet.Contracts;
using StreamNet.Engine.Recipes;

namespace StreamNet.Instruments.Monitoring;

/// <summary>The constants that say how much signal an instrument gives for a given light.</summary>
internal static class SensitivityConstants
{
    public static bool Includes(string name) => name is "system_constant" or "f0" or "ln_i0";

    public static Constant[] UsedBy(IProduct product) =>
        product.Provenance is { } provenance ? Array.FindAll([.. provenance.Constants], constant => Includes(constant.Name)) : [];

    /// <summary>
    /// Whether one wavelength of a constant was found by its proper method. A lidar's calibration is provisional if any of its wavelengths
    /// is, but the profile made with it tells them apart.
    /// </summary>
    public static bool IsMeasured(Step step, Calibration constant, double nm)
    {
        for (int index = 0; constant.Status == ConstantStatus.Provisional && index < step.Published.Count; index++)
        {
            if (step.Published[index] is LidarProfile profile && profile.Time.Equals(constant.Time)
                && Array.Exists(UsedBy(profile), used => used.WavelengthNm == nm && used.Status == ConstantStatus.Measured))
            {
                return true;
            }
        }

        return constant.Status == ConstantStatus.Measured;
    }

    /// <summary>Whether the product rests on a provisional one anywhere between these wavelengths.</summary>
    public static bool AreProvisional(IProduct product, double fromNm, double toNm) => Array.Exists(UsedBy(product), constant =>
        constant.Status == ConstantStatus.Provisional
            && (constant.WavelengthNm == 0 || (constant.WavelengthNm >= fromNm && constant.WavelengthNm <= toNm)));
}
