using System.IO.Hashing;
using System.Text;
using StreamNet.Contracts;
using StreamNet.Engine.Settings;
using StreamNet.Engine.State;

namespace StreamNet.Engine.Recipes;

/// <summary>
/// One pass of an instrument's stages, and all that they may see and do. It is set off by one of three things: the instrument's own
/// <see cref="Message"/>, the <see cref="PeerProducts"/> of a co-located instrument, or a flush. A stage reads no clock, file or static
/// state.
/// </summary>
internal abstract class Step(Lane lane)
{
    private readonly List<IProduct> published = [];

    public Instrument Instrument => lane.Instrument;

    public SiteSettings Site => lane.Instrument.Site;

    /// <summary>The instrument's own new measurement, its time in UTC; otherwise null.</summary>
    public RawMessage? Message { get; internal set; }

    /// <summary>
    /// What the instruments that this one follows (its master, reference and constraint) have just made, revisions included.
    /// Their data may run ahead of this instrument's or behind it by any amount.
    /// </summary>
    public IReadOnlyList<IProduct> PeerProducts { get; internal set; } = [];

    /// <summary>
    /// The instrument has fallen quiet: stages close their open windows as if later data had come. What they publish is flagged
    /// preliminary and what they store is undone.
    /// </summary>
    public bool IsFlush { get; internal set; }

    /// <summary>
    /// False where only constants and what peers read are wanted: in the first pass of final calibration, and where the stages
    /// run on behalf of a peer. A costly stage that feeds neither may then do nothing.
    /// </summary>
    public bool WantsAllProducts => lane.WantsAllProducts;

    /// <summary>
    /// The stages run on behalf of an instrument that this one constrains. A costly stage may then make a sample of its products.
    /// </summary>
    public bool ServesAsConstraint => lane.ServesAsConstraint;

    /// <summary>
    /// No own message older than this will come, so state that only older messages need can go. It trails the data by a late window
    /// of measurements, so a jump in time does not move it at once. Never drop state by a message's own time.
    /// </summary>
    public DateTime Horizon { get; internal set; }

    /// <summary>The time that the data has reached. It goes back when good data follows wrong times.</summary>
    public DateTime Present => AdmissionGate.ClockOf(this).Horizon + Instrument.LateWindow;

    /// <summary>What this step has published so far, rejections included.</summary>
    public IReadOnlyList<IProduct> Published => published;

    /// <summary>Where the measurement was made: the message's position on a moving platform, or else the site's.</summary>
    public Position Position => Instrument.PositionOf(Message);

    /// <summary>What has been worked out already for the instrument's own message.</summary>
    internal PreparedMessage? Prepared { get; set; }

    /// <summary>What the last stage passed on.</summary>
    internal object Items { get; set; } = Array.Empty<RawMessage>();

    /// <summary>Whether the kind's own stages still have anything to do.</summary>
    internal bool RunsRecipe { get; set; }

    /// <summary>
    /// Whether the step stored data of the site's <see cref="IAncillaryKind"/>, after which a flush may give other values.
    /// </summary>
    internal bool KeptAncillary { get; set; }

    internal (int State, int Products) RecipeStart { get; set; }

    internal (int State, int Products) Savepoint => (lane.State.Savepoint, published.Count);

    public T? Get<T>(ValueKey<T> key)
        where T : class => Series(key.Series).Get(DateTime.MinValue);

    public void Set<T>(ValueKey<T> key, T value)
        where T : class => Series(key.Series).Set(DateTime.MinValue, value);

    public void Clear<T>(ValueKey<T> key)
        where T : class => Series(key.Series).Remove(DateTime.MinValue);

    public Series<T> Series<T>(SeriesKey<T> key)
        where T : class => lane.State.Of(lane.Scope, key);

    /// <summary>
    /// With final calibration, the whole of a <see cref="SeriesKey{T}.KeptForHindsight"/> series from the first pass; otherwise null.
    /// </summary>
    public IReadOnlySeries<T>? Hindsight<T>(SeriesKey<T> key)
        where T : class => lane.Hindsight?.Of(lane.Scope, key);

    /// <summary>
    /// Whether the network file marks this time as bad. Products get their flag by themselves; calibration must leave it out.
    /// </summary>
    public bool IsBadPeriod(DateTime time) => Instrument.IsBadPeriod(time);

    /// <summary>Whether a time that a stage has remembered is so far ahead of the data that it must have come from a wrong clock.</summary>
    public bool IsFarAhead(DateTime time) =>
        AdmissionGate.ClockOf(this).Horizon > InstrumentClock.Earliest && time - Present > Instrument.LateWindow;

    /// <summary>
    /// Publishes a product, or a new revision of one. The stage sets its time, values, flags and constants; the rest is filled in.
    /// The product then belongs to the step: keep a clone if it is to be stored.
    /// </summary>
    public void Publish(IProduct product)
    {
        product.Site = Site.Id;
        product.Instrument = Instrument.Id;
        product.Time = product.Time.ToDateTime().Floor(TimeSpan.FromSeconds(1)).ToStamp();
        published.Add(product);
    }

    /// <summary>Reports the current message, or a part of it, as rejected, and goes on.</summary>
    public void Reject(string reason) => Reject(Message, "", reason);

    internal void Reject(RawMessage? message, string place, string reason)
    {
        string file = message?.Source ?? "";
        Publish(new Rejection
        {
            Time = (AdmissionGate.TimeOf(message) ?? DateTime.UnixEpoch).ToStamp(),
            Id = Convert.ToHexStringLower(XxHash3.Hash(Encoding.UTF8.GetBytes($"{file}\n{place}\n{reason}"))),
            File = file,
            Place = place,
            Reason = reason,
        });
    }

    internal void RollBack((int State, int Products) savepoint)
    {
        lane.State.RollBack(savepoint.State);
        published.RemoveRange(savepoint.Products, published.Count - savepoint.Products);
    }

    /// <summary>Undoes what a failed stage did since the savepoint, and reports why.</summary>
    internal void Fail((int State, int Products) savepoint, string stage, Exception fault)
    {
        RollBack(savepoint);
        Reject(fault is RejectedInputException ? fault.Message : $"the stage '{stage}' failed: {fault.GetType().Name}: {fault.Message}");
    }
}

/// <summary>A step of an instrument whose kind prepares its settings as a <typeparamref name="TSetup"/>.</summary>
internal sealed class Step<TSetup>(Lane lane) : Step(lane)
{
    /// <summary>The settings in force at a time.</summary>
    public TSetup SetupAt(DateTime time) => (TSetup)Instrument.PeriodAt(time).Setup;
}

/// <summary>Thrown by a stage for input that it cannot use. The message gives the cause in a user's words.</summary>
internal sealed class RejectedInputException(string reason) : Exception(reason);
