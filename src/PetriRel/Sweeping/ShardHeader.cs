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

    /// <summary>Marks the header of a run that was turned away, since the folder holds another run's shard.</summary>
    public const string RefusedSuffix = ".refused";

    public string FileName => $"shard-{Shard}-of-{Shards}.jsonl";

    /// <summary>Points are dealt out in turn, since neighbours cost about the same.</summary>
    public IEnumerable<int> OwnPoints => Enumerable.Range(0, (Points - Shard + Shards) / Shards).Select(turn => (turn * Shards) + Shard - 1);

    /// <summary>For the shards of one simulation, which have no points: the model and the settings, since merging finishes the solving.</summary>
    public string? Simulation { get; init; }

    public static ShardHeader Of(Sweep sweep, SolveSettings settings, int shard, int shards) =>
        Of(sweep.Model, sweep.Axes, settings, shard, shards) with { Points = sweep.Count };

    /// <exception cref="InputException">There is no such shard.</exception>
    public static ShardHeader Of(Model model, IReadOnlyList<SweepAxis> axes, SolveSettings settings, int shard, int shards)
    {
        if (shard < 1 || shard > shards || shards > Sweep.MaxPoints)
        {
            throw new InputException($"There is no shard {shard}/{shards}: the first number runs from 1 to the second, which is at most {Sweep.MaxPoints}.");
        }

        string[] deciding =
        [
            TextOf(model),
            FormattableString.Invariant($"{typeof(Sweep).Assembly.GetName().Version} {settings.Seed} {settings.MaxStates} {settings.Strict} {settings.Check}"),
            .. settings.Explain || settings.TimeLimit is not null ? [$"{settings.Explain} {settings.TimeLimit}"] : Array.Empty<string>(),
            .. settings.MaxFirings is { } firings ? [RowText.Number(firings)] : Array.Empty<string>(),
            .. settings.Analyses,
            .. axes.Select(axis => $"{axis.Parameter}={string.Join(',', axis.Values.Select(RowText.Number))}"),
        ];
        string fingerprint = Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(string.Join('\0', deciding))));
        return new(fingerprint, model.Name, [.. axes.Select(axis => axis.Parameter)], 1, shard, shards);
    }

    public static string TextOf(Model model) => JsonModelWriter.Write(model.WithDefaultAnalysis().Document with { Layout = null, Schema = null });
}
