using StreamNet.Lidar.Signal;
using static System.FormattableString;

namespace StreamNet.Lidar.Checks;

/// <summary>Finds a recorder that no longer starts with the shot. Every range is then wrong, and so is the range correction.</summary>
internal static class TriggerCheck
{
    /// <summary>A signal that begins this near to the shot begins where it should.</summary>
    private const double PromptM = 30;

    /// <summary>One that begins later than this is late, unless it rises as an overlap does.</summary>
    private const double LateM = 75;

    /// <summary>The near-range peak lies in the first 150 m of a signal. It is compared with the air 450 to 900 m on.</summary>
    private const int PeakBins = 5, AirFromBins = 15, AirToBins = 30;

    private const double PeakContrast = 1.4;

    public static void Check(FileExamination exam)
    {
        // Fog and low cloud change how a signal begins.
        bool clear = exam.Layers[exam.Primary].Reaches(LayerMeans.From2Km);
        double primaryMovedM = double.NaN;
        for (int channel = 0; channel < exam.Layers.Length; channel++)
        {
            (ChannelSignal signal, UsualChannel usual) = (exam.File.Signals[channel], exam.Memory.Usual[channel]);
            SignalOnset? onset = exam.File.Header is { } header ? header.Channels[channel].Onset
                : signal.BackgroundHeightM > 0 ? SignalOnset.Of(signal.Profile)
                : null;
            if (onset is null || exam.IsLeftOut(channel) || ReturnChecks.IsSwamped(exam, channel))
            {
                continue;
            }

            if (usual.Onset is not { } before)
            {
                if (clear && onset.FirstLightM > LateM && PeaksAt(signal.Profile, onset))
                {
                    exam.Report(LidarFault.TriggerSlip, channel, Invariant($"begins {onset.EdgeM:0} m after the shot"));
                }
                else if (clear && (onset.FirstLightM <= LateM || channel == exam.Primary))
                {
                    exam.Learn(channel, usual with { Onset = onset });
                }

                continue;
            }

            double movedM = Moved(before, onset, exam.Settings.TriggerSlipM);
            primaryMovedM = channel == exam.Primary ? movedM : primaryMovedM;

            // A weak channel may see nothing below a cloud.
            bool believed = movedM > 0
                ? channel == exam.Primary || movedM < 2 * LateM || primaryMovedM > 0 || PeaksAt(signal.Profile, onset)
                : clear || onset.EdgeM < -exam.Settings.TriggerSlipM;
            bool wasPrompt = before.FirstLightM <= PromptM, mended = !wasPrompt && Math.Abs(onset.FirstLightM) <= PromptM;
            if (movedM == 0 || mended)
            {
                exam.End(exam.Standing(LidarFault.TriggerSlip, channel));
            }

            if (movedM == 0 || !believed)
            {
                continue;
            }

            // A signal that began with the shot cannot rightly do otherwise. One that began with the overlap may have been realigned.
            Finding finding = new(LidarFault.TriggerSlip, channel, [channel],
                Invariant($"begins {Math.Abs(movedM):0} m {(movedM > 0 ? "later" : "earlier")} than it did"));
            if (wasPrompt)
            {
                exam.Report(finding);
            }
            else if (mended || exam.Departs(finding))
            {
                exam.Learn(channel, usual with { Onset = onset });
            }
        }
    }

    /// <summary>How far the onset has moved, where both of its marks have moved beyond the limit; otherwise 0.</summary>
    private static double Moved(SignalOnset before, SignalOnset now, double limitM)
    {
        // A signal that rises slowly, or far out, has no sharp start.
        limitM = Math.Max(limitM, Math.Max(before.EdgeM - before.FirstLightM, before.FirstLightM / 4));
        (double edgeM, double lightM) = (now.EdgeM - before.EdgeM, now.FirstLightM - before.FirstLightM);
        return Math.Min(edgeM, lightM) > limitM || Math.Max(edgeM, lightM) < -limitM ? edgeM : 0;
    }

    /// <summary>Corrected for too long a range, the near-range peak towers over the air beyond it, which a cloud would hide.</summary>
    private static bool PeaksAt(NoisyProfile signal, SignalOnset onset)
    {
        int first = Math.Max(0, (int)(onset.FirstLightM / HeightGrid.StepM));
        (int from, int to) = (first + AirFromBins, first + AirToBins);
        return to <= signal.Length && signal.Mean(from, to) > 10 * signal.SigmaWithOffset(from, to)
            && BinMath.Max(signal.Value.AsSpan(first, PeakBins)) > PeakContrast * signal.Mean(from, to);
    }
}
