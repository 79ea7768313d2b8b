using StreamNet.Contracts;
using StreamNet.Engine.Recipes;
using StreamNet.Engine.State;
using StreamNet.Instruments.Monitoring.Health;
using StreamNet.Lidar.Calibration;
using StreamNet.Lidar.Checks;
using StreamNet.Lidar.Signal;

namespace StreamNet.Instruments.Lidar.Checks;

/// <summary>Judges each file before it is averaged, leaves out the channels that cannot be believed, and flags the cause.</summary>
internal static class FileJudging
{
    private static readonly ValueKey<Remembered> MemoryKey = new("lidar/checks");
    private static readonly SeriesKey<SlotMark> FaultySlots = new("lidar/faulty-slots");

    public static LidarFile Judge(Step step, LidarFile file)
    {
        LidarSetup setup = file.Setup;
        if (!setup.Settings.Checks.Enabled || setup.Settings.AsPublished)
        {
            return file;
        }

        DateTime slot = file.Time.Floor(setup.Slot), period = step.Instrument.PeriodAt(slot).From;
        Remembered? known = step.Get(MemoryKey);
        bool late = step.IsBadPeriod(file.Time) || (file.Time < known?.Memory.Time && !IsFarAhead(step, setup, known.Memory.Time));

        // A dated change of the settings marks maintenance, after which the lidar's past is no guide.
        known = known?.Describes(period, setup) == true ? known : Remembered.Blank(period, setup);
        LidarMemory memory = known.Memory;
        FileEvidence evidence = new(file.Time, file.Pose, file.Signals, setup.Air.At(step, slot, file.Pose))
        {
            Header = file.Header,
            IsLate = late,
            ConstantConfirmed = memory.Changes.Length > 0 ? ConstantConfirmed(step, setup, slot) : null,
        };
        var exam = FileExamination.Of(MeasuredGains.Apply(step, setup, slot), setup.Settings.Checks, evidence, memory);
        if (!late)
        {
            step.Set(MemoryKey, known with { Memory = exam.Memory });
            MeasuredGains.Keep(step, setup, exam.Calibrations);
        }

        LidarFaultRules.Note(step, file, exam.Findings, late);
        return exam.Findings.Count == 0 ? file : WithFindings(step, file, slot, exam.Findings);
    }

    /// <summary>Whether any file of a slot had a fault that keeps the slot from calibration.</summary>
    public static bool IsFaulty(Step step, DateTime slot) => step.Series(FaultySlots).Get(slot) is not null;

    private static LidarFile WithFindings(Step step, LidarFile file, DateTime slot, List<Finding> findings)
    {
        // A change of the laser's power leaves nothing out, and calibration is its cure.
        if (findings.Exists(finding => finding.LeftOut.Length > 0) && !IsFaulty(step, slot))
        {
            step.Series(FaultySlots).Set(slot, new SlotMark());
            step.Series(FaultySlots).DropBefore(step.Horizon - SlotIntegration.LongestMemory);
        }

        ChannelSignal[] signals = [.. file.Signals];
        foreach (Finding finding in findings)
        {
            foreach (int channel in finding.LeftOut)
            {
                signals[channel] = signals[channel].LeftOut();
            }

            if (finding.Fault == LidarFault.FalseShots)
            {
                step.Reject($"channel {file.Setup.Channels[finding.Channel].Source} {finding.Evidence}");
            }
        }

        return file with { Signals = signals, Flags = [.. file.Flags, .. findings.Select(finding => FaultFlags.Of(finding.Fault))] };
    }

    /// <summary>A file with a wrong date must not make all those after it look late.</summary>
    private static bool IsFarAhead(Step step, LidarSetup setup, DateTime time) =>
        step.Horizon > DateTime.UnixEpoch && time > step.Horizon.AddDays(setup.Settings.LateWindowDays + 1);

    private static DateTime? ConstantConfirmed(Step step, LidarSetup setup, DateTime slot)
    {
        LidarConstants constants = LidarCalibration.ForScreening(step, setup, slot);
        DateTime? Confirmed(int band) =>
            (step.Hindsight(setup.Samples[band]) ?? step.Series(setup.Samples[band])).AtOrBefore(slot.AddTicks(-1)) is { } newest
            && constants.Of(setup.Lidar, band) is { } constant && StepChecks.Confirms(newest.Value, constant)
                ? newest.Time
                : DateTime.MinValue;
        return Enumerable.Range(0, setup.Samples.Length).Where(band => band != setup.Lidar.Infrared).Min(Confirmed);
    }

    /// <summary>The memory, with the settings under which it was gathered. The network file may be edited between two runs.</summary>
    private sealed record Remembered(DateTime Period, ulong Hardware, int[] ZeroBins, double[] Gains, LidarMemory Memory)
    {
        public static Remembered Blank(DateTime period, LidarSetup setup) => new(
            period,
            setup.Lidar.Hardware,
            [.. setup.Channels.Select(channel => channel.ZeroBin)],
            Array.ConvertAll(setup.Lidar.Bands, band => band.Gain),
            LidarMemory.Blank(setup.Channels.Count));

        public bool Describes(DateTime period, LidarSetup setup)
        {
            bool same = Period == period && Hardware == setup.Lidar.Hardware && ZeroBins.Length == setup.Channels.Count;
            for (int channel = 0; same && channel < ZeroBins.Length; channel++)
            {
                same = ZeroBins[channel] == setup.Channels[channel].ZeroBin;
            }

            for (int band = 0; same && band < Gains.Length; band++)
            {
                same = Gains[band] == setup.Lidar.Bands[band].Gain;
            }

            return same;
        }
    }

    private sealed record SlotMark;
}
