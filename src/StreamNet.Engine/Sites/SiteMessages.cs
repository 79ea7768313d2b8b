using StreamNet.Contracts;
using StreamNet.Engine.Recipes;
using StreamNet.Engine.Settings;

namespace StreamNet.Engine.Sites;

/// <summary>A raw message and its place in the log. Offsets rise within a site.</summary>
internal sealed record Delivery(long Offset, RawMessage Message)
{
    /// <summary>Null where the stream is to do all the work itself.</summary>
    public PreparedMessage? Prepared { get; init; }
}

/// <summary>
/// Hands messages to a site. It answers <see cref="Akka.Done"/> once its streams have room for them all: that is the back-pressure.
/// </summary>
internal sealed record Deliver(IReadOnlyList<Delivery> Deliveries)
{
    /// <summary>Must be false where the host restarts streams, as nothing answers in a back-off. That host sets the bound.</summary>
    public bool WantsAnswer { get; init; } = true;
}

/// <summary>Hands a restarted stream, and no other, the messages that it missed. There is no answer.</summary>
/// <param name="Instrument">The stream's.</param>
/// <param name="After">These are all of its next messages after this offset.</param>
/// <param name="Deliveries">In order.</param>
/// <param name="IsLast">The stream has now caught up, and goes on with the site's deliveries.</param>
internal sealed record Redeliver(Instrument Instrument, long After, IReadOnlyList<Delivery> Deliveries, bool IsLast);

/// <summary>Has a site publish its open windows without waiting for quiet. There is no answer.</summary>
internal sealed record FlushNow;

/// <summary>Tells a site that a stream has failed and will not be restarted. The site answers with that fault from then on.</summary>
internal sealed record StreamLost(Exception Fault);

/// <summary>Ends a site. It answers <see cref="Akka.Done"/> once everything delivered is committed, and stops.</summary>
/// <param name="Flush">Whether to publish the open windows as preliminary first.</param>
internal sealed record Drain(bool Flush)
{
    /// <summary>Leaves the messages that no stream has begun on, for a host that can read them again.</summary>
    public bool DropQueued { get; init; }
}
