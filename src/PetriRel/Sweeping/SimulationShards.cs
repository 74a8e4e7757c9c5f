using System.Collections.Concurrent;
using System.Text.Json;
using PetriRel.Simulation;
using PetriRel.Sweeping;

namespace PetriRel;

/// <summary>
/// Spreads the simulations of one model over machines. Every shard repeats the short pilot, which fixes the main round, and then plays its own blocks of that.
/// </summary>
public static class SimulationShards
{
    /// <summary>Plays one share of the histories into a folder. Each block is saved as it is finished, and a second call does only the rest.</summary>
    /// <param name="model">The model.</param>
    /// <param name="shard">Which share, from 1.</param>
    /// <param name="shards">How many shares there are.</param>
    /// <param name="folder">The folder for all the shards; it is made if need be.</param>
    /// <param name="settings">The same for every shard, and without a time limit.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <returns>The number of its blocks. It is 0 if no analysis needs a long simulation.</returns>
    /// <exception cref="InputException">The model has mistakes, or the shard's file is in use, cannot be written or is of another model.</exception>
    public static int Solve(Model model, int shard, int shards, string folder, SolveSettings? settings = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(model);
        settings = Unlimited(settings);
        model.Prepare(settings, cancellation);
        Saved saved = new(
            ShardHeader.TextOf(
                model), [.. settings.Analyses], settings.Seed, settings.MaxStates, settings.MaxFirings, settings.Strict, settings.Check, settings.Explain);
        using ShardJournal journal = new(folder, ShardHeader.Of(model, [], settings, shard, shards) with { Simulation = JsonSerializer.Serialize(saved) });
        Blocks blocks = new(block => block % shards == shard - 1, journal.Add);
        blocks.Read(journal.Lines);
        try
        {
            // The merge reads the model from the header, so the shard does too.
            Model.Parse(saved.Model).Solve(settings with { Blocks = blocks }, cancellation);
        }
        catch (UnsolvableException)
        {
            // A share of the histories need not give values. The merge reports whatever is really wrong.
        }

        journal.Finish(blocks.Lines);
        return blocks.Lines.Count();
    }

    /// <summary>Joins the shards in a folder. The result is that of <see cref="Model.Solve"/>, to the last digit.</summary>
    /// <param name="folder">The folder.</param>
    /// <param name="settings">Only its solvers and its progress are used; the shards hold the rest.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="InputException">A shard is missing, unfinished, damaged, or of another model. The message names each.</exception>
    /// <exception cref="UnsolvableException">As for <see cref="Model.Solve"/>.</exception>
    public static Results Merge(string folder, SolveSettings? settings = null, CancellationToken cancellation = default)
    {
        Blocks blocks = new(_ => true, _ => { });
        var header = ShardMerger.Merge(folder, (_, lines) => blocks.Read(lines));
        var saved = Saved.Read(header.Simulation) ?? throw new InputException($"The shards in '{folder}' are not those of a simulation.");
        var model = Model.Parse(saved.Model);
        settings = (settings ?? new()) with
        {
            Analyses = saved.Analyses,
            Seed = saved.Seed,
            MaxStates = saved.MaxStates,
            MaxFirings = saved.MaxFirings,
            Strict = saved.Strict,
            Check = saved.Check,
            Explain = saved.Explain,
            TimeLimit = null,
            Blocks = blocks,
        };
        return ShardHeader.Of(model, [], settings, 1, 1).Fingerprint == header.Fingerprint
            ? model.Solve(settings, cancellation)
            : throw new InputException($"The shards in '{folder}' were written by another version of PetriRel, or have been changed. Run them again.");
    }

    /// <summary>The most shards that all have work, which it takes the pilots to tell.</summary>
    internal static int CountBlocks(Model model, SolveSettings settings, CancellationToken cancellation)
    {
        ConcurrentDictionary<int, bool> asked = [];
        bool Note(int block) => asked[block] = false;
        try
        {
            model.Solve(Unlimited(settings) with { Blocks = new Blocks(Note, _ => { }) }, cancellation);
        }
        catch (UnsolvableException)
        {
            // No block is played, so there need be no values.
        }

        return asked.Count;
    }

    private static SolveSettings Unlimited(SolveSettings? settings) => settings?.TimeLimit is null
        ? settings ?? new()
        : throw new InputException("The shards of a simulation cannot have a time limit. Limit its firings instead.");

    private sealed record Saved(string Model, string[] Analyses, int Seed, int MaxStates, double? MaxFirings, bool Strict, bool Check, bool Explain)
    {
        public static Saved? Read(string? text)
        {
            try
            {
                return JsonSerializer.Deserialize<Saved>(
                    text ?? "null") is { Model: not null, Analyses: not null, MaxStates: > 0, MaxFirings: null or (>= 1e6 and <= 1e15) } saved ? saved : null;
            }
            catch (JsonException)
            {
                return null;
            }
        }
    }

    /// <summary>A block that is missing is computed where it is needed, so the digits never depend on which are stored.</summary>
    private sealed class Blocks(Func<int, bool> isOwn, Action<string> save) : IBlockStore
    {
        private readonly ConcurrentDictionary<(string Key, int Block), double[]> known = [];

        public IEnumerable<string> Lines => known.OrderBy(own => own.Key.Key, StringComparer.Ordinal).ThenBy(own => own.Key.Block)
            .Select(own => ShardLines.Write(own.Key.Key, own.Key.Block, own.Value));

        /// <summary>False if a line is damaged.</summary>
        public bool Read(IEnumerable<string> lines)
        {
            var blocks = lines.Where(line => line.Length > 0).Select(ShardLines.ReadBlock).ToLookup(block => block is { Item2.Length: > 0 });
            foreach (var block in blocks[true])
            {
                known[block!.Item1] = block.Item2;
            }

            return !blocks.Contains(false);
        }

        public double[]? Get(string key, int block, Func<double[]> compute)
        {
            if (!known.TryGetValue((key, block), out double[]? numbers) && isOwn(block))
            {
                save(ShardLines.Write(key, block, known[(key, block)] = numbers = compute()));
            }

            return numbers;
        }
    }
}
