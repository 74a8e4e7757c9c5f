namespace PetriRel.Sweeping;

/// <summary>Joins the shards in a folder, or names all that stands in the way.</summary>
internal static class ShardMerger
{
    private const int MostNamed = 20;

    /// <summary>Hands each shard's lines to a function that says whether they are whole, and gives the header of one.</summary>
    public static ShardHeader Merge(string folder, Func<ShardHeader, IEnumerable<string>, bool> take) => Reading(folder, () => MergeFiles(folder, take));

    /// <summary>Whether the shards are of one simulation, and not of a sweep.</summary>
    public static bool HoldsSimulation(string folder) => Reading(folder, () => Meant(Files(folder), folder).Simulation is not null);

    private static T Reading<T>(string folder, Func<T> read)
    {
        try
        {
            return Directory.Exists(folder) ? read() : throw new InputException($"There is no folder '{folder}'.");
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"Cannot read the shards in '{folder}': {problem.Message}");
        }
    }

    private static List<(string Path, ShardHeader? Header)> Files(string folder) =>
    [
        .. Directory.GetFiles(folder, ShardHeader.Pattern).Order(StringComparer.Ordinal)
            .Select(path => (path, ShardLines.ReadHeader(File.ReadLines(path).FirstOrDefault() ?? ""))),
    ];

    /// <summary>The run with the most shards here is taken to be the one meant.</summary>
    private static ShardHeader Meant(List<(string Path, ShardHeader? Header)> files, string folder) =>
        files.Select(file => file.Header).OfType<ShardHeader>().GroupBy(header => (header.Fingerprint, header.Shards)).MaxBy(same => same.Count())?.First()
        ?? throw new InputException($"There is no finished shard in '{folder}'.");

    /// <summary>Runs that were turned away or are unfinished. Whoever merges may mean one of those, and not the finished shards.</summary>
    private static IEnumerable<string> OtherRuns(string folder, ShardHeader meant)
    {
        bool IsOther(string path)
        {
            try
            {
                return ShardLines.ReadHeader(File.ReadLines(path).FirstOrDefault() ?? "") is { } header && header.Fingerprint != meant.Fingerprint;
            }
            catch (IOException)
            {
                // It is being written. If it is a shard of the run that is meant, it is named as missing.
                return !path.EndsWith($"-of-{meant.Shards}.jsonl{ShardHeader.UnfinishedSuffix}", StringComparison.Ordinal);
            }
        }

        string[] suffixes = [ShardHeader.RefusedSuffix, ShardHeader.UnfinishedSuffix];
        return suffixes.SelectMany(suffix => Directory.GetFiles(folder, ShardHeader.Pattern + suffix)).Order(StringComparer.Ordinal).Where(IsOther)
            .Take(MostNamed).Select(path =>
                $"'{path}' is from a run with another model or other settings, and the finished shards are not its results. "
                + "Run that in an empty folder, or delete this file to merge the finished ones.");
    }

    private static ShardHeader MergeFiles(string folder, Func<ShardHeader, IEnumerable<string>, bool> take)
    {
        var files = Files(folder);
        var meant = Meant(files, folder);
        List<string> faults = [];
        HashSet<int> present = [];
        foreach (var (path, header) in files)
        {
            if (header is not null && (header.Fingerprint, header.Shards, header.Points) != (meant.Fingerprint, meant.Shards, meant.Points))
            {
                faults.Add(
                    $"The shard {header.Shard}/{header.Shards} in '{path}' belongs to another model or another sweep "
                    + $"than {meant.FileName}{(header.Model == meant.Model ? "" : $": to '{header.Model}'")}.");
            }
            else if (header is null || !present.Add(header.Shard) || !take(header, File.ReadLines(path).Skip(1)))
            {
                faults.Add($"'{path}' is damaged or a copy. Delete it, and run its shard again if that is then missing.");
            }
        }

        faults.AddRange(OtherRuns(folder, meant));
        int[] missing = [.. Enumerable.Range(1, meant.Shards).Where(shard => !present.Contains(shard))];
        faults.AddRange(
            missing.Take(MostNamed).Select(shard => File.Exists(Path.Combine(folder, (meant with { Shard = shard }).FileName + ShardHeader.UnfinishedSuffix))
                ? $"The shard {shard}/{meant.Shards} is missing: it was begun but not finished. Run it again, and it goes on where it stopped."
                : $"The shard {shard}/{meant.Shards} is missing."));
        if (missing.Length > MostNamed)
        {
            faults.Insert(0, $"{missing.Length} shards are missing in all.");
        }

        return faults.Count == 0 ? meant : throw new InputException([.. faults.Select(fault => new Mistake(fault))]);
    }
}
