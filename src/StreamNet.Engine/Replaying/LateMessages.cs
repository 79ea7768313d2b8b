using Google.Protobuf;
using StreamNet.Contracts;
using StreamNet.Engine.Recipes;
using StreamNet.Engine.Settings;
using StreamNet.Engine.Sites;
using StreamNet.Engine.State;

namespace StreamNet.Engine.Replaying;

/// <summary>
/// Finds the messages of one instrument that came too late for the live run, and puts them back where they would have been had they come on
/// time. All others keep their order, so a log with none replays exactly as it ran. The late ones wait in a scratch file.
/// </summary>
internal sealed class LateMessages(Instrument instrument) : IDisposable
{
    /// <summary>A message this far ahead of one of the next two has a wrong clock, or came early, and is no guide to the time.</summary>
    private static readonly TimeSpan StrayLead = TimeSpan.FromHours(1);

    private readonly Lane gate = new(instrument, new InstrumentState(null), null, wantsAllProducts: false);
    private readonly List<(DateTime Time, long Offset, ScratchFile.Place Place)> late = [];
    private readonly HashSet<long> lateOffsets = [], strayOffsets = [];
    private readonly Queue<(long Offset, DateTime Time)> lastOnTime = [];
    private readonly ScratchFile scratch = new();

    public int Count => late.Count;

    /// <summary>The time of the newest measurement that has been scanned and was on time.</summary>
    public DateTime Newest { get; private set; }

    /// <summary>Takes each of the instrument's messages, in the log's order, through the live run's own gate.</summary>
    /// <param name="delivery">The message, with its payload.</param>
    /// <param name="site">All the site's instruments. An ancillary message is late once one of them may have needed it.</param>
    public void Scan(Delivery delivery, IEnumerable<LateMessages> site)
    {
        (long offset, RawMessage message) = delivery;
        if (instrument.IsAncillary)
        {
            if (TimeOf(message) is { } due && site.Any(other => other.Newest > due))
            {
                SetAside(offset, due, message);
            }

            return;
        }

        Step step = instrument.Kind.NewStep(gate);
        step.Prepared = delivery.Prepared;
        DateTime horizon = AdmissionGate.ClockOf(step).Horizon;
        bool admitted = AdmissionGate.Admit(step, message) is not null;
        gate.State.Seal();
        if (TimeOf(message) is not { } time)
        {
            return;
        }

        if (admitted)
        {
            strayOffsets.UnionWith(lastOnTime.Where(earlier => earlier.Time - time > StrayLead).Select(earlier => earlier.Offset));
            lastOnTime.Enqueue((offset, time));
            _ = lastOnTime.Count > 2 && lastOnTime.TryDequeue(out _);
            Newest = time > Newest ? time : Newest;
        }
        else if (time < horizon && step.Published.Count > 0)
        {
            SetAside(offset, time, message);
        }
    }

    /// <summary>Starts a pass over the messages, after the scan.</summary>
    /// <param name="ancillary">The pass of the site's ancillary source, whose late messages go before those that need them.</param>
    public Pass Merge(Pass? ancillary = null)
    {
        late.Sort((a, b) => (a.Time, a.Offset).CompareTo((b.Time, b.Offset)));
        return new Pass(this, ancillary);
    }

    public void Dispose() => scratch.Dispose();

    private DateTime? TimeOf(RawMessage message) =>
        message.Unreadable is null && AdmissionGate.HasPlausibleTime(message)
            ? instrument.ToUtc(message.Time.ToDateTime()) - instrument.Lead
            : null;

    private void SetAside(long offset, DateTime time, RawMessage message)
    {
        late.Add((time, offset, scratch.Add(message.ToByteArray())));
        lateOffsets.Add(offset);
    }

    private Delivery Load(int index) => new(late[index].Offset, RawMessage.Parser.ParseFrom(scratch.Read(late[index].Place)));

    internal sealed class Pass(LateMessages found, Pass? ancillary)
    {
        private int next;

        /// <summary>
        /// What to deliver in place of a message of the log: nothing if it was late, or else the late ones that are due and then itself.
        /// </summary>
        public IEnumerable<Delivery> InPlaceOf(Delivery logged) =>
            found.lateOffsets.Contains(logged.Offset) ? []
            : found.Count > next && !found.strayOffsets.Contains(logged.Offset) && found.TimeOf(logged.Message) is { } time
                ? Before(time).Concat(Supplied(logged))
            : Supplied(logged);

        public IEnumerable<Delivery> Before(DateTime time)
        {
            while (next < found.Count && found.late[next].Time < time)
            {
                foreach (Delivery delivery in Supplied(found.Load(next++)))
                {
                    yield return delivery;
                }
            }
        }

        private IEnumerable<Delivery> Supplied(Delivery delivery) =>
            ancillary is not null && found.TimeOf(delivery.Message) is { } time ? ancillary.Before(time).Append(delivery) : [delivery];
    }
}
