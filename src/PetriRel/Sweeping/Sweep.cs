using System.Collections.Concurrent;
using PetriRel.Formats.Json;
using PetriRel.Sweeping;

namespace PetriRel;

/// <summary>A model's analyses at every combination of some parameters' values. The last axis varies fastest.</summary>
/// <example><code>
/// var sweep = new Sweep(Model.Load("series-system.json"), SweepAxis.Logarithmic("repairTime", 0.1, 10, 21));
/// File.WriteAllText("sweep.csv", sweep.Solve().ToCsv());
/// </code></example>
public sealed class Sweep
{
    /// <summary>The most points that a sweep may have.</summary>
    public const int MaxPoints = 1_000_000;

    /// <summary>Lays out the grid.</summary>
    /// <exception cref="InputException">An axis names no parameter or repeats one, has no values, or there are too many points.</exception>
    public Sweep(Model model, params IReadOnlyList<SweepAxis> axes)
    {
        ArgumentNullException.ThrowIfNull(model);
        string[] parameters = [.. model.Document.Net.Parameters.Select(parameter => parameter.Name.Text)];
        foreach (var (name, values) in axes.Count > 0 ? axes : throw new InputException("A sweep needs a parameter to vary, as in --vary name=from:to:points."))
        {
            string? mistake = !parameters.Contains(name) ? $"There is no parameter '{name}' to vary. {ItemReader.Suggestion(name, parameters)}"
                : axes.Count(axis => axis.Parameter == name) > 1 ? $"The parameter '{name}' is varied twice."
                : values.Count == 0 || !values.All(double.IsFinite) ? $"The parameter '{name}' needs one or more finite values."
                : null;
            if (mistake is not null)
            {
                throw new InputException(mistake);
            }
        }

        double count = axes.Aggregate(1.0, (product, axis) => product * axis.Values.Count);
        Count = count <= MaxPoints
            ? (int)count
            : throw new InputException(FormattableString.Invariant($"The sweep has {count} points, but the limit is {MaxPoints}."));
        (Model, Axes) = (model, [.. axes.Select(axis => axis with { Values = [.. axis.Values] })]);
    }

    /// <summary>The number of points.</summary>
    public int Count { get; }

    internal Model Model { get; }

    internal IReadOnlyList<SweepAxis> Axes { get; }

    /// <summary>Joins the shards in a folder. The result is that of <see cref="Solve"/>, to the last digit.</summary>
    /// <exception cref="InputException">A shard is missing, unfinished, damaged, or of another sweep. The message names each.</exception>
    public static SweepResults Merge(string folder)
    {
        SweepPoint[]? points = null;
        var meant = ShardMerger.Merge(folder, (header, lines) =>
        {
            var found = header.Simulation is null
                ? ShardLines.ReadPoints(lines)
                : throw new InputException($"The shards in '{folder}' are of a simulation, not of a sweep.");
            points ??= new SweepPoint[header.Points];
            return header.OwnPoints.All(number => found.TryGetValue(number, out points[number]!) && points[number].Values.Count == header.Parameters.Length);
        });
        return new(meant.Parameters, points!);
    }

    /// <summary>Solves every point, on all cores. A point that fails is recorded with its reason, and the rest go on.</summary>
    /// <exception cref="InputException">The model has mistakes that do not depend on the point.</exception>
    public SweepResults Solve(SolveSettings? settings = null, CancellationToken cancellation = default)
    {
        var points = new SweepPoint[Count];
        new SweepRunner(this, settings ?? new(), cancellation).Run([.. Enumerable.Range(0, Count)], (number, point) => points[number] = point);
        return new([.. Axes.Select(axis => axis.Parameter)], points);
    }

    /// <summary>Solves one share of the points into a folder. Each point is saved as it is finished, and a second call does only the rest.</summary>
    /// <param name="shard">Which share, from 1.</param>
    /// <param name="shards">How many shares there are.</param>
    /// <param name="folder">The folder for all the shards; it is made if need be.</param>
    /// <param name="settings">The same for every shard.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <returns>The shard's points.</returns>
    /// <exception cref="InputException">The model has mistakes, or the shard's file is in use, cannot be written or is of another sweep.</exception>
    public SweepResults SolveShard(int shard, int shards, string folder, SolveSettings? settings = null, CancellationToken cancellation = default)
    {
        settings ??= new();
        var header = ShardHeader.Of(this, settings, shard, shards);
        SweepRunner runner = new(this, settings, cancellation);
        using ShardJournal journal = new(folder, header);
        ConcurrentDictionary<int, SweepPoint> points = new(ShardLines.ReadPoints(journal.Lines));
        runner.Run([.. header.OwnPoints.Where(number => !points.ContainsKey(number))], (number, point) =>
            journal.Add(ShardLines.Write(number, points[number] = point)));
        journal.Finish(header.OwnPoints.Select(number => ShardLines.Write(number, points[number])));
        return new([.. Axes.Select(axis => axis.Parameter)], [.. header.OwnPoints.Select(number => points[number])]);
    }

    /// <summary>Each axis's position at a point.</summary>
    internal int[] Positions(int point)
    {
        int[] positions = new int[Axes.Count];
        for (int axis = positions.Length - 1; axis >= 0; axis--)
        {
            (point, positions[axis]) = Math.DivRem(point, Axes[axis].Values.Count);
        }

        return positions;
    }
}
