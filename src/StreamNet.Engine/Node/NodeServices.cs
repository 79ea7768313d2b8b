using Microsoft.Extensions.Logging;

namespace StreamNet.Engine.Node;

/// <summary>Runs every <see cref="INodeService"/>, so that none can bring the node down.</summary>
internal sealed class NodeServices : IAsyncDisposable
{
    private static readonly TimeSpan RestartPause = TimeSpan.FromSeconds(10), StopPatience = TimeSpan.FromSeconds(10);

    private readonly CancellationTokenSource stop = new();
    private readonly Task running;

    public NodeServices(INodeContext node, IEnumerable<INodeService> services) =>
        running = Task.WhenAll([.. services.Select(service => KeepRunningAsync(service, node, stop.Token))]);

    public async ValueTask DisposeAsync()
    {
        await stop.CancelAsync();
        await running.WaitAsync(StopPatience).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        stop.Dispose();
    }

    private static async Task KeepRunningAsync(INodeService service, INodeContext node, CancellationToken stop)
    {
        while (true)
        {
            try
            {
                await service.RunAsync(node, stop);
                return;
            }
            catch (Exception fault) when (!stop.IsCancellationRequested)
            {
                node.Logger.LogWarning("{Service} failed and starts again: {Reason}", service.GetType().Name, fault.Message);
                await Task.Delay(RestartPause, stop);
            }
        }
    }
}
