namespace StreamNet.Engine.State;

/// <summary>
/// Names one value that a stage remembers between messages. The value is saved as JSON, so the name and the type's property names
/// are part of the stored format. It must never be changed once stored, its arrays included: a preliminary step is undone by
/// putting the old value back, and saving happens on another thread.
/// </summary>
internal sealed record ValueKey<T>(string Name)
    where T : class
{
    /// <summary>It is kept as a series of one entry.</summary>
    public SeriesKey<T> Series { get; } = new(Name);
}

/// <summary>
/// Names values that a stage remembers by time, under the rules of <see cref="ValueKey{T}"/>. Only changed entries are saved.
/// </summary>
internal sealed record SeriesKey<T>(string Name)
    where T : class
{
    /// <summary>
    /// For large values that are seldom read again: once saved they leave memory, and come back from the store on demand.
    /// </summary>
    public bool Cold { get; init; }

    /// <summary>For cold values that are mostly arrays: lets a run with no store put them in a <see cref="Stowage{T}"/>.</summary>
    public ArrayReplacer<T>? WithArrays { get; init; }

    /// <summary>The first pass of final calibration keeps the whole series, for the second to look at. Keep such values small.</summary>
    public bool KeptForHindsight { get; init; }

    /// <summary>For values that only spare work, since the rest of the state gives them again. A restart loses them.</summary>
    public bool Unsaved { get; init; }
}
