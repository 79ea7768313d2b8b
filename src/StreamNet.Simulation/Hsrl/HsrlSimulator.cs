using StreamNet.Atmosphere;
using StreamNet.Contracts;
using StreamNet.Lidar.Hsrl;
using StreamNet.Simulation.Lidar;
using static System.FormattableString;

namespace StreamNet.Simulation.Hsrl;

/// <summary>
/// A 355 nm HSRL whose interferometer scans one fringe in ten steps, with a phase and a visibility that change from scan to scan.
/// The real one scans every second; by default this one gives a scan every five minutes, with as many more photons.
/// </summary>
internal sealed record HsrlSimulator : IInstrumentSimulator
{
    /// <summary>
    /// Photons in one step and bin, times m², for an attenuated backscatter of 1 and each second of <see cref="Interval"/>.
    /// </summary>
    public const double ConstantPerSecond = 2e15;

    public const double DepolarizationGain = 1.3;
    public const double NearFullOverlapM = 90;

    private const int Steps = 10;
    private const int Bins = 700;
    private const double BinWidthM = 30;
    private const double ReferencePhotonsPerSecond = 1e6;
    private const double NightSkyPerSecond = 2;
    private const double NoonSkyPerSecond = 100;

    /// <summary>The areas of a 5 cm and a 21 cm telescope.</summary>
    private const double NearShare = 0.057;

    public string Kind => "hsrl";

    public IReadOnlyList<string> Settings =>
    [
        "channels:",
        "  - {source: parallel, role: scanned-parallel, wavelength_nm: 355}",
        "  - {source: perpendicular, role: perpendicular, wavelength_nm: 355}",
        .. NearTelescope
            ?
            [
                "  - {source: near_parallel, role: scanned-parallel, wavelength_nm: 355, telescope: near}",
                "  - {source: near_perpendicular, role: perpendicular, wavelength_nm: 355, telescope: near}",
            ]
            : Array.Empty<string>(),
        Invariant($"depolarization_gain: {{355: {DepolarizationGain}}}"),
        Invariant($"full_overlap_m: {FullOverlapM}"),
        Invariant($"hsrl: {{free_spectral_range_ghz: {FreeSpectralRangeGhz}}}"),
    ];

    public TimeSpan Interval { get; init; } = TimeSpan.FromMinutes(5);

    public double FullOverlapM { get; init; } = 300;

    public bool NearTelescope { get; init; }

    public double FreeSpectralRangeGhz { get; init; } = 2.4;

    public IEnumerable<RawMessage> Observe(Position place, Func<DateTime, Scene> sky, DateTime from, DateTime to, int seed)
    {
        (SimulatedBeam? beam, double[] rayleighVisibility, int month) = (null, [], 0);
        for (DateTime time = (from + Interval).AddTicks(-1).Floor(Interval); time < to; time += Interval)
        {
            if (beam is null || month != time.Month)
            {
                (beam, month) = (new SimulatedBeam(place, time.Month, BinWidthM, Bins), time.Month);
                AirProfile air = Cira86.Profile(place.Latitude, month);
                rayleighVisibility = [.. beam.RangeM.Select(
                    rangeM => Fringe.RayleighVisibility(355, air.At(place.AltitudeM + rangeM).TemperatureK, FreeSpectralRangeGhz))];
            }

            (Scene scene, RecorderDice dice) = (sky(time), new RecorderDice(seed, time));
            (double phase, double visibility) = (Math.PI * dice.Normal(), 0.85 + (0.03 * dice.Normal()));
            double[] swing =
                [.. Enumerable.Range(0, Steps).Select(step => visibility * Math.Cos(phase + (2 * Math.PI * step / Steps)) / 2)];
            HsrlScan scan = new() { BinWidthM = BinWidthM };
            scan.Reference.Add(swing.Select(part => dice.Count(ReferencePhotonsPerSecond * Interval.TotalSeconds * (0.5 + part))));

            double daylight =
                Math.Max(0, Math.Cos(double.DegreesToRadians(SunPosition.At(time, place.Latitude, place.Longitude).ZenithDeg)));
            double constant = ConstantPerSecond * Interval.TotalSeconds * scene.Sensitivity;
            double skyLight = (NightSkyPerSecond + (NoonSkyPerSecond * daylight)) * Interval.TotalSeconds;
            Sweep sweep = new(new SceneOptics(scene, beam, 355), swing, rayleighVisibility, dice);
            scan.Channels.Add(Telescope("", sweep, constant, FullOverlapM, skyLight));
            scan.Channels.Add(
                NearTelescope ? Telescope("near_", sweep, NearShare * constant, NearFullOverlapM, 4 * NearShare * skyLight) : []);
            yield return new RawMessage { Time = time.ToStamp(), HsrlScan = scan };
        }
    }

    private static HsrlChannel[] Telescope(string prefix, Sweep sweep, double constant, double fullOverlapM, double skyLight)
    {
        (SceneOptics optics, double[] swing, double[] rayleighVisibility, RecorderDice dice) = sweep;
        (float[] parallel, float[] perpendicular) = (optics.Attenuated(1, 0), optics.Attenuated(0, 1));
        (double[] scanned, double[] crossed) = (new double[Steps * Bins], new double[Steps * Bins]);
        for (int i = 0; i < Bins; i++)
        {
            double rangeM = (i + 0.5) * BinWidthM;
            double photons = constant * TransientRecorder.OverlapAt(rangeM, fullOverlapM) / (rangeM * rangeM);
            double mie =
                (optics.ParticleBackscatter[i] - optics.ParticlePerpendicular[i]) * optics.Transmission[i] * optics.Transmission[i];
            double fringed = double.Lerp(mie, parallel[i], rayleighVisibility[i]);
            for (int step = 0; step < Steps; step++)
            {
                scanned[(step * Bins) + i] = dice.Count(skyLight + (photons * ((parallel[i] / 2) + (fringed * swing[step]))));
                crossed[(step * Bins) + i] = dice.Count(skyLight + (photons * DepolarizationGain * perpendicular[i]));
            }
        }

        return [HsrlChannel.Of(prefix + "parallel", scanned), HsrlChannel.Of(prefix + "perpendicular", crossed)];
    }

    /// <summary>What both telescopes share in one scan. The swing is the transmittance at each step, less one half.</summary>
    private sealed record Sweep(SceneOptics Optics, double[] Swing, double[] RayleighVisibility, RecorderDice Dice);
}
