using System.CommandLine;
using System.Text;
using StreamNet.Cli.Simulating;
using StreamNet.Contracts;
using StreamNet.Engine.Node;
using StreamNet.Engine.Settings;
using StreamNet.Instruments;
using StreamNet.Simulation.Demo;

namespace StreamNet.Cli.Commands;

internal sealed class DemoVerb : IVerb
{
    public Command Build()
    {
        Option<string> urls =
            new("--urls") { Description = $"Where to serve the dashboard. [default: {Web.WebOptions.DefaultUrls}]", HelpName = "URL" };
        Option<string> data = new("--data")
        {
            Description = "Keep the log, store and network file in this folder, for a later demo too. [default: a temporary one]",
            HelpName = "DIR",
        };
        Option<double> days = CommonOptions.Number("--days", "N", "How many days of history to start with.", 5, 0, 60);
        Command command = new("demo", "Simulate a network, process it, and serve the dashboard until Ctrl+C.") { urls, data, days };
        command.SetAction(async (call, cancel) =>
        {
            string folder = call.GetValue(data) ?? Directory.CreateTempSubdirectory("streamnet-demo-").FullName;
            try
            {
                await RunAsync(DemoFolder.Open(folder), call.GetValue(urls), call.GetValue(days), cancel);
            }
            catch (OperationCanceledException) when (cancel.IsCancellationRequested)
            {
                // Stopped before the history was in.
            }
            finally
            {
                if (call.GetValue(data) is null)
                {
                    Directory.Delete(folder, recursive: true);
                }
            }

            return ExitCode.Done;
        });
        return command;
    }

    private static async Task RunAsync(DemoFolder folder, string? urls, double days, CancellationToken cancel)
    {
        DateTime now = DateTime.UtcNow;
        DemoNetwork simulated = new(DemoNetwork.EastAsia, folder.FirstStarted, seed: 1);
        string text = simulated.NetworkFile(withFiles: false);
        await File.WriteAllTextAsync(folder.NetworkFile, text, cancel);
        Network network = KnownKinds.Load(new InputFile(folder.NetworkFile, Encoding.UTF8.GetBytes(text)));

        TaskCompletionSource filled = new(TaskCreationOptions.RunContinuationsAsynchronously);
        ServeOptions options = new() { Urls = urls, Simulated = true, Filled = filled.Task };
        await using ServedNode node = await ServedNode.StartAsync(network, new Backends(network, folder.Path), options, cancel);
        Console.WriteLine($"The dashboard of a simulated network is at {string.Join(" and ", node.Addresses)}");
        Console.Error.WriteLine($"It fills with {days} days of history, then goes on live. Ctrl+C stops it.");

        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        Task[] work =
        [
            node.RunAsync(stop.Token),
            Task.Run(
                async () =>
                {
                    SimulatedFeed feed = new(simulated, node.Log, patient: true);
                    await feed.PublishAsync(now.AddDays(-days), now, stop.Token);
                    filled.SetResult();
                    await feed.FollowAsync(now, stop.Token);
                },
                CancellationToken.None),
        ];
        await Task.WhenAny(work);
        await stop.CancelAsync();
        await Task.WhenAll(work);
    }
}
