using StreamNet.Export.NetCdf;

namespace StreamNet.Export.Tests;

public sealed class SharedAxisTests
{
    [Fact]
    public void Places_CoordinatesInAnyOrderAndRepeated_GiveEachItsOwnPlaceOnTheShortestAxis()
    {
        Random random = new(1);
        for (int trial = 0; trial < 200; trial++)
        {
            double[][] lists = [.. Enumerable.Range(0, 4).Select(_ => random.GetItems([340.0, 500, 870, double.NaN], random.Next(6)))];

            SharedAxis axis = new([.. lists]);

            Assert.Equal(
                lists.SelectMany(list => list).Distinct().Order()
                    .SelectMany(value => Enumerable.Repeat(value, lists.Max(list => list.Count(value.Equals)))),
                axis.Values);
            foreach ((int record, double[] list) in lists.Index())
            {
                int[] places = axis.PlacesOf(record) ?? [.. Enumerable.Range(0, list.Length)];
                Assert.Equal(list, places.Distinct().Select(place => axis.Values[place]));
            }
        }
    }
}
