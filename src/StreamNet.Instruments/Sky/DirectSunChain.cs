using StreamNet.Contracts;
using StreamNet.Engine.Recipes;
using StreamNet.Instruments.Photometry;

namespace StreamNet.Instruments.Sky;

/// <summary>The stages that every filter photometer has.</summary>
internal static class DirectSunChain
{
    /// <summary>From a file's rows to corrected signals, which need no F0 and feed the normal Langley.</summary>
    public static Recipe<SunSetup, SunObservation> CorrectAndFitLangley(this Recipe<SunSetup, RawMessage> rows) => rows
        .Each("join rows of the same time", RepeatedReadings.Join)
        .Do("pass on ready-made optical depths", OpticalDepthStages.PassOnReadyMade)
        .Each("correct signals", SignalStages.Correct)
        .Then("fit the normal Langley", F0Calibration.FitLangley);

    /// <summary>From corrected signals to the published optical depths and gas columns.</summary>
    /// <param name="signals">The recipe so far.</param>
    /// <param name="improvedLangley">The kind's improved Langley constant at a time, if it has that method.</param>
    public static Recipe<SunSetup, SunObservation> RetrieveDirectSun(
        this Recipe<SunSetup, SunObservation> signals, Func<Step, DateTime, ExtraterrestrialConstant?>? improvedLangley) => signals
        .Then("transfer from the master", F0Calibration.TransferFromMaster)
        .Each("apply F0", (step, observation) => F0Calibration.Apply(step, observation, improvedLangley))
        .Each("retrieve optical depth", OpticalDepthStages.Retrieve)
        .Then("fit the water vapour Langley", GasStages.FitWaterLangley)
        .Do("retrieve water vapour", GasStages.AddWaterVapour)
        .Do("retrieve ozone", GasStages.AddOzone)
        .Then("screen for cloud", DayScreening.Publish);
}
