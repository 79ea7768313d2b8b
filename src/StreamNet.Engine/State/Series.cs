using System.Runtime.InteropServices;

namespace StreamNet.Engine.State;

/// <summary>Values by time, oldest first.</summary>
internal interface IReadOnlySeries<T>
    where T : class
{
    int Count { get; }

    T? Get(DateTime time);

    /// <summary>The entries from one time to another, both included.</summary>
    IReadOnlyList<(DateTime Time, T Value)> Between(DateTime from, DateTime to);

    /// <summary>The same without a copy, so good only until the series changes.</summary>
    ReadOnlySpan<(DateTime Time, T Value)> Window(DateTime from, DateTime to);

    /// <summary>The newest entry at or before a time.</summary>
    (DateTime Time, T Value)? AtOrBefore(DateTime time);

    /// <summary>The oldest entry at or after a time.</summary>
    (DateTime Time, T Value)? AtOrAfter(DateTime time);
}

/// <summary>The part of an instrument's state that a <see cref="SeriesKey{T}"/> names.</summary>
internal sealed class Series<T> : IReadOnlySeries<T>
    where T : class
{
    private readonly InstrumentState state;
    private readonly string name;
    private readonly bool keepAll;
    private readonly Stowage<T>? stowage;

    // A value is null while it is cold and in the store or the stowage only.
    private readonly List<(DateTime Time, T Value)> entries = [];

    // For each cold value in memory, the generation that last read, wrote or removed it.
    private readonly Dictionary<long, long> lastUsed = [];

    public Series(InstrumentState state, string name, SeriesKey<T> kind, bool keepAll)
    {
        (this.state, this.name, this.keepAll) = (state, name, keepAll);
        stowage = state.Source is null && kind.WithArrays is { } withArrays ? new(withArrays) : null;
        Evicts = kind.Cold && (state.Source is not null || stowage is not null);
        if (state.Source is not { } source)
        {
            return;
        }

        (long Key, T? Value)[] saved = Loaded<(long, T?)[]>(() => kind.Cold
            ? [.. source.ReadKeys(name).Select(key => (key, (T?)null))]
            : [.. source.ReadAll(name).Select(entry => (entry.Key, (T?)StateCodec.Decode<T>(entry.Value)))]);
        foreach ((long key, T? value) in saved.OrderBy(entry => entry.Key))
        {
            Insert(Count, key, value);
        }
    }

    public int Count => entries.Count;

    /// <summary>Whether cold values have somewhere to go, so that <see cref="Evict"/> should end each step.</summary>
    public bool Evicts { get; }

    /// <summary>Whether this is the first pass of final calibration, and the second will see the series.</summary>
    public bool BecomesHindsight => keepAll;

    public T? Get(DateTime time) => IndexOf(time.Ticks) is >= 0 and int i ? ValueAt(i) : null;

    public IReadOnlyList<(DateTime Time, T Value)> Between(DateTime from, DateTime to) => Window(from, to).ToArray();

    public ReadOnlySpan<(DateTime Time, T Value)> Window(DateTime from, DateTime to)
    {
        (int first, int end) = (FirstFrom(from.Ticks), FirstFrom(to.Ticks + 1));
        for (int i = first; Evicts && i < end; i++)
        {
            ValueAt(i);
        }

        return CollectionsMarshal.AsSpan(entries)[first..Math.Max(first, end)];
    }

    public (DateTime Time, T Value)? AtOrBefore(DateTime time) => FirstFrom(time.Ticks + 1) is > 0 and int next ? EntryAt(next - 1) : null;

    public (DateTime Time, T Value)? AtOrAfter(DateTime time) => FirstFrom(time.Ticks) is var i && i < Count ? EntryAt(i) : null;

    public IEnumerable<StateChange> Entries() => Enumerable.Range(0, Count).Select(i => new StateChange(name, KeyAt(i), ValueAt(i)));

    public void Set(DateTime time, T value)
    {
        long key = time.Ticks;
        int i = IndexOf(key);
        if (i >= 0)
        {
            T? old = entries[i].Value;
            Replace(i, value);
            state.Journal(new StateChange(name, key, value), () => Replace(i, old));
        }
        else
        {
            Insert(~i, key, value);
            state.Journal(new StateChange(name, key, value), () => entries.RemoveAt(~i));
        }

        Touch(key);
    }

    public void Remove(DateTime time)
    {
        if (IndexOf(time.Ticks) is >= 0 and int i)
        {
            RemoveAt(i);
        }
    }

    /// <summary>Forgets old entries. Every series needs this, or its memory grows with the length of the run.</summary>
    public void DropBefore(DateTime time)
    {
        for (int i = keepAll ? -1 : FirstFrom(time.Ticks) - 1; i >= 0; i--)
        {
            RemoveAt(i);
        }
    }

    /// <summary>Lets go of the cold values that the current step did not use, once they are saved or stowed.</summary>
    public void Evict()
    {
        long settled = stowage is null ? state.SavedGeneration : state.Generation - 1;
        foreach ((long key, long generation) in lastUsed)
        {
            if (generation > settled)
            {
                continue;
            }

            lastUsed.Remove(key);
            if (IndexOf(key) is not (>= 0 and int i))
            {
                stowage?.Forget(key);
            }
            else if (entries[i].Value is { } value)
            {
                stowage?.Put(key, value);
                Replace(i, null);
            }
        }
    }

    /// <summary>An entry's place, or else the complement of the place where it would go.</summary>
    private int IndexOf(long key) => FirstFrom(key) is var i && i < Count && KeyAt(i) == key ? i : ~i;

    private int FirstFrom(long key)
    {
        ReadOnlySpan<(DateTime Time, T Value)> all = CollectionsMarshal.AsSpan(entries);
        (int low, int high) = (0, all.Length);
        while (low < high)
        {
            int middle = (low + high) / 2;
            (low, high) = all[middle].Time.Ticks < key ? (middle + 1, high) : (low, middle);
        }

        return low;
    }

    private long KeyAt(int i) => entries[i].Time.Ticks;

    private (DateTime, T) EntryAt(int i) => (entries[i].Time, ValueAt(i));

    private T ValueAt(int i)
    {
        Touch(KeyAt(i));
        if (entries[i].Value is null)
        {
            Replace(i, Load(KeyAt(i)));
        }

        return entries[i].Value;
    }

    private T Load(long key) => stowage?.Get(key) ?? Loaded(() => StateCodec.Decode<T>(state.Source!.Read(name, key)));

    private void Touch(long key)
    {
        if (Evicts)
        {
            lastUsed[key] = state.Generation;
        }
    }

    private void RemoveAt(int i)
    {
        (long key, T? old) = (KeyAt(i), entries[i].Value);
        entries.RemoveAt(i);
        Touch(key);
        state.Journal(new StateChange(name, key, null), () => Insert(i, key, old));
    }

    private void Insert(int i, long key, T? value) => entries.Insert(i, (new DateTime(key, DateTimeKind.Utc), value!));

    private void Replace(int i, T? value) => entries[i] = (entries[i].Time, value!);

    private TResult Loaded<TResult>(Func<TResult> read)
    {
        try
        {
            return read();
        }
        catch (Exception cause)
        {
            throw new StateUnavailableException(name, cause);
        }
    }
}
