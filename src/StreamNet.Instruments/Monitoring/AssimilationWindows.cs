using Google.Protobuf.Collections;
using StreamNet.Atmosphere;
using StreamNet.Contracts;
using StreamNet.Engine.Recipes;
using StreamNet.Engine.State;
using StreamNet.Instruments.Lidar;

namespace StreamNet.Instruments.Monitoring;

/// <summary>
/// Averages screened observations over time windows, and republishes a window whenever one of its inputs comes or is revised.
/// </summary>
internal static class AssimilationWindows
{
    /// <summary>Nothing in the window passes the screening, so any earlier revision must be dropped.</summary>
    public const string Withdrawn = "withdrawn";

    /// <summary>A master's late data can revise a photometer's readings long after the late window. A slot has no such cause.</summary>
    private const int PhotometerKeepDays = 70, LidarKeepDays = 2;

    private static readonly SeriesKey<Window> WindowsKey = new("assimilation/windows") { Cold = true };

    public static void Run(Step step)
    {
        AssimilationSettings settings = step.Instrument.Monitoring.Assimilation;
        if (!settings.Enabled || step.Published.Count == 0)
        {
            return;
        }

        // Each window is taken at its first input, with all its others.
        TimeSpan length = TimeSpan.FromMinutes(settings.WindowMinutes);
        List<IProduct> inputs = [.. step.Published];
        inputs.RemoveAll(product => product is not (LidarProfile or SunAod));
        while (inputs.Count > 0)
        {
            DateTime start = inputs[0].Time.ToDateTime().Floor(length);
            Predicate<IProduct> isWithin = product => product.Time.ToDateTime().Floor(length) == start;
            Revise(step, start, inputs.FindAll(isWithin), settings);
            inputs.RemoveAll(isWithin);
        }
    }

    private static void Revise(Step step, DateTime start, List<IProduct> inputs, AssimilationSettings settings)
    {
        Series<Window> windows = step.Series(WindowsKey);
        Window? before = windows.Get(start);
        Window window = before ?? new Window([], []);
        foreach (IProduct input in inputs)
        {
            window = With(step, window, input, settings);
        }

        // A flush leaves no trace, so it may only publish a window that is sure to be published again: a lidar's always is.
        bool isLidar = inputs[0] is LidarProfile;
        if (isLidar || before is not null || (window.Samples.Length > 0 && !step.IsFlush))
        {
            windows.Set(start, window);
            step.Publish(Product(step, start, window, isLidar, settings));
            windows.DropBefore(step.Horizon.AddDays(-(isLidar ? LidarKeepDays : PhotometerKeepDays)));
        }
    }

    private static Window With(Step step, Window window, IProduct product, AssimilationSettings settings)
    {
        DateTime time = product.Time.ToDateTime();
        ScreenedSample? sample = step.IsBadPeriod(time) ? null : ScreenedSample.Of(product, settings);
        ScreenedSample[] earlier = Array.FindAll(window.Samples, other => other.Time < time);
        ScreenedSample[] later = Array.FindAll(window.Samples, other => other.Time > time);
        return new Window(
            sample is null ? [.. earlier, .. later] : [.. earlier, sample, .. later],
            sample is not null && later.Length == 0 ? SensitivityConstants.UsedBy(product) : window.Constants)
        {
            Inputs = [.. Array.FindAll(window.Inputs, other => other.Time != time), new InputFlags(time, [.. product.Flags])],
        };
    }

    private static Assimilation Product(Step step, DateTime start, Window window, bool isLidar, AssimilationSettings settings)
    {
        ScreenedSample[] samples = window.Samples;
        double[]? moving = samples.Length > 0 ? samples[samples.Length / 2].Position : null;
        Assimilation product = new()
        {
            Time = start.ToStamp(),
            Id = new ProductKey(step.Site.Id, step.Instrument.Id, start, "").ToString(),
            WindowS = settings.WindowMinutes * 60,
            Latitude = moving?[0] ?? step.Site.Latitude,
            Longitude = moving?[1] ?? step.Site.Longitude,
            AltitudeM = step.Site.AltitudeM,
            Samples = (uint)samples.Length,
            Provenance = new Provenance { Constants = { samples.Length > 0 ? window.Constants : [] } },
        };
        product.FlagIf(samples.Length == 0, Withdrawn);
        product.Flags.Add(FlagsOf(window));
        if (isLidar)
        {
            AddLayers(product, samples, settings.LayerEdgesM);
            AddPressures(step, product, start);
        }
        else if (samples.Length > 0)
        {
            (product.Aod550, product.Aod550Uncertainty) = Mean(samples, 0, 0, 1);
        }

        return product;
    }

    /// <summary>The flags describe the values. Where there are none, they say why.</summary>
    private static List<string> FlagsOf(Window window)
    {
        List<string> flags = [];
        foreach (InputFlags input in window.Inputs)
        {
            bool counts = window.Samples.Length == 0 || Array.Exists(window.Samples, sample => sample.Time == input.Time);
            foreach (string flag in counts ? input.Flags : [])
            {
                if (flag is not (Withdrawn or CommonFlags.Preliminary or CommonFlags.BadPeriod) && !flags.Contains(flag))
                {
                    flags.Add(flag);
                }
            }
        }

        flags.Sort(StringComparer.Ordinal);
        return flags;
    }

    private static void AddLayers(Assimilation product, ScreenedSample[] samples, IReadOnlyList<double> edgesM)
    {
        int layers = edgesM.Count - 1;
        Span<float> middlesM = ProfileField.Resize(product.HeightM, layers);
        Span<float> bottomsM = ProfileField.Resize(product.LayerBottomM, layers), topsM = ProfileField.Resize(product.LayerTopM, layers);
        for (int layer = 0; layer < layers; layer++)
        {
            (double bottomM, double topM) = (edgesM[layer], edgesM[layer + 1]);
            (middlesM[layer], bottomsM[layer], topsM[layer]) = ((float)(bottomM + topM) / 2, (float)bottomM, (float)topM);
        }

        for (int quantity = 0; quantity < ScreenedSample.LidarQuantities.Length; quantity++)
        {
            if (IsMeasured(samples, quantity))
            {
                (RepeatedField<float> valueField, RepeatedField<float> errorField) = ScreenedSample.LidarQuantities[quantity].Out(product);
                Span<float> values = ProfileField.Resize(valueField, layers), errors = ProfileField.Resize(errorField, layers);
                for (int layer = 0; layer < layers; layer++)
                {
                    (double value, double error) = Mean(samples, quantity, layer, layers);
                    (values[layer], errors[layer]) = ((float)value, (float)error);
                }
            }
        }
    }

    private static bool IsMeasured(ScreenedSample[] samples, int quantity) =>
        Array.Exists(samples, sample => ValuesOf(sample, quantity).Length > 0);

    /// <summary>A sample that an earlier release stored has fewer quantities.</summary>
    private static float[] ValuesOf(ScreenedSample sample, int quantity) => quantity < sample.Values.Length ? sample.Values[quantity] : [];

    private static void AddPressures(Step step, Assimilation product, DateTime start)
    {
        const double PaPerHpa = 100;
        LidarAir source = (step.Instrument.PeriodAt(start).Setup as LidarSetup)?.Air ?? new(soundingFile: null, bins: 0);
        AirProfile air = source.ProfileAt(step, start, product.Latitude, product.Longitude);
        ReadOnlySpan<float> heightsM = product.HeightM.View();
        Span<float> pressuresPa = ProfileField.Resize(product.PressurePa, heightsM.Length);
        for (int layer = 0; layer < heightsM.Length; layer++)
        {
            pressuresPa[layer] = (float)(air.At(product.AltitudeM + heightsM[layer]).PressureHpa * PaPerHpa);
        }
    }

    private static (double Value, double Error) Mean(ScreenedSample[] samples, int quantity, int layer, int layers)
    {
        ObservationMean mean = default;
        foreach (ScreenedSample sample in samples)
        {
            // A sample of another length was stored before the layers were changed in the network file.
            float[] values = ValuesOf(sample, quantity);
            if (values.Length == 2 * layers && float.IsFinite(values[layer]))
            {
                mean = mean.With(values[layer], values[layers + layer]);
            }
        }

        return mean.OverTime();
    }

    /// <param name="Samples">Those that passed the screening, by time.</param>
    /// <param name="Constants">The ones behind the last of them.</param>
    private sealed record Window(ScreenedSample[] Samples, Constant[] Constants)
    {
        /// <summary>Of every input, whether it passed or not.</summary>
        public InputFlags[] Inputs { get; init; } = [];
    }

    private sealed record InputFlags(DateTime Time, string[] Flags);
}
