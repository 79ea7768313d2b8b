using StreamNet.Contracts;
using StreamNet.Engine.Settings;
using StreamNet.Engine.State;

namespace StreamNet.Engine.Recipes;

/// <summary>One named stage of an instrument's stream.</summary>
internal sealed record Stage(string Name, Action<Step> Run)
{
    /// <summary>For a first stage that needs no state: the same work, without a step.</summary>
    public Func<Instrument, RawMessage, object>? Ahead { get; init; }

    /// <summary>For what <see cref="Ahead"/> makes; null where the message itself is better kept.</summary>
    public IPreparedCodec? Codec { get; init; }
}

/// <summary>The stages of one kind of instrument, in order.</summary>
internal abstract class Recipe<TSetup>(IReadOnlyList<Stage> stages)
{
    /// <summary>The empty recipe. Its items are the step's own message, if it has one.</summary>
    public static readonly Recipe<TSetup, RawMessage> Start = new([]);

    public IReadOnlyList<Stage> Stages { get; } = stages;

    /// <summary>Starts with a stage that needs only the message and the settings, and so may run ahead of the stream.</summary>
    public static Recipe<TSetup, TOut> StartAhead<TOut>(string name, Func<Instrument, RawMessage, TOut> stage, IPreparedCodec? codec = null)
        where TOut : class
    {
        Stage inStream = Start.Each(name, (step, message) => (TOut?)step.Prepared?.Item ?? stage(step.Instrument, message)).Stages[0];
        return new Recipe<TSetup, TOut>([inStream with { Ahead = stage, Codec = codec }]);
    }
}

/// <summary>A recipe whose last stage passes on items of <typeparamref name="T"/>.</summary>
internal sealed class Recipe<TSetup, T>(IReadOnlyList<Stage> stages) : Recipe<TSetup>(stages)
{
    /// <summary>Turns each item into another, or into none by returning null. A failure loses only that item.</summary>
    public Recipe<TSetup, TOut> Each<TOut>(string name, Func<Step<TSetup>, T, TOut?> stage)
        where TOut : class =>
        Then<TOut>(name, (step, items) =>
        {
            List<TOut> results = new(items.Count);
            foreach (T item in items)
            {
                (int, int) savepoint = step.Savepoint;
                try
                {
                    if (stage(step, item) is { } result)
                    {
                        results.Add(result);
                    }
                }
                catch (Exception fault) when (fault is not StateUnavailableException)
                {
                    step.Fail(savepoint, name, fault);
                }
            }

            return results;
        });

    /// <summary>
    /// Turns the step's items into any number of others. It runs on every step, with items or none, so this is where windows open and
    /// close. A failure undoes the whole step.
    /// </summary>
    public Recipe<TSetup, TOut> Then<TOut>(string name, Func<Step<TSetup>, IReadOnlyList<T>, IEnumerable<TOut>> stage) =>
        new([.. Stages, new Stage(name, step =>
        {
            if (!step.RunsRecipe)
            {
                return;
            }

            try
            {
                IEnumerable<TOut> results = stage((Step<TSetup>)step, (IReadOnlyList<T>)step.Items);
                step.Items = results as IReadOnlyList<TOut> ?? [.. results];
            }
            catch (Exception fault) when (fault is not StateUnavailableException)
            {
                step.RunsRecipe = false;
                step.Fail(step.RecipeStart, name, fault);
            }
        })]);
}

internal static class RecipeExtensions
{
    /// <summary>Stores or publishes something for each item, and passes it on. A failure loses only that item.</summary>
    public static Recipe<TSetup, T> Do<TSetup, T>(this Recipe<TSetup, T> recipe, string name, Action<Step<TSetup>, T> stage)
        where T : class =>
        recipe.Each(name, (step, item) =>
        {
            stage(step, item);
            return item;
        });
}
