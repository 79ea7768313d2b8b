using StreamNet.Contracts;
using StreamNet.Engine.Recipes;
using StreamNet.Engine.Settings;
using StreamNet.Instruments.Drafting;
using StreamNet.Instruments.Lidar.LidarRatio;

namespace StreamNet.Instruments.Lidar.Raman;

/// <summary>A lidar with nitrogen Raman channels, up to the seven-channel MRL of Nishizawa and others (2021).</summary>
internal sealed class RamanLidarKind : MonitoredKind<RamanLidarSettings, RamanSetup>
{
    public override string Name => "raman-lidar";

    public override KindDraft Draft { get; } = new LidarDraft();

    public override IReadOnlyList<IInstrumentReader> Readers { get; } = [new LidarFileReader()];

    protected override Recipe<RamanSetup> Recipe => FromCorrectedSignals(ElasticChain.FromCounts<RamanSetup>());

    /// <summary>What Raman lidars and HSRLs share: the elastic chain, whose result stands wherever the molecular signal fails.</summary>
    public static Recipe<RamanSetup> FromCorrectedSignals(Recipe<RamanSetup, LidarFile> corrected) => corrected
        .RetrieveElastic()
        .Each("retrieve from molecular signal", ChannelRatios.Retrieve)
        .Calibrate(CalibrationProducts.Publish)
        .ConstrainLidarRatio(RatioTracking.Apply)
        .Do("average and publish profile", ProfileAveraging.Publish)
        .Then("revise neighbours", ProfileAveraging.ReviseNeighbours)
        .Then("average dust mass", DustAveraging.Publish);

    protected override RamanSetup Prepare(SiteSettings site, RamanLidarSettings settings)
    {
        if (settings.Channels.FirstOrDefault(channel => channel.Role > LidarChannelRole.Raman) is { } other)
        {
            throw new InvalidSettingException(
                "channels", $"channel {other.Source} is an HSRL's; use the kind hsrl, which takes Raman channels too");
        }

        return settings.Channels.Any(channel => channel.Role == LidarChannelRole.Raman)
            ? new RamanSetup(settings)
            : throw new InvalidSettingException(
                "channels", "a raman-lidar needs a channel with the role raman; without one, use the kind mie-lidar");
    }
}
