using StreamNet.Contracts;
using StreamNet.Engine.Recipes;
using StreamNet.Engine.Settings;
using StreamNet.Formats.Ceilometer;
using StreamNet.Instruments.Drafting;
using StreamNet.Instruments.Lidar.LidarRatio;

namespace StreamNet.Instruments.Lidar.Ceilometer;

/// <summary>A ceilometer, or any profiler whose files hold backscatter. Its files say all that it needs.</summary>
internal sealed class CeilometerKind : MonitoredKind<CeilometerSettings, CeilometerSetup>
{
    public override string Name => "ceilometer";

    public override KindDraft Draft { get; } = new CeilometerDraft();

    public override IReadOnlyList<IInstrumentReader> Readers { get; } = [new CeilometerMessageReader(), new CeilometerNetCdfReader()];

    protected override Recipe<CeilometerSetup> Recipe => Recipe<CeilometerSetup>.Start
        .Do("watch window and laser", HousekeepingRules.Check)
        .Then("join depolarization", DepolarizationFiles.Join)
        .Each("correct tilt and water vapour", ProfileCorrection.Correct)
        .Do("integrate liquid cloud", CeilometerSamples.NoteProfile)
        .RetrieveElastic()
        .Each("update constant", CeilometerCalibration.Update)
        .ConstrainLidarRatio(RatioTracking.Apply)
        .Do("publish profile", ProfileProduct.Publish);

    /// <summary>A message's checksum comes on a line after its profile.</summary>
    public override bool IsWhole(RawMessage last, Func<bool> endsWithWholeLine) => last.Ceilometer.Text.Length == 0 || endsWithWholeLine();

    protected override CeilometerSetup Prepare(SiteSettings site, CeilometerSettings settings) => new(settings, ProfileLayout.Unknown);
}
