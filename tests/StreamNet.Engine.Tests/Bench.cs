using Google.Protobuf;
using StreamNet.Contracts;
using StreamNet.Engine.Feeding;
using StreamNet.Engine.Recipes;
using StreamNet.Engine.Settings;

namespace StreamNet.Testing;

/// <summary>Runs recipes on the calling thread, without actors. Results hold the newest revision of each product, by time.</summary>
internal static partial class Bench
{
    /// <summary>Reads a network file from text. Its paths must be absolute.</summary>
    public static Network Load(string yaml, params IReadOnlyList<InstrumentKind> kinds) =>
        NetworkFile.Load(new InputFile("network.yaml", System.Text.Encoding.UTF8.GetBytes(yaml)), kinds);

    /// <summary>The messages in the files of the network's only site.</summary>
    public static List<RawMessage> Read(Network network) => [.. FileFeed.Of(network, network.Sites.Single()).Read(DateTime.UtcNow)];

    /// <summary>Sends messages, such as a simulator's, to an instrument.</summary>
    public static List<RawMessage> Address(Instrument instrument, IEnumerable<RawMessage> messages) =>
    [
        .. messages.Select(message =>
        {
            (message.Site, message.Instrument) = (instrument.Site.Id, instrument.Id);
            return message;
        }),
    ];

    public static List<IProduct> Live(Network network, IReadOnlyList<RawMessage>? messages = null)
    {
        messages ??= Read(network);
        return Newest(network.Instruments.SelectMany(instrument => Feed(new InstrumentProcessor(instrument), instrument, messages)));
    }

    public static List<IProduct> Final(Network network, IReadOnlyList<RawMessage>? messages = null)
    {
        messages ??= Read(network);
        return Newest(network.Instruments.SelectMany(instrument =>
        {
            InstrumentProcessor firstPass = new(instrument, null, CalibrationPass.First);
            Feed(firstPass, instrument, messages);
            return Feed(new InstrumentProcessor(instrument, null, CalibrationPass.Final, firstPass.State), instrument, messages);
        }));
    }

    /// <summary>
    /// Asserts that flushing, saving the state and starting anew from it, every so many messages, changes no byte of any product.
    /// </summary>
    public static void AssertRestartsChangeNothing(Network network, IReadOnlyList<RawMessage> messages, int every)
    {
        List<IProduct> restarted = [];
        foreach (Instrument instrument in network.Instruments)
        {
            SavedState saved = new();
            foreach (RawMessage[] run in messages.Where(message => instrument.Reads(message.Instrument)).Chunk(every))
            {
                InstrumentProcessor processor = new(instrument, saved);
                for (int i = 0; i < run.Length; i++)
                {
                    if (i == run.Length / 2)
                    {
                        saved.Save(processor.Process(null).Changes);
                    }

                    StepOutcome outcome = processor.Process(run[i]);
                    saved.Save(outcome.Changes);
                    processor.State.MarkSaved(outcome.Generation);
                    restarted.AddRange(outcome.Products);
                }
            }

            restarted.AddRange(new InstrumentProcessor(instrument, saved).Process(null).Products);
        }

        List<IProduct> undisturbed = Live(network, messages);
        Assert.Contains(undisturbed, product => product is not Rejection);
        Assert.Equal(undisturbed.Select(Digest), Newest(restarted).Select(Digest));
    }

    /// <summary>The product's key, and a hash of all its bytes.</summary>
    public static string Digest(IProduct product) =>
        $"{ProductType.Of(product)} {ProductKey.Of(product)} {System.IO.Hashing.XxHash3.HashToUInt64(product.ToByteArray()):x}";

    private static List<IProduct> Feed(InstrumentProcessor processor, Instrument instrument, IEnumerable<RawMessage> messages) =>
        [.. messages.Where(message => instrument.Reads(message.Instrument)).Append(null)
            .SelectMany(message => processor.Process(message).Products)];

    private static List<IProduct> Newest(IEnumerable<IProduct> products) =>
    [
        .. products.GroupBy(product => (ProductType.Of(product).Name, Key: ProductKey.Of(product)))
            .OrderBy(group => group.Key.Key.Time)
            .ThenBy(group => $"{group.Key}", StringComparer.Ordinal)
            .Select(group => group.MaxBy(product => product.Revision)!),
    ];
}
