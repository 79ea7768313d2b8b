using System.Globalization;
using System.Text;
using Google.Protobuf;
using StreamNet.Contracts;

namespace StreamNet.Formats.Licel;

/// <summary>Reads the binary files of Licel transient recorders. Times come from the header, never from the file's name.</summary>
internal sealed class LicelReader : IInstrumentReader
{
    private const int UsualTwoLines = 256;

    public string Format => "Licel";

    /// <summary>What copying programs and editors append to a file.</summary>
    private static ReadOnlySpan<byte> Padding => "\r\n \0\u001a"u8;

    public bool Recognises(InputFile file) =>
        file.ReadHead(2 * LicelHeader.LongestLine) is var head && LicelHeader.Matches(head) && !IsTable(head);

    public IEnumerable<RawMessage> Read(InputFile file) => [Parse(file).Message];

    public DateTime? StartOf(InputFile file)
    {
        byte[] head = file.ReadHead(UsualTwoLines);
        head = head.AsSpan().Count((byte)'\n') >= 2 ? head : file.ReadHead(2 * LicelHeader.LongestLine);
        return DateTime.SpecifyKind(new LicelHeader(file, head).ReadLocation().Start, DateTimeKind.Utc);
    }

    public FileDescription Describe(InputFile file)
    {
        (RawMessage message, LicelLocation location) = Parse(file);
        LidarRecord record = message.Lidar;
        return new FileDescription
        {
            SiteName = location.Site,
            Position = record.HasLatitude
                ? new Position { Latitude = record.Latitude, Longitude = record.Longitude, AltitudeM = record.AltitudeM }
                : null,
            Facts =
            [
                ("Duration", string.Create(CultureInfo.InvariantCulture, $"{record.DurationS} s")),
                ("Zenith angle", string.Create(CultureInfo.InvariantCulture, $"{record.ZenithDeg} degrees")),
            ],
            Channels = [.. record.Channels.Select(channel => (channel.Id, Details(channel)))],
        };
    }

    /// <summary>A spreadsheet may write times as Licel does, but it puts as many separators in its titles as in its first row.</summary>
    private static bool IsTable(ReadOnlySpan<byte> head)
    {
        int end = head.IndexOf((byte)'\n');
        ReadOnlySpan<byte> titles = head[..end], rest = head[(end + 1)..];
        ReadOnlySpan<byte> row = rest.IndexOf((byte)'\n') is >= 0 and int rowEnd ? rest[..rowEnd] : rest;
        foreach (byte separator in ",;\t"u8)
        {
            if (titles.Count(separator) is > 1 and int count && row.Count(separator) == count)
            {
                return true;
            }
        }

        return false;
    }

    private static string Details(LidarChannel channel)
    {
        string polarization = channel.Polarization switch { "p" => " parallel", "s" => " perpendicular", _ => "" };
        int bins = channel.Sums().Length;
        string mode = channel.Counting
            ? "photon counting"
            : string.Create(CultureInfo.InvariantCulture, $"analog, {channel.AdcBits} bits, {channel.InputRange * 1000:0.###} mV");
        return string.Create(
            CultureInfo.InvariantCulture,
            $"{channel.WavelengthNm} nm{polarization}, {mode}, {bins} bins of {channel.BinWidthM} m, {channel.Shots} shots");
    }

    private static (RawMessage Message, LicelLocation Location) Parse(InputFile file)
    {
        byte[] bytes = file.ReadBytes();
        LicelHeader header = new(file, bytes);
        LicelLocation location = header.ReadLocation();
        List<LicelDataSet> sets = header.ReadDataSets();
        LidarRecord record = new()
        {
            DurationS = (location.Stop - location.Start)?.TotalSeconds ?? 0,
            ZenithDeg = location.ZenithDeg,
            Header = Encoding.Latin1.GetString(bytes, 0, header.Length),
        };
        if (!double.IsNaN(location.Latitude + location.Longitude + location.AltitudeM))
        {
            (record.Latitude, record.Longitude, record.AltitudeM) = (location.Latitude, location.Longitude, location.AltitudeM);
        }

        ReadBody(file, bytes, header.Length, sets, record);
        return (new RawMessage { Time = location.Start.ToStamp(), Lidar = record }, location);
    }

    private static void ReadBody(InputFile file, byte[] bytes, int position, List<LicelDataSet> sets, LidarRecord record)
    {
        if (position + SizeOf(sets) > bytes.Length)
        {
            // Some programs list an inactive data set and leave its block out.
            sets.RemoveAll(set => !set.Active);
        }

        if (bytes.Length > position && bytes[position] is (>= (byte)'0' and <= (byte)'9') or (byte)' ' && !bytes.AsSpan().Contains((byte)0))
        {
            throw file.Fault("this is the text export of a Licel file; give the binary file itself");
        }

        long size = position + SizeOf(sets);
        if (size > bytes.Length)
        {
            throw file.Fault($"the file is cut short: it has {bytes.Length} of the {size + 2} bytes that its header describes");
        }

        foreach ((LidarChannel channel, int bins, _) in sets)
        {
            RequireLineEnd(file, bytes, position, "before", channel.Id);

            // The message shares the file's bytes, which nothing else holds.
            channel.Counts = UnsafeByteOperations.UnsafeWrap(bytes.AsMemory(position + 2, bins * sizeof(int)));
            record.Channels.Add(channel);
            position += 2 + (bins * sizeof(int));
        }

        if (bytes.Length >= position + 2 && sets.Count > 0)
        {
            RequireLineEnd(file, bytes, position, "after", sets[^1].Channel.Id);
        }

        if (bytes.AsSpan(position).ContainsAnyExcept(Padding))
        {
            throw file.Fault($"the file has {bytes.Length} bytes, more than the {size + 2} that its header describes");
        }
    }

    private static long SizeOf(List<LicelDataSet> sets) => sets.Sum(set => 2 + ((long)set.Bins * sizeof(int)));

    private static void RequireLineEnd(InputFile file, byte[] bytes, int position, string side, string id)
    {
        if (!bytes.AsSpan(position).StartsWith("\r\n"u8))
        {
            throw new InputException(
                file.Path,
                $"byte {position}",
                $"the data is damaged: there is no line end {side} data set {id}. A power cut or a transfer in text mode does this");
        }
    }
}
