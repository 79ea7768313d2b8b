using System.Text;

namespace StreamNet.Contracts;

/// <summary>A user's file. Every reader gets its bytes and text here, so gzip, zip, encodings and limits are dealt with once.</summary>
internal sealed class InputFile
{
    private const int SniffBytes = 64 << 10;
    private const int ShortestRead = 512;
    private const char DosEndOfFile = '\x1A';

    private byte[]? content;

    // The start of the file as it is stored, so that each reader that looks at it need not open the file again.
    private (byte[] Bytes, int Asked)? start;

    public InputFile(string path) => Path = path;

    /// <summary>A file that is already in memory.</summary>
    public InputFile(string path, byte[] content)
        : this(path) => this.content = content;

    public string Path { get; }

    /// <summary>Where the instrument stands, for a format whose files may hold several sites. Null to read them all.</summary>
    public Position? Site { get; init; }

    public DateOrder DateOrder { get; init; }

    /// <summary>The name without its folder, and without <c>.gz</c>.</summary>
    public string Name => System.IO.Path.GetFileName(Path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase) ? Path[..^3] : Path);

    /// <summary>Whether the text is in a legacy code page, so that letters beyond ASCII may be wrong.</summary>
    public bool EncodingIsGuess => TextEncodings.Detect(ReadBytes()).IsGuess;

    /// <summary>The whole content, unpacked. The caller owns the array, and messages may wrap parts of it without copying.</summary>
    public byte[] ReadBytes()
    {
        byte[] bytes = content ?? ReadStored(whole: true, InputLimits.FileBytes);
        if (!IsGzip(bytes))
        {
            return bytes;
        }

        using UnpackingStream unpacking = new(this, new MemoryStream(bytes));
        using MemoryStream unpacked = new();
        byte[] buffer = new byte[SniffBytes];
        for (int read; (read = unpacking.Read(buffer, 0, buffer.Length)) > 0;)
        {
            unpacked.Write(buffer, 0, unpacked.Length + read <= InputLimits.FileBytes ? read : throw TooLarge());
        }

        return unpacked.ToArray();
    }

    /// <summary>Reads the file now and for good, for one who will need all of it. <see cref="ReadBytes"/> then shares one array.</summary>
    public InputFile Loaded()
    {
        content ??= ReadStored(whole: true, InputLimits.FileBytes);
        return this;
    }

    /// <summary>At most the first <paramref name="count"/> bytes, unpacked.</summary>
    public byte[] ReadHead(int count = 4096)
    {
        if (content is null && !(start?.Asked >= count))
        {
            int asked = Math.Max(count, ShortestRead);
            start = (ReadStored(whole: false, asked), asked);
        }

        byte[] stored = content ?? start!.Value.Bytes, head = stored[..Math.Min(count, stored.Length)];
        if (!IsGzip(head))
        {
            return head;
        }

        using Stream stream = Open();
        head = new byte[count];
        return head[..stream.ReadAtLeast(head, count, throwOnEndOfStream: false)];
    }

    /// <summary>The whole content as text, with its line ends as they are.</summary>
    public string ReadText() => Decode(ReadBytes());

    /// <summary>The start of the content as text, for recognising a format.</summary>
    public string ReadHeadText(int count = 4096) => Decode(ReadHead(count));

    /// <summary>The lines, numbered from 1, whatever ends them. Reads as it goes.</summary>
    public IEnumerable<(int Number, string Text)> ReadLines()
    {
        (Encoding encoding, int mark, _) = TextEncodings.Detect(ReadHead(SniffBytes));
        using Stream stream = Open();
        stream.ReadExactly(new byte[mark]);
        using StreamReader reader = new(stream, encoding, detectEncodingFromByteOrderMarks: false, bufferSize: 16 << 10);
        char[] buffer = new char[16 << 10];
        StringBuilder line = new();
        int number = 1;
        bool afterReturn = false;
        for (int read; (read = reader.Read(buffer, 0, buffer.Length)) > 0;)
        {
            for (int start = 0; start < read;)
            {
                int length = buffer.AsSpan(start, read - start).IndexOfAny('\r', '\n');
                if (length == 0 && afterReturn && buffer[start] == '\n')
                {
                    (start, afterReturn) = (start + 1, false);
                    continue;
                }

                line.Append(buffer, start, length < 0 ? read - start : length);
                if (line.Length > InputLimits.LineCharacters)
                {
                    throw Fault(number, $"the line is longer than {InputLimits.LineCharacters >> 20} million characters");
                }

                afterReturn = length >= 0 && buffer[start + length] == '\r';
                if (length < 0)
                {
                    break;
                }

                yield return (number++, line.ToString().TrimStart('\uFEFF'));
                line.Clear();
                start += length + 1;
            }
        }

        yield return (number, line.ToString().TrimEnd(DosEndOfFile));
    }

    public InputException Fault(string reason) => new(Path, "", reason);

    public InputException Fault(int line, string reason) => new(Path, $"line {line}", reason);

    private static bool IsGzip(ReadOnlySpan<byte> start) => start is [0x1F, 0x8B, 8, ..];

    private static string Decode(byte[] bytes)
    {
        (Encoding encoding, int mark, _) = TextEncodings.Detect(bytes);
        return encoding.GetString(bytes.AsSpan(mark)).TrimEnd(DosEndOfFile);
    }

    private InputException TooLarge() => Fault($"the file is larger than the limit of {InputLimits.FileBytes >> 20} MiB; split it");

    private byte[] ReadStored(bool whole, int most)
    {
        using Stream stream = OpenStored();
        long length = stream.Length;
        byte[] bytes = GC.AllocateUninitializedArray<byte>(whole && length > most ? throw TooLarge() : (int)Math.Min(length, most));
        int read = stream.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false);
        return read == bytes.Length ? bytes : bytes[..read];
    }

    private Stream Open()
    {
        Stream stored = OpenStored();
        Span<byte> mark = stackalloc byte[3];
        bool packed = IsGzip(mark[..stored.ReadAtLeast(mark, mark.Length, throwOnEndOfStream: false)]);
        stored.Position = 0;
        return packed ? new UnpackingStream(this, stored) : stored;
    }

    private Stream OpenStored()
    {
        if (content is null && ZipArchives.Split(Path) is var (archive, member))
        {
            content = ZipArchives.Read(this, archive, member);
        }

        try
        {
            // The instrument may still be writing.
            return content is null
                ? new FileStream(Path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, 0)
                : new MemoryStream(content);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw Fault(fault is FileNotFoundException or DirectoryNotFoundException ? "there is no such file"
                : Directory.Exists(Path) ? "this is a folder, not a file"
                : $"the file cannot be opened: {fault.Message}");
        }
    }
}
