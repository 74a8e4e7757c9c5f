namespace PetriRel.Formats.Files;

/// <summary>Reads a user's file whole, or says why it cannot.</summary>
internal static class InputFile
{
    public static byte[] Read(string path, int mostBytes)
    {
        if (string.IsNullOrEmpty(path) || Directory.Exists(path))
        {
            throw new InputException(string.IsNullOrEmpty(path) ? "The file's name is empty." : "This is a folder, not a file.");
        }

        try
        {
            using var file = File.OpenRead(path);
            if (file.CanSeek && file.Length > mostBytes)
            {
                throw FileLimits.TooLarge(mostBytes);
            }

            // A pipe has no length, so the limit is also kept while reading.
            var bytes = new MemoryStream();
            byte[] block = new byte[1 << 16];
            for (int count; (count = file.Read(block)) > 0;)
            {
                bytes.Write(block, 0, bytes.Length + count <= mostBytes ? count : throw FileLimits.TooLarge(mostBytes));
            }

            return bytes.ToArray();
        }
        catch (Exception problem) when (problem is FileNotFoundException or DirectoryNotFoundException)
        {
            throw new InputException("There is no such file.");
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException($"The file cannot be read: {problem.Message}");
        }
    }
}
