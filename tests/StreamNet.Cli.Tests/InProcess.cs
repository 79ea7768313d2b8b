using System.Text;

namespace StreamNet.Cli.Tests;

/// <summary>
/// Runs a command of the tool in the tests' own process, which spares the second or two that a new one takes to start and warm up. It is
/// for steps where the process itself is not what is tested. <see cref="Tool"/> is for figures in the docs, for signals, locks and
/// environment variables, for <c>tail</c>, which writes past the console, and for at least one call of every command.
/// </summary>
internal static class InProcess
{
    private static readonly ConsoleByCall Output = new(Console.Out), Error = new(Console.Error);

    static InProcess()
    {
        Console.SetOut(Output);
        Console.SetError(Error);
    }

    public static ProgramRun Run(params IEnumerable<string> arguments) => Task.Run(async () =>
    {
        (StringBuilder output, StringBuilder error) = (Output.Capture(), Error.Capture());
        int exitCode = await CommandLineCall.RunAsync([.. arguments]);
        return new ProgramRun(exitCode, ConsoleByCall.Text(output), ConsoleByCall.Text(error));
    }).WaitAsync(ProgramRun.Patience).GetAwaiter().GetResult();

    /// <inheritdoc cref="Tool.Expect"/>
    public static ProgramRun Expect(int exitCode, params IEnumerable<string> arguments) => Run(arguments).Expect(exitCode);

    /// <summary>Keeps what each call writes apart, and lets all else through.</summary>
    private sealed class ConsoleByCall(TextWriter console) : TextWriter
    {
        private readonly AsyncLocal<StringBuilder> captured = new();

        public override Encoding Encoding => console.Encoding;

        public static string Text(StringBuilder written)
        {
            lock (written)
            {
                return written.ToString();
            }
        }

        /// <summary>Gets what the calling task writes from now on, and the tasks that it starts.</summary>
        public StringBuilder Capture() => captured.Value = new StringBuilder();

        public override void Write(char value)
        {
            if (captured.Value is not { } written)
            {
                console.Write(value);
                return;
            }

            lock (written)
            {
                written.Append(value);
            }
        }
    }
}
