using PetriRel.Numerics;
using PetriRel.Numerics.Markov;

namespace PetriRel.Calendars;

/// <summary>A way from a node at the end of one segment to a node at the start of the next.</summary>
internal readonly record struct Jump(int From, int To, double Chance);

/// <summary>The chance of each node after some time, and the expected time in each until then.</summary>
internal readonly record struct Passed(double[] End, double[] Time, Drift Drift);

/// <summary>
/// The time between two events of a calendar, in which the process is a Markov chain. A node is a state with the time left on each of its clocks.
/// </summary>
/// <param name="states">The state of each node.</param>
/// <param name="entries">How many nodes it can begin in. They come first.</param>
/// <param name="moves">The exponential moves between the nodes.</param>
/// <param name="length">Its length, which is 0 between clocks that run out together.</param>
/// <param name="due">The clock that fires at its end in each node; <see cref="Move.Exponential"/> if none does.</param>
/// <param name="rateError">The relative error of the rates and of the jumps' chances.</param>
internal sealed class Segment(int[] states, int entries, RateMatrix moves, double length, int[] due, double rateError)
{
    private readonly double[] outflows = moves.Outflows();
    private StochasticPowers? powers;

    public int[] States => states;

    public int Entries => entries;

    public RateMatrix Moves => moves;

    public double Length { get; } = length;

    public int[] Due => due;

    public Jump[] Jumps { get; set; } = [];

    /// <summary>How many nodes the next segment can begin in.</summary>
    public int NextEntries { get; set; }

    public int Count => States.Length;

    public double FastestRate { get; } = moves.Outflows().Max();

    /// <summary>About how many operations it takes to pass one vector through it.</summary>
    public double Work => 50 + Jumps.Length + Math.Min(SteppingWork(Length), 3.0 * Count * Count * Levels(Length) + SteppingWork(1 / FastestRate));

    /// <summary>The operations that come on top of that, once.</summary>
    public double SetUpWork => IsStiff(Length) ? SquaringWork(Length) : 0;

    private Drift StepError => field == default
        ? field = new((Moves.Targets.Take(Moves.EdgeCount).CountBy(node => node).Select(node => node.Value).DefaultIfEmpty().Max() + 6) * Estimate.RoundingUnit)
        : field;

    /// <summary>Follows a vector over the first nodes for a time, without the jumps at the end.</summary>
    public Passed Pass(double[] start, double length, CancellationToken cancellation)
    {
        double[] chances = new double[Count];
        start.CopyTo(chances, 0);
        var passed = length * FastestRate == 0 ? new(chances, Array.ConvertAll(chances, chance => chance * length), new(Estimate.RoundingUnit))
            : IsStiff(length) ? Square(chances, length, cancellation)
            : Step(chances, length, cancellation);
        return passed with { Drift = passed.Drift + ((2 + (length * FastestRate)) * Drift.OfStep(rateError + (2 * Estimate.RoundingUnit))) };
    }

    /// <summary>The vector with which the next segment begins.</summary>
    public double[] Jump(double[] end)
    {
        double[] next = new double[NextEntries];
        foreach (var (from, to, chance) in Jumps)
        {
            next[to] += end[from] * chance;
        }

        return next;
    }

    /// <summary>The same segment with one more node, the last, into which every move between two classes of states leads.</summary>
    public Segment Separating(Func<int, double> classOf)
    {
        int[] targets = new int[Moves.EdgeCount];
        for (int node = 0; node < Count; node++)
        {
            for (int edge = Moves.RowStart[node]; edge < Moves.RowStart[node + 1]; edge++)
            {
                targets[edge] = classOf(States[node]) == classOf(States[Moves.Targets[edge]]) ? Moves.Targets[edge] : Count;
            }
        }

        return new([.. States, -1], Entries, new([.. Moves.RowStart, Moves.EdgeCount], targets, Moves.Rates), Length, Due, rateError)
        {
            Jumps = Jumps,
            NextEntries = NextEntries,
        };
    }

    private int Levels(double length) => Math.Clamp(Math.ILogB(FastestRate * length) + 1, 0, 62);

    private double SteppingWork(double length) =>
        FastestRate * length is > 0 and var steps ? (steps + (27 * Math.Sqrt(steps)) + 80) * (Moves.EdgeCount + (4.0 * Count) + 20) : Count;

    private double SquaringWork(double length) => (Count * SteppingWork(1 / FastestRate)) + (Math.Pow(Count, 3) * Levels(length) / 4);

    // Stepping also gathers rounding in proportion to its length.
    private bool IsStiff(double length) => FastestRate * length > 500 && SquaringWork(length) < 10 * SteppingWork(length);

    /// <summary>Uniformization. Its tail is negligible even beside a tiny chance, which may take many steps to reach.</summary>
    private Passed Step(double[] chances, double length, CancellationToken cancellation)
    {
        double rate = FastestRate;
        var poisson = PoissonWeights.Of(rate * length, StochasticPowers.Negligible);
        double[] end = new double[Count], time = new double[Count], current = [.. chances], next = new double[Count];
        for (int step = 0; step <= poisson.Last; step++, (current, next) = (next, current))
        {
            cancellation.ThrowIfCancellationRequested();
            VectorMath.AddScaled(end, poisson[step], current);
            VectorMath.AddScaled(time, poisson.Above(step) / rate, current);
            Array.Clear(next);
            for (int node = 0; node < Count; node++)
            {
                if (current[node] > StochasticPowers.Negligible)
                {
                    double share = current[node] / rate;
                    next[node] += share * (rate - outflows[node]);
                    for (int edge = Moves.RowStart[node]; edge < Moves.RowStart[node + 1]; edge++)
                    {
                        next[Moves.Targets[edge]] += share * Moves.Rates[edge];
                    }
                }
            }
        }

        return new(end, time, ((poisson.Last + 1) * StepError) + new Drift(poisson.RelativeError));
    }

    /// <summary>The time is cut into 2^levels short steps. The time in the nodes is that of one short step from the sum of their starts.</summary>
    private Passed Square(double[] chances, double length, CancellationToken cancellation)
    {
        double shortStep = Math.ScaleB(length, -Levels(length));
        var own = length == Length ? powers : null;
        if (own is null)
        {
            var rows = Enumerable.Range(0, Count)
                .Select(node => Step([.. chances.Select((_, other) => other == node ? 1.0 : 0)], shortStep, cancellation)).ToList();
            own = new([.. rows.Select(row => row.End)], rows[0].Drift, cancellation);
            powers = length == Length ? own : powers;
        }

        var (end, starts, drift) = own.Apply(chances, 1L << Levels(length));
        var last = Step(starts, shortStep, cancellation);
        return new(end, last.Time, drift + last.Drift);
    }
}
