using MathNet.Numerics.Statistics;
using StreamNet.Contracts;
using StreamNet.Formats.Licel;
using StreamNet.Instruments.Drafting;
using static System.FormattableString;

namespace StreamNet.Instruments.Lidar;

/// <summary>Guesses a lidar's kind, channels, depolarization gain and overlap from a sample of its Licel files.</summary>
internal sealed class ChannelDraft
{
    private const int FilesSampled = 24;
    private const double BackgroundM = 600;
    private const double CleanAirDepolarization = 0.0044;

    private static readonly Dictionary<int, int[]> NitrogenLinesNm = new() { [355] = [386, 387], [532] = [607, 608], [1064] = [] };

    private readonly LidarRecord[] records;
    private readonly List<string> channels = [];
    private readonly List<string> gains = [];

    public ChannelDraft(IReadOnlyList<RecognisedFile> files)
    {
        records =
        [
            .. files.Where((_, i) => i % ((files.Count + FilesSampled - 1) / FilesSampled) == 0)
                .Select(file => file.Reader.Read(new InputFile(file.Path)).First().Lidar),
        ];

        // Analog channels first: they need no dead time, and daylight does not saturate them.
        LidarChannel[] all = [.. records[0].Channels.Where(channel => channel.Shots > 0).OrderBy(channel => channel.Counting)];
        HashSet<LidarChannel> used = new(ReferenceEqualityComparer.Instance);

        // The recorders share a trigger, and a gated or distant channel starts late, so the earliest start is the shot.
        double shotM = all.Where(channel => !channel.Counting).Select(StartM).Where(start => start > 0).DefaultIfEmpty().Min();
        RecorderDraft recorders = new(records, shotM, files[0].First.Time.ToDateTime().Month);
        Dictionary<string, (LidarChannel Partner, double DeadTimeNs)> glued = GluedPairs(all, recorders);

        // A lidar's counters are of one make, so one that cannot be measured is taken to be like the others.
        double usualNs = glued.Values.Select(pair => pair.DeadTimeNs).Where(ns => ns > 0).DefaultIfEmpty().Median();
        double DeadTimeNs(LidarChannel channel) =>
            !channel.Counting ? 0 : glued.GetValueOrDefault(channel.Id).DeadTimeNs is > 0 and double own ? own : Math.Round(usualNs, 1);
        void Use(LidarChannel chosen, string role)
        {
            foreach (LidarChannel channel in glued.TryGetValue(chosen.Id, out var pair) ? [chosen, pair.Partner] : new[] { chosen })
            {
                used.Add(channel);
                channels.Add($"  - {Entry(channel, role, recorders.ZeroBin(channel), DeadTimeNs(channel))}" + (
                    !channel.Counting ? ""
                    : DeadTimeNs(channel) == 0 ? "  # GUESS: no dead time; add dead_time_ns (often 3 to 4)"
                    : pair.DeadTimeNs > 0 ? "  # GUESS: dead time fitted to the analog signal, to which it is glued"
                    : "  # GUESS: the dead time of the other counters"));
            }
        }

        foreach ((int nm, int[] nitrogen) in NitrogenLinesNm)
        {
            LidarChannel[] elastic = [.. all.Where(channel => Math.Abs(channel.WavelengthNm - nm) < 1)];
            LidarChannel? cross = elastic.FirstOrDefault(channel => channel.Polarization is "s" or "perpendicular");
            LidarChannel? parallel = elastic.FirstOrDefault(channel => channel.Polarization is "p" or "parallel");
            if (cross is not null && parallel is not null)
            {
                Use(parallel, "parallel");
                Use(cross, "perpendicular");
                gains.Add(Invariant($"{nm}: {Gain(parallel, cross):G3}"));
            }
            else if (elastic.OrderBy(channel => channel == cross || channel == parallel).FirstOrDefault() is { } total)
            {
                Use(total, "total");
            }

            if (elastic.Length > 0
                && all.LastOrDefault(channel => nitrogen.Contains((int)channel.WavelengthNm) && RisesAboveTheSky(channel)) is { } raman)
            {
                Use(raman, "raman");
                Kind = "raman-lidar";
                FullOverlapM = new[] { FullOverlapM, recorders.FullOverlapM(raman, nm, DeadTimeNs(raman)) }.Max();
            }
        }

        HasChannels = used.Count > 0;
        channels.AddRange(records[0].Channels.Where(channel => !used.Contains(channel)).Select(channel =>
            Invariant($"  # not used: {channel.Id}, {channel.WavelengthNm} nm, {(channel.Counting ? "counting" : "analog")}")
                + (channel.Polarization switch { "p" => ", parallel", "s" => ", perpendicular", _ => "" })));
    }

    public string Kind { get; } = "mie-lidar";

    public bool HasChannels { get; }

    /// <summary>Only a Raman signal shows it: an elastic one also rises and falls with the aerosol.</summary>
    public double? FullOverlapM { get; }

    public IEnumerable<string> Lines =>
    [
        "# GUESS: roles from the files' labels, which stations use freely; zero_bin (bins before the shot) from where the signal starts.",
        "channels:",
        .. channels,
        .. gains.Count == 0 ? Array.Empty<string>() :
        [
            "# GUESS: as if the cleanest layer were pure air, so it may be several times too high, and the dust too low.",
            "# 'streamnet calibrate depolarization' measures it.",
            $"depolarization_gain: {{{string.Join(", ", gains)}}}",
        ],
    ];

    private static Range Layer(LidarChannel channel, double fromM, double toM, int length) =>
        Math.Min(length, (int)(fromM / channel.BinWidthM))..Math.Min(length, (int)(toM / channel.BinWidthM));

    /// <summary>By the id of either: the analog and counting recorders that share a label, and whose signals can be glued.</summary>
    private static Dictionary<string, (LidarChannel Partner, double DeadTimeNs)> GluedPairs(LidarChannel[] all, RecorderDraft recorders)
    {
        Dictionary<string, (LidarChannel, double)> pairs = [];
        foreach ((LidarChannel analog, LidarChannel counter) in all.GroupBy(channel => (channel.WavelengthNm, channel.Polarization))
            .SelectMany(alike => alike.Where(channel => !channel.Counting).Zip(alike.Where(channel => channel.Counting))))
        {
            if (recorders.DeadTimeNs(analog, counter) is { } deadTimeNs)
            {
                (pairs[analog.Id], pairs[counter.Id]) = ((counter, deadTimeNs), (analog, deadTimeNs));
            }
        }

        return pairs;
    }

    private static string Entry(LidarChannel channel, string role, int zeroBin, double deadTimeNs) =>
        Invariant($"{{source: {NetworkDraft.Quoted(channel.Id)}, role: {role}, wavelength_nm: {channel.WavelengthNm}")
        + (zeroBin > 0 ? Invariant($", zero_bin: {zeroBin}") : "")
        + (deadTimeNs > 0 ? Invariant($", dead_time_ns: {deadTimeNs}}}") : "}");

    /// <summary>The range at which the signal first leaves its background.</summary>
    private static double StartM(LidarChannel channel)
    {
        double[] signal = Signal(channel, out double noise);
        double[] near = signal[Layer(channel, 0, 3000, signal.Length)];
        double onset = Math.Max(10 * noise, 0.02 * near.DefaultIfEmpty().Max());
        return Array.FindIndex(near, value => value > onset) * channel.BinWidthM;
    }

    private static double[] Signal(LidarChannel channel, out double noise)
    {
        double scale = channel.UnitsPerCount();
        double[] signal = [.. channel.Sums().ToArray().Select(sum => sum * scale)];
        (double background, noise) = signal.TakeLast(Math.Max(2, (int)(BackgroundM / channel.BinWidthM))).MeanStandardDeviation();
        return [.. signal.Select(value => value - background)];
    }

    /// <summary>The ratio of the two signals in each kilometre from 2 to 9 km where the weak one stands clear of its noise.</summary>
    private static IEnumerable<double> Ratios(LidarChannel parallel, LidarChannel cross)
    {
        double[] along = Signal(parallel, out _), across = Signal(cross, out double noise);
        return
            from km in Enumerable.Range(2, 7)
            let weak = across[Layer(cross, 1000 * km, 1000 * (km + 1), across.Length)].Mean()
            let strong = along[Layer(parallel, 1000 * km, 1000 * (km + 1), along.Length)].Mean()
            where weak > noise && strong > 0
            select weak / strong;
    }

    /// <summary>By day the sky swamps a Raman channel. One that is never above it in the sample is no use.</summary>
    private bool RisesAboveTheSky(LidarChannel channel) =>
        records.SelectMany(record => record.Channels).Where(each => each.Id == channel.Id && each.Counting).Any(each =>
        {
            int[] sums = each.Sums().ToArray();
            return sums[Layer(each, 1000, 2000, sums.Length)].DefaultIfEmpty().Average()
                > 3 * sums.TakeLast(100).DefaultIfEmpty().Average();
        });

    private double Gain(LidarChannel parallel, LidarChannel cross)
    {
        double[] ratios =
        [
            .. records.SelectMany(record =>
                Ratios(record.Channels.First(each => each.Id == parallel.Id), record.Channels.First(each => each.Id == cross.Id))),
        ];
        return ratios.Length == 0 ? 1 : Math.Clamp(ratios.Percentile(5) / CleanAirDepolarization, 1e-3, 1e3);
    }
}
