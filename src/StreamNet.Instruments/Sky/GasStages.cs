using StreamNet.Atmosphere;
using StreamNet.Contracts;
using StreamNet.Engine.Recipes;
using StreamNet.Instruments.Photometry;
using StreamNet.Sky.DirectSun;

namespace StreamNet.Instruments.Sky;

/// <summary>Adds water vapour and ozone to an observation's product, where the instrument has the channels.</summary>
internal static class GasStages
{
    private const string WaterF0 = "f0_water_vapour";

    private static readonly HalfDayWindows<LangleyPoint> WaterWindows = new($"{WaterF0}/modified-langley", point => point.Time);

    private static readonly RollingLangley WaterConstant =
        new(WaterF0, "modified-langley", linear: true, (step, time) => SunSetup.At(step, time).Settings.WaterVapour.Langley);

    /// <summary>The modified Langley. A cloud is neutral and goes out with the aerosol, so the readings need no screening first.</summary>
    public static IReadOnlyList<SunObservation> FitWaterLangley(Step step, IReadOnlyList<SunObservation> observations)
    {
        IEnumerable<LangleyPoint> points =
            from observation in observations
            let reading = observation.Reading
            let setup = SunSetup.At(step, reading.Time)
            let channel = GasColumns.WaterChannelOf(reading)
            where channel >= 0 && observation.Sun.MayCalibrate() && CalibratesWater(setup, reading.WavelengthNm[channel])
            let aerosol = reading.AerosolDepthAt(channel, observation.Aod).Value
            where aerosol * reading.Path.AirMass <= setup.Settings.Screening.MaximumSlantDepth
            select GasColumns.WaterLangleyPoint(
                reading, channel, aerosol, setup.Settings.WaterVapour.BandAt(reading.WavelengthNm[channel]));
        foreach ((HalfDay half, LangleyPoint[] all) in WaterWindows.Collect(step, points))
        {
            LangleyFit fit = LangleyFit.Of(all, SunSetup.At(step, OpenHalfDays.TimeOf(half)).Settings.WaterVapour.Langley);
            WaterConstant.Record(
                step, half, fit with { Trace = fit.Trace is { } trace ? trace with { XLabel = "air mass to the power b" } : null });
        }

        return observations;
    }

    public static void AddWaterVapour(Step step, SunObservation observation)
    {
        (SunReading reading, SunAod product) = (observation.Reading, observation.Product);
        int channel = GasColumns.WaterChannelOf(reading);
        if (channel < 0)
        {
            return;
        }

        double nm = reading.WavelengthNm[channel];
        SunSetup setup = SunSetup.At(step, reading.Time);
        DirectSunSettings settings = setup.Settings;
        ChannelConstant f0 = F0Calibration.Of(CalibratesWater(setup, nm) ? WaterConstant.At(step, reading.Time) : null, nm, settings)
            ?? observation.F0[channel];
        OpticalDepthStages.NameConstant(product, WaterF0, nm, f0);
        Estimate remaining = reading.RemainingDepth(channel, f0.Ln, settings.SignalUncertainty);
        Estimate water =
            GasColumns.WaterVapourCm(reading, channel, remaining, reading.AerosolDepthAt(channel, observation.Aod), settings.WaterVapour);
        if (double.IsFinite(water.Value))
        {
            (product.WaterVapourCm, product.WaterVapourCmUncertainty) = (water.Value, water.Uncertainty);
            product.FlagIf(settings.WaterVapour.A is null, SunFlags.AssumedWaterBand);
            product.FlagIf(f0.Status == ConstantStatus.Provisional, SunFlags.ProvisionalWaterVapour);
        }
        else if (double.IsFinite(remaining.Value))
        {
            product.Flags.Add(SunFlags.NoWaterVapour);
        }
    }

    public static void AddOzone(Step step, SunObservation observation)
    {
        (SunReading reading, SunAod product) = (observation.Reading, observation.Product);
        int channel = GasColumns.OzoneChannelOf(reading);
        if (channel < 0)
        {
            return;
        }

        double nm = reading.WavelengthNm[channel];
        SunSetup setup = SunSetup.At(step, reading.Time);
        OpticalDepthStages.NameConstant(product, "f0_ozone", nm, observation.F0[channel]);
        Estimate remaining = reading.RemainingDepth(channel, observation.F0[channel].Ln, setup.Settings.SignalUncertainty);
        Estimate ozone = GasColumns.OzoneDu(
            reading, setup.FilterAt(nm), remaining, reading.AerosolDepthAt(channel, observation.Aod), setup.Settings.Ozone);
        if (double.IsFinite(ozone.Value))
        {
            (product.OzoneDu, product.OzoneDuUncertainty) = (ozone.Value, ozone.Uncertainty);
            product.FlagIf(SunSetup.Lookup(setup.Settings.OzoneAbsorption, nm) is null, SunFlags.AssumedOzoneAbsorption);
        }
        else if (double.IsFinite(remaining.Value))
        {
            product.Flags.Add(SunFlags.NoOzone);
        }
    }

    private static bool CalibratesWater(SunSetup setup, double nm) =>
        setup.Settings.Calibration == F0Source.Langley || !setup.Channels.HasF0(nm);
}
