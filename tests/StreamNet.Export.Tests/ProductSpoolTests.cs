using StreamNet.Contracts;

namespace StreamNet.Export.Tests;

public sealed class ProductSpoolTests
{
    [Fact]
    public void Days_RevisionsSoonAndLongAfter_GiveTheLastOfEachKeyInOrder()
    {
        using TempFolder folder = new();
        using ProductSpool spool = new(folder.Root);
        Random random = new(2);
        DateTime start = new(2024, 4, 1, 0, 0, 0, DateTimeKind.Utc);
        DustMass[] added =
        [
            .. Enumerable.Range(0, 500).Select(step => new DustMass
            {
                Time = start.AddHours(random.Next(10) == 0 ? random.Next(100) : step / 5).ToStamp(),
                Period = random.Next(2) == 0 ? "hour" : "day",
                Revision = (ulong)step,
            }),
        ];

        Array.ForEach(added, spool.Add);

        ProductDay[] days = [.. spool.Days(new("s", "i", "mie-lidar", null, new Dictionary<string, string>())).Select(load => load())];
        Assert.Equal(
            added.GroupBy(mean => (mean.Time.Seconds, mean.Period)).OrderBy(key => key.Key).Select(key => key.Last()),
            days.SelectMany(day => day.Products).Cast<DustMass>());
        Assert.All(days, day => Assert.All(day.Products, product => Assert.Equal(day.Day, product.Time.ToDateTime().Date)));
    }
}
