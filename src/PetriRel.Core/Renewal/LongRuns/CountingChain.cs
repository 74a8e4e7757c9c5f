using PetriRel.Numerics;
using PetriRel.Numerics.Markov;
using PetriRel.Numerics.Markov.Iteration;
using PetriRel.Numerics.Planning;
using PetriRel.Numerics.Transforms.Integration;
using PetriRel.Reachability.Storage;
using PetriRel.Renewal.Regeneration;

namespace PetriRel.Renewal.LongRuns;

/// <summary>
/// A sparse chain with the long run of a process. Under a clock, its state is a node and the number of uniformized steps so far,
/// and the mixed-Poisson weights say with what chance the clock runs out before the next. The embedded chain would be dense.
/// </summary>
internal sealed class CountingChain
{
    /// <summary>The flow that is cut off must stay below this share of the rarest entry's.</summary>
    private const double StrayShare = 1e-18;

    private readonly RenewalModel model;
    private readonly SubordinatedSolution[] solutions;
    private readonly Counts?[] counts;

    // The states are numbered step by step, so that one sweep follows a whole regeneration period.
    private readonly List<(int Node, int Step)> states = [];
    private readonly List<int> rowStart = [0], targets = [];
    private readonly CodedList<double> chances = new();
    private readonly int[] entryOf;

    /// <param name="model">The process.</param>
    /// <param name="tail">The chance of the steps that are left out of a period.</param>
    public CountingChain(RenewalModel model, double tail)
    {
        (this.model, solutions, entryOf) = (model, SubordinatedSolutions.Of(model), new int[model.Top.NodeCount]);
        counts = Array.ConvertAll(solutions, solution => solution is UniformizedSolution own ? Counts.Of(own.Chain, tail) : null);
        if (counts.Sum(own => own is null ? 0 : (double)own.Last * own.Chain.SubordinatedChain.Size) > Policy.MostCountingStates)
        {
            throw OutOfReachException.TooCostly();
        }

        for (int node = 0; node < model.Top.ChainOf.Length; node++)
        {
            entryOf[node] = states.Count;
            states.AddRange(model.Top.Chains[model.Top.ChainOf[node]] is var chain && chain.IsEntry[node - chain.First] ? [(node, 0)] : []);
        }

        int[] latest = new int[model.Top.NodeCount];
        for (int state = 0; state < states.Count; state++)
        {
            model.Cancellation.ThrowIfCancellationRequested();
            AddMoves(states[state].Node, states[state].Step, latest);
            rowStart.Add(targets.Count);
        }
    }

    /// <summary>Null unless the chain ends in one class, converges, and has left out too little to matter to any state.</summary>
    public KernelLongRun? LongRun(int stateCount, double tolerance, Planner planner)
    {
        var (table, codes) = chances.Release();
        RateMatrix moves = new([.. rowStart], [.. targets], new(table, codes));
        var components = StrongComponents.Find(moves.RowStart, moves.Targets, model.Cancellation);
        if (Enumerable.Range(0, components.Count).Where(components.IsClosed).ToList() is not [var closed])
        {
            return planner.GiveUp<KernelLongRun>("The process may end in several classes.");
        }

        int[] members = components.Members(closed).ToArray();
        Array.Sort(members);
        double error = (32 * Estimate.RoundingUnit) + (2 * model.Process.WeightError) + counts.Zip(solutions, (own, solution) =>
            own is null ? solution.RelativeError : own.Chain.SubordinatedChain.Race!.Parts(Splitting.None).RelativeError).Max();
        moves = members.Length == moves.Count ? moves : moves.Restricted(members, members.Length);
        var visits = members.Length > 1 && HoldsEveryWay(members)
            ? StationaryIteration.Solve(moves, error, Policy.MostIterationWork(moves.EdgeCount), new(tolerance / 8, planner), StrayShare)
            : null;
        return visits is null
            ? planner.GiveUp<KernelLongRun>("It did not converge far enough to prove an error.")
            : Totals(members, visits, error, stateCount, planner);
    }

    /// <summary>Whether more steps could lead to no other node, so that the true process has the same entries.</summary>
    private bool HoldsEveryWay(int[] members)
    {
        HashSet<int> stepped = [];
        Array.ForEach(members, state => _ = states[state].Step < counts[model.Top.ChainOf[states[state].Node]]?.Last && stepped.Add(states[state].Node));
        return Array.TrueForAll(members, state => states[state].Step == 0 || stepped.Contains(states[state].Node));
    }

    private KernelLongRun? Totals(int[] members, EstimateVector visits, double error, int stateCount, Planner planner)
    {
        LongRunTotals totals = new(model, stateCount);
        var (length, lengthError, stray, least, missed) = (default(CompensatedSum), 0.0, 0.0, 1.0, 0.0);
        foreach (var (index, state) in members.Index())
        {
            var ((node, step), visited) = (states[state], visits[index]);
            var (chain, own) = (model.Top.Chains[model.Top.ChainOf[node]], counts[model.Top.ChainOf[node]]);
            void Visit(int marking, int clock, double amount)
            {
                totals.AddValue(marking, clock, visited.Value * amount);
                totals.AddError(marking, clock, visited.Error * amount);
                length.Add(clock == Move.Exponential ? visited.Value * amount : 0);
                lengthError += clock == Move.Exponential ? visited.Error * amount : 0;
            }

            for (int function = 0; own is not null && function < chain.Exits.Length; function++)
            {
                Visit(chain.States[node - chain.First], function == 0 ? Move.Exponential : chain.Clocks[function - 1], own.Share(function, step));
            }

            if (own is null)
            {
                solutions[model.Top.ChainOf[node]].Follow([new(node - chain.First, 1)], Visit, (_, _) => { });
            }

            least = step == 0 ? Math.Min(least, visited.Value - visited.Error) : least;
            (stray, missed) = step == own?.Last ? (stray + visited.Value + visited.Error, Math.Max(missed, own.TimeBeyond)) : (stray, missed);
        }

        if (!(16 * stray <= StrayShare * least))
        {
            return planner.GiveUp<KernelLongRun>("Some markings are so rare that the steps left out could matter.");
        }

        totals.Normalize();
        double share = (lengthError + (stray * missed)) / length.Value;
        return totals.Finish((share / (1 - share)) + (4 * error), stray * missed / length.Value, stray / length.Value);
    }

    /// <param name="node">The state's node.</param>
    /// <param name="step">Its steps.</param>
    /// <param name="latest">For each node, its last state so far after a step.</param>
    private void AddMoves(int node, int step, int[] latest)
    {
        var (chain, own) = (model.Top.Chains[model.Top.ChainOf[node]], counts[model.Top.ChainOf[node]]);
        void Add(int target, double chance)
        {
            if (chance > 0)
            {
                targets.Add(target);
                chances.Add(chance);
            }
        }

        int After(int next)
        {
            if (states[latest[next]] != (next, step + 1))
            {
                latest[next] = states.Count;
                states.Add((next, step + 1));
            }

            return latest[next];
        }

        if (own is null)
        {
            solutions[model.Top.ChainOf[node]].Follow([new(node - chain.First, 1)], (_, _, _) => { }, (target, chance) => Add(entryOf[target], chance));
            return;
        }

        var (local, steps, goesOn) = (node - chain.First, own.Chain, own.Share(0, step) * own.Chain.Rate);
        for (int function = 0; function < chain.Exits.Length; function++)
        {
            foreach (var link in chain.Exits[function].AsSpan(steps.ExitStart[function][local]..steps.ExitStart[function][local + 1]))
            {
                Add(entryOf[link.To], own.Share(function, step) * link.Weight);
            }
        }

        if (step < own.Last)
        {
            Add(After(node), goesOn * steps.Stays[local]);
            foreach (var link in steps.Steps.AsSpan(steps.StepStart[local]..steps.StepStart[local + 1]))
            {
                Add(After(chain.First + link.To), goesOn * link.Weight);
            }
        }
    }

    /// <summary>A subordinated chain's weights, up to its last step.</summary>
    private sealed record Counts(UniformizedChain Chain, MixedPoisson Weights, double[] Reached)
    {
        private const int MostSteps = 4096;

        public int Last => Reached.Length - 1;

        /// <summary>The mean time that is left of a period which reaches the last step.</summary>
        public double TimeBeyond => Weights.Remainders[0][Last] / Reached[Last];

        public static Counts Of(UniformizedChain chain, double tail)
        {
            for (int steps = 64; steps <= MostSteps; steps *= 4)
            {
                var weights = chain.Counts(steps);
                double[] reached = [.. Enumerable.Range(0, weights.Count).Select(step => weights.Remainders.Skip(1).Sum(own => own[step]))];
                if (Array.FindIndex(reached, chance => chance < tail) is > 0 and var last && reached[last] > 0)
                {
                    return new(chain, weights, reached[..(last + 1)]);
                }
            }

            throw OutOfReachException.TooCostly();
        }

        /// <summary>Given that a step is reached, the mean time after it, or the chance that a clock runs out before the next.</summary>
        public double Share(int function, int step) => Weights.Weights[function][step] / Reached[step];
    }
}
