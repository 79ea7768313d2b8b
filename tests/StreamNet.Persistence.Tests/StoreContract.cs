using StreamNet.Contracts;
using StreamNet.Storage;
using StreamNet.Storage.Databases;

namespace StreamNet.Persistence.Tests;

/// <summary>What the store must do on either database.</summary>
public abstract class StoreContract
{
    private protected static readonly DateTime Start = new(2024, 4, 10, 0, 0, 0, DateTimeKind.Utc);
    private protected static readonly StreamId Stream = new("site", "brewer");
    private protected static readonly ProductQuery AllOzone = new(ProductType.Of(new Ozone()));

    [Fact]
    public async Task Commit_FromAnOldPosition_StoresNothing()
    {
        using Store store = Open();
        StoreCommit Move(long from, long to, byte state) => new()
        {
            Products = [Product(minute: state, revision: 2)],
            Advance = new(Stream, from, new(to, -1), [("slots", 7, [state])]),
        };

        await store.Writer.CommitAsync(Move(-1, 5, 1));
        Task[] racing =
            [store.Writer.CommitAsync(Move(5, 9, 2)), store.Writer.CommitAsync(Move(5, 8, 3)), store.Writer.CommitAsync(Move(-1, 5, 4))];
        await racing[0];
        await Assert.ThrowsAsync<SupersededException>(() => racing[1]);
        await Assert.ThrowsAsync<SupersededException>(() => racing[2]);

        StateRead state = store.Streams.ReadState(Stream, "slots", null, withValues: true);
        Assert.Equal((9L, 7L, (byte)2), (state.Position, state.Entries.Single().Key, state.Entries.Single().Value.Single()));
        Assert.Equal([1, 2], store.Archive.All(AllOzone).Select(MinuteOf));
    }

    [Fact]
    public async Task Commit_DeletesStateAndNeverMovesACheckpointOrTheDataTimeBack()
    {
        using Store store = Open();
        store.Catalogue.Register([Entry("site", "brewer", "h")], live: true);
        await store.Writer.CommitAsync(new()
        {
            Advance = new(Stream, -1, new(1, -1), [("a", 1, [1]), ("a", 2, [2])]) { LastData = (Start, Start) },
            Checkpoint = new(3, 10, Stream),
        });
        await store.Writer.CommitAsync(new()
        {
            Advance = new(Stream, 1, new(2, 2), [("a", 1, null)]) { LastData = (Start.AddDays(-1), Start.AddDays(1)) },
            Checkpoint = new(3, 4),
        });
        await store.Writer.CommitAsync(new() { Advance = new(Stream, 2, new(3, 2), []) });

        Assert.Equal([2L], store.Streams.ReadState(Stream, "a", null, withValues: false).Entries.Select(entry => entry.Key));
        Assert.Equal(3, store.Streams.ReadState(Stream, "other", 1, withValues: true).Position);
        Assert.Equal(10, store.Streams.Checkpoints()[3]);
        Assert.Equal([Stream], store.Streams.Checkpointed());
        Assert.Equal(new StreamPosition(3, 2), store.Streams.PositionOf(Stream));
        CatalogueEntry entry = store.Catalogue.Instruments().Single();
        Assert.Equal((Start, Start.AddDays(1)), (entry.LastData, entry.LastArrival));
    }

    /// <summary>The model is plain: every final revision, and the last flush, of which each key's highest revision is served.</summary>
    [Fact]
    public async Task Archive_WhereverFlushesFall_ServesFinalsAndTheLastFlush()
    {
        using Store store = Open();
        Random random = new(3);
        (List<EncodedProduct> finals, EncodedProduct[] flushed) = ([], []);
        EncodedProduct[] Some(ulong revision) =>
        [
            .. Enumerable.Range(0, 40).Where(_ => random.Next(revision % 2 == 0 ? 40 : 5) == 0).Select(minute => Product(minute, revision)),
        ];
        for (ulong count = 1, step = 0; step < 200; step++)
        {
            // A step that only rejects something publishes under the same count as the one before.
            count += (ulong)random.Next(2);
            StoreCommit commit =
                new() { Products = Some(2 * count), Flush = random.Next(2) == 0 ? new StreamFlush(Stream, Some((2 * count) + 1)) : null };
            await store.Writer.CommitAsync(commit);
            finals.AddRange(commit.Products);
            flushed = [.. commit.Flush?.Products ?? flushed];

            Ozone[] expected =
            [
                .. finals.Concat(flushed).GroupBy(p => p.Key.Time).OrderBy(key => key.Key).Select(key =>
                    (Ozone)key.MaxBy(p => p.Revision)!.Decode()),
            ];
            Assert.Equal(expected, store.Archive.All(AllOzone).Cast<Ozone>());
            Assert.Equal(expected.Select(ozone => (double?)ozone.OzoneDu), store.Archive.Headlines(AllOzone, 100).Select(row => row.Value));
        }
    }

    [Fact]
    public async Task Commit_SeveralRevisionsOfAKeyInAnyOrder_ServesTheHighest()
    {
        using Store store = Open();
        EncodedProduct[] highest = [Product(0, 6), Product(1, 4)];

        await store.Writer.CommitAsync(new() { Products = [Product(0, 2), highest[1], highest[0], Product(1, 2), Product(0, 4)] });

        Assert.Equal(highest.Select(product => product.Decode()), store.Archive.All(AllOzone));
    }

    [Fact]
    public async Task Flush_LeavesOtherStreamsAloneAndARepeatIsNoChange()
    {
        using Store store = Open();
        StoreCommit commit = new() { Products = [Product(0, 2)], Flush = new(Stream, [Product(1, 3)]) };
        await store.Writer.CommitAsync(commit);
        ChangeCursor head = store.Archive.Head();
        await store.Writer.CommitAsync(commit);
        await store.Writer.CommitAsync(new() { Flush = new(new StreamId("site", "other"), []) });

        Assert.Equal([0, 1], store.Archive.All(AllOzone).Select(MinuteOf));
        Assert.Empty(store.Archive.Changes(Store.LiveRun, head, null, 10));
    }

    [Fact]
    public async Task Find_PagesThroughAnyFilterInBothDirections()
    {
        using Store store = Open();
        Alert[] alerts =
        [
            .. from minute in Enumerable.Range(0, 4)
               from site in (string[])["B", "a", "é'; --"]
               from instrument in (string[])["one", "two"]
               from rule in (string[])["drift", "silent"]
               select new Alert { Site = site, Instrument = instrument, Time = Start.AddMinutes(minute).ToStamp(), Rule = rule },
        ];
        await store.Writer.CommitAsync(new() { Products = [.. alerts.Reverse().Select(alert => new EncodedProduct(alert))] });

        ProductQuery all = new(ProductType.Of(alerts[0]));
        (ProductQuery, Func<Alert, bool>)[] cases =
        [
            (all, _ => true),
            (all with { Site = "é'; --" }, alert => alert.Site == "é'; --"),
            (all with { Site = "a", Instrument = "two" }, alert => alert is { Site: "a", Instrument: "two" }),
            (all with { Discriminator = "silent", From = Start.AddSeconds(0.5), To = Start.AddMinutes(3) },
                alert => alert.Rule == "silent" && MinuteOf(alert) is 1 or 2),
            (all with { Site = "a\0" }, _ => false),
        ];
        foreach ((ProductQuery query, Func<Alert, bool> wanted) in cases)
        {
            Assert.Equal(alerts.Where(wanted), Paged(store, query));
            Assert.Equal(alerts.Where(wanted).Reverse(), Paged(store, query with { NewestFirst = true }));
        }

        Assert.Equal(alerts.Where(alert => MinuteOf(alert) == 3), store.Archive.LatestOfEach(all).Cast<Alert>());
        Assert.Equal(
            alerts.Select(alert => new ProductExtent(all.Type, alert.Site, alert.Instrument, Start, Start.AddMinutes(3))).Distinct(),
            store.Archive.Extents(Store.LiveRun));
    }

    [Fact]
    public async Task Changes_WithTwoWriters_SkipsNothing()
    {
        using Store store = Open(), other = Open();
        Task writing = Task.WhenAll(Enumerable.Range(0, 8).Select(writer => Task.Run(async () =>
        {
            for (int i = 0; i < 25; i++)
            {
                int minute = (writer * 50) + (2 * i);
                await (writer % 2 == 0 ? store : other).Writer.CommitAsync(
                    new() { Products = [Product(minute, 2), Product(minute + 1, 2)] });
            }
        })));

        (List<int> seen, ChangeCursor cursor) = ([], default);
        for (bool done = false; !done;)
        {
            done = writing.IsCompleted;
            for (IReadOnlyList<ProductRow> page; (page = store.Archive.Changes(Store.LiveRun, cursor, AllOzone.Type, 7)).Count > 0;)
            {
                seen.AddRange(page.Select(change => MinuteOf(change.Product!)));
                Assert.True(ChangeCursor.TryParse(page[^1].Cursor.ToString(), out cursor));
            }

            await Task.Delay(1, TestContext.Current.CancellationToken);
        }

        await writing;
        Assert.Equal(Enumerable.Range(0, 400), seen.Order());
    }

    [Fact]
    public async Task Begin_SameNameAgain_RemovesAndShutsOutTheEarlierReplay()
    {
        using Store store = Open();
        ReplayRun first = new("trial", "final", ["a", "b"], Start, null), second = first with { Attempt = "second" };
        store.Runs.Begin(first);
        await store.Writer.CommitAsync(new() { Products = [Product(0, 2)] });
        await store.Writer.CommitAsync(
            new() { Replay = first, Products = [.. Enumerable.Range(0, 600).Select(minute => Product(minute, 8))] });

        store.Runs.Begin(second);
        await Assert.ThrowsAsync<SupersededException>(() => store.Writer.CommitAsync(new() { Replay = first, Products = [Product(2, 8)] }));
        await store.Writer.CommitAsync(new() { Replay = second, Products = [Product(1, 2)] });
        store.Runs.Finish(first);

        Assert.Equal([1], store.Archive.All(AllOzone with { Run = "trial" }).Select(MinuteOf));
        Assert.Equal([0], store.Archive.All(AllOzone).Select(MinuteOf));
        ReplayRun listed = Assert.Single(store.Runs.All());
        Assert.Equal(("a b", Start, null, null), (string.Join(' ', listed.Sites), listed.From, listed.To, listed.Finished));
    }

    [Fact]
    public void Register_RetiresWhatIsGoneAndKeepsEverySetting()
    {
        using Store store = Open();
        store.Catalogue.Register([Entry("a", "old", "h1"), Entry("a", "kept", "h1")], live: true);
        store.Catalogue.Register([Entry("a", "kept", "h2")], live: true);
        store.Catalogue.Register([Entry("a", "kept", "h3"), Entry("b", "replayed", "h1")], live: false);

        Assert.Equal(
            [("kept", false), ("old", true), ("replayed", true)],
            store.Catalogue.Instruments().Select(entry => (entry.Instrument, entry.Retired)));
        Assert.Equal(["h1", "h2", "h3"], store.Catalogue.SettingsOf("a", "kept").Keys);
    }

    [Fact]
    public void Notes_AreReplacedOnlyForTheInstrumentsNamed()
    {
        using Store store = Open();
        InstrumentNotes notes = new(store.Database);
        InstrumentNote change = new(InstrumentNote.Change, Start, null, "a → b");
        InstrumentNote snow = new(InstrumentNote.BadPeriod, Start, Start.AddDays(1), "Snow");

        notes.Replace([("a", "edited", [change, snow]), ("a", "retired", [change, snow])]);
        notes.Replace([("a", "edited", [snow])]);

        Assert.Equal([snow], notes.Of("a", "edited"));
        Assert.Equal([change, snow], notes.Of("a", "retired"));
    }

    [Fact]
    public async Task Availability_GivesEachHourOfThePeriodOnce()
    {
        using Store store = Open();
        int[] minutes = [-1, 0, 59, 150, 180];
        await store.Writer.CommitAsync(new() { Products = [.. minutes.Select(minute => Product(minute, 2))] });

        ProductQuery query = AllOzone with { Site = Stream.Site, Instrument = Stream.Instrument, From = Start, To = Start.AddHours(3) };

        Assert.Equal([Start, Start.AddHours(2)], new Availability(store.Database).Hours(query).Order());
    }

    [Fact]
    public async Task Read_DamagedProducts_AreNamedAndCostNoOther()
    {
        using Store store = Open();
        await store.Writer.CommitAsync(new() { Products = [.. Enumerable.Range(0, 8).Select(minute => Product(minute, 2))] });
        byte[][] bodies =
            [[], new byte[40], [0xFF, 0xFF, 0xFF, 0xFF, 0x7F, 1], Product(4, 2).Packed[..^3].ToArray(), Product(0, 2).Packed.ToArray()];
        store.Database.Write(
            [.. bodies.Select((body, i) => new Statement("UPDATE products SET body = $1 WHERE time = $2", body, Start.AddMinutes(i + 1)))]);
        SortedSet<int> named = [];
        store.Archive.Damaged += row => named.Add(row.Key.Time.Minute);

        Assert.Equal([0, 6], store.Archive.Find(AllOzone, 2).Select(MinuteOf));
        Assert.Equal([1, 2, 3, 4, 5], named);
        Assert.Equal([0, 6, 7], store.Archive.All(AllOzone).Select(MinuteOf));
        Assert.Empty(store.Archive.LatestOfEach(AllOzone with { To = Start.AddMinutes(2) }));
    }

    [Fact]
    public void UploadTokens_AreValidUntilRevoked_AndKeptOnlyAsHashes()
    {
        using Store store = Open();
        (string first, string second) = (store.UploadTokens.Create("a").Text, store.UploadTokens.Create("b").Text);
        store.UploadTokens.Revoke(store.UploadTokens.FindValid(first)!);

        Assert.Equal((null, "b"), (store.UploadTokens.FindValid(first), store.UploadTokens.FindValid(second)?.Site));
        Assert.All(store.Database.Query(new("SELECT hash FROM upload_tokens"), row => row.GetString(0)), hash =>
        {
            Assert.DoesNotContain(hash, first + second, StringComparison.Ordinal);
            Assert.Null(store.UploadTokens.FindValid(hash));
        });
    }

    [Fact]
    public async Task Expire_KeepsConstantsAndWhatWasStoredLately()
    {
        using Store store = Open();
        Calibration constant = new() { Site = "site", Instrument = "brewer", Time = Start.ToStamp(), Name = "ln_i0" };
        await store.Writer.CommitAsync(new() { Products = [Product(0, 2), new(constant)] });

        store.Writer.Expire(DateTime.UtcNow.AddDays(-1), TestContext.Current.CancellationToken);
        Assert.Single(store.Archive.All(AllOzone));
        store.Writer.Expire(DateTime.UtcNow.AddDays(1), TestContext.Current.CancellationToken);
        Assert.Equal("calibration", store.Archive.Extents(Store.LiveRun).Single().Type.Name);
    }

    [Fact]
    public void Open_FormatOne_KeepsItsProductsAndCanWithdrawThePreliminaryOnes()
    {
        using (Database old = OpenDatabase())
        {
            Schema.Migrate(old, version: 1);
            old.Write([.. ((int[])[0, 1]).Select(minute => new Statement(
                $"""
                INSERT INTO products (run, product, site, instrument, time, discriminator, revision, change, stored, flush, body)
                VALUES ('', 'ozone', 'site', 'brewer', $1, '', $2, 1, 0, {(minute == 0 ? "NULL" : "1")}, $3)
                """,
                Start.AddMinutes(minute),
                2 + minute,
                Product(minute, 2 + (ulong)minute).Packed))]);
        }

        using Store store = Open();

        Assert.Equal([Product(0, 2).Decode(), Product(1, 3).Decode()], store.Archive.All(AllOzone));
        Assert.Equal(Start.AddMinutes(1), store.Announcements.Unconfirmed(Stream, below: 5).Single().Key.Time);
        Assert.Empty(store.Corrections.All());
    }

    [Fact]
    public async Task Open_ManyAtOnceMigrateOnce_AndANewerFormatIsRefused()
    {
        await Task.WhenAll(Enumerable.Range(0, 4).Select(_ => Task.Run(() => Open().Dispose())));
        using Store store = Open();
        Assert.Equal(1, store.Database.Write(new Statement("UPDATE streamnet SET version = 99")));

        Assert.Contains("Upgrade StreamNet", Assert.Throws<NewerFormatException>(Open).Message, StringComparison.Ordinal);
    }

    private protected static EncodedProduct Product(int minute, ulong revision) => new(new Ozone
    {
        Site = Stream.Site,
        Instrument = Stream.Instrument,
        Time = Start.AddMinutes(minute).ToStamp(),
        Revision = revision,
        OzoneDu = 300 + revision,
    });

    private protected static int MinuteOf(IProduct product) => (int)(product.Time.ToDateTime() - Start).TotalMinutes;

    /// <summary>Opens the test's one store, as another node would.</summary>
    private protected abstract Store Open();

    /// <summary>The same database, with no tables made.</summary>
    private protected abstract Database OpenDatabase();

    private static (CatalogueEntry, IReadOnlyDictionary<string, string>) Entry(string site, string instrument, string hash) =>
        (new CatalogueEntry(site, instrument, "brewer", "A site", new Position { Latitude = 1 }),
            new Dictionary<string, string> { [hash] = "{}" });

    private static IEnumerable<Alert> Paged(Store store, ProductQuery query) => store.Archive.Find(query, 5) is [.., var last] page
        ? page.Cast<Alert>().Concat(Paged(store, query with { After = ProductKey.Of(last) }))
        : [];
}
