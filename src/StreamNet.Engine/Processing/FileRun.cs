using Akka.Actor;
using StreamNet.Engine.Feeding;
using StreamNet.Engine.Settings;
using StreamNet.Engine.Sites;

namespace StreamNet.Engine.Processing;

/// <summary>Runs one site's files through the same actor and streams as a node does, with no log and no store.</summary>
/// <param name="network">The <see cref="NetworkActor"/>.</param>
/// <param name="site">The site.</param>
/// <param name="feed">Its files.</param>
internal sealed class FileRun(IActorRef network, Site site, FileFeed feed)
{
    /// <summary>Called after each file of each pass.</summary>
    public required Action FileRead { get; init; }

    /// <summary>Makes the products, and gives the number of measurements read.</summary>
    /// <param name="finalCalibration">Whether to make a first pass for the constants.</param>
    /// <param name="keep">Gets each instrument's work in order; different instruments' at the same time.</param>
    /// <param name="cancel">Stops the run.</param>
    public async Task<long> RunAsync(bool finalCalibration, Func<Instrument, StreamCommit, Task> keep, CancellationToken cancel)
    {
        using MessageSpool spool = new(site, finalCalibration ? MessageSpool.UsualRoom : 0);
        (DateTime sent, long measurements, bool isRead) = (DateTime.UtcNow, 0, false);
        IEnumerable<Delivery[]> FromFiles()
        {
            measurements = 0;
            IEnumerable<Delivery> all = feed.Read(sent, (_, _) => FileRead()).Select(message => new Delivery(0, message));
            foreach (Delivery[] deliveries in all.Chunk(SiteRun.MessagesPerDelivery))
            {
                measurements += deliveries.Count(delivery => delivery.Message.Unreadable is null);
                spool.Add(deliveries);
                yield return deliveries;
            }

            isRead = true;
        }

        IEnumerable<Delivery[]> Read() => isRead && spool.IsWhole ? spool.Read(feed.FileCount, FileRead) : FromFiles();
        await new SiteRun(network, site, () => Read().ToAsyncEnumerable()).RunAsync(finalCalibration, keep, cancel);
        return measurements;
    }
}
