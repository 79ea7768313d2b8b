using Confluent.Kafka;
using Microsoft.Extensions.Logging.Abstractions;
using StreamNet.Transport.Kafka;

namespace StreamNet.Cli.Tests.Node;

/// <summary>
/// For tests that use StreamNet's real topic names. On a real broker they take turns, skip if it has those topics already, and delete them
/// afterwards.
/// </summary>
public abstract class OnStreamNetTopics : IAsyncDisposable
{
    private static readonly SemaphoreSlim RealBroker = new(1);

    protected OnStreamNetTopics()
    {
        if (!Kafka.IsMock)
        {
            TakeTurn();
        }

        Log = Connect();
    }

    protected static CancellationToken Cancel => TestContext.Current.CancellationToken;

    protected TestKafka Kafka { get; } = new();

    protected TempFolder Folder { get; } = new();

    private protected KafkaLog Log { get; private set; }

    public async ValueTask DisposeAsync()
    {
        if (!Kafka.IsMock)
        {
            await EndTurnAsync();
        }

        Log.Dispose();
        Kafka.Dispose();
        Folder.Dispose();
        GC.SuppressFinalize(this);
    }

    protected void Reconnect()
    {
        Log.Dispose();
        Log = Connect();
    }

    private void TakeTurn()
    {
        RealBroker.Wait(Cancel);
        try
        {
            Assert.SkipWhen(OurTopics().Length > 0, $"The broker in {TestKafka.Variable} has StreamNet's topics already.");
        }
        catch
        {
            RealBroker.Release();
            throw;
        }
    }

    private async Task EndTurnAsync()
    {
        try
        {
            if (OurTopics() is { Length: > 0 } made)
            {
                using IAdminClient admin = Admin();
                await admin.DeleteTopicsAsync(made);
                await Eventually.TrueAsync("the topics are gone", () => OurTopics().Length == 0);
            }
        }
        finally
        {
            RealBroker.Release();
        }
    }

    private KafkaLog Connect() =>
        new(new KafkaOptions(Kafka.Servers) { Partitions = 4, Patience = Eventually.Patience }, NullLogger.Instance);

    private IAdminClient Admin() => new AdminClientBuilder(new AdminClientConfig { BootstrapServers = Kafka.Servers }).Build();

    private string[] OurTopics()
    {
        using IAdminClient admin = Admin();
        return
        [
            .. admin.GetMetadata(Eventually.Patience).Topics.Select(topic => topic.Topic)
                .Where(name => name.StartsWith("streamnet.", StringComparison.Ordinal)),
        ];
    }
}
