using PetriRel.Numerics;
using PetriRel.Numerics.Transforms.Integration;
using PetriRel.Renewal.Transforms;

namespace PetriRel.Renewal.LongRuns;

/// <summary>
/// The transient solution of a large subordinated chain, by uniformization with mixed-Poisson weights. It touches only the nodes that are reached.
/// </summary>
internal sealed class UniformizedSolution(UniformizedChain uniformized, double weightError, CancellationToken cancellation) : SubordinatedSolution
{
    private const int MostSteps = 100_000;
    private const double Settled = 1e-15, Tiny = 1e-290;

    private readonly double[][] sums = [.. uniformized.SubordinatedChain.Exits.Select(_ => new double[uniformized.SubordinatedChain.Size])];
    private readonly double[] earlier = new double[uniformized.SubordinatedChain.Size];
    private readonly bool[] isReached = new bool[uniformized.SubordinatedChain.Size];
    private readonly List<int> reached = [];
    private double[] now = new double[uniformized.SubordinatedChain.Size], next = new double[uniformized.SubordinatedChain.Size];

    public override double RelativeError { get; } = KernelAppraisal.ErrorOf(uniformized.SubordinatedChain, weightError + (4 * Estimate.RoundingUnit))
        + (100 * (weightError + Settled));

    public UniformizedChain Chain => uniformized;

    /// <summary>The nodes stepped so far.</summary>
    public double Work { get; private set; }

    /// <summary>Flows below this are dropped, and counted in <see cref="Dropped"/>.</summary>
    public double Negligible { get; set; } = Tiny;

    /// <summary>The flow that was dropped, and the time that it would still have spent in the chain.</summary>
    public (double Flow, double Time) Dropped { get; private set; }

    /// <summary>The ways out on which nothing happens inside.</summary>
    public override double QuickWaysOut(int node, Action<int, double> leave)
    {
        var (chain, counts) = (uniformized.SubordinatedChain, uniformized.Counts(1));
        for (int function = 0; function < sums.Length; function++)
        {
            double amount = 0;
            for (int step = Math.Min(counts.Count, 12 + (int)(2 * uniformized.MeanSteps)) - 1; step >= 0; step--)
            {
                amount = (amount * uniformized.Stays[node]) + counts.Weights[function][step];
            }

            foreach (var link in chain.Exits[function].AsSpan(uniformized.ExitStart[function][node]..uniformized.ExitStart[function][node + 1]))
            {
                leave(link.To, amount * link.Weight);
            }
        }

        return counts.Remainders[0][0];
    }

    public override void Follow(ReadOnlySpan<StateChance> arrivals, Visit visit, Action<int, double> leave)
    {
        foreach (var (node, amount) in arrivals)
        {
            now[Reach(node)] += amount;
        }

        int steps = 0;
        for (int checkpoint = 4; steps == 0 || !HasSettled(steps); checkpoint += checkpoint / 2)
        {
            cancellation.ThrowIfCancellationRequested();
            var counts = checkpoint <= MostSteps ? uniformized.Counts(checkpoint) : throw OutOfReachException.TooCostly();
            reached.ForEach(node => earlier[node] = now[node]);
            while (steps < checkpoint && Step(counts, steps++))
            {
            }
        }

        var (chain, remainders) = (uniformized.SubordinatedChain, uniformized.Counts(steps).Remainders);
        foreach (int node in reached)
        {
            for (int function = 0; function < sums.Length; function++)
            {
                double amount = sums[function][node] + (remainders[function][steps] * now[node]);
                visit(chain.States[node], function == 0 ? Move.Exponential : chain.Clocks[function - 1], amount);
                foreach (var link in chain.Exits[function].AsSpan(uniformized.ExitStart[function][node]..uniformized.ExitStart[function][node + 1]))
                {
                    leave(link.To, amount * link.Weight);
                }

                sums[function][node] = 0;
            }

            (now[node], earlier[node], isReached[node]) = (0, 0, false);
        }

        reached.Clear();
    }

    private int Reach(int node)
    {
        if (!isReached[node])
        {
            isReached[node] = true;
            reached.Add(node);
        }

        return node;
    }

    /// <summary>False if nothing was left to step.</summary>
    private bool Step(MixedPoisson counts, int step)
    {
        double stillRunning = 0, dropped = 0;
        for (int function = 1; function < sums.Length; function++)
        {
            stillRunning += counts.Remainders[function][step];
        }

        var (least, any) = (Negligible / stillRunning, false);
        Work += reached.Count;
        for (int index = 0, count = reached.Count; index < count; index++)
        {
            int node = reached[index];
            double amount = now[node];
            now[node] = 0;
            if (amount <= least)
            {
                dropped += amount;
                continue;
            }

            for (int function = 0; function < sums.Length; function++)
            {
                sums[function][node] += counts.Weights[function][step] * amount;
            }

            (next[node], any) = (next[node] + (amount * uniformized.Stays[node]), true);
            foreach (var link in uniformized.Steps.AsSpan(uniformized.StepStart[node]..uniformized.StepStart[node + 1]))
            {
                next[Reach(link.To)] += amount * link.Weight;
            }
        }

        Dropped = (Dropped.Flow + (dropped * stillRunning), Dropped.Time + (dropped * counts.Remainders[0][step]));
        (now, next) = (next, now);
        return any;
    }

    /// <summary>Whether stepping can stop: in every node, the distribution has stopped changing or the remaining steps have no weight.</summary>
    private bool HasSettled(int steps)
    {
        var remainders = uniformized.Counts(steps).Remainders;
        return reached.TrueForAll(node => now[node] == 0) || Enumerable.Range(0, sums.Length).All(function => reached.TrueForAll(node =>
            remainders[function][steps] * Math.Abs(now[node] - earlier[node]) <= Tiny + (Settled * sums[function][node])));
    }
}
