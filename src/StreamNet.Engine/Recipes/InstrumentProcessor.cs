using System.Reflection;
using StreamNet.Contracts;
using StreamNet.Engine.Settings;
using StreamNet.Engine.State;

namespace StreamNet.Engine.Recipes;

/// <summary>What one step made, and what it changed in the state.</summary>
internal sealed record StepOutcome(IReadOnlyList<IProduct> Products, IReadOnlyList<StateChange> Changes, long Generation, DateTime Horizon)
{
    /// <summary>That of the products, if there are any.</summary>
    public ulong Revision { get; init; }
}

/// <summary>Which pass over the data a stream makes.</summary>
internal enum CalibrationPass
{
    /// <summary>Uses only what was known at the time.</summary>
    Live,

    /// <summary>The first pass of final calibration. Only its state is kept, as the second's hindsight.</summary>
    First,

    Final,
}

/// <summary>
/// Opens and closes the steps of one instrument's stream, one at a time: <see cref="Begin"/>, each of <see cref="Stages"/>,
/// <see cref="End"/>.
/// </summary>
internal sealed class InstrumentProcessor
{
    private static readonly ValueKey<Sequence> SequenceKey = new("stream/sequence");

    private readonly Lane lane;
    private readonly CalibrationPass pass;
    private bool stepIsOpen;

    /// <param name="instrument">The instrument.</param>
    /// <param name="saved">Its saved state; null to start from nothing and save nothing.</param>
    /// <param name="pass">The pass to make.</param>
    /// <param name="hindsight">For the final pass, the <see cref="State"/> that the first pass left.</param>
    public InstrumentProcessor(
        Instrument instrument, IStateSource? saved = null, CalibrationPass pass = CalibrationPass.Live, InstrumentState? hindsight = null)
    {
        this.pass = pass;
        bool isFirstPass = pass == CalibrationPass.First;
        lane = new Lane(instrument, new InstrumentState(saved, keepHindsight: isFirstPass), hindsight, wantsAllProducts: !isFirstPass);
        Stages = isFirstPass ? instrument.Kind.Stages : [.. instrument.Kind.Stages, .. instrument.Kind.Monitors.Select(Contained)];
    }

    public static string SoftwareVersion { get; } =
        typeof(InstrumentProcessor).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion;

    public InstrumentState State => lane.State;

    public IReadOnlyList<Stage> Stages { get; }

    /// <summary>Opens the step for a message, or for a flush where there is none.</summary>
    public Step Begin(RawMessage? message, PreparedMessage? prepared = null)
    {
        if (stepIsOpen)
        {
            throw new InvalidOperationException("Steps share the state, so there can be no buffer or async boundary between stages.");
        }

        stepIsOpen = true;
        return lane.Begin(message, prepared);
    }

    /// <summary>
    /// Closes the step. The revision of its products is twice the count of measurements taken in so far, and one more in a flush.
    /// So it rises, and is the same after a crash or in a replay, however many flushes there were.
    /// </summary>
    public StepOutcome End(Step step)
    {
        ulong count = step.Get(SequenceKey)?.Count ?? 0;
        if (!step.IsFlush && (step.RunsRecipe || step.KeptAncillary))
        {
            step.Set(SequenceKey, new Sequence(++count));
        }

        IReadOnlyList<IProduct> products = step.Published.Count < 2 ? step.Published : LastOfEach(step.Published);
        ulong revision = (2 * count) + (step.IsFlush ? 1u : 0u);
        foreach (IProduct product in products)
        {
            Stamp(product, revision, step.IsFlush);
        }

        if (step.IsFlush && pass != CalibrationPass.First)
        {
            State.RollBack(0);
        }

        stepIsOpen = false;
        long generation = State.Generation;
        return new StepOutcome(products, State.Seal(), generation, step.Horizon) { Revision = revision };
    }

    /// <summary>Runs a whole step without a stream.</summary>
    public StepOutcome Process(RawMessage? message)
    {
        Step step = Begin(message);
        foreach (Stage stage in Stages)
        {
            stage.Run(step);
        }

        return End(step);
    }

    /// <summary>Notes a retracted message as seen, so that a copy that is sent later is dropped as a repeat.</summary>
    public void Disregard(RawMessage message)
    {
        lane.Disregard(message);
        State.Seal();
    }

    /// <summary>
    /// Puts every later revision above the first of an epoch (see <see cref="Revisions"/>). Gives the change to the state.
    /// </summary>
    public IReadOnlyList<StateChange> BeginEpoch(long epoch)
    {
        lane.Instrument.Kind.NewStep(lane).Set(SequenceKey, new Sequence((Revisions.FirstOf(epoch) / 2) + 1));
        return State.Seal();
    }

    /// <summary>Whether steps with these changes to the state have raised the revision.</summary>
    public static bool RaisesRevision(IReadOnlyDictionary<(string Name, long Key), object?> changes) =>
        changes.ContainsKey((SequenceKey.Name, 0));

    /// <summary>Where a step has published a product twice, only the later counts.</summary>
    private static List<IProduct> LastOfEach(IReadOnlyList<IProduct> published)
    {
        HashSet<(Type, ProductKey)> seen = new(published.Count);
        List<IProduct> kept = new(published.Count);
        for (int i = published.Count - 1; i >= 0; i--)
        {
            if (seen.Add((published[i].GetType(), ProductKey.Of(published[i]))))
            {
                kept.Add(published[i]);
            }
        }

        kept.Reverse();
        return kept;
    }

    /// <summary>Gives a stage the terms of <see cref="InstrumentKind.Monitors"/>.</summary>
    private static Stage Contained(Stage stage) => stage with
    {
        Run = step =>
        {
            (int, int) savepoint = step.Savepoint;
            try
            {
                if (step.RunsRecipe || step.Published.Count > 0)
                {
                    stage.Run(step);
                }
            }
            catch (Exception fault) when (fault is not StateUnavailableException)
            {
                step.Fail(savepoint, stage.Name, fault);
            }
        },
    };

    private void Stamp(IProduct product, ulong revision, bool preliminary)
    {
        DateTime time = product.Time.ToDateTime();
        product.Revision = revision;
        product.Provenance ??= new Provenance();
        product.Provenance.SoftwareVersion = SoftwareVersion;
        product.Provenance.SettingsHash = lane.Instrument.PeriodAt(time).Hash;
        if (lane.Instrument.IsBadPeriod(time) && !product.Flags.Contains(CommonFlags.BadPeriod))
        {
            product.Flags.Add(CommonFlags.BadPeriod);
        }

        if (preliminary)
        {
            product.Flags.Add(CommonFlags.Preliminary);
        }
    }

    private sealed record Sequence(ulong Count);
}
