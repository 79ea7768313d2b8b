using StreamNet.Contracts;

namespace StreamNet.Export;

/// <summary>
/// Holds the newest revision of one lidar's profiles in memory for as long as late data could change them. They are nearly all of a
/// run's bytes, and passing them through the <see cref="ProductSpool"/> would write each twice.
/// </summary>
internal sealed class RecentProfiles(InstrumentCard card)
{
    /// <summary>The default late window holds about 700. Shorter slots or a longer window belong on disk.</summary>
    private const int MostHeld = 800;

    private static readonly ProductType Lidar = ProductType.Of(new LidarProfile());

    /// <summary>By time.</summary>
    private readonly List<IProduct> held = [];
    private DateTime takenBefore;

    public bool IsFull => held.Count > MostHeld;

    public void Add(LidarProfile profile)
    {
        DateTime time = profile.Time.ToDateTime();
        if (time < takenBefore)
        {
            throw new InvalidOperationException($"The profile of {time.ToIso()} was revised after its day had been written.");
        }

        int last = held.FindLastIndex(other => other.Time <= profile.Time);
        if (last >= 0 && held[last].Time.Equals(profile.Time))
        {
            held[last] = profile;
        }
        else
        {
            held.Insert(last + 1, profile);
        }
    }

    /// <summary>Gives up the days before a date, oldest first.</summary>
    public List<ProductDay> TakeBefore(DateTime date)
    {
        List<ProductDay> days = [];
        while (held.Count > 0 && held[0].Time.ToDateTime().Date is var day && day < date)
        {
            takenBefore = day.AddDays(1);
            List<IProduct> profiles = [.. held.TakeWhile(profile => profile.Time.ToDateTime() < takenBefore)];
            held.RemoveRange(0, profiles.Count);
            days.Add(new ProductDay(card, Lidar, day, profiles) { IsPooled = true });
        }

        return days;
    }
}
