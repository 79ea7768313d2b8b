using StreamNet.Engine.Recipes;
using StreamNet.Instruments.Lidar.Checks;
using StreamNet.Instruments.Lidar.LidarRatio;
using StreamNet.Lidar;
using StreamNet.Lidar.Classification;
using StreamNet.Lidar.Elastic;

namespace StreamNet.Instruments.Lidar;

/// <summary>The stages that every kind of lidar runs. A kind brings a first stage that makes <see cref="LidarFile"/>s.</summary>
internal static class ElasticChain
{
    /// <summary>The first stage of a lidar whose messages hold its recorders' counts.</summary>
    public static Recipe<TSetup, LidarFile> FromCounts<TSetup>()
        where TSetup : LidarSetup =>
        Recipe<TSetup>.StartAhead("correct signal", FileCorrection.Correct, new LidarFileCodec());

    /// <summary>From files of range-corrected signal or of attenuated backscatter, in any unit, to slots with their particles.</summary>
    public static Recipe<TSetup, SlotAnalysis> RetrieveElastic<TSetup>(this Recipe<TSetup, LidarFile> files)
        where TSetup : LidarSetup => files
        .Each("judge the instrument", FileJudging.Judge)
        .Each("screen for cloud", FileScreening.Screen)
        .Then("integrate slot", SlotIntegration.Integrate)
        .Each("apply calibration", LidarCalibration.Apply)
        .Each("classify", (_, slot) => SkyClassification.Classify(slot))
        .Each("invert", (step, slot) => SlotInversion.Invert(slot, withParticles: step.WantsAllProducts && !IsInvertedAgain(step, slot)))
        .Each("mask suspected rain", (_, slot) => SuspectedRain.Mask(slot));

    /// <summary>What a slot teaches about the lidar. It comes after any retrieval that betters Fernald's.</summary>
    public static Recipe<TSetup, SlotAnalysis> Calibrate<TSetup>(
        this Recipe<TSetup, SlotAnalysis> slots, Action<Step, SlotAnalysis> publishConstants)
        where TSetup : LidarSetup => slots
        .Each("update constants", (step, slot) => LidarCalibration.Update(step, slot, publishConstants))
        .Do("estimate overlap", OverlapTracking.Update);

    /// <summary>Inverts each slot again with the lidar ratios that a photometer, or the lidar's own molecular signal, has given.</summary>
    public static Recipe<TSetup, SlotAnalysis> ConstrainLidarRatio<TSetup>(
        this Recipe<TSetup, SlotAnalysis> slots, Func<Step, SlotAnalysis, SlotAnalysis> constrain)
        where TSetup : LidarSetup => slots
        .Do("note signs of the lidar ratios", RatioEvidenceLog.NoteOwn)
        .Then("revise for late readings", SlotRevision.Revise)
        .Each("constrain lidar ratio", constrain);

    /// <summary>Whether nothing will look at the particles that the assumed lidar ratio gives.</summary>
    private static bool IsInvertedAgain(Step step, SlotAnalysis slot) =>
        step.Instrument.Constraint is not null && slot.Lidar.Molecular.Length == 0;
}
