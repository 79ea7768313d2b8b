using System.CommandLine;
using Serilog;
using Serilog.Events;
using StreamNet.Cli.Commands;
using StreamNet.Contracts;
using StreamNet.Engine.Settings;

namespace StreamNet.Cli;

/// <summary>
/// One call of the tool, from its arguments to its exit code. The tests make many side by side in one process, so whatever concerns the
/// process as a whole belongs in Program.cs.
/// </summary>
internal static class CommandLineCall
{
    private const string Description =
        "StreamNet: the processing centre for a network of aerosol lidars, sky radiometers and Brewer spectrophotometers.";

    public static async Task<int> RunAsync(string[] arguments)
    {
        Option<bool> verbose = new("--verbose") { Description = "Log details, and the stack trace of a failure.", Recursive = true };
        RootCommand root = new(Description) { verbose };
        foreach (Command command in VerbsFor(arguments).Select(verb => verb.Build()))
        {
            root.Add(command);
        }

        ParseResult call = root.Parse(arguments, new ParserConfiguration { ResponseFileTokenReplacer = null });
        if (call.Action is System.CommandLine.Invocation.ParseErrorAction)
        {
            Explain(call, root);
            return ExitCode.WrongCall;
        }

        bool detailed = call.GetValue(verbose);
        StartLog(detailed);
        try
        {
            // After SIGTERM or Ctrl+C a command has this long to finish what it holds.
            return await call.InvokeAsync(new InvocationConfiguration
            {
                EnableDefaultExceptionHandler = false,
                ProcessTerminationTimeout = TimeSpan.FromSeconds(60),
            });
        }
        catch (Exception fault)
        {
            Console.Error.WriteLine(detailed ? fault.ToString() : fault is OperationCanceledException ? "Interrupted." : fault.Message);
            return fault switch
            {
                SettingsException or WrongCallException => ExitCode.WrongCall,
                InputException => ExitCode.InputRejected,
                _ => ExitCode.Failed,
            };
        }
    }

    /// <summary>A short job would notice the time that it takes to load the other verbs' code.</summary>
    private static IReadOnlyList<IVerb> VerbsFor(string[] arguments) =>
        arguments is ["process", ..] ? [new ProcessVerb()] : Implementations.Of<IVerb>();

    private static void Explain(ParseResult wrongCall, RootCommand root)
    {
        foreach (var error in wrongCall.Errors)
        {
            Console.Error.WriteLine(error.Message);
        }

        Command named = wrongCall.CommandResult.Command;
        string verb = named == root
            ? ""
            : string.Concat(named.Parents.Where(parent => parent != root).Append(named).Select(symbol => $"{symbol.Name} "));
        Console.Error.WriteLine($"See 'streamnet {verb}--help'.");
    }

    private static void StartLog(bool detailed) => Log.Logger = new LoggerConfiguration()
        .MinimumLevel.Is(detailed ? LogEventLevel.Debug : LogEventLevel.Information)
        .MinimumLevel.Override("Microsoft", LogEventLevel.Warning)
        .WriteTo.Console(
            outputTemplate: "{UtcTimestamp:yyyy-MM-dd'T'HH:mm:ss'Z'} {Level:u4} {Message:lj}{NewLine}{Exception}",
            formatProvider: System.Globalization.CultureInfo.InvariantCulture,
            standardErrorFromLevel: LogEventLevel.Verbose)
        .CreateLogger();
}
