using StreamNet.Contracts;
using StreamNet.Formats.Licel;
using StreamNet.Formats.NetCdf;
using StreamNet.Formats.Scc;

namespace StreamNet.Instruments.Lidar;

/// <summary>
/// A lidar's files: netCDF is EARLINET's, and anything else is taken for Licel, whose reader can say best what is wrong with it.
/// </summary>
internal sealed class LidarFileReader : IInstrumentReader
{
    private static readonly LicelReader Licel = new();
    private static readonly IInstrumentReader[] Scc = [new SccRawReader(), new SccPreprocessedReader()];

    public string Format => "Licel, EARLINET SCC";

    public bool Recognises(InputFile file) => Licel.Recognises(file) || Scc.Any(reader => reader.Recognises(file));

    public IEnumerable<RawMessage> Read(InputFile file) => For(file.Loaded()).Read(file);

    public DateTime? StartOf(InputFile file) => For(file).StartOf(file);

    public FileDescription Describe(InputFile file) => For(file).Describe(file);

    private static IInstrumentReader For(InputFile file) => NetCdfInput.Recognises(file) ? Scc.For(file) : Licel;
}
