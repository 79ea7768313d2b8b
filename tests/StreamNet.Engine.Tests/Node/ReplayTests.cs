using StreamNet.Contracts;
using StreamNet.Engine.Replaying;
using StreamNet.Engine.Settings;
using StreamNet.Storage;
using static StreamNet.Engine.Tests.Node.NodeRig;

namespace StreamNet.Engine.Tests.Node;

public sealed class ReplayTests
{
    private const int StepsADay = 72;

    [Fact]
    public async Task Replay_LiveCalibration_EqualsTheLiveRunAndLeavesItAlone()
    {
        using NodeRig rig = new("", "a/one", "a/two", "b/three");
        Random random = new(1);
        List<RawMessage> once =
        [
            .. ((string[])["a/one", "a/two", "b/three"]).SelectMany(name => Messages(name, 0, 8 * StepsADay))
                .OrderBy(message => message.Lidar.DurationS + (random.Next(10) == 0 ? random.Next(StepsADay) : 0)),
        ];
        await rig.SendAsync([.. once, .. once]);
        await rig.Log.PublishAsync([new(Topics.Raw, "a", new byte[] { 0xff })], TestContext.Current.CancellationToken);
        await rig.RunUntilIdleAsync();
        (ChangeCursor head, long checkpoint) = (rig.Store.Archive.Head(), rig.Checkpoint);

        ReplayTotals totals = await rig.ReplayAsync("live");

        Assert.Equal(Text(rig.Archived()), Text(rig.Archived("trial")));
        Assert.Equal((0, 1), (totals.Late, totals.Rejections));
        Assert.Empty(rig.Store.Archive.Changes(Store.LiveRun, head, null, 1));
        Assert.Equal(checkpoint, rig.Checkpoint);
    }

    /// <summary>The spool takes everything, or runs out of room part of the way through.</summary>
    [Theory]
    [InlineData("live", null)]
    [InlineData("final", null)]
    [InlineData("final", 25_000L)]
    public async Task Replay_DataThatWasTooLate_IsUsedAsIfOnTime(string calibration, long? room)
    {
        using NodeRig rig = new("", "a/one");
        List<RawMessage> all = Messages("a/one", 0, 12 * StepsADay);
        await rig.SendAsync([.. all[50..100], .. all[150..], .. Enumerable.Reverse(all[100..150]), .. all[..50], .. all[..50]]);
        await rig.RunUntilIdleAsync();
        Assert.Equal(100, rig.Archived().OfType<Rejection>().Count());

        ReplayTotals totals = await rig.ReplayAsync(calibration, room: room);

        Assert.Equal((100, 0), (totals.Late, totals.Rejections));
        Assert.Equal(
            Text(calibration == "live" ? Bench.Live(rig.Network, all) : Bench.Final(rig.Network, all)), Text(rig.Archived("trial")));
    }

    [Fact]
    public async Task Replay_OneClockFarAhead_DoesNotPullTheLateDataForward()
    {
        using NodeRig rig = new("", "a/one");
        List<RawMessage> all = Messages("a/one", 0, 20 * StepsADay);
        all.Insert(10, Messages("a/one", 900 * StepsADay, (900 * StepsADay) + 1)[0]);
        await rig.SendAsync([.. all[..700], .. all[750..], .. all[700..750]]);

        await rig.ReplayAsync("live");

        Assert.Equal(Text(Bench.Live(rig.Network, all)), Text(rig.Archived("trial")));
    }

    [Fact]
    public async Task Replay_SameNameForOneSiteAndDay_WarmsUpAndKeepsNothingOfTheFirst()
    {
        using NodeRig rig = new("", "a/one", "b/two");
        await rig.SendAsync([.. Messages("a/one", 0, 3 * StepsADay), .. Messages("b/two", 0, StepsADay)]);
        await rig.RunUntilIdleAsync();
        await rig.ReplayAsync("final");

        await rig.ReplayAsync("live", from: Start.AddDays(1), to: Start.AddDays(2), sites: ["a"]);

        IProduct[] expected =
            [.. rig.Archived().Where(product => product.Site == "a" && product.Time.ToDateTime().Date == Start.AddDays(1))];
        Assert.Equal(24, expected.OfType<Ozone>().Count());
        Assert.Equal(Text(expected), Text(rig.Archived("trial")));
        Assert.Equal(Text(expected.OfType<Ozone>()), Text(await rig.PublishedAsync("trial")));
    }

    [Fact]
    public async Task Compare_OtherSettingsForHalfOfTheTime_GivesTheirBiasAndRms()
    {
        using NodeRig rig = new("", "a/one");
        await rig.SendAsync(Messages("a/one", 0, 2 * StepsADay));
        await rig.RunUntilIdleAsync();
        await rig.SendAsync(Messages("a/one", 2 * StepsADay, (2 * StepsADay) + 3));
        Network other = rig.Load("", ", changes: [{from: 2024-04-11, offset: 4}]", "a/one");
        await rig.ReplayAsync("live", other);

        RunComparison ozone = RunComparison.Of(rig.Store.Archive, "trial", Store.LiveRun, _ => true, null, null)
            .Single(comparison => comparison.Type.Name == "ozone");

        Assert.Equal((48, 1, 0), (ozone.InBoth, ozone.OnlyInRun, ozone.OnlyInBaseline));
        QuantityDifference column = ozone.Quantities.Single(quantity => quantity.Name == "ozone_du");
        Assert.Equal((48, 2, Math.Sqrt(8)), (column.Pairs, column.Bias, column.Rms));
    }

    [Fact]
    public async Task Compare_Spectra_PairsByWavelengthAndCountsWhatOnlyOneHas()
    {
        using NodeRig rig = new("", "a/one");
        ReplayRun run = new("trial", "live", ["a"], null, null);
        rig.Store.Runs.Begin(run);
        static EncodedProduct Sun(double[] wavelengths, double[] depths) =>
            new(new SunAod { Site = "a", Instrument = "one", Time = Start.ToStamp(), WavelengthNm = { wavelengths }, Aod = { depths } });
        await rig.Store.Writer.CommitAsync(new() { Products = [Sun([340, 500, 870], [0.5, 0.25, 0.125])] });
        await rig.Store.Writer.CommitAsync(new() { Replay = run, Products = [Sun([500, 870], [0.5, double.NaN])] });

        RunComparison sun = RunComparison.Of(rig.Store.Archive, "trial", Store.LiveRun, _ => true, null, null).Single();

        Assert.Equal(
            [("aod at 340 nm", 1L, double.NaN), ("aod at 500 nm", 0L, 0.25), ("aod at 870 nm", 1L, double.NaN)],
            sun.Quantities.Where(quantity => quantity.Name.StartsWith("aod at", StringComparison.Ordinal))
                .Select(quantity => (quantity.Name, quantity.Unpaired, quantity.Bias)));
    }
}
