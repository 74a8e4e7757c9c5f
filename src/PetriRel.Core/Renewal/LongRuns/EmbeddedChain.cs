using PetriRel.Numerics;
using PetriRel.Numerics.Markov;
using PetriRel.Numerics.Markov.Linear;
using PetriRel.Numerics.Planning;
using PetriRel.Renewal.Regeneration;

namespace PetriRel.Renewal.LongRuns;

/// <summary>The chain of regenerations. A long-run measure is how often each entry occurs, times what follows it.</summary>
internal sealed class EmbeddedChain
{
    private const double MostEntries = 2e7;

    private readonly RenewalModel model;
    private readonly RegenerationGraph graph;
    private readonly SubordinatedSolution[] solutions;
    private readonly int[] rowStart, targets;
    private readonly double[] lengths, start;
    private readonly double error;
    private readonly MarkovChain embedded;

    public EmbeddedChain(RenewalModel model, SubordinatedSolution[] solutions)
    {
        (this.model, graph, this.solutions) = (model, model.Top, solutions);
        (rowStart, targets, var chances, lengths) = Rows();
        error = SubordinatedSolutions.ErrorOf(model, solutions);
        start = new double[graph.NodeCount];
        Array.ForEach(model.Start, entry => start[entry.State] += entry.Chance);
        embedded = new(rowStart, targets, chances, error);
    }

    /// <summary>The mean time until an end is reached, and the chance of reaching one that is a target.</summary>
    public (Estimate Mean, Estimate Probability) UntilEnd(bool[] isTarget, double tolerance, Planner planner)
    {
        var absorption = new Absorption(embedded.Moves, error, new(tolerance / 8, planner));
        var journey = absorption.From(EstimateVector.Of(start, error));
        var (mean, chance) = (journey.Time.Dot(node => lengths[node]),
            journey.Arrival.Dot(node => node >= graph.ChainOf.Length && isTarget[graph.EndStates[node - graph.ChainOf.Length]] ? 1 : 0));

        // Every node has a way to an end, unless its chance was too small to represent.
        return Enumerable.Range(0, graph.ChainOf.Length).Any(node => journey.Arrival[node].Value > 0)
            ? throw OutOfReachException.TooCostly()
            : (mean.Widened(error * mean.Value) with { Kind = ErrorKind.Estimate }, chance with { Kind = ErrorKind.Estimate });
    }

    /// <param name="stateCount">The number of states that the model was made from.</param>
    /// <param name="tolerance">The relative error to aim for.</param>
    /// <param name="planner">Picks the method for the chain's equations.</param>
    public KernelLongRun LongRun(int stateCount, double tolerance, Planner planner)
    {
        var visits = embedded.LongRun(start, new Accuracy(tolerance / 8, planner));

        // Each closed class has its chance of being reached, and its own mean time between regenerations.
        var classes = StrongComponents.Find(rowStart, targets, model.Cancellation);
        var scales = new Dictionary<int, (Estimate Chance, Estimate Length)>();
        int[] visited = [.. Enumerable.Range(0, graph.NodeCount).Where(node => visits[node] is not { Value: 0, Error: 0 })];
        foreach (var members in visited.GroupBy(node => classes.ComponentOf[node]))
        {
            scales[members.Key] = members.Aggregate((Chance: Estimate.Exact(0), Length: Estimate.Exact(0)), (sum, node) =>
                (sum.Chance + visits[node], sum.Length + (visits[node] * Estimate.Exact(lengths[node]))));
        }

        RefuseUnderflow(visited, scales.Count);
        var rates = new Estimate[graph.NodeCount];
        foreach (int node in visited)
        {
            var (chance, length) = scales[classes.ComponentOf[node]];
            rates[node] = visits[node] * (scales.Count == 1 ? Estimate.Exact(1) : chance) / length;
        }

        var totals = new LongRunTotals(model, stateCount);
        for (int index = 0; index < solutions.Length; index++)
        {
            var own = rates.AsSpan(graph.Chains[index].First, graph.Chains[index].Size).ToArray().Index()
                .Where(rate => rate.Item is not { Value: 0, Error: 0 }).ToList();
            solutions[index].Follow([.. own.Select(rate => new StateChance(rate.Index, rate.Item.Value))], totals.AddValue, (_, _) => { });
            solutions[index].Follow([.. own.Select(rate => new StateChance(rate.Index, rate.Item.Error))], totals.AddError, (_, _) => { });
        }

        return totals.Finish(2 * error);
    }

    /// <summary>A chance too small for a double could still decide where the process ends up.</summary>
    private void RefuseUnderflow(int[] visited, int classCount)
    {
        var components = StrongComponents.Find(model.Process.RowStart, model.Process.Targets, model.Cancellation);
        int[] reached = [.. visited.Select(
            node => graph.Chains[graph.ChainOf[node]] is var chain ? components.ComponentOf[chain.States[node - chain.First]] : 0).Distinct()];
        if (!Array.TrueForAll(reached, components.IsClosed) || reached.Length < classCount)
        {
            throw new UnsolvableException("The steady state depends on a chance that is too small to represent.");
        }
    }

    private (int[] RowStart, int[] Targets, double[] Chances, double[] Lengths) Rows()
    {
        List<int> rowStart = [0], targets = [];
        List<double> chances = [];
        double[] lengths = new double[graph.NodeCount], row = new double[graph.NodeCount];
        for (int node = 0; node < graph.ChainOf.Length; node++)
        {
            model.Cancellation.ThrowIfCancellationRequested();
            var chain = graph.Chains[graph.ChainOf[node]];
            solutions[graph.ChainOf[node]].Follow(
                chain.IsEntry[node - chain.First] ? [new(node - chain.First, 1)] : [],
                (_, clock, amount) => lengths[node] += clock == Move.Exponential ? amount : 0,
                (target, chance) =>
                {
                    if (chance > 0 && row[target] == 0)
                    {
                        targets.Add(target);
                    }

                    row[target] += chance > 0 ? chance : double.IsNaN(chance) ? throw OutOfReachException.TooCostly() : 0;
                });
            for (int entry = rowStart[^1]; entry < targets.Count; entry++)
            {
                chances.Add(row[targets[entry]]);
                row[targets[entry]] = 0;
            }

            rowStart.Add(targets.Count <= MostEntries ? targets.Count : throw OutOfReachException.TooCostly());
        }

        return ([.. rowStart, .. graph.EndStates.Select(_ => targets.Count)], [.. targets], [.. chances], lengths);
    }
}
