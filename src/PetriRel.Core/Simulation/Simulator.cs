using MathNet.Numerics.Random;
using PetriRel.Nets;
using PetriRel.Numerics;
using PetriRel.Numerics.Planning;
using PetriRel.Solving;

namespace PetriRel.Simulation;

/// <summary>
/// What one simulation is to reach, and the lanes that it runs on. Each lane has its own random numbers and tallies,
/// and lanes are added up in their order, so the result does not depend on the number of threads.
/// </summary>
/// <param name="Net">The net to play.</param>
/// <param name="Wanted">The measures that are wanted, each with whether it is held to the tolerance relatively.</param>
/// <param name="AskedTolerance">The error that the analysis aims for.</param>
/// <param name="Seed">The seed.</param>
/// <param name="Budget">What stops the work.</param>
/// <param name="Warn">Adds a warning to the result.</param>
/// <param name="Progress">Hears which fraction of the work is done.</param>
internal sealed record Simulator(
    Net Net, IReadOnlyDictionary<string, bool> Wanted, double AskedTolerance, int Seed, Budget Budget, Action<string> Warn, Action<double> Progress)
{
    public const int Lanes = 32;

    private const double UsualTolerance = 1e-3;
    private const double UsualWork = 2e8;

    /// <summary>Whether this is a second opinion, which takes less care and other random numbers than an answer.</summary>
    public bool IsCheck { get; init; }

    /// <summary>The part of the work that is this simulation's, where a question takes several.</summary>
    public double Share { get; init; } = 1;

    public double Tolerance => IsCheck ? Math.Max(UsualTolerance, AskedTolerance) : AskedTolerance;

    /// <summary>The work after which it stops short of the tolerance. A tighter tolerance buys up to ten times the usual.</summary>
    public double MostWork => Share * UsualWork * (IsCheck ? 0.25 : Math.Clamp(UsualTolerance / Tolerance, 1, 10));

    /// <summary>The work that a single path may take.</summary>
    public long PathLimit => (long)(MostWork / 8);

    /// <summary>The most by which one round may outgrow the last. Under a time limit an unfinished round is lost, so they grow slowly.</summary>
    public double MostGrowth => Budget.HasTimeLimit ? 2 : double.PositiveInfinity;

    public bool Wants(string? measure) => measure is not null && Wanted.ContainsKey(measure);

    /// <summary>How many times the samples so far it would take to bring every wanted row to the tolerance; at most 1 if they are there.</summary>
    public double Shortfall(IEnumerable<Row> rows, long spent)
    {
        // An event not seen in a tenth of the work would not get its digits from the rest, and often it is impossible.
        double patience = MostWork / 10 / spent is > 1.5 and var left ? left : 0;
        double worst = 0;
        foreach (var (measure, (value, error, _), _) in rows)
        {
            if (Wanted.TryGetValue(measure, out bool relative) && error != 0)
            {
                relative &= !IsCheck;
                double ratio = error / new Tolerance(Tolerance, relative).Allowed(value);
                bool unseen = !double.IsFinite(value) || (value == 0 && relative && double.IsFinite(error));
                worst = Math.Max(worst, unseen ? patience : ratio * ratio);
            }
        }

        return worst;
    }

    public SamplePath[] NewPaths(int count = Lanes) => [.. Enumerable.Range(0, count).Select(lane => new SamplePath(
        Net, new Xoshiro256StarStar(unchecked((((Seed * 2) + (IsCheck ? 1 : 0)) * Lanes) + lane), threadSafe: false), Budget.Cancellation))];

    /// <summary>Reads independent paths in growing rounds, until the rows reach the tolerance or the work is used up.</summary>
    /// <param name="horizon">The last time that matters.</param>
    /// <param name="read">Takes a lane's number and a new path.</param>
    /// <param name="rows">The rows from all paths read so far.</param>
    public IReadOnlyList<Row> Replicate(double horizon, Action<int, SamplePath> read, Func<IReadOnlyList<Row>> rows)
    {
        // Fewer paths than this say too little about their own spread to stop on.
        const long LeastPerLane = 32;
        var paths = NewPaths();
        IReadOnlyList<Row> reached = [];
        for (long done = 0, more = 1; ;)
        {
            bool isWhole = InTime(lane =>
            {
                for (long count = 0; count < more; count++)
                {
                    paths[lane].Restart(horizon, PathLimit);
                    read(lane, paths[lane]);
                }
            });
            if (!isWhole)
            {
                return done >= LeastPerLane ? reached : [];
            }

            done += more;
            reached = rows();
            long spent = paths.Sum(path => path.Graph.Work);
            var (shortfall, affordable) = (Math.Max(Shortfall(reached, spent), (double)LeastPerLane / done), MostWork / spent);
            if (shortfall <= 1 || affordable < 1.1)
            {
                return reached;
            }

            ReportProgress(shortfall, affordable);
            more = (long)Math.Ceiling(done * (Math.Min(Math.Min(1.05 * shortfall, affordable), Math.Min(16, MostGrowth)) - 1));
        }
    }

    /// <summary>
    /// Runs a round on every lane; false if the time limit cut it short. Its paths must then not be used, since the short ones would be too many.
    /// </summary>
    public bool InTime(Action<int> runLane)
    {
        try
        {
            OrderedParallel.For(Lanes, runLane);
            return true;
        }
        catch (OperationCanceledException) when (Budget.IsOutOfTime)
        {
            Warn(Budget.TimeWarning);
            return false;
        }
    }

    /// <summary>The simulator for one of some parts of a question, with its share of the work and of the time that is left.</summary>
    public Simulator Part(int index, int count) => this with { Share = Share / count, Budget = Budget.Share(1.0 / (count - index)) };

    public void ReportProgress(double shortfall, double affordable) => Progress(1 / Math.Min(shortfall, affordable));

    /// <summary>Stands for a number that the simulation cannot give; the host leaves its row out.</summary>
    public static Estimate Unknown => new(0, double.PositiveInfinity, ErrorKind.Confidence);
}
