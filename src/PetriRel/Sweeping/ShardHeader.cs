using System.Security.Cryptography;
using System.Text;
using PetriRel.Formats.Json;
using PetriRel.Text;

namespace PetriRel.Sweeping;

/// <summary>What a shard's file says of itself in its first line.</summary>
/// <param name="Fingerprint">A digest of all that decides the results: model, grid, settings and the program's version.</param>
/// <param name="Model">The model's name, for messages.</param>
/// <param name="Parameters">The varied parameters.</param>
/// <param name="Points">The points in the whole sweep.</param>
/// <param name="Shard">Which share this is, from 1.</param>
/// <param name="Shards">How many shares there are.</param>
internal sealed record ShardHeader(string Fingerprint, string? Model, string[] Parameters, int Points, int Shard, int Shards)
{
    public const string Pattern = "shard-*-of-*.jsonl";
    public const string UnfinishedSuffix = ".part";

    public string FileName => $"shard-{Shard}-of-{Shards}.jsonl";

    /// <summary>Points are dealt out in turn, since neighbours cost about the same.</summary>
    public IEnumerable<int> OwnPoints => Enumerable.Range(0, (Points - Shard + Shards) / Shards).Select(turn => (turn * Shards) + Shard - 1);

    public static ShardHeader Of(Sweep sweep, SolveSettings settings, int shard, int shards)
    {
        string[] deciding =
        [
            JsonModelWriter.Write(sweep.Model.WithDefaultAnalysis().Document with { Layout = null, Schema = null }),
            FormattableString.Invariant($"{typeof(Sweep).Assembly.GetName().Version} {settings.Seed} {settings.MaxStates} {settings.Strict} {settings.Check}"),
            .. settings.Explain || settings.TimeLimit is not null ? [$"{settings.Explain} {settings.TimeLimit}"] : Array.Empty<string>(),
            .. settings.Analyses,
            .. sweep.Axes.Select(axis => $"{axis.Parameter}={string.Join(',', axis.Values.Select(RowText.Number))}"),
        ];
        string fingerprint = Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(string.Join('\0', deciding))));
        return new(fingerprint, sweep.Model.Name, [.. sweep.Axes.Select(axis => axis.Parameter)], sweep.Count, shard, shards);
    }
}
