using StreamNet.Contracts;
using StreamNet.Engine.Recipes;
using StreamNet.Engine.Settings;
using StreamNet.Formats.Brewer;
using StreamNet.Instruments.Drafting;

namespace StreamNet.Instruments.Brewer;

/// <summary>The Brewer spectrophotometer: ozone, and aerosol optical depth in the UV-B after Rodríguez-Franco (2015).</summary>
internal sealed class BrewerKind : MonitoredKind<BrewerSettings, BrewerSetup>
{
    public override string Name => "brewer";

    public override KindDraft Draft { get; } = new BrewerDraft();

    public override bool IsPhotometer => true;

    public override IReadOnlyList<IInstrumentReader> Readers { get; } = [new BFileReader()];

    protected override Recipe<BrewerSetup> Recipe => Recipe<BrewerSetup>
        .StartAhead("reduce the group", GroupReduction.ReduceAlone)
        .Do("follow the standard lamp", (step, read) => LampCalibration.Record(step, read.Message))
        .Each("supply constants and pressure", GroupReduction.Complete)
        .Each("publish ozone", OzoneStage.Publish)
        .Then("calibrate filters and ln I0 by half-day", BrewerCalibration.CloseHalfDays)
        .Then("transfer ln I0 from the master", BrewerCalibration.TransferFromMaster)
        .Do("publish optical depth", AodStage.Publish);

    protected override BrewerSetup Prepare(SiteSettings site, BrewerSettings settings) => new(site, settings);
}
