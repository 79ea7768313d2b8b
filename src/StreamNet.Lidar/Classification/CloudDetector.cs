using System.Numerics;
using StreamNet.Lidar.Calibration;
using StreamNet.Lidar.Signal;

namespace StreamNet.Lidar;

/// <summary>Cloud base and apparent top by the gradient rule of Shimizu and others (2010), screened for noise.</summary>
public static class CloudDetector
{
    private const int CirrusBins = 5;
    private const int ThinBins = 5;

    /// <summary>The bins from a base whose depolarization counts. Deeper in water cloud, multiple scattering depolarizes too.</summary>
    private const int BaseBins = 3;

    /// <summary>In warmer air, ice seldom forms but from a water cloud.</summary>
    private const double FreeIceK = 253;

    /// <summary>A cirrus layer ends where it falls to this share of <see cref="CloudThresholds.CirrusPeak"/>.</summary>
    private const float CirrusEdge = 0.25f;

    /// <summary>In incomplete overlap, water cloud leaves less than a tenth of its peak after this many bins. Aerosol does not.</summary>
    private const int ExtinguishedWithinBins = 10;

    /// <summary>A receiver that shows less than this share of clean air's signal is still gated, or has next to no overlap.</summary>
    private const double BlindShare = 0.25;

    private const double HighestBlindM = 2000;

    /// <summary>A receiver takes so many bins to open.</summary>
    private const int OpeningBins = 10;

    /// <summary>Finds every layer, lowest first.</summary>
    /// <param name="signal">The range-corrected signal, best at 1064 nm.</param>
    /// <param name="systemConstant">The signal for an attenuated backscatter of 1 per metre and steradian.</param>
    /// <param name="molecular">The air at the signal's wavelength. Taking it out lets the same thresholds serve at 355 nm.</param>
    /// <param name="thresholds">The thresholds.</param>
    /// <param name="fullOverlapM">Below this height the signal rises because the overlap does.</param>
    public static CloudBins[] Detect(
        NoisyProfile signal, double systemConstant, MolecularProfile molecular, CloudThresholds thresholds, double fullOverlapM = 0) =>
        Detect(signal, systemConstant, molecular, thresholds, fullOverlapM, polarized: null);

    /// <summary>The same, with a signal at any wavelength whose depolarization tells dust from cloud.</summary>
    internal static CloudBins[] Detect(
        NoisyProfile signal, double systemConstant, MolecularProfile molecular, CloudThresholds thresholds, double fullOverlapM,
        ElasticSignal? polarized)
    {
        Span<float> backscatter = signal.Length <= 4096 ? stackalloc float[signal.Length] : new float[signal.Length];
        BinMath.Divide(signal.Value, molecular.TwoWayTransmission, backscatter);
        BinMath.Multiply(backscatter, (float)(1 / systemConstant), backscatter);
        Search search = new(backscatter, signal, systemConstant, molecular, thresholds, polarized);
        List<CloudBins> layers = [];
        if (RoughConstant.HasSignal(signal))
        {
            search.AddSharpLayers(layers, search.FirstOpenBin(), HeightGrid.BinsBelow(fullOverlapM));
            search.AddCirrus(layers);
        }
        else
        {
            // The range correction makes a deep, bright layer of any baseline. Only what ends sharply is then more than that.
            search.AddSharpLayers(layers, signal.Length, signal.Length);
        }

        return layers.Count < 2 ? [.. layers] : CloudBins.Union([.. layers], []);
    }

    private readonly ref struct Search(
        ReadOnlySpan<float> backscatter, NoisyProfile signal, double constant, MolecularProfile air, CloudThresholds limits,
        ElasticSignal? polarized)
    {
        private readonly ReadOnlySpan<float> b = backscatter;
        private readonly float steepRise = (float)(limits.MinimumGradient * HeightGrid.StepM);

        /// <summary>The bin from which the receiver sees the air; zero unless it is plainly blind at first.</summary>
        public int FirstOpenBin()
        {
            (int lowest, int open) = (HeightGrid.BinsBelow(limits.LowestBaseM), 0);
            int end = Math.Min(b.Length, HeightGrid.BinsBelow(HighestBlindM));

            // The shot's electrical ringing may light up the first bins of a blind receiver.
            for (int i = lowest; i < end && i < Math.Max(lowest, open) + ThinBins; i++)
            {
                open = b[i] + (limits.PeakSignalToNoise * Sigma(i)) < BlindShare * air.Backscatter[i] ? i + 1 : open;
            }

            return open;
        }

        /// <summary>Where the receiver is opening or its overlap growing, a rise is a cloud only if it shows that it is neither.</summary>
        public void AddSharpLayers(List<CloudBins> layers, int openBin, int fullOverlapBin)
        {
            // A recorder that is saturated from the ground up gives a signal that rises with range squared, whatever is there.
            int lowest = HeightGrid.BinsBelow(limits.LowestBaseM);
            int first = signal.IsSaturated(lowest - 1, lowest) ? signal.FirstUnsaturated(lowest) + 1 : lowest;
            for (int i = NextSteepRise(first); i < b.Length; i = NextSteepRise(i + 1))
            {
                if (!(b[i] > limits.BaseSignalToNoise * Sigma(i)))
                {
                    continue;
                }

                (int top, int peak) = Extent(i);
                double rise = b[peak] - Math.Max(0, b[i - 1]);
                if (Math.Max(rise, b[peak] - air.Backscatter[peak]) > limits.MinimumPeak && IsAboveNoise(peak, Math.Max(0, b[i - 1]))
                    && !RoughConstant.IsBaseline(signal, peak) && !(layers.Count == 0 && (IsDust(i, peak, top) || IsHaze(i, peak, top))))
                {
                    int bottom = DenseBase(i, peak);
                    bool inView = bottom > openBin + OpeningBins
                        ? bottom >= fullOverlapBin || StandsOutOfOverlap(bottom)
                        : openBin == 0 && bottom >= fullOverlapBin;
                    if (inView || IsWaterCloud(peak) || IsThin(bottom, peak))
                    {
                        layers.Add(new CloudBins(bottom, top));
                        i = top;
                    }
                }
            }
        }

        public void AddCirrus(List<CloudBins> layers)
        {
            int cold = Math.Max(CirrusBins, air.Air.FirstColderThan(limits.CirrusTemperatureK));
            float peak = (float)limits.CirrusPeak;
            for (int i = cold; i < b.Length - CirrusBins; i++)
            {
                if (b[i] - air.Backscatter[i] > peak && Exceeds(i, peak, limits.PeakSignalToNoise)
                    && !RoughConstant.IsBaseline(signal, i))
                {
                    (int bottom, int top) = (i, i);
                    while (bottom > CirrusBins && air.Air.TemperatureK[bottom - 1] < FreeIceK
                        && Exceeds(bottom - 1, CirrusEdge * peak, limits.BaseSignalToNoise))
                    {
                        bottom--;
                    }

                    while (top < b.Length - CirrusBins && Exceeds(top + 1, CirrusEdge * peak, limits.BaseSignalToNoise))
                    {
                        top++;
                    }

                    // The running mean smears an edge, so a layer that has a sharp base keeps it.
                    int sharp = layers.FindIndex(layer => layer.Top >= bottom && layer.Base <= bottom + (CirrusBins / 2));
                    layers.Add(new CloudBins(sharp < 0 ? bottom : layers[sharp].Base, top));
                    i = top;
                }
            }
        }

        private int NextSteepRise(int bin)
        {
            Vector<float> steep = new(steepRise);
            while (bin <= b.Length - BinMath.Width && !Vector.GreaterThanAny(BinMath.Load(b, bin) - BinMath.Load(b, bin - 1), steep))
            {
                bin += BinMath.Width;
            }

            while (bin < b.Length && !(b[bin] - b[bin - 1] > steepRise))
            {
                bin++;
            }

            return bin;
        }

        private double Sigma(int bin) => signal.Sigma(bin) / (constant * air.TwoWayTransmission[bin]);

        /// <summary>Electrical pickup makes spikes that normal noise never would, so a peak of one bin must stand twice as high.</summary>
        private bool IsAboveNoise(int peak, float floor)
        {
            double noise = limits.PeakSignalToNoise * Sigma(peak);
            float beside = Math.Max(b[peak - 1], b[Math.Min(peak + 1, b.Length - 1)]);
            return b[peak] - floor > (beside - floor > 0.7 * noise ? noise : 2 * noise);
        }

        /// <summary>Whether the particles' mean backscatter around a bin is above a level and above the noise.</summary>
        private bool Exceeds(int bin, float level, double signalToNoise)
        {
            double mean = (BinMath.Sum(b.Slice(bin - (CirrusBins / 2), CirrusBins)) / CirrusBins) - air.Backscatter[bin];
            return mean > level && mean > signalToNoise * Sigma(bin) / Math.Sqrt(CirrusBins);
        }

        /// <summary>The apparent top is where the signal is back at its level under the base, or lost in noise.</summary>
        private (int Top, int Peak) Extent(int bottom)
        {
            (int top, int peak) = (bottom, bottom);
            while (top + 1 < b.Length && b[top + 1] > Math.Max(b[bottom - 1], Sigma(top + 1)))
            {
                top++;
                peak = b[top] > b[peak] ? top : peak;
            }

            return (top, peak);
        }

        /// <summary>Dust and ice depolarize alike. A base is dust's where ice would melt, or has no cloud to fall from.</summary>
        private bool IsDust(int bottom, int peak, int top) =>
            (air.Air.IsAboveFreezing(bottom) || (b[peak] < limits.DensePeak && air.Air.TemperatureK[top] > FreeIceK))
            && polarized?.Depolarizes(bottom, Math.Min(bottom + BaseBins, b.Length), limits.DustDepolarization) == true;

        /// <summary>Water cloud is bright or thin. What is faint and deep, and too warm for ice, is smoke or dust.</summary>
        private bool IsHaze(int bottom, int peak, int top)
        {
            int bright = 0;
            foreach (float value in b[bottom..(top + 1)])
            {
                bright += value > b[peak] / 3 ? 1 : 0;
            }

            return bright * HeightGrid.StepM >= limits.HazeDepthM && b[peak] < limits.DensePeak && air.Air.IsAboveFreezing(peak)
                && !signal.IsSaturated(bottom, top + 1);
        }

        private int DenseBase(int bottom, int peak)
        {
            int dense = bottom;
            while (dense < peak && b[dense] < limits.DensePeak)
            {
                dense++;
            }

            while (dense > bottom && b[dense - 1] - b[dense - 2] > steepRise)
            {
                dense--;
            }

            return b[peak] > limits.DensePeak && b[peak] > limits.DenseContrast * b[dense - 1] ? dense : bottom;
        }

        private bool IsWaterCloud(int peak) =>
            (b[peak] > limits.DensePeak || signal.IsSaturated(peak, peak + 1)) && peak + 1 < b.Length
            && !(b[Math.Min(peak + ExtinguishedWithinBins, b.Length - 1)] > b[peak] / 10);

        /// <summary>A signal that the overlap has raised does not fall back at once.</summary>
        private bool IsThin(int bottom, int peak) =>
            peak - bottom <= ThinBins && b[Math.Min(peak + ThinBins, b.Length - 1)] < b[peak] / ThinBins;

        /// <summary>Overlap grows no faster than range squared, so twice that growth across two bins is the air's doing.</summary>
        private bool StandsOutOfOverlap(int bottom)
        {
            double growth = HeightGrid.HeightOf(bottom + 1) / HeightGrid.HeightOf(bottom - 1);
            return bottom + 1 < b.Length && b[bottom + 1] > 2 * growth * growth * b[bottom - 1];
        }
    }
}
