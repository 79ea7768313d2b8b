using StreamNet.Engine.Recipes;
using StreamNet.Engine.Settings;

namespace StreamNet.Engine.Sites;

/// <summary>
/// Where instrument streams get their state and leave their work: files for <c>process</c>, the log and the store for a node.
/// </summary>
internal interface IStreamHost
{
    /// <summary>How long an instrument must be quiet before its open windows are published as preliminary; null for never.</summary>
    TimeSpan? QuietPeriod { get; }

    /// <summary>
    /// How many batches a stream's inbox holds. A host that bounds what it delivers can lift this, so that a stop never waits for room.
    /// </summary>
    int InboxCapacity => 1;

    /// <summary>False if the instrument's last flush still holds, so that another would say the same.</summary>
    bool NeedsFlush(Instrument instrument) => true;

    /// <summary>True if the instrument needs earlier messages before those that its site is about to get, as after a failure.</summary>
    bool IsBehind(Instrument instrument) => false;

    /// <summary>
    /// Gives a processor on the instrument's last committed state, and the offset of the last message in that state (-1 for none).
    /// </summary>
    (InstrumentProcessor Processor, long Position) Open(Instrument instrument);

    /// <summary>Makes a stream's work permanent. A stream has one commit under way at a time, and fails if it fails.</summary>
    Task CommitAsync(Instrument instrument, StreamCommit commit);

    /// <summary>
    /// Carries out a correction for a stream that has committed all that came before it, and has ended. The stream is then opened again.
    /// </summary>
    Task CorrectAsync(Instrument instrument, Delivery correction, CancellationToken cancel) =>
        throw new NotSupportedException("Only a node keeps a record that can be corrected.");

    /// <summary>Says that a stream has failed. True restarts it after a back-off; false fails the whole site.</summary>
    bool ShouldRestart(Instrument instrument, Exception fault);

    /// <summary>
    /// Asks for the messages after this position once more, for a restarted stream. The host sends them in <see cref="Redeliver"/>.
    /// </summary>
    void RequestRedelivery(Instrument instrument, long position);
}
