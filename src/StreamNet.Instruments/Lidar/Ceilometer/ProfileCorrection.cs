using System.Buffers;
using System.Globalization;
using System.Numerics.Tensors;
using StreamNet.Contracts;
using StreamNet.Engine.Recipes;
using StreamNet.Lidar;
using StreamNet.Lidar.Ceilometer;
using StreamNet.Lidar.Signal;

namespace StreamNet.Instruments.Lidar.Ceilometer;

/// <summary>The first stage of a ceilometer: from a file's profile to signals in the instrument's units, on the height grid.</summary>
internal static class ProfileCorrection
{
    /// <summary>Null for a profile that is no view of the sky, as while the instrument starts up.</summary>
    public static LidarFile? Correct(Step step, RawMessage message)
    {
        CeilometerRecord record = message.Ceilometer
            ?? throw new RejectedInputException($"it holds {message.PayloadCase} data, not a ceilometer's; check the instrument's kind");
        DateTime time = message.Time.ToDateTime();
        CeilometerSetup setup = CeilometerSetup.Admit(step, time, ProfileLayout.Of(record));
        double zenithDeg = setup.Settings.ZenithDeg ?? Math.Abs(record.ZenithDeg);
        if (!(zenithDeg <= FileCorrection.LargestZenithDeg))
        {
            throw new RejectedInputException(string.Create(
                CultureInfo.InvariantCulture,
                    $"its tilt of {zenithDeg} degrees is too low for a profile; if that is wrong, set zenith_deg"));
        }

        // The tilt sensor's last digit flickers, and each angle would need its own column of air.
        LidarPose pose = FileCorrection.PoseOf(step.Instrument, message, Math.Round(zenithDeg));
        WaterVapourLoss? vapour = VapourLoss(setup, setup.Air.At(step, time.Floor(setup.Slot), pose));
        using Beam beam = new(record, setup, zenithDeg, vapour);
        if (IsInterrupted(record) || beam.Signals() is not { } signals)
        {
            return null;
        }

        string?[] flags =
        [
            .. HousekeepingRules.Flags(record, setup.Own.Housekeeping),
            vapour is { IsClimatology: true } ? CeilometerFlags.AssumedHumidity : null,
            beam.IsZeroed ? CeilometerFlags.ZeroedNoise : null,
        ];
        return new LidarFile(setup, time, pose, signals)
        {
            Flags = [.. flags.OfType<string>()],
            Housekeeping = FileHousekeeping.Of(record),
        };
    }

    /// <summary>Null where the instrument's signals are not corrected for water vapour.</summary>
    public static WaterVapourLoss? VapourLoss(CeilometerSetup setup, AirColumn air) =>
        setup.Own.WaterVapourCorrection && setup.Lidar.Bands[0].WavelengthNm == WaterVapourLoss.BandNm ? WaterVapourLoss.In(air) : null;

    private static bool IsInterrupted(CeilometerRecord record) =>
        record.Channels.Any(channel => channel.Quantity == CeilometerQuantity.PollyQuality && channel.Unpack().ContainsAny(2, 3));

    /// <summary>One record's channels at the instrument's own resolution, in borrowed buffers.</summary>
    private sealed class Beam(CeilometerRecord record, CeilometerSetup setup, double zenithDeg, WaterVapourLoss? vapour) : IDisposable
    {
        private const int Most = CeilometerValues.MostBins;

        private readonly double[] buffer = ArrayPool<double>.Shared.Rent(3 * Most);

        public bool IsZeroed { get; private set; }

        public void Dispose() => ArrayPool<double>.Shared.Return(buffer);

        /// <summary>In the order of the setup's channels; null if a wavelength holds nothing but zeros and missing values.</summary>
        public ChannelSignal[]? Signals()
        {
            List<ChannelSignal> signals = [];
            foreach (ProfileBand band in setup.Layout.Bands)
            {
                CeilometerChannel channel = record.Channels.First(each =>
                    each.Quantity == CeilometerQuantity.Backscatter && ProfileLayout.BandOf(each) == band.WavelengthNm);
                Span<double> total = InSignalUnits(channel, buffer.AsSpan(0, Most));
                ReadOnlySpan<double> rangeM = Ranges(total.Length);
                if (!total.ContainsAnyExcept(0, double.NaN))
                {
                    return null;
                }

                for (int i = 0; i < total.Length && rangeM[i] < setup.Model.BlindM; i++)
                {
                    total[i] = double.NaN;
                }

                signals.Add(OnGrid(total, rangeM, band));
                if (ProfileLayout.CrossChannel(record, channel) is { } cross)
                {
                    signals.Add(OnGrid(Perpendicular(cross, total), rangeM, band));
                }
            }

            return [.. signals];
        }

        private static Span<double> InSignalUnits(CeilometerChannel channel, Span<double> into)
        {
            Span<double> values = into[..channel.Unpack(into)];
            TensorPrimitives.Multiply(values, channel.Scale * (channel.HasConstant ? channel.Constant : 1), values);
            return values;
        }

        private Span<double> Perpendicular(CeilometerChannel cross, ReadOnlySpan<double> total)
        {
            Span<double> values = InSignalUnits(cross, buffer.AsSpan(Most, Most));
            if (values.Length != total.Length)
            {
                throw new RejectedInputException($"its backscatter has {total.Length} bins, and its depolarization {values.Length}");
            }

            // Ratios cannot be averaged, so each becomes a signal first. Where nothing was counted there is no ratio.
            for (int i = 0; i < values.Length && cross.Quantity == CeilometerQuantity.Depolarization; i++)
            {
                values[i] = total[i] <= 0 && !double.IsFinite(values[i]) ? 0 : total[i] * values[i] / (1 + values[i]);
            }

            return values;
        }

        private Span<double> Ranges(int bins)
        {
            Span<double> rangeM = buffer.AsSpan(2 * Most, bins);
            (double firstM, double widthM, bool listed) = (record.FirstRangeM, record.BinWidthM, record.RangeM.Count > 0);
            bool possible = bins >= 2 && (!listed || record.RangeM.Count == bins);
            for (int i = 0; i < bins && possible; i++)
            {
                rangeM[i] = listed ? record.RangeM[i] : firstM + (i * widthM);
                possible = i == 0 || rangeM[i] - rangeM[i - 1] is >= FileCorrection.SmallestBinM and <= FileCorrection.LargestBinM;
            }

            return possible ? rangeM : throw new RejectedInputException("its bins are too few, or their ranges are impossible in metres");
        }

        private ChannelSignal OnGrid(ReadOnlySpan<double> values, ReadOnlySpan<double> rangeM, ProfileBand band)
        {
            float[] signal = ProfileGridding.Average(values, rangeM, zenithDeg, setup.Lidar.Bins);
            if (vapour is not null && band.WavelengthNm == WaterVapourLoss.BandNm)
            {
                TensorPrimitives.Divide(signal, vapour.Transmission, signal);
            }

            double zeroedBelow = setup.Model.MayZeroNoise ? ProfileNoise.ZeroingThreshold(values, rangeM) : 0;
            IsZeroed |= zeroedBelow > 0;
            return ChannelSignal.OfProfile(new NoisyProfile(signal, ProfileNoise.Variance(signal, zeroedBelow))) with
            {
                BaselineUncertainty = Math.Max(zeroedBelow, setup.Model.BaselineAt1Km * 1e-6 * (band.Constant ?? 0)),
            };
        }
    }
}
