namespace StreamNet.Engine.State;

/// <summary>Gives an equal value in which each large array is what <paramref name="replace"/> makes of it.</summary>
internal delegate T ArrayReplacer<T>(T value, Func<float[], float[]> replace);

/// <summary>
/// Holds a series' cold values in a run that has no store for them. Their numbers go into arrays that it uses again and again. Left
/// where they were, each would be moved twice by the garbage collector, and end in a full collection. Nothing else sees these arrays.
/// </summary>
internal sealed class Stowage<T>(ArrayReplacer<T> withArrays)
    where T : class
{
    private readonly Dictionary<long, T> values = [];
    private readonly Stack<float[]> spare = [];

    public void Put(long key, T value)
    {
        Forget(key);
        values[key] = withArrays(value, numbers =>
        {
            float[] copy = spare.TryPop(out float[]? used) && used.Length == numbers.Length ? used : new float[numbers.Length];
            numbers.CopyTo(copy);
            return copy;
        });
    }

    /// <summary>A copy, which is the caller's to keep.</summary>
    public T Get(long key) => withArrays(values[key], numbers => [.. numbers]);

    public void Forget(long key)
    {
        if (values.Remove(key, out T? value))
        {
            withArrays(value, numbers =>
            {
                spare.Push(numbers);
                return numbers;
            });
        }
    }
}
