namespace StreamNet.Cli;

/// <summary>Lets a core that would be idle make what is made once, at its first use, such as Protobuf's descriptors.</summary>
internal static class HeadStart
{
    /// <summary>A fault comes again, and is reported, where the thing is used. The pool's few threads are left to the actors.</summary>
    public static void On(Func<object> firstUse) =>
        _ = Task.Factory.StartNew(firstUse, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
}
