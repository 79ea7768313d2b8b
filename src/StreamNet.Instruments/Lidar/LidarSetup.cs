using System.Globalization;
using System.IO.Hashing;
using System.Text;
using StreamNet.Contracts;
using StreamNet.Engine.Recipes;
using StreamNet.Engine.Settings;
using StreamNet.Engine.State;
using StreamNet.Formats;
using StreamNet.Lidar;
using StreamNet.Lidar.Calibration;
using StreamNet.Lidar.Elastic;
using StreamNet.Lidar.Signal;

namespace StreamNet.Instruments.Lidar;

/// <summary>A lidar's settings, checked and with their files read. It also keeps what is too costly to compute for every file.</summary>
internal class LidarSetup
{
    // Each holds the last value asked for. It is a pure function of its key, so a race between threads costs only time.
    private readonly BeamGeometry?[] beams;

    /// <param name="settings">The settings.</param>
    /// <param name="channels">For a kind that makes its own signals from what is recorded: those signals, in place of the settings'
    /// channels.</param>
    public LidarSetup(LidarSettings settings, IReadOnlyList<ChannelSettings>? channels = null)
    {
        (Settings, Channels) = (settings, channels ?? settings.Channels);
        ElasticBand[] bands = ElasticBands.Of(Channels, settings.DepolarizationGain);
        Slot = TimeSpan.FromSeconds(Math.Round(settings.SlotMinutes * 60));
        Validate(bands);

        IReadOnlyList<(double, double)> shared = settings.Overlap is { } table ? OverlapFile.Read(table.File) : [];
        SignalChannel[] signals =
        [
            .. Channels.Select(c => new SignalChannel(c.WavelengthNm)
            {
                Telescope = c.Telescope,
                DeadTimeKnown = c.DeadTimeNs is not null,
                OverlapTable = c.Overlap is { } own ? OverlapFile.Read(own.File) : c.Telescope == Telescope.Main ? shared : [],
            }),
        ];
        int bins = HeightGrid.BinsBelow(settings.TopM);
        beams = new BeamGeometry?[Channels.Count];
        Air = new LidarAir(settings.Sounding, bins);
        Dark = [.. DarkSignal.Of(settings.DarkFiles, Channels)];
        Samples = Array.ConvertAll(
            bands, band => new SeriesKey<ConstantSample>($"lidar/samples/{band.WavelengthNm}") { KeptForHindsight = true });

        IReadOnlyList<(double HeightM, double Overlap)> overlap = signals[bands[0].Main[0]].OverlapTable;
        double trustedM = overlap.Count > 0
            ? overlap.First(row => row.Overlap >= settings.MinimumOverlap).HeightM
            : settings.FullOverlapM ?? 0;
        string sources = string.Join(
            ';', bands.Select(band => string.Create(CultureInfo.InvariantCulture, $"{band.WavelengthNm} {Channels[band.Main[0]].Source}")));
        sources += settings.AsPublished ? " as published" : "";
        Lidar = new LidarSystem(settings.ForMethod(), signals, bands, bins)
        {
            OverlapKnown = overlap.Count > 0 || settings.FullOverlapM is not null,
            FullOverlapM = overlap.Count > 0 ? 0 : settings.FullOverlapM ?? settings.Fernald.RetryAboveM,
            LowestBin = HeightGrid.BinsBelow(Math.Max(settings.LowestM, trustedM)),
            Hardware = XxHash3.HashToUInt64(Encoding.UTF8.GetBytes(sources)),
        };
    }

    public LidarSettings Settings { get; }

    /// <summary>The signals of every file and slot are in this order.</summary>
    public IReadOnlyList<ChannelSettings> Channels { get; }

    /// <summary>What the science is told of the lidar.</summary>
    public LidarSystem Lidar { get; protected init; }

    public LidarAir Air { get; }

    public TimeSpan Slot { get; }

    /// <summary>For each channel, in millivolts; null for none.</summary>
    public float[]?[] Dark { get; }

    /// <summary>For each band, each slot's value of its constant or, for 1064 nm beside a shorter wavelength, of their ratio.</summary>
    public SeriesKey<ConstantSample>[] Samples { get; }

    /// <summary>A whole slot takes the settings in force at its start, so that its files can be averaged.</summary>
    public static LidarSetup At(Step step, DateTime time) => Configured(step.Instrument, time).ForSlot(step, SlotOf(step.Instrument, time));

    /// <summary>The same, without what a kind learns from its files.</summary>
    public static LidarSetup Configured(Instrument lidar, DateTime time) => (LidarSetup)lidar.PeriodAt(SlotOf(lidar, time)).Setup;

    /// <summary>The start of the slot that holds a time.</summary>
    public static DateTime SlotOf(Instrument lidar, DateTime time) => time.Floor(((LidarSetup)lidar.Periods[0].Setup).Slot);

    public BeamGeometry Beam(int channel, double binWidthM, double zenithDeg) =>
        beams[channel] is { } beam && beam.BinWidthM == binWidthM && beam.ZenithDeg == zenithDeg
            ? beam
            : beams[channel] = new BeamGeometry(binWidthM, zenithDeg, Lidar.Bins, Lidar.Channels[channel].OverlapTable);

    /// <summary>A kind whose files say what its channels are completes its setup from them.</summary>
    protected virtual LidarSetup ForSlot(Step step, DateTime slot) => this;

    private void ValidateLidarRatios(FernaldSettings fernald)
    {
        IReadOnlyDictionary<int, double>?[] maps =
            [fernald.LidarRatioSrByWavelength, fernald.DustLidarRatioSrByWavelength, fernald.SphericalLidarRatioSrByWavelength];
        if (maps.SelectMany(map => map?.Keys ?? []).Except(ElasticBands.Wavelengths).ToArray() is [int odd, ..])
        {
            throw new InvalidSettingException("fernald", $"a lidar ratio is given at {odd} nm; use 355, 532, 910 or 1064");
        }

        if (Settings.AsPublished
            && (Settings.ConstrainWith is not null || ElasticBands.Wavelengths.Any(nm => !TypeRatios.Assumed(fernald, nm).AreAlike())))
        {
            throw new InvalidSettingException(
                "as_published", "the published chain assumes one lidar ratio for all particles; remove constrain_with and ratios by type");
        }
    }

    private void Validate(ElasticBand[] bands)
    {
        if (Settings.Channels.GroupBy(channel => channel.Source, StringComparer.OrdinalIgnoreCase).FirstOrDefault(same =>
            same.Count() > 1) is { } twice)
        {
            throw new InvalidSettingException("channels", $"the source {twice.Key} is given twice");
        }

        foreach ((string key, double? heightM) in new[] { ("full_overlap_m", Settings.FullOverlapM), ("lowest_m", Settings.LowestM) })
        {
            if (heightM is > 0 and < HeightGrid.StepM / 2)
            {
                throw new InvalidSettingException(key, "this is below the first bin; it is in metres, not kilometres");
            }
        }

        if (Settings.AsPublished && Settings.GetType() != typeof(LidarSettings))
        {
            throw new InvalidSettingException("as_published", "the published chain is that of an elastic lidar; use the kind mie-lidar");
        }

        ValidateLidarRatios(Settings.Fernald);
        if (TimeSpan.TicksPerDay % Slot.Ticks != 0)
        {
            throw new InvalidSettingException("slot_minutes", "slots must divide the day evenly, as 5, 15 or 60 minutes do");
        }

        if (Settings.DepolarizationGain.Keys.FirstOrDefault(nm => !ElasticBands.Wavelengths.Contains(nm), -1) is >= 0 and int odd)
        {
            throw new InvalidSettingException("depolarization_gain", $"{odd} is no laser wavelength; use 355, 532, 910 or 1064");
        }

        if (Settings.SystemConstant.Keys.FirstOrDefault(nm => bands.All(band => band.WavelengthNm != nm), -1) is >= 0 and int absent)
        {
            throw new InvalidSettingException("system_constant", $"the lidar has no elastic channel at {absent} nm");
        }

        if (Settings.Fernald.ReferenceHeightM + (Settings.Fernald.ReferenceDepthM / 2) > Settings.TopM)
        {
            throw new InvalidSettingException("top_m", "the profile must reach above fernald.reference_height_m");
        }
    }
}
