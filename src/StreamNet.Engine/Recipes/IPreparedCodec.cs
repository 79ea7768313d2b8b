using StreamNet.Contracts;
using StreamNet.Engine.Settings;

namespace StreamNet.Engine.Recipes;

/// <summary>
/// Carries what a first stage made of a message from one pass over the data to the next, in place of the message's payload.
/// It suits a stage that makes the data much smaller, where no later stage looks at the payload. The bytes never outlast the run.
/// </summary>
internal interface IPreparedCodec
{
    void Write(BinaryWriter writer, object item);

    /// <summary>Gives an item equal to the one written, bit for bit.</summary>
    object Read(BinaryReader reader, Instrument instrument);

    /// <summary>Gives a message a payload of the kind that the stage takes, with nothing in it.</summary>
    void SetEmptyPayload(RawMessage message);
}
