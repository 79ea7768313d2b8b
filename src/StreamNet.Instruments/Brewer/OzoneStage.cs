using StreamNet.Atmosphere;
using StreamNet.Brewer;
using StreamNet.Contracts;
using StreamNet.Engine.Recipes;

namespace StreamNet.Instruments.Brewer;

/// <summary>Makes the <c>ozone</c> product of a group.</summary>
internal static class OzoneStage
{
    public static DirectSunGroup Publish(Step<BrewerSetup> step, ReducedGroup reduced)
    {
        (DirectSunGroup group, SampleMean so2, BrewerConstants constants) = reduced;
        BrewerUncertainty errors = step.SetupAt(group.Time).Settings.Uncertainty;
        var product = new Ozone
        {
            Time = group.Time.ToStamp(),
            OzoneDu = group.OzoneDu,
            OzoneDuUncertainty = errors.OfOzone(new SampleMean(group.OzoneDu, group.OzoneSdDu, group.Count)),
            OzoneSdDu = group.OzoneSdDu,
            So2Du = so2.Mean,
            So2DuUncertainty = errors.OfSo2(so2, group.OzoneDu, constants),
            AirMass = group.OzoneAirMass,
            Flags = { group.Flags },
            Provenance = new Provenance
            {
                Constants =
                {
                    Configured("ozone_etc", constants.B1), Configured("ozone_absorption_a1", constants.A1),
                    Configured("so2_etc", constants.B2), Configured("dead_time_s", constants.DeadTimeS),
                },
            },
        };
        if (step.Message?.Brewer is { Summary: { } summary, Readings.Count: > 0 } record)
        {
            float dark = (float)record.Readings.Average(reading => (double)reading.Dark);
            product.Housekeeping.Add(new Housekeeping { Name = HousekeepingNames.Temperature, Value = (float)summary.TemperatureC });
            product.Housekeeping.Add(new Housekeeping { Name = HousekeepingNames.DarkCounts, Value = dark });
        }

        Correct(step, product, group, constants);
        step.Publish(product);
        return group;
    }

    private static void Correct(Step<BrewerSetup> step, Ozone product, DirectSunGroup group, BrewerConstants constants)
    {
        if (LampCalibration.OzoneReference(step, group.Time, constants.B1) is not var (reference, status)
            || LampCalibration.At(step, group.Time) is not { } lamp || double.IsNaN(group.OzoneDu))
        {
            return;
        }

        (product.OzoneCorrectedDu, product.OzoneCorrectedDuUncertainty, product.OzoneDuUncertainty) =
            CorrectedOzone.Of(group, product.OzoneDuUncertainty, constants.A1, lamp, reference);
        product.FlagIf(lamp.PossibleStep > 0, BrewerFlags.LampStep);
        product.Provenance.Constants.Add(new Constant { Name = LampCalibration.R6, Value = lamp.R6, Status = ConstantStatus.Measured });
        product.Provenance.Constants.Add(new Constant { Name = "reference_r6", Value = reference, Status = status });
    }

    private static Constant Configured(string name, double value) =>
        new() { Name = name, Value = value, Status = ConstantStatus.Configured };
}
