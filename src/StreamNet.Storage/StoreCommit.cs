using StreamNet.Contracts;

namespace StreamNet.Storage;

/// <summary>Work that is stored whole or not at all.</summary>
internal sealed record StoreCommit
{
    /// <summary>The replay that made it; null for the live run.</summary>
    public ReplayRun? Replay { get; init; }

    /// <summary>Final products, in the order made.</summary>
    public IReadOnlyList<EncodedProduct> Products { get; init; } = [];

    public StreamFlush? Flush { get; init; }

    public StreamAdvance? Advance { get; init; }

    public Checkpoint? Checkpoint { get; init; }

    /// <summary>The last record that had been read when this work was done.</summary>
    public LogMark? Mark { get; init; }

    /// <summary>Products that are about to be published, for the <see cref="Announcements"/>.</summary>
    public IReadOnlyList<EncodedProduct> Announced { get; init; } = [];

    /// <summary>Live products to take out of the archive, before any are put in.</summary>
    public IReadOnlyList<(ProductType Type, ProductKey Key)> Removed { get; init; } = [];

    /// <summary>
    /// What tells consumers that a revision no longer holds: a withdrawal, or the final values again. These are changes, but no products of
    /// the archive, which therefore owes nothing to when the flushes fell.
    /// </summary>
    public IReadOnlyList<EncodedProduct> Notices { get; init; } = [];

    /// <summary>Set if this is a part of a correction to the stream that advances.</summary>
    public CorrectionProgress? Correction { get; init; }
}

/// <summary>How many more products a correction has published and withdrawn.</summary>
internal sealed record CorrectionProgress(string Id, int Published, int Withdrawn)
{
    public bool IsFinished { get; init; }
}

/// <summary>A record of the raw topic, by the hash of its value.</summary>
internal sealed record LogMark(int Partition, long Offset, long Hash);

/// <summary>The offset before which a partition need not be read again for these streams. It never goes back.</summary>
internal sealed record Checkpoint(int Partition, long ResumeAt, params IReadOnlyList<StreamId> Streams)
{
    /// <summary>The checkpoint that this one follows. It is refused if the store has lost that.</summary>
    public long Previous { get; init; }

    /// <summary>The streams' positions that it vouches for. It is refused if the store has lost any.</summary>
    public IReadOnlyList<(StreamId Stream, long Offset)> Positions { get; init; } = [];
}

/// <summary>Preliminary products, which replace all of the stream's earlier ones.</summary>
internal sealed record StreamFlush(StreamId Stream, IReadOnlyList<EncodedProduct> Products)
{
    /// <summary>That of its products, if it has any.</summary>
    public ulong Revision { get; init; }
}

/// <summary>A live stream's move through the log. It is refused unless the stream is still at <paramref name="Previous"/>.</summary>
/// <param name="Stream">The stream.</param>
/// <param name="Previous">The offset that it was at.</param>
/// <param name="Position">Where it is now.</param>
/// <param name="Changes">To its state; a null value deletes an entry.</param>
internal sealed record StreamAdvance(
    StreamId Stream, long Previous, StreamPosition Position, IReadOnlyList<(string Name, long Key, byte[]? Value)> Changes)
{
    /// <summary>The time of the newest measurement taken in, and when the last reached the log; null if there was none.</summary>
    public (DateTime Time, DateTime Arrived)? LastData { get; init; }

    /// <summary>Set if the changes are the whole of a new state.</summary>
    public RemadeState? Remade { get; init; }
}

/// <param name="NewestData">The time of the newest measurement in it; null if there is none.</param>
internal sealed record RemadeState(DateTime? NewestData);

/// <summary>
/// Someone else has moved on from where this work began: another node that took the site over, or another replay of the same name.
/// </summary>
internal sealed class SupersededException(string message) : Exception(message)
{
    public static SupersededException For(StreamId stream) =>
        new($"the store has newer work for {stream}, as after a site has moved between nodes");
}

/// <summary>The log or the store has lost work that a running node relied on. The node starts again from what the two hold.</summary>
internal sealed class PositionsLostException(string message) : IOException(message);
