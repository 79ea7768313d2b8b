using StreamNet.Contracts;
using StreamNet.Engine.Recipes;
using StreamNet.Engine.Settings;
using StreamNet.Formats.Hsrl;
using StreamNet.Instruments.Drafting;
using StreamNet.Instruments.Lidar.Raman;
using StreamNet.Lidar.Hsrl;

namespace StreamNet.Instruments.Lidar.Hsrl;

/// <summary>What the network file may say of an HSRL.</summary>
internal sealed record HsrlLidarSettings : RamanLidarSettings
{
    public HsrlSettings Hsrl { get; init; } = new();
}

/// <summary>
/// A high spectral resolution lidar, with a scanning interferometer or a filter. With Raman channels too it is the MRHSRL.
/// </summary>
internal sealed class HsrlKind : MonitoredKind<HsrlLidarSettings, RamanSetup>
{
    public override string Name => "hsrl";

    public override KindDraft Draft { get; } = new HsrlDraft();

    public override IReadOnlyList<IInstrumentReader> Readers { get; } = [new HsrlScanReader(), new LidarFileReader()];

    protected override Recipe<RamanSetup> Recipe =>
        RamanLidarKind.FromCorrectedSignals(
            Recipe<RamanSetup>.Start.Each("correct signal, part Mie from Rayleigh", ScanCorrection.Correct));

    protected override RamanSetup Prepare(SiteSettings site, HsrlLidarSettings settings)
    {
        if (!settings.Channels.Any(channel => channel.Role > LidarChannelRole.Raman))
        {
            throw new InvalidSettingException("channels", "an hsrl needs a channel with the role scanned-parallel or molecular");
        }

        bool IsDoubled(ChannelSettings scanned) => settings.Channels.Any(other =>
            other.Role is LidarChannelRole.Total or LidarChannelRole.Parallel or LidarChannelRole.Molecular
            && Math.Abs(other.WavelengthNm - scanned.WavelengthNm) < 2);

        if (settings.Channels.FirstOrDefault(channel => channel.Role == LidarChannelRole.ScannedParallel && IsDoubled(channel))
            is { } doubled)
        {
            throw new InvalidSettingException(
                "channels",
                $"the scanned channel {doubled.Source} gives both the elastic and the molecular signal; "
                + "at its wavelength, add only a perpendicular one");
        }

        return new RamanSetup(settings, ScanCorrection.SignalsOf(settings.Channels), settings.Hsrl);
    }
}
