namespace StreamNet.Engine.Sites;

/// <summary>Reports one reading of a site's messages as a fixed number of steps, however many parts it has.</summary>
internal sealed class ProgressSteps(long steps, Action report)
{
    private long reported;

    public void Reach(long done, long total)
    {
        for (; reported < steps * done / total; reported++)
        {
            report();
        }
    }

    public void Finish() => Reach(1, 1);
}
