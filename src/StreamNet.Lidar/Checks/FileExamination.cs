using StreamNet.Lidar.Calibration;
using StreamNet.Lidar.Signal;

namespace StreamNet.Lidar.Checks;

/// <summary>A file, and what is known of its circumstances.</summary>
/// <param name="Time">Its start.</param>
/// <param name="Pose">Where it was taken.</param>
/// <param name="Signals">In the order of <see cref="LidarSystem.Channels"/>.</param>
/// <param name="Air">The air along its beam.</param>
internal sealed record FileEvidence(DateTime Time, LidarPose Pose, ChannelSignal[] Signals, AirColumn Air)
{
    /// <summary>Null for a file that does not come from a transient recorder.</summary>
    public FileHeader? Header { get; init; }

    /// <summary>Whether newer files have been judged. A late file teaches nothing, and has no neighbour to be compared with.</summary>
    public bool IsLate { get; init; }

    /// <summary>The newest slot whose own clean air agreed with every system constant in force, if that is known.</summary>
    public DateTime? ConstantConfirmed { get; init; }
}

/// <summary>The judging of one file: what has been found so far, and what the lidar's memory becomes.</summary>
internal sealed class FileExamination
{
    private const int EndedChangesKept = 16;

    /// <summary>A longer gap between files counts as this long, so that neither an outage nor a wrong clock ages a change.</summary>
    private const double LongestGapHours = 1;

    /// <summary>Until the sun is this far below the horizon, its light may swamp a counter or a Raman channel.</summary>
    private const double TwilightDeg = 12;

    private bool? daylight;

    private FileExamination(LidarSystem lidar, CheckSettings settings, FileEvidence file, LidarMemory memory)
    {
        (Lidar, Settings, File) = (lidar, settings, file);
        Layers = Array.ConvertAll(file.Signals, signal => LayerMeans.Of(signal.Profile));
        Primary = Lead(lidar.Bands[0].Main);
        double gapHours = memory.Time == default ? 0 : Math.Clamp((file.Time - memory.Time).TotalHours, 0, LongestGapHours);
        Memory = memory with { Time = file.Time, AgeHours = memory.AgeHours + gapHours };
    }

    public LidarSystem Lidar { get; }

    public CheckSettings Settings { get; }

    public FileEvidence File { get; }

    /// <summary>For each channel. They become unknown when the channel is left out.</summary>
    public LayerMeans[] Layers { get; }

    /// <summary>The channel that the others are compared with.</summary>
    public int Primary { get; }

    public LidarMemory Memory { get; set; }

    public List<Finding> Findings { get; } = [];

    /// <summary>The ±45° calibrations that ended with the file before.</summary>
    public List<(PolarizerRun Run, PolarizationGain Gain)> Calibrations { get; } = [];

    public int[] AllChannels => [.. Enumerable.Range(0, Layers.Length)];

    public bool IsDaylight =>
        daylight ??= Atmosphere.SunPosition.At(File.Time, File.Pose.Latitude, File.Pose.Longitude).ZenithDeg < 90 + TwilightDeg;

    /// <summary>Runs every check. Each sees only the channels that those before it have left.</summary>
    public static FileExamination Of(LidarSystem lidar, CheckSettings settings, FileEvidence file, LidarMemory memory)
    {
        FileExamination exam = new(lidar, settings, file, memory);
        HeaderChecks.CheckShots(exam);
        PickupCheck.Check(exam);
        ReturnChecks.Check(exam);
        TriggerCheck.Check(exam);
        PolarizationChecks.Check(exam);
        HeaderChecks.CheckVoltages(exam);
        HeaderChecks.CheckPlace(exam);
        StepChecks.Check(exam);
        return exam;
    }

    /// <summary>In the infrared, the return of the air itself is lost beside that of the particles.</summary>
    public static bool SeesAir(double wavelengthNm) => wavelengthNm < 600;

    /// <summary>Of the recordings of one signal, the one to judge by: the analog one, which daylight does not swamp.</summary>
    public int Lead(int[] channels)
    {
        foreach (int channel in channels)
        {
            if (!File.Signals[channel].Counting && Lidar.Channels[channel].Telescope == Telescope.Main)
            {
                return channel;
            }
        }

        return channels[0];
    }

    /// <summary>What an analog baseline's wander adds to a range-corrected signal, for each square metre of height.</summary>
    public double BaselineDrift(int channel) => File.Header is null || File.Signals[channel].Counting
        ? 0
        : Settings.BaselineDriftMv * File.Air.PathStepM * File.Air.PathStepM / (HeightGrid.StepM * HeightGrid.StepM);

    public bool IsLeftOut(int channel) => ReferenceEquals(Layers[channel], LayerMeans.Unknown);

    /// <summary>The band of which a channel is one of two polarizations; otherwise null.</summary>
    public ElasticBand? PairOf(int channel)
    {
        foreach (ElasticBand band in Lidar.Bands)
        {
            if (band.Perpendicular.Length > 0 && (band.Main.Contains(channel) || band.Perpendicular.Contains(channel)))
            {
                return band;
            }
        }

        return null;
    }

    public bool IsRaman(int channel)
    {
        foreach (Raman.MolecularBand band in Lidar.Molecular)
        {
            if (band.Source == Raman.MolecularSource.Raman && band.Channels.Contains(channel))
            {
                return true;
            }
        }

        return false;
    }

    public void Report(LidarFault fault, int channel, string evidence) => Report(new Finding(fault, channel, [channel], evidence));

    public void Report(Finding finding)
    {
        Findings.Add(finding);
        foreach (int channel in finding.LeftOut)
        {
            Layers[channel] = LayerMeans.Unknown;
        }
    }

    public void Learn(int channel, UsualChannel usual)
    {
        UsualChannel[] all = [.. Memory.Usual];
        all[channel] = usual;
        Memory = Memory with { Usual = all };
    }

    public Change? Standing(LidarFault fault, int channel)
    {
        foreach (Change change in Memory.Changes)
        {
            if (change.Finding.Fault == fault && change.Finding.Channel == channel)
            {
                return change;
            }
        }

        return null;
    }

    public double HoursOf(Change change) => Memory.AgeHours - change.AgeHours;

    public bool HasLasted(Change change) => HoursOf(change) >= 24 * Settings.AcceptDays;

    public Change Begin(Finding finding, double factor = double.NaN, FileSummary? before = null)
    {
        Change change = new(finding, File.Time, Memory.AgeHours) { Factor = factor, Before = before };
        Memory = Memory with { Changes = [.. Memory.Changes, change] };
        return change;
    }

    public void Replace(Change change, Change by) =>
        Memory = Memory with { Changes = [.. Memory.Changes.Select(other => ReferenceEquals(other, change) ? by : other)] };

    public void End(Change? change)
    {
        if (change is not null)
        {
            Memory = Memory with
            {
                Changes = [.. Memory.Changes.Where(other => !ReferenceEquals(other, change))],
                Ended = [.. Memory.Ended.TakeLast(EndedChangesKept - 1), new EndedChange(change.Finding, change.Since, File.Time)],
            };
        }
    }

    /// <summary>Reports something that differs from what is usual. True, with no report, once it has lasted enough to be usual.</summary>
    public bool Departs(Finding finding)
    {
        Change change = Standing(finding.Fault, finding.Channel) ?? Begin(finding);
        if (HasLasted(change) && !File.IsLate)
        {
            End(change);
            return true;
        }

        Report(finding);
        return false;
    }
}
