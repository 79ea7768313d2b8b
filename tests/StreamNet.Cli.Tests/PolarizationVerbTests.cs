using StreamNet.Brewer;
using StreamNet.Contracts;
using StreamNet.Formats.Brewer;
using StreamNet.Instruments;
using StreamNet.Instruments.Brewer;
using StreamNet.Simulation;
using StreamNet.Simulation.Brewer;

namespace StreamNet.Cli.Tests;

public sealed class PolarizationVerbTests
{
    private static readonly DateTime Day = new(2024, 5, 10, 0, 0, 0, DateTimeKind.Utc);
    private static readonly Position Place = new() { Latitude = 28.3, Longitude = -16.5, AltitudeM = 2373 };

    [Fact]
    public void Polarization_KnownFresnelCurve_IsRecoveredAsSettingsThatLoad()
    {
        using TempFolder folder = new();
        WriteDay(folder, new BrewerSimulator { Polarization = Fresnel, AlternatesWindow = true });

        string printed = Tool.Expect(0, "calibrate", "polarization", folder["B13124.999"]).Output;

        string network = folder.Write("network.yaml", $"""
            sites:
            - id: s
              latitude: 28.3
              longitude: -16.5
              instruments:
              - id: b
                kind: brewer
                files: B*
                {printed.ReplaceLineEndings("\n    ")}
            """);
        PolarizationCurve curve = ((BrewerSettings)KnownKinds.Load(new InputFile(network)).Instruments.Single().Settings).Polarization!;
        double[] worst = BrewerOptics.BySlit(
            slit => Enumerable.Range(30, 49).Max(zenith => Math.Abs((curve.Sensitivity(slit, zenith) / Fresnel(slit, zenith)) - 1)));
        TestContext.Current.TestOutputHelper!.WriteLine($"{printed}worst errors from 30 to 78 degrees: {string.Join(' ', worst)}");
        Assert.All(worst, error => Assert.InRange(error, 0, 0.003));
        Assert.Equal(printed, Tool.Expect(0, "calibrate", "polarization", "--config", network).Output);
    }

    [Fact]
    public void Polarization_NoDkRecords_SaysWhatToMeasure()
    {
        using TempFolder folder = new();
        WriteDay(folder, new BrewerSimulator());

        Assert.Contains("no dk records", Tool.Expect(1, "calibrate", "polarization", folder["B13124.999"]).Error, StringComparison.Ordinal);
    }

    /// <summary>The aerosol grows by half through the day.</summary>
    private static void WriteDay(TempFolder folder, BrewerSimulator simulator) => new BFileWriter().WriteDay(
        folder.Root, Place, [.. simulator.Observe(
            Place, time => new Scene { SphericalOpticalDepth = 0.02 + (time.TimeOfDay.TotalHours / 800) }, Day, Day.AddDays(1), 1)]);

    /// <summary>
    /// Two faces of a window that is normal to the beam at 35 degrees, for the s polarization. The index varies with the slit.
    /// </summary>
    private static double Fresnel(int slit, double zenithDeg)
    {
        double index = 1.5 - (0.01 * slit);
        double Transmittance(double incidenceDeg)
        {
            (double sine, double cosine) = Math.SinCos(double.DegreesToRadians(incidenceDeg));
            double inside = Math.Sqrt((index * index) - (sine * sine));
            return Math.Pow(1 - Math.Pow((cosine - inside) / (cosine + inside), 2), 2);
        }

        return Transmittance(zenithDeg - 35) / Transmittance(0);
    }
}
