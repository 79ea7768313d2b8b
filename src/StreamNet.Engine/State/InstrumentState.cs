namespace StreamNet.Engine.State;

/// <summary>
/// Everything that one instrument's stream remembers. Changes are journalled, so that a step can be undone or handed over for saving.
/// Only the stream's thread may use it, but for <see cref="MarkSaved"/>.
/// </summary>
/// <param name="source">The saved state; null where nothing is ever saved.</param>
/// <param name="keepHindsight">True in the first pass of final calibration.</param>
internal sealed class InstrumentState(IStateSource? source, bool keepHindsight = false)
{
    private readonly Dictionary<string, object> series = [];
    private readonly List<(StateChange Change, Action Undo)> journal = [];
    private readonly List<Action> evictions = [];
    private readonly List<Func<IEnumerable<StateChange>>> contents = [];
    private readonly HashSet<string> unsaved = [];
    private long savedGeneration;

    /// <summary>Counts the calls of <see cref="Seal"/>, from 1.</summary>
    public long Generation { get; private set; } = 1;

    public long SavedGeneration => Volatile.Read(ref savedGeneration);

    /// <summary>A point to which <see cref="RollBack"/> can return.</summary>
    public int Savepoint => journal.Count;

    public IStateSource? Source => source;

    public Series<T> Of<T>(string scope, SeriesKey<T> key)
        where T : class
    {
        string name = scope + key.Name;
        if (!series.TryGetValue(name, out object? found))
        {
            var opened = new Series<T>(this, name, key, keepAll: keepHindsight && key.KeptForHindsight);
            if (opened.Evicts)
            {
                evictions.Add(opened.Evict);
            }

            if (key.Unsaved)
            {
                unsaved.Add(name);
            }
            else
            {
                contents.Add(opened.Entries);
            }

            series[name] = found = opened;
        }

        return (Series<T>)found;
    }

    /// <summary>The whole of a state that started from nothing.</summary>
    public IReadOnlyList<StateChange> Entries() => [.. contents.SelectMany(entries => entries())];

    public void Journal(StateChange change, Action undo) => journal.Add((change, undo));

    public void RollBack(int savepoint)
    {
        for (int i = journal.Count - 1; i >= savepoint; i--)
        {
            journal[i].Undo();
        }

        journal.RemoveRange(savepoint, journal.Count - savepoint);
    }

    /// <summary>Ends a step and gives its changes, in order.</summary>
    public StateChange[] Seal()
    {
        StateChange[] changes = source is null ? [] : [.. journal.Select(entry => entry.Change)];
        changes = unsaved.Count == 0 ? changes : Array.FindAll(changes, change => !unsaved.Contains(change.Name));
        journal.Clear();
        evictions.ForEach(evict => evict());
        Generation++;
        return changes;
    }

    /// <summary>Says that the store holds every change up to this generation, so that cold values may leave memory.</summary>
    public void MarkSaved(long generation) => Volatile.Write(ref savedGeneration, generation);
}
