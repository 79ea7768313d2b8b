using System.Data.Common;
using StreamNet.Contracts;
using StreamNet.Storage;
using StreamNet.Storage.Databases;

namespace StreamNet.Persistence.Tests;

public sealed class PostgresStoreTests(TestPostgres server) : StoreContract, IClassFixture<TestPostgres>
{
    private readonly string connection = server.NewDatabase();

    [Fact]
    public async Task Commit_ServerCrashes_IsAnOutageUntilItIsBack()
    {
        using Store store = Open();
        await store.Writer.CommitAsync(new() { Products = [Product(0, 2)] });

        server.Crash();
        try
        {
            await Assert.ThrowsAsync<OutageException>(() => store.Writer.CommitAsync(new() { Products = [Product(1, 2)] }));
            Assert.Throws<OutageException>(() => store.Archive.Head());
        }
        finally
        {
            server.Start();
        }

        await store.Writer.CommitAsync(new() { Products = [Product(2, 2)] });
        Assert.Equal([0, 2], store.Archive.All(AllOzone).Select(MinuteOf));
    }

    [Fact]
    public async Task Commit_AnotherNodeFrozeInItsTransaction_EndsThatSession()
    {
        Prerequisite.TimeToSpare();
        using Store frozen = Open(), store = Open();
        TaskCompletionSource holding = new(), woken = new();
        Task stalled = Task.Run(
            () => frozen.Database.Write(transaction =>
            {
                transaction.Execute(new Statement("INSERT INTO checkpoints VALUES (0, 99, '')"));
                holding.SetResult();
                return woken.Task.Wait(Eventually.Patience);
            }),
            TestContext.Current.CancellationToken);
        await await Task.WhenAny(holding.Task, stalled);

        await Assert.ThrowsAsync<OutageException>(() => store.Writer.CommitAsync(new() { Checkpoint = new(0, 5) }));
        await store.Writer.CommitAsync(new() { Checkpoint = new(0, 5) });
        woken.SetResult();

        await Assert.ThrowsAsync<OutageException>(() => stalled);
        Assert.Equal(5, frozen.Streams.Checkpoints()[0]);
    }

    [Fact]
    public async Task Commit_OneThatTheDatabaseRefuses_FailsNoOther()
    {
        using Store store = Open();
        EncodedProduct bad = new(new Alert { Site = "a\0b", Time = Start.ToStamp() });
        Task[] commits =
        [
            .. Enumerable.Range(0, 20)
                .Select(minute => store.Writer.CommitAsync(new() { Products = [minute == 10 ? bad : Product(minute, 2)] })),
        ];

        await Assert.ThrowsAsync<IOException>(() => Task.WhenAll(commits));
        Assert.Equal(Enumerable.Range(0, 20).Except([10]), store.Archive.All(AllOzone).Select(MinuteOf));
    }

    [Fact]
    public async Task Use_ThroughPgBouncerInTransactionMode_NeverFails()
    {
        using TestPgBouncer bouncer = await TestPgBouncer.StartAsync(connection);
        using Store first = Store.OpenPostgres(bouncer.Connection), second = Store.OpenPostgres(bouncer.Connection);

        await Task.WhenAll(Enumerable.Range(0, 6).Select(client => Task.Run(async () =>
        {
            Store store = client % 2 == 0 ? first : second;
            for (int minute = 10 * client; minute < 10 * (client + 1); minute++)
            {
                await store.Writer.CommitAsync(new() { Products = [Product(minute, 2)] });
                Assert.Contains(minute, store.Archive.All(AllOzone).Select(MinuteOf));
            }
        })));

        Assert.Equal(60, first.Archive.Changes(Store.LiveRun, default, null, 100).Count);
    }

    [Fact]
    public void Open_TakesAnAddressAndNeverShowsThePassword()
    {
        DbConnectionStringBuilder given = new() { ConnectionString = connection };
        string Address(object password) =>
            $"postgresql://streamnet:{password}@127.0.0.1:{given["Port"]}/{given["Database"]}?sslmode=disable";
        using Store store = Store.OpenPostgres(Address(given["Password"]));

        string[] shown =
        [
            store.Database.Description,
            Assert.Throws<IOException>(() => Store.OpenPostgres(Address("wrong-secret"))).Message,
            Assert.Throws<FormatException>(() => Store.OpenPostgres("Hots=x;Password=wrong-secret")).Message,
        ];
        Assert.All(shown, text => Assert.DoesNotMatch($"wrong-secret|{given["Password"]}", text));
    }

    private protected override Database OpenDatabase() => new PostgresDatabase(connection);

    private protected override Store Open() => Store.OpenPostgres(connection);
}
