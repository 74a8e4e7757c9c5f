namespace PetriRel.Formats;

/// <summary>Writes a file whole or not at all.</summary>
internal static class AtomicFile
{
    // ENOSPC, and the two codes of Windows.
    private static readonly int[] DiskFull = OperatingSystem.IsWindows() ? [39, 112] : [28];

    public static void Write(string path, string text)
    {
        string temporary = $"{path}.{Path.GetRandomFileName()}.tmp";
        try
        {
            File.WriteAllText(temporary, text);
            if (!OperatingSystem.IsWindows() && File.Exists(path))
            {
                // A private file stays private.
                File.SetUnixFileMode(temporary, File.GetUnixFileMode(path));
            }

            File.Move(temporary, path, overwrite: true);
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException or ArgumentException)
        {
            if (File.Exists(temporary))
            {
                File.Delete(temporary);
            }

            if (DiskFull.Contains(problem.HResult & 0xFFFF))
            {
                throw new UnsolvableException($"Cannot write '{path}': the disk is full.");
            }

            string cause = problem is DirectoryNotFoundException ? "its folder does not exist." : problem.Message.Replace(temporary, path, StringComparison.Ordinal);
            throw new InputException($"Cannot write '{path}': {cause}");
        }
    }
}
