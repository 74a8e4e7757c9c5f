namespace PetriRel.Sweeping;

/// <summary>Joins the shards in a folder, or names all that stands in the way.</summary>
internal static class ShardMerger
{
    private const int MostNamed = 20;

    public static SweepResults Merge(string folder)
    {
        try
        {
            return Directory.Exists(folder) ? MergeFiles(folder) : throw new InputException($"There is no folder '{folder}'.");
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"Cannot read the shards in '{folder}': {problem.Message}");
        }
    }

    private static SweepResults MergeFiles(string folder)
    {
        var files = Directory.GetFiles(folder, ShardHeader.Pattern).Order(StringComparer.Ordinal)
            .Select(path => (Path: path, Header: ShardLines.ReadHeader(File.ReadLines(path).FirstOrDefault() ?? ""))).ToList();

        // The sweep with the most shards here is taken to be the one meant.
        var meant =
            files.Select(file => file.Header).OfType<ShardHeader>().GroupBy(header => (header.Fingerprint, header.Shards)).MaxBy(same => same.Count())?.First()
                ?? throw new InputException($"There is no finished shard in '{folder}'.");
        List<string> faults = [];
        var points = new SweepPoint[meant.Points];
        HashSet<int> present = [];
        foreach (var (path, header) in files)
        {
            if (header is not null && (header.Fingerprint, header.Shards, header.Points) != (meant.Fingerprint, meant.Shards, meant.Points))
            {
                faults.Add(
                    $"The shard {header.Shard}/{header.Shards} in '{path}' belongs to another model or another sweep "
                    + $"than {meant.FileName}{(header.Model == meant.Model ? "" : $": to '{header.Model}'")}.");
            }
            else if (header is null || !present.Add(header.Shard) || !Fill(points, header, ShardLines.ReadPoints(File.ReadLines(path).Skip(1))))
            {
                faults.Add($"'{path}' is damaged or a copy. Delete it, and run its shard again if that is then missing.");
            }
        }

        int[] missing = [.. Enumerable.Range(1, meant.Shards).Where(shard => !present.Contains(shard))];
        faults.AddRange(
            missing.Take(MostNamed).Select(shard => File.Exists(Path.Combine(folder, (meant with { Shard = shard }).FileName + ShardHeader.UnfinishedSuffix))
                ? $"The shard {shard}/{meant.Shards} is missing: it was begun but not finished. Run it again, and it goes on where it stopped."
                : $"The shard {shard}/{meant.Shards} is missing."));
        if (missing.Length > MostNamed)
        {
            faults.Insert(0, $"{missing.Length} shards are missing in all.");
        }

        return faults.Count == 0 ? new(meant.Parameters, points) : throw new InputException([.. faults.Select(fault => new Mistake(fault))]);
    }

    private static bool Fill(SweepPoint[] points, ShardHeader header, Dictionary<int, SweepPoint> found) =>
        header.OwnPoints.All(number => found.TryGetValue(number, out points[number]!) && points[number].Values.Count == header.Parameters.Length);
}
