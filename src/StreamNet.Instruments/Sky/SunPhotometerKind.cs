using StreamNet.Contracts;
using StreamNet.Engine.Recipes;
using StreamNet.Engine.Settings;
using StreamNet.Formats.Sky;
using StreamNet.Instruments.Drafting;
using StreamNet.Instruments.Sky.Scans;

namespace StreamNet.Instruments.Sky;

/// <summary>What the network file may say of a sun photometer.</summary>
internal sealed record SunPhotometerSettings : SkyScanSettings;

/// <summary>An instrument that reads only the sun, or whose optical depths come ready-made from AERONET.</summary>
internal sealed class SunPhotometerKind : MonitoredKind<SunPhotometerSettings, SunSetup>
{
    public override string Name => "sun-photometer";

    public override KindDraft Draft { get; } = new PhotometerDraft();

    public override bool IsPhotometer => true;

    public override IReadOnlyList<IInstrumentReader> Readers { get; } =
        [new AeronetAodReader(), new AeronetSkyReader(), new PredeReader(), new PredeShipReader(), new SunCsvReader()];

    protected override Recipe<SunSetup> Recipe => Recipe<SunSetup>.Start
        .Do("measure the view angle", ViewAngleCalibration.Measure)
        .CorrectAndFitLangley()
        .RetrieveDirectSun(improvedLangley: null)
        .Then("invert calibrated radiances", RadianceScanStage.Invert);

    protected override SunSetup Prepare(SiteSettings site, SunPhotometerSettings settings) => new(site, settings, invertsScans: false);
}
