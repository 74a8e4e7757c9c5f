using System.Text;
using PetriRel.Formats.Files;

namespace PetriRel.Sweeping;

/// <summary>
/// A shard in the making. Each finished line is added to a file beside the shard's own, which appears only when it is whole.
/// The open file also keeps a second process out of the same shard.
/// </summary>
internal sealed class ShardJournal : IDisposable
{
    private readonly ShardHeader header;
    private readonly string path;
    private readonly FileStream journal;

    public ShardJournal(string folder, ShardHeader header)
    {
        (this.header, path) = (header, Path.Combine(folder, header.FileName));
        try
        {
            Directory.CreateDirectory(folder);
            string[] finished = File.Exists(path) ? OwnLines(File.ReadAllText(path), path) : [];
            journal = new(path + ShardHeader.UnfinishedSuffix, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None, bufferSize: 0);
            Lines = [.. finished, .. Resume()];

            // This run is now the latest, and its own file tells a merge so.
            Array.ForEach(Directory.GetFiles(folder, ShardHeader.Pattern + ShardHeader.RefusedSuffix), File.Delete);
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException or ArgumentException or InputException)
        {
            journal?.Dispose();
            throw problem as InputException ?? new($"Cannot write the shard {header.Shard}/{header.Shards} in '{folder}': {problem.Message}");
        }
    }

    /// <summary>The lines that earlier runs of this shard have left.</summary>
    public string[] Lines { get; }

    public void Add(string line)
    {
        lock (journal)
        {
            journal.Write(Encoding.UTF8.GetBytes(line));
        }
    }

    public void Finish(IEnumerable<string> lines)
    {
        AtomicFile.Write(path, string.Concat(lines.Prepend(ShardLines.Write(header))));
        journal.Dispose();
        File.Delete(path + ShardHeader.UnfinishedSuffix);
    }

    public void Dispose() => journal.Dispose();

    /// <summary>Cuts off a line that was being written when the last run was killed, and gives those before it.</summary>
    private string[] Resume()
    {
        byte[] bytes = new byte[journal.Length];
        journal.ReadExactly(bytes);
        int whole = Array.LastIndexOf(bytes, (byte)'\n') + 1;
        string[] lines = whole == 0 ? [] : OwnLines(Encoding.UTF8.GetString(bytes, 0, whole), path + ShardHeader.UnfinishedSuffix);
        journal.SetLength(whole);
        journal.Position = whole;
        journal.Write(whole == 0 ? Encoding.UTF8.GetBytes(ShardLines.Write(header)) : []);
        return lines;
    }

    private string[] OwnLines(string text, string file) =>
        text.Split('\n') is var lines && ShardLines.ReadHeader(lines[0]) is { } found && ShardLines.Write(found) == ShardLines.Write(header)
            ? lines[1..]
            : throw Refuse(file);

    // The trace keeps a merge from passing off the other run's rows as this one's.
    private InputException Refuse(string file)
    {
        AtomicFile.Write(path + ShardHeader.RefusedSuffix, ShardLines.Write(header));
        return new($"'{file}' belongs to another model or another sweep of it. Choose another folder, or delete the shards in this one.");
    }
}
