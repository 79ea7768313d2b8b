using System.Buffers;
using StreamNet.Contracts;
using StreamNet.Engine.Recipes;
using StreamNet.Lidar.Hsrl;
using StreamNet.Lidar.Raman;
using StreamNet.Lidar.Signal;
using static System.FormattableString;

namespace StreamNet.Instruments.Lidar.Hsrl;

/// <summary>The first stage of an HSRL. A scan is separated by its own reference, since the fringe drifts from one to the next.</summary>
internal static class ScanCorrection
{
    /// <summary>On average. Beyond this, a range-corrected signal's variance would leave single precision.</summary>
    private const double LargestSample = 1e10;

    /// <summary>The signals that the channels give, in order: a scanned one gives a parallel signal and then a molecular one.</summary>
    public static IReadOnlyList<ChannelSettings> SignalsOf(IReadOnlyList<ChannelSettings> channels) =>
    [
        .. channels.SelectMany(channel => channel.Role == LidarChannelRole.ScannedParallel
            ? [channel with { Role = LidarChannelRole.Parallel }, channel with { Role = LidarChannelRole.Molecular }]
            : new[] { channel }),
    ];

    public static LidarFile Correct(Step step, RawMessage message)
    {
        DateTime time = message.Time.ToDateTime();
        LidarSetup setup = LidarSetup.At(step, time);
        bool scanning = Array.Exists(setup.Lidar.Molecular, band => band.Source == MolecularSource.Interferometer);
        if (message.HsrlScan is not { } scan)
        {
            return scanning
                ? throw new RejectedInputException(
                    "it holds no interferometer scan, which the role scanned-parallel needs; a filter's channel has the role molecular")
                : FileCorrection.Correct(step.Instrument, message);
        }

        Fringe fringe = new([.. scan.Reference]);
        if (Objection(scan, scanning ? fringe : null, setup.Lidar.Hsrl) is { } objection)
        {
            throw new RejectedInputException($"the scan at {time.ToIso()} {objection}");
        }

        LidarPose pose = FileCorrection.PoseOf(step.Instrument, message, setup.Settings.ZenithDeg ?? 0);
        List<ChannelSignal> signals = new(setup.Channels.Count);
        foreach (ChannelSettings wanted in setup.Settings.Channels)
        {
            HsrlChannel channel = Find(scan, wanted, setup.Settings.BackgroundM);
            BeamGeometry beam = setup.Beam(signals.Count, scan.BinWidthM, pose.ZenithDeg);
            double[] buffer = ArrayPool<double>.Shared.Rent(channel.SampleCount);
            Span<double> samples = buffer.AsSpan(0, channel.SampleCount);
            channel.CopySamplesTo(samples);
            if (channel.HasValues
                && !(System.Numerics.Tensors.TensorPrimitives.SumOfMagnitudes<double>(samples) < LargestSample * samples.Length))
            {
                throw new RejectedInputException(
                    $"channel {channel.Id} of the scan at {time.ToIso()} holds a value that no recorder can give");
            }

            if (wanted.Role == LidarChannelRole.ScannedParallel)
            {
                (ChannelSignal whole, ChannelSignal molecular) =
                    ScanSeparation.Scanned(samples, fringe, wanted.ZeroBin, beam, setup.Settings.BackgroundM);
                signals.AddRange(whole, molecular);
            }
            else
            {
                signals.Add(ScanSeparation.Unscanned(samples, scan.Reference.Count, wanted.ZeroBin, beam, setup.Settings.BackgroundM));
            }

            ArrayPool<double>.Shared.Return(buffer);
        }

        return new LidarFile(setup, time, pose, [.. signals]) { Housekeeping = FileHousekeeping.OfScan(setup, signals) };
    }

    private static string? Objection(HsrlScan scan, Fringe? fringe, HsrlSettings settings) => scan switch
    {
        { Reference.Count: < ScanSeparation.FewestSteps } =>
            Invariant($"has {scan.Reference.Count} steps, but a fringe needs {ScanSeparation.FewestSteps}"),
        { BinWidthM: not (>= FileCorrection.SmallestBinM and <= FileCorrection.LargestBinM) } =>
            Invariant($"has an impossible bin width of {scan.BinWidthM} m"),
        _ when fringe is not null && !(fringe.Visibility >= settings.MinimumVisibility) =>
            Invariant($"has a flat reference (visibility {fringe.Visibility:0.###}), so Mie light cannot be told from Rayleigh; ")
            + "check the laser's seeding and that the interferometer scans",
        _ => null,
    };

    private static HsrlChannel Find(HsrlScan scan, ChannelSettings wanted, double backgroundM)
    {
        HsrlChannel channel = scan.Channels.FirstOrDefault(each => each.Id.Equals(wanted.Source, StringComparison.OrdinalIgnoreCase))
            ?? throw new RejectedInputException($"the scan has no channel {wanted.Source}, which the settings name; "
                + $"it has {string.Join(", ", scan.Channels.Select(other => other.Id))}");
        (int bins, int spare) = Math.DivRem(channel.SampleCount, scan.Reference.Count);
        return spare != 0 ? throw new RejectedInputException($"channel {channel.Id} does not have the same number of bins in every step")
            : bins < ScanSeparation.BinsNeeded(wanted.ZeroBin, scan.BinWidthM, backgroundM)
                ? throw new RejectedInputException(
                    Invariant($"channel {channel.Id} has {bins} bins, too few for its zero_bin and a background of background_m"))
                : channel;
    }
}
