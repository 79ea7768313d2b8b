using StreamNet.Contracts;
using StreamNet.Engine.Recipes;
using StreamNet.Engine.Settings;

namespace StreamNet.Engine.Feeding;

/// <summary>
/// The messages in a site's files, in order of measurement time whatever the files are called. <c>process</c> and <c>ingest</c> both use
/// it, so both give the streams the same sequence. Only files that overlap in time are open at once.
/// </summary>
internal sealed class FileFeed
{
    private readonly (Instrument Instrument, FoundFile File, DateTime Start)[] files;

    public FileFeed(IEnumerable<(Instrument Instrument, FoundFile File)> files)
    {
        // Not PLINQ: its caller only waits, and with a caller on every pool thread nothing runs until the pool grows.
        (Instrument Instrument, FoundFile File, DateTime Start)[] found =
            [.. files.Select(one => (one.Instrument, one.File, default(DateTime)))];
        Parallel.For(0, found.Length, i =>
            found[i].Start = InUtc(found[i].Instrument, InstrumentFiles.StartOf(found[i].Instrument, found[i].File)));
        this.files = [.. found.OrderBy(entry => entry.Start)];
    }

    public int FileCount => files.Length;

    public static FileFeed Of(Network network, Site site) =>
        new(site.Instruments.SelectMany(instrument => network.FilesOf(instrument).Select(file => (instrument, file))));

    /// <summary>Every message, stamped as sent at this time.</summary>
    public IEnumerable<RawMessage> Read(DateTime sent, Action<Instrument, FoundFile>? fileRead = null) =>
        Read((instrument, file) => InstrumentFiles.Read(instrument, file, sent), fileRead);

    /// <param name="read">Gives a file's messages.</param>
    /// <param name="fileRead">Called after the last message of each file.</param>
    public IEnumerable<RawMessage> Read(Func<Instrument, FoundFile, IEnumerable<RawMessage>> read, Action<Instrument, FoundFile>? fileRead)
    {
        PriorityQueue<Cursor, (DateTime Time, int File)> open = new();
        void Enqueue(Cursor cursor, int index)
        {
            if (cursor.Head is null)
            {
                fileRead?.Invoke(files[index].Instrument, files[index].File);
            }
            else
            {
                open.Enqueue(cursor, (cursor.Time, index));
            }
        }

        try
        {
            for (int next = 0; next < files.Length || open.Count > 0;)
            {
                if (next < files.Length && (!open.TryPeek(out _, out var first) || files[next].Start <= first.Time))
                {
                    Enqueue(new Cursor(files[next].Instrument, read(files[next].Instrument, files[next].File)), next++);
                }
                else if (open.TryDequeue(out Cursor? cursor, out var place))
                {
                    yield return cursor.Take();
                    Enqueue(cursor, place.File);
                }
            }
        }
        finally
        {
            foreach ((Cursor cursor, _) in open.UnorderedItems)
            {
                cursor.Dispose();
            }
        }
    }

    private static DateTime InUtc(Instrument instrument, DateTime? time) =>
        time is { Year: > 1 and < 9999 } known && known <= DateTime.UtcNow.AddDays(1)
            ? instrument.ToUtc(known) - instrument.Lead
            : DateTime.MinValue;

    /// <summary>Looks two messages ahead, so that one wrong clock in the middle of a file does not hold up the rest of it.</summary>
    private sealed class Cursor : IDisposable
    {
        private readonly Instrument instrument;
        private readonly IEnumerator<RawMessage> messages;
        private RawMessage? second;

        public Cursor(Instrument instrument, IEnumerable<RawMessage> file)
        {
            this.instrument = instrument;
            messages = file.GetEnumerator();
            Head = Next();
            second = Next();
        }

        public RawMessage? Head { get; private set; }

        public DateTime Time =>
            second is not null && TimeOf(second) is var then && then > DateTime.MinValue && then < TimeOf(Head!) ? then : TimeOf(Head!);

        public RawMessage Take()
        {
            RawMessage taken = Head!;
            (Head, second) = (second, Next());
            return taken;
        }

        public void Dispose() => messages.Dispose();

        private RawMessage? Next() => messages.MoveNext() ? messages.Current : null;

        private DateTime TimeOf(RawMessage message) =>
            AdmissionGate.HasPlausibleTime(message) ? instrument.ToUtc(message.Time.ToDateTime()) - instrument.Lead : DateTime.MinValue;
    }
}
