namespace StreamNet.Instruments.Brewer;

/// <summary>The flags of a Brewer's products. docs/methods/brewer.md says what each means.</summary>
internal static class BrewerFlags
{
    public const string Night = "night";
    public const string NoSignal = "no-signal";
    public const string Saturated = "saturated";
    public const string ShortGroup = "short-group";
    public const string OzoneUnsteady = "ozone-unsteady";
    public const string OzoneOutOfRange = "ozone-out-of-range";
    public const string HighAirMass = "high-air-mass";
    public const string AirMassMismatch = "air-mass-mismatch";
    public const string EarlierConstants = "earlier-constants";
    public const string AodUnsteady = "aod-unsteady";
    public const string NegativeAod = "negative-aod";
    public const string Uncalibrated = "uncalibrated";
    public const string ProvisionalCalibration = "provisional-calibration";
    public const string UnmeasuredFilter = "unmeasured-filter";
    public const string PolarizationExtrapolated = "polarization-extrapolated";
    public const string StaleFilterAttenuation = "stale-filter-attenuation";
    public const string LampStep = "lamp-step";
    public const string SensitivityStep = "sensitivity-step";
    public const string BrokenCloud = "broken-cloud";
}
