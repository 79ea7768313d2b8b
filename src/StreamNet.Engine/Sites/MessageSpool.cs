using Google.Protobuf;
using StreamNet.Contracts;
using StreamNet.Engine.Recipes;
using StreamNet.Engine.Settings;

namespace StreamNet.Engine.Sites;

/// <summary>
/// Keeps a site's prepared messages in a scratch file, so that a later pass need not read, parse and correct them again.
/// It only saves time: when it runs out of room it lets go of all that it has, and its owner goes back to the source.
/// </summary>
/// <param name="site">Whose messages they are.</param>
/// <param name="room">The most bytes to keep.</param>
internal sealed class MessageSpool(Site site, long room) : IDisposable
{
    private readonly ScratchFile scratch = new();
    private readonly List<(ScratchFile.Place Place, int Count)> batches = [];
    private readonly MemoryStream buffer = new();

    /// <summary>With a site on each core, all the spools together take a tenth of the free space.</summary>
    public static long UsualRoom => ScratchFile.Room() / (10 * Environment.ProcessorCount);

    /// <summary>Whether it holds everything that it was given.</summary>
    public bool IsWhole { get; private set; } = room > 0;

    /// <summary>Prepares deliveries in place, and keeps them.</summary>
    public void Add(Delivery[] deliveries)
    {
        if (!IsWhole)
        {
            return;
        }

        SiteRun.Prepare(site, deliveries);
        try
        {
            buffer.SetLength(0);
            BinaryWriter writer = new(buffer);
            Array.ForEach(deliveries, delivery => Write(writer, delivery));
            if (scratch.Length + buffer.Length <= room)
            {
                batches.Add((scratch.Add(buffer.GetBuffer().AsSpan(0, (int)buffer.Length)), deliveries.Length));
                return;
            }
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            // The temporary folder is full or cannot be written.
        }

        IsWhole = false;
        Dispose();
    }

    /// <summary>The same batches again. Where a prepared item stands for a message's payload, that is empty.</summary>
    /// <param name="steps">How often to report progress.</param>
    /// <param name="progress">Reports one step.</param>
    public IEnumerable<Delivery[]> Read(long steps, Action progress)
    {
        ProgressSteps reported = new(steps, progress);
        for (int i = 0; i < batches.Count; i++)
        {
            yield return Read(batches[i].Place, batches[i].Count);
            reported.Reach(i + 1, batches.Count);
        }

        reported.Finish();
    }

    public void Dispose() => scratch.Dispose();

    private void Write(BinaryWriter writer, Delivery delivery)
    {
        (RawMessage message, (ulong fingerprint, object? item)) = (delivery.Message, delivery.Prepared!);
        IPreparedCodec? codec = item is null ? null : site.Find(message.Instrument)!.Kind.Stages[0].Codec;
        if (codec is not null)
        {
            // Others may be reading the message itself.
            message = message.Clone();
            codec.SetEmptyPayload(message);
        }

        int size = message.CalculateSize();
        writer.Write(delivery.Offset);
        writer.Write(fingerprint);
        writer.Write(size);
        buffer.SetLength(buffer.Position += size);
        message.WriteTo(buffer.GetBuffer().AsSpan((int)buffer.Position - size, size));
        writer.Write(codec is not null);
        codec?.Write(writer, item!);
    }

    private Delivery[] Read(ScratchFile.Place place, int count)
    {
        // The buffer has held every batch, and so is large enough.
        byte[] bytes = buffer.GetBuffer();
        scratch.Read(place, bytes);
        using BinaryReader reader = new(new MemoryStream(bytes, 0, place.Length));
        var deliveries = new Delivery[count];
        for (int i = 0; i < count; i++)
        {
            (long offset, ulong fingerprint, int size) = (reader.ReadInt64(), reader.ReadUInt64(), reader.ReadInt32());
            RawMessage message = RawMessage.Parser.ParseFrom(bytes.AsSpan((int)reader.BaseStream.Position, size));
            reader.BaseStream.Position += size;
            Instrument? coded = reader.ReadBoolean() ? site.Find(message.Instrument) : null;
            deliveries[i] = new Delivery(offset, message) { Prepared = new(fingerprint, coded?.Kind.Stages[0].Codec!.Read(reader, coded)) };
        }

        return deliveries;
    }
}
