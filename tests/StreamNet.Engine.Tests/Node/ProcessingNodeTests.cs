using Google.Protobuf;
using StreamNet.Contracts;
using StreamNet.Engine.Node;
using StreamNet.Engine.State;
using StreamNet.Storage;
using StreamNet.Storage.Databases;
using StreamNet.Transport;
using StreamNet.Transport.Embedded;
using static StreamNet.Engine.Tests.Node.NodeRig;

namespace StreamNet.Engine.Tests.Node;

public sealed class ProcessingNodeTests
{
    private const string Hasty = "quiet_seconds: 0.01";

    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    [Fact]
    public async Task Run_InstrumentFallsQuiet_PublishesItsOpenWindowAndLaterReplacesIt()
    {
        using NodeRig rig = new(Hasty, "a/one");
        await using Running node = rig.StartNode();
        await rig.SendAsync(Messages("a/one", 0, 2));
        await rig.ProductsOfAsync("one", 1);
        await rig.SendAsync(Messages("a/one", 2, 4));
        await rig.ProductsOfAsync("one", 2);

        Assert.Equal(
            [(1.0, 5ul, true), (3.0, 8ul, false), (3.0, 9ul, true)],
            (await rig.PublishedAsync()).Select(p => (p.OzoneDu, p.Revision, p.Flags.Contains("preliminary"))));
        rig.AssertArchiveHolds(Messages("a/one", 0, 4));
        await Eventually.TrueAsync("the site is current", () => node.Node.CurrentSites.Count == 1);
        Assert.Equal(Start.AddHours(1), rig.Store.Catalogue.Instruments().Single().LastData);
    }

    [Fact]
    public async Task Run_EverythingSentTwice_ChangesNoTopicAndNoRow()
    {
        using NodeRig rig = new("", "a/one");
        await rig.SendAsync(Messages("a/one", 0, 600));
        await rig.RunUntilIdleAsync();
        (int published, ChangeCursor head) = ((await rig.PublishedAsync()).Count, rig.Store.Archive.Head());

        await rig.SendAsync(Messages("a/one", 0, 600));
        Assert.Equal(600, await rig.RunUntilIdleAsync());

        Assert.Equal(published, (await rig.PublishedAsync()).Count);
        Assert.Empty(rig.Store.Archive.Changes(Store.LiveRun, head, null, 1));
    }

    [Fact]
    public async Task Run_AgainWithASilentInstrument_ReadsOnlyWhatIsNew()
    {
        using NodeRig rig = new("", "a/silent", "a/never", "a/busy");
        await rig.SendAsync([.. Messages("a/silent", 0, 1), .. Messages("a/busy", 0, 500)]);
        await rig.RunUntilIdleAsync();
        await rig.SendAsync(Messages("a/busy", 500, 503));

        Assert.Equal(3, await rig.RunUntilIdleAsync());
        rig.AssertArchiveHolds([.. Messages("a/silent", 0, 1), .. Messages("a/busy", 0, 503)]);
    }

    [Theory]
    [InlineData("a/new")]
    [InlineData("b/new")]
    public async Task Run_InstrumentAddedOrPutBack_CatchesUpWithWhatTheLogHolds(string added)
    {
        using NodeRig rig = new("", "a/old");
        List<RawMessage> sent = [];
        for (int round = 0; round < 2; round++)
        {
            List<RawMessage> part = [.. Messages(added, 300 * round, 300 * (round + 1)), .. Messages("a/old", 9 * round, 9 * (round + 1))];
            sent.AddRange(part);
            await rig.SendAsync(part);
            rig.Network = rig.Load("", "", "a/old");
            await rig.RunUntilIdleAsync();

            rig.Network = rig.Load("", "", "a/old", added);
            await rig.RunUntilIdleAsync();

            Assert.Equal(Text(Bench.Live(rig.Network, sent)), Text(rig.Archived().Where(product => product is not Rejection)));
        }
    }

    [Fact]
    public async Task Run_StoppedWhileANewInstrumentCatchesUp_GoesOnFromThere()
    {
        using NodeRig rig = new(Hasty, "a/old");
        await rig.SendAsync(Messages("a/new", 0, 30));
        await rig.RunUntilIdleAsync();
        rig.Network = rig.Load(Hasty, "", "a/old", "a/new");
        rig.Kind.Before["new"] = () => throw new StateUnavailableException("test", new IOException("broken"));
        await using (rig.StartNode())
        {
            await rig.SendAsync(Messages("a/old", 0, 9));
            await rig.ProductsOfAsync("old", 3);
        }

        rig.Kind.Before.Clear();
        await rig.RunUntilIdleAsync();

        Assert.Equal(10, rig.Archived().OfType<Ozone>().Count(product => product.Instrument == "new"));
    }

    [Fact]
    public async Task Run_NewerNodeMigratesTheStore_Ends()
    {
        using NodeRig rig = new("", "a/one");
        Running node = rig.StartNode();
        await Eventually.TrueAsync("it is at work", () => node.Node.NotReadyReason is null);

        rig.Store.Database.Write(new Statement("UPDATE streamnet SET version = version + 1"));

        await Assert.ThrowsAsync<NewerFormatException>(() => node.Ended.WaitAsync(Eventually.Patience, Cancel));
        await Assert.ThrowsAsync<NewerFormatException>(() => rig.Store.Writer.CommitAsync(new() { Checkpoint = new(0, 1) }));
        await Assert.ThrowsAsync<NewerFormatException>(() => node.DisposeAsync().AsTask());
    }

    [Fact]
    public async Task Run_StreamsHoldTheirThreads_OthersGoOnUntilTheQueueIsFull()
    {
        string[] slow = [.. Enumerable.Range(0, Environment.ProcessorCount + 4).Select(i => $"a/slow{i}")];
        using NodeRig rig = new($"{Hasty}\nqueue_megabytes: 4", [.. slow, "a/near", "b/far"]);
        TaskCompletionSource released = new();
        Array.ForEach(slow, name => rig.Kind.Before[name[2..]] = () => released.Task.Wait(Eventually.Patience));
        List<RawMessage> first =
        [
            .. slow.SelectMany(name => Messages(name, 0, name == slow[0] ? 1000 : 1)),
            .. Messages("a/near", 0, 30),
            .. Messages("b/far", 0, 30),
        ];
        List<RawMessage> flood = Messages(slow[0], 1000, 1150, bytes: 100_000);
        await using (Running node = rig.StartNode())
        {
            await rig.SendAsync(first);
            await Task.WhenAll(rig.ProductsOfAsync("near", 10), rig.ProductsOfAsync("far", 10));
            Assert.Equal(0, rig.Checkpoint);

            await rig.SendAsync(flood);
            await Eventually.TrueAsync("the queue fills", () => node.Node.Metrics.Totals.Messages > first.Count + 20);
            await Task.Delay(300, Cancel);
            Assert.InRange(node.Node.Metrics.Totals.Messages - first.Count, 20, 55);
            released.SetResult();
        }

        await rig.RunUntilIdleAsync();
        rig.AssertArchiveHolds([.. first, .. flood]);
    }

    [Fact]
    public async Task Run_StreamKeepsFailing_HoldsUpNoOtherAndCatchesUpFromTheLog()
    {
        using NodeRig rig = new($"{Hasty}\nqueue_megabytes: 1", "a/broken", "a/sound");
        List<RawMessage> sent = [.. Messages("a/broken", 0, 10)];
        await using Running node = rig.StartNode();
        await rig.SendAsync(sent);
        await rig.ProductsOfAsync("broken", 4);

        // More than the queue holds, ahead of the sound instrument's data.
        rig.Kind.Before["broken"] = () => throw new StateUnavailableException("test", new IOException("broken"));
        sent.AddRange([.. Messages("a/broken", 10, 70, bytes: 100_000), .. Messages("a/sound", 0, 30)]);
        await rig.SendAsync(sent[10..]);
        await rig.ProductsOfAsync("sound", 10);
        Assert.InRange(rig.Checkpoint, 0, 10);

        rig.Kind.Before.Clear();
        foreach (RawMessage message in Messages("a/broken", 70, 120))
        {
            sent.Add(message);
            await rig.SendAsync([message]);
            await Task.Delay(10, Cancel);
        }

        await rig.ProductsOfAsync("broken", 40);
        await Eventually.TrueAsync(
            "all is flushed",
            () => rig.Checkpoint == sent.Count && rig.Store.Streams.Positions().Values.All(at => at.Flushed == at.Offset));
        rig.AssertArchiveHolds(sent);
    }

    [Fact]
    public async Task RunUntilIdle_DamagedState_FinishesTheRestAndNamesTheInstrument()
    {
        using NodeRig rig = new("", "a/damaged", "a/sound");
        await rig.SendAsync(Messages("a/damaged", 0, 3));
        await rig.RunUntilIdleAsync();
        rig.Store.Database.Write(new Statement("UPDATE state SET value = $1", new byte[] { 99 }));
        await rig.SendAsync([.. Messages("a/damaged", 3, 6), .. Messages("a/sound", 0, 6)]);

        IOException fault = await Assert.ThrowsAsync<IOException>(() => rig.RunUntilIdleAsync());

        Assert.Contains("a/damaged: The saved state", fault.Message, StringComparison.Ordinal);
        Assert.Equal(2, rig.Archived().OfType<Ozone>().Count(product => product.Instrument == "sound"));
        Assert.Equal(3, rig.Checkpoint);
    }

    /// <summary>The worst that a frozen node can do on waking: it never learns that it has lost its sites.</summary>
    [Fact]
    public async Task Run_TwoNodesOwnTheSameSites_NoRevisionGetsTwoValues()
    {
        using NodeRig rig = new(Hasty, "a/one", "b/two");
        Random random = new(5);
        List<RawMessage> sent =
        [
            .. Messages("a/one", 0, 400).Concat(Messages("b/two", 0, 400)).OrderBy(message =>
                message.Lidar.DurationS + (random.Next(4) == 0 ? random.Next(100) : 0)),
        ];
        await using (Running first = rig.StartNode(), second = rig.StartNode())
        {
            foreach (RawMessage[] batch in sent.Chunk(8))
            {
                await rig.SendAsync(batch);
                await Task.Delay(random.Next(40), Cancel);
            }

            await Eventually.TrueAsync(
                "both have read some, and all is stored",
                () => first.Node.Metrics.Totals.Messages > 0 && second.Node.Metrics.Totals.Messages > 0 && rig.Checkpoint == sent.Count);
        }

        await rig.RunUntilIdleAsync();
        rig.AssertArchiveHolds(sent);
        Assert.All(
            (await rig.PublishedAsync()).GroupBy(product => (ProductKey.Of(product), product.Revision)),
            repeats => Assert.Single(repeats.Distinct()));
    }

    [Fact]
    public async Task StoredState_AnotherNodeHasMovedOn_RefusesToRead()
    {
        using NodeRig rig = new("", "a/one");
        StreamId id = new("a", "one");
        await rig.Store.Writer.CommitAsync(new() { Advance = new(id, -1, new(4, -1), [("hours", 1, [4])]) });
        StoredState state = new(rig.Store.Streams, id, 4);
        state.BeginCommit(6);
        await rig.Store.Writer.CommitAsync(new() { Advance = new(id, 4, new(6, -1), []) });
        Assert.Equal([4], state.Read("hours", 1));

        await rig.Store.Writer.CommitAsync(new() { Advance = new(id, 6, new(7, -1), [("hours", 1, [7])]) });
        Assert.Throws<SupersededException>(() => state.Read("hours", 1));
        Assert.Throws<SupersededException>(() => state.ReadAll("none"));
    }

    [Fact]
    public async Task Run_PoisonMessages_AreRejectedAndStopNoOne()
    {
        using NodeRig rig = new("", "a/one");
        List<RawMessage> good = Messages("a/one", 0, 9);
        RawMessage stranger = new() { Site = "x\0" + new string('y', 5000), Time = new() { Seconds = long.MaxValue } };
        await rig.Log.PublishAsync(
            [
                new(Topics.Raw, "a", new byte[] { 0xff, 0xff, 0xff }),
                new(Topics.Raw, "", ReadOnlyMemory<byte>.Empty),
                OutgoingRecord.Of(stranger),
                OutgoingRecord.Of(Messages("a/other", 0, 1)[0]),
                .. good[..8].Select(OutgoingRecord.Of), new(Topics.Raw, "wrong key", good[8].ToByteArray()),
            ],
            Cancel);

        await rig.RunUntilIdleAsync();

        Assert.Equal(Text(Bench.Live(rig.Network, good)), Text(rig.Archived().Where(product => product is not Rejection)));
        Assert.Collection(
            rig.Archived().OfType<Rejection>().Select(rejection => $"{rejection.Place}: {rejection.Reason}").Order(StringComparer.Ordinal),
            reason => Assert.Contains("no instrument 'other'", reason, StringComparison.Ordinal),
            reason => Assert.Contains("no site 'x\uFFFDyyy", reason, StringComparison.Ordinal),
            reason => Assert.Equal("partition 0, offset 0: it is not a StreamNet raw message", reason),
            reason => Assert.Equal("partition 0, offset 1: it is empty", reason));
        Assert.Equal(4, (await rig.Log.FindTopicAsync("streamnet.rejected", Cancel))!.Partitions[0].To);
    }

    [Fact]
    public async Task Run_DamagedCopiesOfRawMessages_StopNoStream()
    {
        using NodeRig rig = new("", "a/target", "a/sound");
        Random random = new(7);
        await rig.Log.PublishAsync(
            [
                .. Messages("a/target", 0, 1500).Select(OutgoingRecord.Of).Select(record =>
                {
                    byte[] value = record.Value.ToArray();
                    value[random.Next(value.Length)] = (byte)random.Next(256);
                    return record with { Value = value };
                }),
                .. Messages("a/sound", 0, 9).Select(OutgoingRecord.Of),
            ],
            Cancel);

        await rig.RunUntilIdleAsync();

        Assert.Equal(1509, rig.Checkpoint);
        Assert.Equal(3, rig.Archived().OfType<Ozone>().Count(product => product.Instrument == "sound"));
    }

    [Fact]
    public async Task Run_StoreFromAnotherLog_IsRefusedUnlessItAdoptsIt()
    {
        using NodeRig rig = new("", "a/one");
        await rig.SendAsync(Messages("a/one", 0, 30));
        await rig.RunUntilIdleAsync();
        using EmbeddedLog other = new(rig.Folder["other"]);
        await other.PublishAsync([.. Messages("a/one", 25, 70).Select(OutgoingRecord.Of)], Cancel);

        Assert.Contains(
            "another log", (await Assert.ThrowsAsync<IOException>(() => rig.RunUntilIdleAsync(other))).Message, StringComparison.Ordinal);
        await rig.RunUntilIdleAsync(other, adoptLog: true);

        rig.AssertArchiveHolds(Messages("a/one", 0, 70));
    }

    [Fact]
    public async Task Run_LogIsAnOlderCopy_IsRefused()
    {
        using NodeRig rig = new("", "a/one");
        await rig.SendAsync(Messages("a/one", 0, 3));
        Directory.CreateDirectory(rig.Folder["copy"]);
        Array.ForEach(
            [EmbeddedLog.FileName, EmbeddedLog.FileName + "-wal"], name => File.Copy(rig.Folder[name], rig.Folder[$"copy/{name}"]));
        await rig.SendAsync(Messages("a/one", 3, 6));
        await rig.RunUntilIdleAsync();

        using EmbeddedLog older = new(rig.Folder["copy"]);
        Assert.Contains(
            "older copy", (await Assert.ThrowsAsync<IOException>(() => rig.RunUntilIdleAsync(older))).Message, StringComparison.Ordinal);
    }
}
