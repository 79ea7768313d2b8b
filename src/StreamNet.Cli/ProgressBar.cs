using Serilog;
using Spectre.Console;

namespace StreamNet.Cli;

/// <summary>Shows how far a job is on standard error: a bar on a terminal, and elsewhere a log line now and then.</summary>
internal static class ProgressBar
{
    private static readonly TimeSpan LogInterval = TimeSpan.FromSeconds(10);

    /// <summary>A shorter job shows nothing, and is spared the time that it takes to load the bar's code.</summary>
    private static readonly TimeSpan ShortJob = TimeSpan.FromSeconds(1);

    /// <param name="title">What is being done.</param>
    /// <param name="total">The number of steps.</param>
    /// <param name="job">Gets an action to call after each step, from any thread.</param>
    public static async Task RunAsync(string title, long total, Func<Action, Task> job)
    {
        long done = 0;
        Task work = Task.Run(() => job(() => Interlocked.Increment(ref done)));
        if (await Task.WhenAny(work, Task.Delay(ShortJob)) == work || Console.IsErrorRedirected)
        {
            await WatchAsync(
                work,
                LogInterval,
                () => Log.Information("{Title}: {Percent}%", title, 100 * Interlocked.Read(ref done) / Math.Max(1, total)));
            return;
        }

        await ShowBarAsync(title, total, work, () => Interlocked.Read(ref done));
    }

    private static Task ShowBarAsync(string title, long total, Task work, Func<long> done) =>
        AnsiConsole.Create(new AnsiConsoleSettings { Out = new AnsiConsoleOutput(Console.Error) }).Progress()
            .AutoClear(true)
            .Columns(new TaskDescriptionColumn(), new ProgressBarColumn(), new PercentageColumn(), new RemainingTimeColumn())
            .StartAsync(context =>
            {
                ProgressTask bar = context.AddTask(Markup.Escape(title), maxValue: total);
                return WatchAsync(work, TimeSpan.FromMilliseconds(100), () => bar.Value = done());
            });

    private static async Task WatchAsync(Task work, TimeSpan interval, Action show)
    {
        while (await Task.WhenAny(work, Task.Delay(interval)) != work)
        {
            show();
        }

        await work;
    }
}
