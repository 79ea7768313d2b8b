using Microsoft.Extensions.Logging.Abstractions;
using StreamNet.Contracts;
using StreamNet.Engine.Node;
using StreamNet.Engine.Replaying;
using StreamNet.Engine.Settings;
using StreamNet.Storage;
using StreamNet.Transport;

namespace StreamNet.Engine.Tests.Node;

public sealed class ReplayOutputTests : IDisposable
{
    /// <summary>More commits than may be under way at once, so that their buffers are used again, and a part of one.</summary>
    private const int Revisions = 50_000;

    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    private readonly NodeRig rig = new("", "a/one");
    private readonly ReplayRun run = new("trial", "live", ["a"], null, null);

    public void Dispose() => rig.Dispose();

    [Fact]
    public async Task Finish_ManyCommits_TheTopicHasAllInOrderAndTheArchiveTheLast()
    {
        rig.Store.Runs.Begin(run);

        await WriteAsync();

        ProductType type = ProductType.Of(new LidarProfile());
        string topic = Topics.Of(type, run.Name);
        TopicInfo written = (await rig.Log.FindTopicAsync(topic, Cancel))!;
        List<LogRecord> records =
            await rig.Log.ReadAsync(topic, written.Partitions, null, Cancel).SelectMany(batch => batch).ToListAsync(Cancel);
        Assert.Equal(Enumerable.Range(1, Revisions), records.Select(record => (int)type.Parse(record.Value).Revision));
        Assert.Equal((ulong)Revisions, Assert.Single(rig.Archived(run.Name)).Revision);
    }

    [Fact]
    public async Task Add_AnotherReplayHasTheName_FailsAndStoresNothing()
    {
        rig.Store.Runs.Begin(run with { Attempt = "other" });

        await Assert.ThrowsAsync<SupersededException>(WriteAsync);

        Assert.Empty(rig.Archived(run.Name));
    }

    private async Task WriteAsync()
    {
        ProductOutlet outlet = new(rig.Log, rig.Store, ProductFormat.Protobuf, new Outages(NullLogger.Instance, Outages.BatchPatience));
        await using ReplayOutput output = new(outlet, run, Cancel);
        for (ulong revision = 1; revision <= Revisions; revision++)
        {
            LidarProfile product = new() { Site = "a", Instrument = "one", Time = NodeRig.Start.ToStamp(), Revision = revision };
            await output.AddAsync([product], null);
        }

        await output.FinishAsync();
    }
}
