using StreamNet.Contracts;
using StreamNet.Engine.Settings;
using StreamNet.Engine.State;

namespace StreamNet.Engine.Recipes;

/// <summary>
/// One instrument's recipe bound to a part of a stream's state. A stream has a lane for its own instrument, and one for each peer, in which
/// it works out the peer's optical depths for itself from the peer's raw messages. That repeats a little arithmetic, but no stream ever
/// waits for another, and its products depend on the log alone.
/// </summary>
internal sealed class Lane
{
    private readonly Lane[] peers;

    public Lane(Instrument instrument, InstrumentState state, InstrumentState? hindsight, bool wantsAllProducts, string scope = "")
    {
        (Instrument, State, Hindsight, WantsAllProducts, Scope) = (instrument, state, hindsight, wantsAllProducts, scope);
        Instrument?[] followed =
            scope.Length == 0 ? [instrument.Master, instrument.Reference, instrument.Constraint] : [instrument.Master];
        peers =
        [
            .. followed.OfType<Instrument>().Distinct().Select(peer => new Lane(peer, state, hindsight, false, $"{scope}peer/{peer.Id}/")
            {
                ServesAsConstraint = wantsAllProducts && peer == instrument.Constraint,
            }),
        ];
    }

    public Instrument Instrument { get; }

    public InstrumentState State { get; }

    public InstrumentState? Hindsight { get; }

    public bool WantsAllProducts { get; }

    public bool ServesAsConstraint { get; private init; }

    /// <summary>What the names of this lane's state start with.</summary>
    public string Scope { get; }

    /// <summary>Makes the step for a message of this instrument or of a peer, or for a flush where there is none.</summary>
    public Step Begin(RawMessage? message, PreparedMessage? prepared)
    {
        Step step = Instrument.Kind.NewStep(this);
        step.IsFlush = message is null;
        step.RunsRecipe = step.IsFlush;
        step.Prepared = message?.Instrument == Instrument.Id ? prepared : null;
        if (message?.Instrument == Instrument.Id && AdmissionGate.Admit(step, message) is { } admitted)
        {
            (step.Message, step.Items, step.RunsRecipe) = (admitted, new[] { admitted }, true);
        }

        foreach (Lane peer in peers)
        {
            if (peer.RunAsPeer(message, prepared) is { Count: > 0 } products)
            {
                (step.PeerProducts, step.RunsRecipe) = ([.. step.PeerProducts, .. products], true);
            }
        }

        step.Horizon = AdmissionGate.ClockOf(step).KeptFrom(Instrument.LateWindow);
        step.KeptAncillary = Instrument.Ancillary is { Kind: IAncillaryKind ancillary } source && message?.Instrument == source.Id
            && AdmissionGate.Objection(message, source) is null && ancillary.Keep(step, message);
        step.RecipeStart = step.Savepoint;
        return step;
    }

    /// <inheritdoc cref="InstrumentProcessor.Disregard"/>
    public void Disregard(RawMessage message)
    {
        _ = message.Instrument == Instrument.Id && AdmissionGate.Remember(Instrument.Kind.NewStep(this), message);
        Array.ForEach(peers, peer => peer.Disregard(message));
    }

    private List<IProduct> RunAsPeer(RawMessage? message, PreparedMessage? prepared)
    {
        Step step = Begin(message, prepared);
        foreach (Stage stage in Instrument.Kind.Stages)
        {
            stage.Run(step);
        }

        // The peer's own stream reports its rejections and alerts.
        return [.. step.Published.Where(product =>
            product is not (Rejection or Alert) && !Instrument.IsBadPeriod(product.Time.ToDateTime()))];
    }
}
