using Microsoft.Win32.SafeHandles;

namespace StreamNet.Engine;

/// <summary>
/// Keeps values out of memory, in the temporary folder. The file has no name there, so not even a killed process leaves it.
/// </summary>
internal sealed class ScratchFile : IDisposable
{
    private SafeFileHandle? file;

    public long Length { get; private set; }

    /// <summary>The free bytes where such files go; none if that cannot be found out.</summary>
    public static long Room()
    {
        try
        {
            return new DriveInfo(Path.GetTempPath()).AvailableFreeSpace;
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or ArgumentException)
        {
            return 0;
        }
    }

    public Place Add(ReadOnlySpan<byte> value)
    {
        RandomAccess.Write(file ??= Create(), value, Length);
        Length += value.Length;
        return new Place(Length - value.Length, value.Length);
    }

    public byte[] Read(Place place)
    {
        byte[] value = new byte[place.Length];
        Read(place, value);
        return value;
    }

    public void Read(Place place, Span<byte> into)
    {
        if (RandomAccess.Read(file!, into[..place.Length], place.Start) != place.Length)
        {
            throw new EndOfStreamException("A scratch file in the temporary folder was cut short.");
        }
    }

    public void Dispose() => file?.Dispose();

    private static SafeFileHandle Create()
    {
        string path = Path.GetTempFileName();
        SafeFileHandle opened = File.OpenHandle(path, FileMode.Open, FileAccess.ReadWrite, FileShare.Delete);
        File.Delete(path);
        return opened;
    }

    internal readonly record struct Place(long Start, int Length);
}
