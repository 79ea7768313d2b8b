using StreamNet.Contracts;
using StreamNet.Engine.Ingesting;
using StreamNet.Transport.Embedded;

namespace StreamNet.Engine.Tests.Feeding;

public sealed class SentLedgerMigrationTests
{
    /// <summary>As release 0.1 wrote it. It must never change.</summary>
    private const string Format1 = """
        CREATE TABLE sent (
            log TEXT, instrument TEXT, path TEXT, length INTEGER, changed INTEGER, messages INTEGER, hash INTEGER,
            PRIMARY KEY (log, instrument, path)) WITHOUT ROWID;
        INSERT INTO sent VALUES ('log', 'site/a', 'old.dat', 100, 200, 3, -4), ('log', 'other/a', 'old.dat', 100, 200, 3, -4)
        """;

    [Fact]
    public void Open_Format1_KeepsWhatWasSentAndTakesReceipts()
    {
        using TempFolder folder = new();
        using (SqliteFile released = new("format 1", folder[SentLedger.FileName], [Format1]))
        {
            released.Migrate();
        }

        (SentPart old, SentPart later) = (new(new FileStamp(100, 200), 3, -4), new(new FileStamp(5, 6), 7, 8));
        (LogReceipt first, LogReceipt second) = (new(10, 11), new(20, 21));
        using (SentLedger migrated = new(folder.Root, "log"))
        {
            Assert.Equal(old, migrated["site/a", "old.dat"]);
            migrated.Add("site", first);
            migrated.Record([("site/a", "new.dat", later, true)]);
            migrated.Add("site", second);
        }

        using SentLedger ledger = new(folder.Root, "log");
        Assert.Equal([first, second], ledger.Receipts("site"));
        Assert.Equal(later, ledger["site/a", "new.dat"]);

        // The old files are older than any receipt, so they are sent again only if the log has lost everything.
        Assert.Equal(1, ledger.ForgetAfter("site", first));
        Assert.Equal((old, default), (ledger["site/a", "old.dat"], ledger["site/a", "new.dat"]));
        Assert.Equal(1, ledger.ForgetAfter("site", null));
        Assert.Equal((default, old), (ledger["site/a", "old.dat"], ledger["other/a", "old.dat"]));
    }
}
