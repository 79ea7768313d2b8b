using StreamNet.Contracts;
using StreamNet.Simulation;

namespace StreamNet.Instruments.Tests.Lidar;

public class MixingHeightTests
{
    [Fact]
    public void Cordoba_WholeDay_FollowsTheAfternoonLayerAndNoSetting()
    {
        LidarProfile[] Run(string setting) => [.. Bench.Live(CaseNetwork.Load("mixing-height-600", setting)).OfType<LidarProfile>()];
        (LidarProfile[] usual, LidarProfile[] changed) = (Run(""), Run("fernald: {retry_above_m: 510}"));

        Assert.Equal(usual.Select(slot => slot.MixingHeightM), changed.Select(slot => slot.MixingHeightM));
        Assert.DoesNotContain(usual, slot => slot.MixingHeightM == 600);
        AssertNoConfidentJump(usual);

        // At night three layers lie over one another. From 15:00 UTC there is one, and the signal shows its top at 2.3-3 km.
        Assert.DoesNotContain(usual[..40], slot => slot.HasMixingHeightM);
        Assert.All(usual[56..], slot => Assert.InRange(slot.MixingHeightM, 2300, 3000));
        Assert.InRange(usual[56..].Select(slot => slot.MixingHeightMUncertainty).Order().ElementAt(13), 60, 200);
    }

    [Fact]
    public void Pilar_WithNoClearTop_IsMissingOrWide()
    {
        LidarProfile[] slots = [.. Bench.Live(KnownKinds.Load(new InputFile(SharedData.Station("pilar.yaml")))).OfType<LidarProfile>()];
        Assert.Contains(slots, slot => slot.HasMixingHeightM);
        Assert.All(slots.Where(slot => slot.HasMixingHeightM), slot => Assert.InRange(slot.MixingHeightMUncertainty, 250, 1000));
        AssertNoConfidentJump(slots);
    }

    [Fact]
    public void GrowingLayer_WithALateFileAndRestarts_IsFollowedClosely()
    {
        SimulatedStation station = new();
        Scene[] scenes = [.. Enumerable.Range(0, 10).Select(slot => new Scene { MixingHeightM = 700 + (120 * slot) })];
        List<RawMessage> messages = station.Observe(scenes);
        messages = [.. messages[..3], .. messages[4..], messages[3]];

        Assert.All(station.Profiles(messages).OrderBy(slot => slot.Time).Zip(scenes), slot =>
        {
            Assert.Equal(slot.Second.MixingHeightM, slot.First.MixingHeightM, 60.0);
            Assert.InRange(slot.First.MixingHeightMUncertainty, 15, 120);
        });
        Bench.AssertRestartsChangeNothing(station.Network, messages, every: 3);
    }

    [Fact]
    public void Layer_ThatJumps_IsWideUntilItHasLasted()
    {
        SimulatedStation station = new();
        LidarProfile[] slots =
            station.Profiles(station.Observe([.. Enumerable.Range(0, 8).Select(i => new Scene { MixingHeightM = i < 3 ? 900 : 1900 })]));
        Assert.InRange(slots[3].MixingHeightMUncertainty, 500, 1000);
        Assert.InRange(slots[7].MixingHeightMUncertainty, 15, 120);
    }

    /// <summary>Neighbouring slots agree within 300 m and two standard deviations.</summary>
    private static void AssertNoConfidentJump(LidarProfile[] slots) =>
        Assert.All(slots.Zip(slots[1..]).Where(pair => pair.First.HasMixingHeightM && pair.Second.HasMixingHeightM), pair => Assert.Equal(
            pair.First.MixingHeightM,
            pair.Second.MixingHeightM,
            300 + (2 * double.Hypot(pair.First.MixingHeightMUncertainty, pair.Second.MixingHeightMUncertainty))));
}
