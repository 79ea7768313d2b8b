using StreamNet.Engine.State;

namespace StreamNet.Engine.Tests;

public sealed class StowageTests
{
    private static readonly SeriesKey<Pair> Plain = new("plain");

    private static readonly SeriesKey<Pair> Stowed =
        new("stowed") { Cold = true, WithArrays = (pair, replace) => new(replace(pair.First), replace(pair.Second)) };

    /// <summary>What a reader was given is compared last, by when the stowage has used its arrays many times over.</summary>
    [Fact]
    public void Series_AnyReadsWritesAndUndoing_GivesWhatOneInMemoryGives()
    {
        Random random = new(19);
        InstrumentState state = new(null);
        (Series<Pair> plain, Series<Pair> stowed) = (state.Of("", Plain), state.Of("", Stowed));
        List<(Pair? Expected, Pair? Read)> reads = [];
        float[] Numbers() => [.. Enumerable.Range(0, random.Next(2, 4)).Select(_ => random.NextSingle())];
        for (int i = 0; i < 20_000; i++)
        {
            DateTime time = DateTime.UnixEpoch.AddHours(random.Next(12));
            Pair pair = new(Numbers(), Numbers());
            Action<Series<Pair>>[] changes =
                [series => series.Set(time, pair), series => series.Remove(time), series => series.DropBefore(time)];
            Action[] moves =
            [
                .. changes.Prepend(changes[0]).Select(Action (change) => () => Array.ForEach([plain, stowed], change)),
                () => reads.Add((plain.Get(time), stowed.Get(time))),
                () => reads.Add((plain.AtOrBefore(time)?.Value, stowed.AtOrBefore(time)?.Value)),
                () => state.RollBack(0),
                () => state.Seal(),
                () => state.Seal(),
            ];
            random.GetItems(moves, 1)[0]();
        }

        Assert.All(reads, read => Assert.Equal(read.Expected?.All, read.Read?.All));
        Assert.InRange(reads.Count(read => !ReferenceEquals(read.Expected, read.Read)), 500, reads.Count);
    }

    [Fact]
    public void Series_ThatDropsAsItGrows_UsesTheSameArraysAgain()
    {
        HashSet<float[]> made = [];
        InstrumentState state = new(null);
        Pair Noted(Pair pair)
        {
            made.UnionWith([pair.First, pair.Second]);
            return pair;
        }

        Series<Pair> series = state.Of("", Stowed with { WithArrays = (pair, replace) => Noted(Stowed.WithArrays!(pair, replace)) });
        for (int hour = 0; hour < 1000; hour++)
        {
            series.Set(DateTime.UnixEpoch.AddHours(hour), new([hour], [-hour]));
            series.DropBefore(DateTime.UnixEpoch.AddHours(hour - 10));
            state.Seal();
        }

        Assert.InRange(made.Count, 2 * 10, 2 * 13);
    }

    private sealed record Pair(float[] First, float[] Second)
    {
        public float[] All => [.. First, float.MaxValue, .. Second];
    }
}
