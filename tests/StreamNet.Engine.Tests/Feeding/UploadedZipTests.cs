using System.IO.Compression;
using StreamNet.Contracts;
using StreamNet.Engine.Ingesting;
using StreamNet.Engine.Tests.Recipes;
using StreamNet.Transport.Embedded;

namespace StreamNet.Engine.Tests.Feeding;

public sealed class UploadedZipTests
{
    [Fact]
    public async Task TakeFile_Zip_IsClosedAfterwards()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "It reads the open files from /proc.");
        using TempFolder folder = new();
        using EmbeddedLog log = new(folder.Root);
        string name = $"{Guid.NewGuid():N}.zip";
        using MemoryStream packed = new();
        using (ZipArchive zip = new(packed, ZipArchiveMode.Create, leaveOpen: true))
        {
            zip.CreateEntry("empty.txt");
        }

        UploadIntake intake = new(() => TallyKind.Network(), log);
        await intake.TakeFileAsync(
            new UploadedFile("site", "a", name, Growing: false),
            content => content.WriteAsync(packed.ToArray()).AsTask(),
            TestContext.Current.CancellationToken);

        Assert.DoesNotContain(
            Directory.GetFileSystemEntries("/proc/self/fd"),
            open => new FileInfo(open).LinkTarget?.Contains(name, StringComparison.Ordinal) == true);
    }
}
