using Microsoft.Data.Sqlite;
using StreamNet.Contracts;
using StreamNet.Transport;
using StreamNet.Transport.Embedded;

namespace StreamNet.Persistence.Tests;

public sealed class EmbeddedLogTests : LogContract, IDisposable
{
    private readonly TempFolder folder = new();

    [Fact]
    public async Task Expire_RemovesProductsButNotRawDataAndReusesNoOffset()
    {
        using EmbeddedLog log = new(folder.Root);
        await log.PublishAsync([.. Numbered("site", 0, 1200), new(Topics.Raw, "site", new byte[1])], Cancel);

        log.Expire(DateTime.UtcNow.AddDays(-1), Cancel);
        Assert.Equal(new LogSpan(0, 0, 1200), (await log.FindTopicAsync(Topic, Cancel))!.Partitions[0]);
        log.Expire(DateTime.UtcNow.AddDays(1), Cancel);
        await log.PublishAsync(Numbered("site", 0, 1), Cancel);

        Assert.Equal(new LogSpan(0, 1200, 1201), (await log.FindTopicAsync(Topic, Cancel))!.Partitions[0]);
        Assert.Equal(new LogSpan(0, 0, 1), (await log.FindTopicAsync(Topics.Raw, Cancel))!.Partitions[0]);
    }

    [Fact]
    public async Task Open_ManyAtOnceOnANewFolder_AllWrite()
    {
        await Task.WhenAll(Enumerable.Range(0, 6).Select(writer => Task.Run(
            async () =>
            {
                using EmbeddedLog log = new(folder["new"]);
                await log.PublishAsync(Numbered($"site{writer}", 0, 10), Cancel);
            },
            Cancel)));

        using EmbeddedLog reader = new(folder["new"]);
        Assert.Equal(Enumerable.Range(0, 60), (await ReadAsync(reader, [new LogSpan(0, 0, 100)])).Select(record => (int)record.Offset));
    }

    [Fact]
    public async Task OpenOrPublish_NewerFormat_IsRefused()
    {
        using EmbeddedLog running = new(folder.Root);
        using (SqliteConnection connection = new($"Data Source={folder[EmbeddedLog.FileName]};Pooling=false"))
        {
            connection.Open();
            SqliteFile.Execute(connection, "PRAGMA user_version = 99");
        }

        Assert.Contains("Upgrade StreamNet", Assert.Throws<NewerFormatException>(Open).Message, StringComparison.Ordinal);
        await Assert.ThrowsAsync<NewerFormatException>(() => running.PublishAsync([new(Topics.Raw, "a", new byte[1])], Cancel));
    }

    [Fact]
    public void Open_ForeignFile_NamesIt()
    {
        string path = folder.Write(EmbeddedLog.FileName, new string('x', 5000));
        Assert.Contains(path, Assert.Throws<IOException>(Open).Message, StringComparison.Ordinal);
    }

    public void Dispose() => folder.Dispose();

    private protected override IMessageLog Open() => new EmbeddedLog(folder.Root);
}
