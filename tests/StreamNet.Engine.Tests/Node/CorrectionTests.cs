using Google.Protobuf;
using Microsoft.Extensions.Logging.Abstractions;
using StreamNet.Contracts;
using StreamNet.Engine.Correcting;
using StreamNet.Engine.Node;
using StreamNet.Storage;
using StreamNet.Storage.Databases;
using StreamNet.Transport;
using StreamNet.Transport.Embedded;
using static StreamNet.Engine.Tests.Node.NodeRig;

namespace StreamNet.Engine.Tests.Node;

public sealed class CorrectionTests
{
    private const int StepsADay = 72;

    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public async Task Run_LateDataRetractionsEditsAndStops_EndAsACleanRun(int seed)
    {
        Random random = new(seed);
        string[] names = ["a/one", "a/two", "b/three"];
        using NodeRig rig = new("", names);
        List<RawMessage> surviving = [];
        Queue<RawMessage[]> parts = new(names.SelectMany(name => Messages(name, 0, 8 * StepsADay).Chunk(50))
            .OrderBy(part => part[0].Lidar.DurationS + (random.Next(4) == 0 ? random.Next(12 * StepsADay) : 0)));
        while (parts.Count > 0)
        {
            await using Running node = rig.StartNode();
            for (int i = 0; i < 6 && parts.TryDequeue(out RawMessage[]? part); i++)
            {
                await rig.SendAsync(part);
                surviving.AddRange(part);
                RawMessage first = surviving[random.Next(surviving.Count)];
                (DateTime from, DateTime to) = (first.Time.ToDateTime(), first.Time.ToDateTime().AddHours(random.Next(1, 30)));
                if (random.Next(4) == 0)
                {
                    await rig.SendAsync([Retraction(first.Site, first.Instrument, from, to), first]);
                    surviving.RemoveAll(sent =>
                        sent.Instrument == first.Instrument && sent.Time >= first.Time && sent.Time.ToDateTime() < to);
                }

                await Task.Delay(random.Next(40), Cancel);
            }

            rig.Network = rig.Load("quiet_seconds: 0.01", "", names);
        }

        await rig.RunUntilIdleAsync();
        await rig.SendAsync([Reprocess("a"), Reprocess("b")]);
        await rig.RunUntilIdleAsync();

        await AssertRecordIsAsync(rig, Bench.Live(rig.Network, [.. surviving.OrderBy(message => message.Time)]));
    }

    [Fact]
    public async Task Retract_PublishesOnlyWhatChanges_AndHoldsForCopiesAndReplays()
    {
        using NodeRig rig = new("", "a/one", "b/two");
        List<RawMessage> one = Messages("a/one", 0, 30), two = Messages("b/two", 0, 30), mended = Messages("a/one", 21, 22, bytes: 1);
        await rig.SendAsync([.. one, .. two]);
        await rig.RunUntilIdleAsync();
        ChangeCursor head = rig.Store.Archive.Head();

        await rig.SendAsync([Retraction("a", "one", Start.AddHours(7), Start.AddHours(10)), .. one]);
        await rig.RunUntilIdleAsync();

        Assert.Equal(
            ["6 preliminary", "7 withdrawn", "8 withdrawn", "9 withdrawn"],
            rig.Store.Archive.Changes(Store.LiveRun, head, null, 100).Select(row => $"{row.Key.Time.Hour} {row.Product!.Flags.Single()}")
                .Order());
        await AssertRecordIsAsync(rig, Bench.Live(rig.Network, [.. one[..21], .. two]));
        await rig.SendAsync(mended);
        await rig.RunUntilIdleAsync();
        await rig.ReplayAsync("live");
        await AssertRecordIsAsync(rig, Bench.Live(rig.Network, [.. one[..21], .. mended, .. two]));
        Assert.Equal(Values(rig.Archived()), Values(rig.Archived("trial")));
    }

    [Fact]
    public async Task Reprocess_FromATime_LeavesEarlierProductsAndWithdrawsTheAlert()
    {
        using NodeRig rig = new("", "a/one");
        List<RawMessage> all = Messages("a/one", 0, 9 * StepsADay);
        await rig.SendAsync([.. all[..30], .. all[60..], .. all[30..60]]);
        await rig.RunUntilIdleAsync();
        List<IProduct> before = rig.Archived();
        Assert.EndsWith("streamnet reprocess --config network.yaml --site a --instrument one", before.OfType<Alert>().Single().Message);

        rig.Network = rig.Load("", ", offset: 5", "a/one");
        await rig.SendAsync([Reprocess("a", Start.AddHours(5))]);
        await rig.RunUntilIdleAsync();

        static bool IsEarlier(IProduct product) => product.Time.ToDateTime() < Start.AddHours(5);
        await AssertRecordIsAsync(rig, [.. before.Where(IsEarlier), .. Bench.Live(rig.Network, all).Where(product => !IsEarlier(product))]);
    }

    [Fact]
    public async Task Promote_OutlastsItsReplayARetractionAndTheStore_UntilAReprocess()
    {
        using NodeRig rig = new("", "a/one");
        List<RawMessage> all = Messages("a/one", 0, 2 * StepsADay);
        await rig.SendAsync(all);
        await rig.RunUntilIdleAsync();
        await rig.ReplayAsync("final", rig.Load("", ", offset: 7", "a/one"), from: Start.AddDays(1));
        (List<IProduct> promoted, ReplayRun run) = (rig.Archived("trial"), rig.Store.Runs.All().Single());

        // A promotion that was killed before its correction was sent changes nothing.
        await new Promotion(rig.Log, rig.Store, run, "").SendProductsAsync(new("a", "one"), Cancel);
        await rig.RunUntilIdleAsync();
        await AssertRecordIsAsync(rig, Bench.Live(rig.Network, all));

        await rig.SendAsync([await new Promotion(rig.Log, rig.Store, run, "").SendProductsAsync(new("a", "one"), Cancel)]);
        rig.Store.Runs.Remove(run);
        await rig.SendAsync([Retraction("a", "one", Start, Start.AddHours(1))]);
        await rig.RunUntilIdleAsync();
        await AssertRecordIsAsync(
            rig, [.. Bench.Live(rig.Network, all[3..]).Where(live => live.Time.ToDateTime() < run.From), .. promoted]);

        using NodeRig rebuilt = new("", "a/one");
        await rebuilt.RunUntilIdleAsync(rig.Log);
        Assert.Equal(Text(rig.Archived()), Text(rebuilt.Archived()));

        await rig.SendAsync([Reprocess("a")]);
        await rig.RunUntilIdleAsync();
        await AssertRecordIsAsync(rig, Bench.Live(rig.Network, all[3..]));
    }

    [Fact]
    public async Task Reprocess_InterruptedAndThenMadeWithOtherSettings_GivesNoRevisionTwoValues()
    {
        using NodeRig rig = new("", "a/one");
        List<RawMessage> all = Messages("a/one", 0, 2 * StepsADay);
        await rig.SendAsync(all);
        await rig.RunUntilIdleAsync();

        // The store refuses the amendment after it has been published, with every key an hour late.
        rig.Store.Database.Write(new Statement("CREATE TRIGGER broken BEFORE INSERT ON products BEGIN SELECT RAISE(FAIL, 'broken'); END"));
        int published = (await rig.PublishedAsync()).Count;
        rig.Network = rig.Load("", ", utc_offset_hours: 1", "a/one");
        await rig.SendAsync([Reprocess("a")]);
        await using (rig.StartNode())
        {
            await Eventually.TrueAsync("some is published", () => rig.PublishedAsync().Result.Count > published);
        }

        rig.Store.Database.Write(new Statement("DROP TRIGGER broken"));
        rig.Network = rig.Load("", ", offset: 1", "a/one");
        await rig.RunUntilIdleAsync();

        await AssertRecordIsAsync(rig, Bench.Live(rig.Network, all));
    }

    [Fact]
    public async Task Verify_NamesEachKindOfDamage_AndReprocessMendsThem()
    {
        using NodeRig rig = new("", "a/one");
        List<RawMessage> all = Messages("a/one", 0, 30);
        await rig.SendAsync(all[..20]);
        await rig.RunUntilIdleAsync();
        Ozone altered = rig.Archived().OfType<Ozone>().ElementAt(2);
        altered.OzoneDu++;
        rig.Store.Database.Write(
            new("UPDATE state SET value = x'63' WHERE name = 'tally/checksum'"),
            new("UPDATE products SET body = x'0000' WHERE time = $1", Start),
            new("DELETE FROM products WHERE time = $1", Start.AddHours(1)),
            new("UPDATE products SET body = $2 WHERE time = $1", Start.AddHours(2), new EncodedProduct(altered).Packed));

        Assert.Equal(
            [
                "damaged entries of saved state", "damaged products", "products that differ from the same revision on their topic",
                "published products that the archive lacks",
            ],
            (await FaultsAsync(rig)).Select(fault => fault.Split(": ")[1]));
        await rig.SendAsync([.. all[20..], Reprocess("a")]);
        await rig.RunUntilIdleAsync();

        await AssertRecordIsAsync(rig, Bench.Live(rig.Network, all));
    }

    [Fact]
    public async Task Reprocess_OnALogThatLacksTheOldData_WithdrawsNoneOfIt()
    {
        using NodeRig rig = new("", "a/one");
        await rig.SendAsync(Messages("a/one", 0, 4 * StepsADay));
        await rig.RunUntilIdleAsync();
        using EmbeddedLog other = new(rig.Folder["other"]);
        await other.PublishAsync(
            [.. Messages("a/one", 4 * StepsADay, 6 * StepsADay).Append(Reprocess("a")).Select(OutgoingRecord.Of)], Cancel);

        await rig.RunUntilIdleAsync(other, adoptLog: true);

        Assert.Equal(6 * 24, rig.Archived().OfType<Ozone>().Count());
    }

    [Fact]
    public async Task Run_CorrectionsThatMakeNoSense_AreRejected()
    {
        using NodeRig rig = new("", "a/one");
        RawMessage[] wrong =
        [
            new Correction().Issue("a", "one"), new Correction { Kind = CorrectionKind.Retract }.Issue("a", "one"),
            new Correction { Kind = CorrectionKind.Promote }.Issue("a", null), Retraction("a", "one", Start, Start),
            new Correction { Kind = CorrectionKind.Reprocess, From = new() { Seconds = long.MaxValue } }.Issue("a", null),
        ];
        await rig.SendAsync([.. Messages("a/one", 0, 6), .. wrong]);

        await rig.RunUntilIdleAsync();

        Assert.Equal((2, wrong.Length), (rig.Archived().OfType<Ozone>().Count(), rig.Archived().OfType<Rejection>().Count()));
    }

    [Fact]
    public async Task Flush_ThatLeavesOutEarlierPreliminaryProducts_TakesThemBack()
    {
        using NodeRig rig = new("", "a/one");
        ProductOutlet outlet = new(rig.Log, rig.Store, default, new Outages(NullLogger.Instance, null));
        static EncodedProduct Hour(int hour, ulong revision) => new(
            new Ozone { Site = "a", Instrument = "one", Time = Start.AddHours(hour).ToStamp(), Revision = revision, OzoneDu = revision });
        static StreamFlush Flush(ulong revision, params int[] hours) =>
            new(new("a", "one"), [.. hours.Select(hour => Hour(hour, revision))]) { Revision = revision };

        await outlet.CommitAsync(new() { Products = [Hour(0, 2)], Flush = Flush(3, 0, 1, 2, 3) }, Cancel);
        await outlet.CommitAsync(new() { Products = [Hour(2, 4)], Flush = Flush(5, 3) }, Cancel);

        await AssertRecordIsAsync(rig, [Hour(0, 2).Decode(), Hour(2, 4).Decode(), Hour(3, 5).Decode()]);
        Assert.Equal(9, (await rig.PublishedAsync()).Count);
    }

    [Fact]
    public async Task Run_StoreLosesAStreamsCommitsUnderIt_DoesThemAgain()
    {
        using NodeRig rig = new("quiet_seconds: 0.01", "a/one", "b/two");
        await using Running node = rig.StartNode();
        await rig.SendAsync(Messages("a/one", 0, 9));
        await Eventually.TrueAsync("all is stored", () =>
            rig.Checkpoint == 9 && rig.Store.Streams.Positions().Values.Single().Flushed == 8);

        rig.Store.Database.Write(
            [.. ((string[])["streams", "state", "products", "checkpoints"]).Select(table => new Statement($"DELETE FROM {table}"))]);
        await rig.SendAsync(Messages("b/two", 0, 9));

        await Task.WhenAll(rig.ProductsOfAsync("one", 3), rig.ProductsOfAsync("two", 3));
    }

    private static RawMessage Reprocess(string site, DateTime? from = null) =>
        new Correction { Kind = CorrectionKind.Reprocess, From = from?.ToStamp() }.Issue(site, null);

    private static RawMessage Retraction(string site, string instrument, DateTime from, DateTime to) =>
        new Correction { Kind = CorrectionKind.Retract, From = from.ToStamp(), To = to.ToStamp() }.Issue(site, instrument);

    private static IEnumerable<string> Values(IEnumerable<IProduct> products) => Text(products.Select(product =>
    {
        IProduct copy = ProductType.Of(product).Parse(product.ToByteArray());
        copy.Revision = 0;
        return copy;
    }));

    private static IEnumerable<IProduct> Highest(IEnumerable<IProduct> revisions) => revisions
        .GroupBy(product => (product.Descriptor, ProductKey.Of(product)), (_, key) => key.MaxBy(product => product.Revision)!)
        .Where(product => !product.Flags.Contains(CommonFlags.Withdrawn));

    private static async Task<IReadOnlyList<string>> FaultsAsync(NodeRig rig) =>
        (await new RecordCheck(rig.Network, rig.Log, rig.Store).RunAsync(Cancel)).Faults;

    /// <summary>
    /// The archive, a consumer of the topic and a follower of the changes all end with these products, whatever their revisions.
    /// </summary>
    private static async Task AssertRecordIsAsync(NodeRig rig, IReadOnlyList<IProduct> expected)
    {
        List<Ozone> published = await rig.PublishedAsync();
        Assert.Equal(Values(expected), Values(rig.Archived()));
        Assert.Equal(Values(expected.OfType<Ozone>()), Values(Highest(published)));
        Assert.Equal(Values(expected),
            Values(Highest(rig.Store.Archive.Changes(Store.LiveRun, default, null, 100_000).Select(row => row.Product!))));
        Assert.All(published.GroupBy(product => (ProductKey.Of(product), product.Revision)), repeats => Assert.Single(repeats.Distinct()));
        Assert.Empty(await FaultsAsync(rig));
    }
}
