using System.Text;

namespace PetriRel.Formats.Files;

/// <summary>Writes a file whole or not at all.</summary>
internal static class AtomicFile
{
    // ENOSPC, and the two codes of Windows.
    private static readonly int[] DiskFull = OperatingSystem.IsWindows() ? [39, 112] : [28];

    public static void Write(string path, string text)
    {
        try
        {
            var file = new FileInfo(path);
            var target = (file.LinkTarget is null ? null : file.ResolveLinkTarget(returnFinalTarget: true)) ?? file;
            if (IsDevice(file) || IsDevice(target))
            {
                File.WriteAllText(path, text);
            }
            else
            {
                Replace(new(target.FullName), text);
            }
        }
        catch (IOException problem) when (DiskFull.Contains(problem.HResult & 0xFFFF))
        {
            throw new UnsolvableException($"Cannot write '{path}': the disk is full.");
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException or ArgumentException)
        {
            string cause = problem switch
            {
                DirectoryNotFoundException => "its folder does not exist.",
                _ when Directory.Exists(path) => "it is a folder.",
                UnauthorizedAccessException => "permission is denied.",
                ArgumentException => "that is no file name.",
                _ => problem.Message,
            };
            throw new InputException($"Cannot write '{path}': {cause}");
        }
    }

    // Renaming a file onto a device, such as the target of a link to /dev/null, would replace the device.
    private static bool IsDevice(FileSystemInfo file) => Path.GetDirectoryName(file.FullName) is "/dev" or "/dev/fd" or "/dev/pts";

    private static void Replace(FileInfo target, string text)
    {
        // A rename needs no right to the file itself, so it would pass over the file's protection.
        if (target.Exists && target.IsReadOnly)
        {
            throw new UnauthorizedAccessException();
        }

        string temporary = Path.Combine(target.DirectoryName ?? "", $".{Path.GetRandomFileName()}.tmp");
        try
        {
            using (var stream = new FileStream(temporary, FileMode.CreateNew, FileAccess.Write, FileShare.None, bufferSize: 0))
            {
                if (target.Exists && !OperatingSystem.IsWindows())
                {
                    File.SetUnixFileMode(stream.SafeFileHandle, target.UnixFileMode);
                }

                stream.Write(Encoding.UTF8.GetBytes(text));
                stream.Flush(flushToDisk: true);
            }

            File.Move(temporary, target.FullName, overwrite: true);
        }
        finally
        {
            if (File.Exists(temporary))
            {
                File.Delete(temporary);
            }
        }
    }
}
