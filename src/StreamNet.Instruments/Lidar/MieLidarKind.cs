using StreamNet.Contracts;
using StreamNet.Engine.Recipes;
using StreamNet.Engine.Settings;
using StreamNet.Instruments.Drafting;
using StreamNet.Instruments.Lidar.LidarRatio;
using StreamNet.Lidar.Signal;

namespace StreamNet.Instruments.Lidar;

/// <summary>An elastic lidar, processed as Shimizu and others (2010) describe for the NIES network.</summary>
internal sealed class MieLidarKind : MonitoredKind<LidarSettings, LidarSetup>
{
    public override string Name => "mie-lidar";

    public override KindDraft Draft { get; } = new LidarDraft();

    public override IReadOnlyList<IInstrumentReader> Readers { get; } = [new LidarFileReader()];

    protected override Recipe<LidarSetup> Recipe => ElasticChain.FromCounts<LidarSetup>()
        .RetrieveElastic()
        .Calibrate(ConstrainedConstants.PublishFirstSet)
        .ConstrainLidarRatio(ConstrainedConstants.ConstrainWithSecondSet)
        .Do("publish profile", ProfileProduct.Publish)
        .Then("average dust mass", DustAveraging.Publish);

    protected override LidarSetup Prepare(SiteSettings site, LidarSettings settings) =>
        settings.Channels.FirstOrDefault(channel =>
            channel.Role > LidarChannelRole.Perpendicular || channel.Telescope == Telescope.Near) is { } other
            ? throw new InvalidSettingException(
                "channels", $"the role or telescope of channel {other.Source} needs the kind raman-lidar or hsrl; or leave it out")
            : new LidarSetup(settings);
}
