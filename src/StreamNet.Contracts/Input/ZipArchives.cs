using System.IO.Compression;
using System.IO.Hashing;

namespace StreamNet.Contracts;

/// <summary>
/// Shows a zip archive as a folder: <c>2019.zip/june/B17019.186</c> is a path like any other. Members are unpacked in memory and never
/// written to disk.
/// </summary>
internal static class ZipArchives
{
    private const string Extension = ".zip";

    /// <summary>Reading an archive's directory again for each member would cost the square of their number.</summary>
    private const int MostKeptOpen = 8;

    private static readonly List<OpenArchive> Recent = [];
    private static readonly Lock Gate = new();

    /// <summary>Whether the path is that of an archive on disk.</summary>
    public static bool IsArchive(string path) => path.EndsWith(Extension, StringComparison.OrdinalIgnoreCase) && File.Exists(path);

    /// <summary>The archive that a path is or lies in, and the rest of the path; null for any other path.</summary>
    public static (string Archive, string Member)? Split(string path)
    {
        for (int end = 0; path.IndexOf(Extension, end, StringComparison.OrdinalIgnoreCase) is >= 0 and int start;)
        {
            end = start + Extension.Length;
            if ((end == path.Length || path[end] is '/' or '\\') && File.Exists(path[..end]))
            {
                return (path[..end], path[end..].Replace('\\', '/').Trim('/'));
            }
        }

        return null;
    }

    /// <summary>The file on disk that holds a path's bytes.</summary>
    public static string StoredPath(string path) => Split(path)?.Archive ?? path;

    /// <summary>The files and folders directly in a folder of an archive. One that cannot be read has none.</summary>
    public static IReadOnlyList<(string Name, bool IsFolder)> List(string archive, string folder)
    {
        lock (Gate)
        {
            return [.. Open(archive).Folders.GetValueOrDefault(folder) ?? []];
        }
    }

    /// <summary>A member, unpacked.</summary>
    /// <exception cref="InputException">It or its archive is damaged or refused, or there is no such member.</exception>
    public static byte[] Read(InputFile file, string archive, string member)
    {
        lock (Gate)
        {
            OpenArchive open = Open(archive);
            if ((open.Objection ?? open.Refused.GetValueOrDefault(member)) is { } objection)
            {
                throw file.Fault(objection);
            }

            return open.Members.TryGetValue(member, out ZipArchiveEntry? entry) ? Unpack(file, entry)
                : throw file.Fault(member.Length > 0 ? "the zip archive has no such file"
                    : open.Members.Keys.FirstOrDefault(name => name[0] != '.') is { } example
                        ? $"this is a zip archive; name a file in it, as in {Path.GetFileName(archive)}/{example}"
                    : "the zip archive holds no files");
        }
    }

    /// <summary>Lets go of the archives that are no longer on disk, each of which holds its space for as long as it is open.</summary>
    public static void CloseDeleted()
    {
        lock (Gate)
        {
            foreach (OpenArchive deleted in Recent.FindAll(open => !File.Exists(open.Version.Path)))
            {
                deleted.Dispose();
                Recent.Remove(deleted);
            }
        }
    }

    private static byte[] Unpack(InputFile file, ZipArchiveEntry entry)
    {
        if (entry.IsEncrypted || entry.Length > InputLimits.FileBytes)
        {
            throw file.Fault(entry.IsEncrypted
                ? "the file is protected by a password; unpack the archive first"
                : $"the file is larger than the limit of {InputLimits.FileBytes >> 20} MiB; unpack the archive first");
        }

        byte[] bytes = new byte[entry.Length];
        try
        {
            using Stream unpacking = entry.Open();
            unpacking.ReadExactly(bytes);
        }
        catch (Exception fault) when (fault is InvalidDataException or IOException or NotSupportedException)
        {
            throw file.Fault("the file is damaged in its zip archive, or packed by another method than deflate");
        }

        // .NET does not check the checksum. Packed data does not pack again, unless it was made to multiply the two ratios.
        return Crc32.HashToUInt32(bytes) != entry.Crc32 ? throw file.Fault("the file is damaged in its zip archive: its checksum is wrong")
            : bytes is [0x1F, 0x8B, ..] && entry.Length > InputLimits.RepackedRatio * entry.CompressedLength
                ? throw file.Fault("the file is packed twice over, more tightly than any measurements can be")
            : bytes;
    }

    private static OpenArchive Open(string path)
    {
        FileInfo file = new(path);
        file = file.LinkTarget is null ? file : file.ResolveLinkTarget(returnFinalTarget: true) as FileInfo ?? file;
        (string, long, DateTime) version = (file.FullName, file.Exists ? file.Length : 0, file.LastWriteTimeUtc);
        if (Recent.Find(open => open.Version == version) is { } known)
        {
            return known;
        }

        CloseDeleted();
        OpenArchive opened = new(version);
        if (opened.Objection is null)
        {
            Recent.Add(opened);
        }

        if (Recent.Count > MostKeptOpen)
        {
            Recent[0].Dispose();
            Recent.RemoveAt(0);
        }

        return opened;
    }

    /// <summary>An archive's directory, judged.</summary>
    private sealed class OpenArchive : IDisposable
    {
        private readonly FileStream? stream;
        private readonly ZipArchive? zip;

        public OpenArchive((string Path, long Length, DateTime Changed) version)
        {
            Version = version;
            try
            {
                stream = new FileStream(version.Path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
                zip = new ZipArchive(stream, ZipArchiveMode.Read);

                // The sum also catches members that share their packed bytes. No member is read beyond its stated length.
                double unpacked = zip.Entries.Sum(entry => Math.Abs((double)entry.Length));
                Objection = zip.Entries.Count > InputLimits.ArchiveMembers
                    ? $"the zip archive has more than {InputLimits.ArchiveMembers} files; split it"
                    : unpacked > InputLimits.FreeUnpackedBytes + (InputLimits.GzipRatio * version.Length)
                    ? $"the zip archive unpacks to more than {InputLimits.GzipRatio} times its size, which no measurements do"
                    : null;
            }
            catch (Exception fault) when (fault is InvalidDataException or IOException or UnauthorizedAccessException)
            {
                Objection = stream is null ? $"the file cannot be opened: {fault.Message}" : "the zip archive is cut short or damaged";
            }

            if (Objection is not null)
            {
                Dispose();
                return;
            }

            foreach (ZipArchiveEntry entry in zip!.Entries.Where(entry => entry.FullName is not [.., '/' or '\\']))
            {
                Add(entry);
            }
        }

        public (string Path, long Length, DateTime Changed) Version { get; }

        /// <summary>Why none of it is read.</summary>
        public string? Objection { get; }

        public Dictionary<string, ZipArchiveEntry> Members { get; } = [];

        /// <summary>Why a member is not read, under a harmless name by which it is listed, and so reported.</summary>
        public Dictionary<string, string> Refused { get; } = [];

        public Dictionary<string, HashSet<(string Name, bool IsFolder)>> Folders { get; } = [];

        public void Dispose()
        {
            zip?.Dispose();
            stream?.Dispose();
        }

        private void Add(ZipArchiveEntry entry)
        {
            const int Shown = 80;
            string name = entry.FullName;
            string[] parts = [.. name.Split('/', '\\').Where(part => part != ".")];
            string? objection = parts is [] or [[_, ':', ..], ..] || parts.Any(part => part is "" or "..") ? "leads out of the archive"
                : name.Any(char.IsControl) ? "holds control characters"
                : name.Length > InputLimits.MemberNameCharacters ? "is too long"
                : !Members.TryAdd(string.Join('/', parts), entry) ? "is that of an earlier file in the archive"
                : null;
            if (objection is not null)
            {
                parts = [$"refused-member-{Refused.Count + 1}"];
                Refused[parts[0]] = $"the name '{string.Concat(name.Take(Shown).Select(c => char.IsControl(c) ? '?' : c))}' {objection}";
            }

            for (int depth = 0; depth < parts.Length; depth++)
            {
                string folder = string.Join('/', parts[..depth]);
                Folders.TryAdd(folder, []);
                Folders[folder].Add((parts[depth], depth < parts.Length - 1));
            }
        }
    }
}
