using StreamNet.Contracts;
using StreamNet.Engine.Recipes;
using StreamNet.Engine.Sites;
using StreamNet.Engine.Tests.Node;

namespace StreamNet.Engine.Tests.Sites;

public sealed class MessageSpoolTests : IDisposable
{
    private readonly NodeRig rig = new("", "a/one");
    private readonly List<RawMessage> messages = NodeRig.Messages("a/one", 0, 100);

    public void Dispose() => rig.Dispose();

    [Fact]
    public void Read_Twice_GivesTheMessagesWithTheirOffsetsAndFingerprints()
    {
        using MessageSpool spool = Filled(room: long.MaxValue);

        for (int pass = 0; pass < 2; pass++)
        {
            int steps = 0;
            Delivery[] read = [.. spool.Read(7, () => steps++).SelectMany(batch => batch)];

            Assert.Equal(
                messages.Select((message, i) => (3L * i, message, AdmissionGate.Fingerprint(message))),
                read.Select(delivery => (delivery.Offset, delivery.Message, delivery.Prepared!.Fingerprint)));
            Assert.Equal(7, steps);
        }
    }

    [Fact]
    public void Add_BeyondItsRoom_GivesUp()
    {
        int size = messages.Sum(message => message.CalculateSize());
        using MessageSpool small = Filled(room: size), large = Filled(room: 3 * size);

        Assert.Equal((false, true), (small.IsWhole, large.IsWhole));
    }

    /// <summary>The batches are of unequal sizes, and one is empty.</summary>
    private MessageSpool Filled(long room)
    {
        MessageSpool spool = new(rig.Network.Sites[0], room);
        Delivery[] all = [.. messages.Select((message, i) => new Delivery(3L * i, message))];
        Array.ForEach([all[..10], [], all[10..95], all[95..]], spool.Add);
        return spool;
    }
}
