using StreamNet.Contracts;
using StreamNet.Engine.Recipes;
using StreamNet.Engine.Settings;
using StreamNet.Formats.Sky;
using StreamNet.Instruments.Drafting;
using StreamNet.Instruments.Monitoring.Health;
using StreamNet.Instruments.Sky.Scans;
using StreamNet.Sky.Inversion;

namespace StreamNet.Instruments.Sky;

/// <summary>What the network file may say of a sky radiometer.</summary>
internal sealed record SkyRadiometerSettings : SkyScanSettings
{
    public ImprovedLangleySettings ImprovedLangley { get; init; } = new();
}

/// <summary>An instrument that reads the sun and scans the sky, such as SKYNET's Prede POM (Nishizawa and others, 2021).</summary>
internal sealed class SkyRadiometerKind : MonitoredKind<SkyRadiometerSettings, SunSetup>
{
    public override string Name => "sky-radiometer";

    public override KindDraft Draft { get; } = new PhotometerDraft();

    public override bool IsPhotometer => true;

    public override IReadOnlyList<IInstrumentReader> Readers { get; } =
        [new PredeReader(), new PredeShipReader(), new AeronetAodReader(), new AeronetSkyReader(), new SunCsvReader()];

    protected override Recipe<SunSetup> Recipe => Recipe<SunSetup>.Start
        .Do("measure the view angle", ViewAngleCalibration.Measure)
        .Do("watch for overdue disk scans", DiskScanRule.Check)
        .CorrectAndFitLangley()
        .Then("invert the aureole and fit the improved Langley", ImprovedLangleyStage.Fit)
        .RetrieveDirectSun(ImprovedLangleyStage.At)
        .Do("invert the scan", ScanInversionStage.Invert)
        .Then("follow the cloud screening", ScanInversionStage.FollowScreening)
        .Then("invert calibrated radiances", RadianceScanStage.Invert);

    protected override SunSetup Prepare(SiteSettings site, SkyRadiometerSettings settings) => new(site, settings, invertsScans: true);
}
