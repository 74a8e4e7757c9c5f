using MathNet.Numerics.Random;
using PetriRel.Nets;
using PetriRel.Numerics;
using PetriRel.Solving;

namespace PetriRel.Simulation;

/// <summary>
/// What one simulation is to reach, and the lanes that it runs on. Each lane has its own random numbers and tallies,
/// and lanes are added up in their order, so the result does not depend on the number of threads.
/// </summary>
/// <param name="Net">The net to play.</param>
/// <param name="Context">The analysis that is simulated.</param>
/// <param name="Declaration">Its solver's measures.</param>
/// <param name="IsCheck">Whether this is a second opinion, which takes less care and other random numbers than an answer.</param>
internal sealed record Simulator(Net Net, SolverContext Context, SolverDeclaration Declaration, bool IsCheck)
{
    public const int Lanes = 32;

    private const double UsualTolerance = 1e-3;
    private const double UsualWork = 2e8;

    /// <summary>The part of the work that is this simulation's, where a question takes several.</summary>
    public double Share { get; init; } = 1;

    public double Tolerance => IsCheck ? Math.Max(UsualTolerance, Context.SimulationTolerance) : Context.SimulationTolerance;

    /// <summary>The work after which it stops short of the tolerance. A tighter tolerance buys up to ten times the usual.</summary>
    public double Budget => Share * UsualWork * (IsCheck ? 0.25 : Math.Clamp(UsualTolerance / Tolerance, 1, 10));

    /// <summary>The work that a single path may take.</summary>
    public long PathLimit => (long)(Budget / 8);

    public bool Wants(string? measure) => Declaration.Measures.Any(declared => declared.Name == measure) && Context.Wants(measure!);

    /// <summary>How many times the samples so far it would take to bring every wanted row to the tolerance; at most 1 if they are there.</summary>
    public double Shortfall(IEnumerable<Row> rows, long spent)
    {
        // An event not seen in a tenth of the work would not get its digits from the rest, and often it is impossible.
        double patience = Budget / 10 / spent is > 1.5 and var left ? left : 0;
        var measures = Declaration.Measures.Where(measure => Context.Wants(measure.Name)).ToDictionary(measure => measure.Name, measure => measure.HeldRelatively && !IsCheck);
        double worst = 0;
        foreach (var (measure, (value, error, _), _) in rows)
        {
            if (measures.TryGetValue(measure, out bool relative) && error != 0)
            {
                double ratio = error / (Tolerance * Math.Max(relative ? 0 : 1, Math.Abs(value)));
                bool unseen = !double.IsFinite(value) || (value == 0 && relative && double.IsFinite(error));
                worst = Math.Max(worst, unseen ? patience : ratio * ratio);
            }
        }

        return worst;
    }

    public SamplePath[] NewPaths(int count = Lanes) => [.. Enumerable.Range(0, count).Select(lane => new SamplePath(
        Net, new Xoshiro256StarStar(unchecked((((Context.Seed * 2) + (IsCheck ? 1 : 0)) * Lanes) + lane), threadSafe: false), Context.Cancellation))];

    /// <summary>Reads independent paths in growing rounds, until the rows reach the tolerance or the work is used up.</summary>
    /// <param name="horizon">The last time that matters.</param>
    /// <param name="read">Takes a lane's number and a new path.</param>
    /// <param name="rows">The rows from all paths read so far.</param>
    public IReadOnlyList<Row> Replicate(double horizon, Action<int, SamplePath> read, Func<IReadOnlyList<Row>> rows)
    {
        // Fewer paths than this say too little about their own spread to stop on.
        const long LeastPerLane = 32;
        var paths = NewPaths();
        for (long done = 0, more = 1; ;)
        {
            OrderedParallel.For(Lanes, lane =>
            {
                for (long count = 0; count < more; count++)
                {
                    paths[lane].Restart(horizon, PathLimit);
                    read(lane, paths[lane]);
                }
            });
            done += more;
            var reached = rows();
            long spent = paths.Sum(path => path.Graph.Work);
            var (shortfall, affordable) = (Math.Max(Shortfall(reached, spent), (double)LeastPerLane / done), Budget / spent);
            if (shortfall <= 1 || affordable < 1.1)
            {
                return reached;
            }

            ReportProgress(shortfall, affordable);
            more = (long)Math.Ceiling(done * (Math.Min(Math.Min(1.05 * shortfall, affordable), 16) - 1));
        }
    }

    public void ReportProgress(double shortfall, double affordable) => Context.ReportProgress("simulating", 1 / Math.Min(shortfall, affordable));

    /// <summary>Stands for a number that the simulation cannot give; the host leaves its row out.</summary>
    public static Estimate Unknown => new(0, double.PositiveInfinity, ErrorKind.Confidence);
}
