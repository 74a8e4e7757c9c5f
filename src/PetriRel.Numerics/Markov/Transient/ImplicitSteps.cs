using PetriRel.Numerics.Markov.Elimination;

namespace PetriRel.Numerics.Markov.Transient;

/// <summary>
/// For stiff chains too large to square. Observing the chain after k exponential stages of mean t / k takes one elimination and k solves,
/// none of which subtracts, however stiff the chain is. The results for k = 4, 8, 16 and so on are extrapolated to infinity.
/// </summary>
internal sealed class ImplicitSteps
{
    /// <summary>Extrapolation amplifies rounding too much for a smaller error.</summary>
    public const double LeastTolerance = 1e-10;

    private const int FewestStages = 4, TrustedStages = 512, MostStages = 8192, Columns = 7;
    private const double MaxWork = 2e10, MaxFill = 1e7;

    private readonly TransientProblem problem;
    private readonly EliminationPlan plan;
    private (double Time, List<(double[] At, double[] Average)> Runs) known = (-1, []);

    private ImplicitSteps(TransientProblem problem, EliminationPlan plan) => (this.problem, this.plan) = (problem, plan);

    /// <summary>About how much work one time takes.</summary>
    public double Work => (2 * plan.Work) + (2 * TrustedStages * ((2 * plan.Fill) + (20.0 * plan.Order.Length)));

    /// <summary>The work of the times so far.</summary>
    public double Spent { get; private set; }

    /// <summary>Null if the chain is too large to eliminate.</summary>
    public static ImplicitSteps? For(TransientProblem problem) =>
        problem.Moves.EdgeCount < MaxFill / 2 && MinimumDegree.Plan(problem.Moves, problem.Inflows, MaxWork, MaxFill, problem.Accuracy.Cancellation) is { } plan
            ? new(problem, plan)
            : null;

    public Estimate[] Solve(Horizon horizon)
    {
        Spent += Work;
        known = known.Time == horizon.Time ? known : (horizon.Time, []);
        List<double>[] tables = [.. problem.Observed.Select(_ => new List<double>())];
        var result = new Estimate[tables.Length];
        double[] lastChange = new double[tables.Length];
        for (int run = 0, stages = FewestStages; stages <= MostStages; run++, stages *= 2)
        {
            if (run == known.Runs.Count)
            {
                known.Runs.Add(Observe(horizon.Time, stages));
            }

            for (int part = 0; part < tables.Length; part++)
            {
                double value = Extrapolate(tables[part], (horizon.Averaged ? known.Runs[run].Average : known.Runs[run].At)[part]);
                double change = Math.Abs(value - result[part].Value);
                double rounding =
                    Math.Abs(value) * ((64 * Estimate.RoundingUnit * (stages + Math.Sqrt(plan.Fill))) + (2 * problem.Moves.Count * problem.RateError));

                // One small change may be chance, so the one before counts too.
                result[part] = new(value, (4 * change) + (lastChange[part] / 8) + rounding + (1e-130 * problem.Observed[part].Most), ErrorKind.Estimate);
                lastChange[part] = change;
            }

            if (stages >= TrustedStages && problem.IsMet(result, horizon, problem.StiffTolerance))
            {
                break;
            }
        }

        return result;
    }

    /// <summary>Adds a row to Richardson's table for an error in powers of 1 / k.</summary>
    private static double Extrapolate(List<double> row, double value)
    {
        for (int column = 0; column < row.Count; column++)
        {
            (row[column], value) = (value, value + ((value - row[column]) / ((2 << column) - 1)));
        }

        if (row.Count < Columns)
        {
            row.Add(value);
        }

        return value;
    }

    private (double[] At, double[] Average) Observe(double t, int stages)
    {
        double[] exits = new double[problem.Moves.Count], vector = [.. problem.Initial], total = new double[vector.Length];
        Array.Fill(exits, stages / t);
        var factors = new Factors<double, PlainArithmetic>(plan);
        factors.Eliminate(problem.Moves, problem.Inflows, exits, dropTiny: true, problem.Accuracy.Cancellation);
        for (int stage = 0; stage < stages; stage++)
        {
            problem.Accuracy.Cancellation.ThrowIfCancellationRequested();
            factors.Solve<double, PlainArithmetic>(vector);
            double mass = VectorMath.Sum(vector);
            foreach (ref double chance in vector.AsSpan())
            {
                chance = chance < 1e-150 * mass ? 0 : chance / mass;
            }

            VectorMath.AddScaled(total, 1.0 / stages, vector);
        }

        double[] Values(double[] chances) => [.. problem.Observed.Select(observed => VectorMath.Dot(chances, observed.Weights))];
        return (Values(vector), Values(total));
    }
}
