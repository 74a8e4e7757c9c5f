using PetriRel.Numerics;
using PetriRel.Numerics.Markov;
using PetriRel.Numerics.Markov.Linear;
using PetriRel.Numerics.Planning;

namespace PetriRel.Calendars;

/// <summary>
/// The state of a process on a calendar, in the time domain. The matrix P of one period is raised to a power, so the cost grows with
/// the logarithm of the number of periods. Nothing is subtracted, so every error is a bound relative to its value.
/// </summary>
internal sealed class CalendarSolution(Calendar calendar, Planner planner)
{
    // What the tails and the flushed entries can add up to.
    private const double Unresolved = 1e-120;

    private readonly double periodWork = calendar.Cycle.Sum(segment => segment.Work);
    private StochasticPowers? powers;
    private (double Time, Position Position, CalendarWalk Walk)? last;
    private double steppedWork;
    private Drift periodDrift;

    /// <summary>About how many operations a first answer takes.</summary>
    public double Cost => calendar.Segments.Sum(segment => (3 * segment.Work) + segment.SetUpWork);

    private int Entries => calendar.Cycle[0].Entries;

    private StochasticPowers Powers => powers ??= PeriodMatrix();

    /// <summary>The expected value of some weights just after a time, or their integral up to it.</summary>
    public Estimate At(double t, IReadOnlyList<double> weights, bool accumulated)
    {
        var (_, position, walk) = (last = last?.Time == t ? last : WalkTo(t))!.Value;
        var segment = calendar.Segments[position.Index];
        Estimate Part(int sign)
        {
            double Weight(int state) => Math.Max(0, sign * weights[state]);
            double most = Enumerable.Range(0, weights.Count).Max(Weight);
            var seen = segment.States.Take(position.Offset > 0 ? segment.Count : accumulated ? 0 : segment.Entries);
            var earlier = calendar.Segments.Take(!accumulated ? 0 : position.Periods > 0 ? int.MaxValue : position.Index).Where(own => own.Length > 0);
            if (!seen.Concat(earlier.SelectMany(own => own.States)).Any(state => Weight(state) > 0))
            {
                return Estimate.Exact(0);
            }

            // The times themselves are rounded, which moves a value by its slope.
            double now = Sum(walk.Chances.Select((chance, node) => chance * Weight(segment.States[node])));
            double value = accumulated ? Sum(walk.Time.Select((time, state) => time * Weight(state))) : now, size = accumulated ? most * t : most;
            double slope = accumulated ? now : position.Offset > 0 ? Slope(segment, walk.Chances, Weight) : 0;
            return new(value, (value * walk.Drift.Relative(value / size)) + (8 * Estimate.RoundingUnit * t * slope) + (Unresolved * size), ErrorKind.Bound);
        }

        return Part(1) - Part(-1);
    }

    /// <summary>The average over one period, from the distribution that the starts of the periods settle to.</summary>
    public KernelLongRun LongRun(double tolerance)
    {
        var settled = Settled(tolerance);
        CalendarWalk OnePeriod(double[] start) => new CalendarWalk(calendar, start, planner.Cancellation).Cross(calendar.Cycle);
        var (values, errors) = (OnePeriod([.. settled.Values]), OnePeriod([.. settled.Errors]));
        double relative = values.Drift.Relative(Unresolved) + (4 * Estimate.RoundingUnit), period = calendar.Period;
        EstimateVector PerTime(double[] amounts, double[] doubts) => new(
            Array.ConvertAll(amounts, amount => amount / period), [.. amounts.Zip(doubts, (amount, doubt) => ((amount * relative) + (2 * doubt)) / period)]);
        return new(PerTime(values.Time, errors.Time), [.. values.Firings.Zip(errors.Firings, PerTime)]);
    }

    /// <summary>What the firings up to a time add to a quantity's integral.</summary>
    public Estimate Fired(double t, Quantity quantity)
    {
        var walk = (last = last?.Time == t ? last : WalkTo(t))!.Value.Walk;
        return (quantity.PerFiring ?? []).Index().Where(prices => prices.Item is not null).Aggregate(Estimate.Exact(0), (sum, prices) =>
            sum + EstimateVector.Of(walk.Firings[prices.Index], walk.Drift.Relative(Unresolved)).Dot(state => prices.Item![state]));
    }

    /// <summary>The chance of each state once the start is forgotten, as a function of a time past the lead. It repeats with the period.</summary>
    public Func<double, EstimateVector> Limit(double tolerance)
    {
        var (settled, moves) = (Settled(tolerance), PeriodChain().Chain.Moves);
        var classes = StrongComponents.Find(moves.RowStart, moves.Targets);

        // A class with a node that can follow itself has no period of its own.
        if (!Enumerable.Range(0, Entries).Where(node => settled.Values[node] > 0).GroupBy(node => classes.ComponentOf[node])
            .All(members => members.Any(node => Powers[0].Rows[node][node] > 0)))
        {
            throw new OutOfReachException("The state of a calendar cycles over several of its periods.");
        }

        return t =>
        {
            var (position, values, errors) = (calendar.Locate(t), new double[calendar.Process.StateCount], new double[calendar.Process.StateCount]);
            var segment = calendar.Segments[position.Index];
            CalendarWalk From(ReadOnlySpan<double> start)
            {
                var walk = new CalendarWalk(calendar, [.. start], planner.Cancellation) { KeepsTime = false };
                walk.Cross(calendar.Cycle.Take(position.Index - calendar.LeadCount)).Enter(segment, position.Offset);
                return walk;
            }

            var (own, doubt) = (From(settled.Values), From(settled.Errors));
            foreach (var (node, state) in segment.States.Index())
            {
                values[state] += own.Chances[node];
                errors[state] += (own.Chances[node] * own.Drift.Relative(Unresolved)) + (2 * doubt.Chances[node]) + Unresolved;
            }

            return new(values, errors);
        };
    }

    /// <summary>The chance of ever entering some states that are never left, and the expected time before the process enters any closed class.</summary>
    public (Estimate Chance, Estimate Time) UntilEnd(IReadOnlyList<bool> target, double tolerance)
    {
        var (chain, lead) = PeriodChain();
        var journey = new Absorption(chain.Moves, chain.RateError, new(tolerance / 8, planner)).From(EstimateVector.Of(lead.Chances, chain.RateError));
        double Before(CalendarWalk walk) => Sum(walk.Time.Where((_, state) => !target[state]));
        CalendarWalk OnePeriod(double[] start) => new CalendarWalk(calendar, start, planner.Cancellation).Cross(calendar.Cycle);
        var chance = journey.Arrival.Dot(node => target[calendar.Cycle[0].States[node]] ? 1 : 0);
        if (!double.IsFinite(journey.Time.Sum().Error))
        {
            throw OutOfReachException.TooCostly();
        }

        var later = OnePeriod([.. journey.Time.Values]);
        double time = Before(lead) + Before(later);
        return (chance,
            new(time, (time * (lead.Drift + later.Drift).Relative(Unresolved)) + (2 * Before(OnePeriod([.. journey.Time.Errors]))), ErrorKind.Bound));
    }

    /// <summary>The chance of entering some states that are never left, at each event up to a time; null if there are too many events.</summary>
    public List<(double Time, Estimate Chance)>? Arrivals(IReadOnlyList<bool> target, double until)
    {
        var walk = new CalendarWalk(calendar, calendar.Start, planner.Cancellation) { KeepsTime = false };
        List<(double, Estimate)> arrivals = [(0, At(0, [.. target.Select(own => own ? 1.0 : 0)], accumulated: false))];
        bool Arrives(Segment segment, Segment next, Jump jump) => !target[segment.States[jump.From]] && target[next.States[jump.To]];
        var pairs = calendar.Segments.Zip(calendar.Segments.Skip(1).Concat(calendar.Cycle.Take(1)));
        if (!pairs.Any(pair => pair.First.Jumps.Any(jump => Arrives(pair.First, pair.Second, jump))) && calendar.Repeats)
        {
            return arrivals;
        }

        double work = 0;
        foreach (var ((segment, _), (next, time)) in calendar.Unrolled().Zip(calendar.Unrolled().Skip(1)))
        {
            double left = Sum(walk.Chances.Where((_, node) => !target[segment.States[node]]));
            if (time > until * (1 + Policy.SameInstant) || left < 1e-16 || (work += segment.Work + 1000) > Policy.MostListingWork)
            {
                return work > Policy.MostListingWork ? null : arrivals;
            }

            walk.Enter(segment, segment.Length);
            double chance = time == 0
                ? 0
                : Sum(segment.Jumps.Where(jump => Arrives(segment, next, jump)).Select(jump => walk.Chances[jump.From] * jump.Chance));
            arrivals.AddRange(chance > 0 ? [(time, new(chance, chance * walk.Drift.Relative(chance), ErrorKind.Bound))] : []);
            walk.Chances = segment.Jump(walk.Chances);
        }

        return null;
    }

    private static double Sum(IEnumerable<double> terms) => VectorMath.Sum([.. terms]);

    private static double Slope(Segment segment, double[] chances, Func<int, double> weight) => Enumerable.Range(0, segment.Count).Sum(node =>
        Enumerable.Range(segment.Moves.RowStart[node], segment.Moves.RowStart[node + 1] - segment.Moves.RowStart[node]).Sum(edge =>
            chances[node] * segment.Moves.Rates[edge] * Math.Abs(weight(segment.States[segment.Moves.Targets[edge]]) - weight(segment.States[node]))));

    private EstimateVector Settled(double tolerance)
    {
        var (chain, lead) = PeriodChain();
        var settled = chain.LongRun(lead.Chances, new Accuracy(tolerance / 8, planner));
        return double.IsFinite(settled.Sum().Error) ? settled : throw OutOfReachException.TooCostly();
    }

    private double PowersWork(long periods) => (Entries * periodWork) + (Math.Pow(Entries, 3) * Math.Log2(periods + 1) / 4);

    private (double, Position, CalendarWalk) WalkTo(double t)
    {
        var position = calendar.Locate(t);
        var walk = new CalendarWalk(calendar, calendar.Start, planner.Cancellation).Cross(calendar.Lead.Take(position.Index));
        double stepping = position.Periods * periodWork, squaring = position.Periods == 0 ? 0 : PowersWork(position.Periods);
        if (Math.Min(stepping, squaring) > Policy.MostCost / 4)
        {
            throw OutOfReachException.TooCostly();
        }

        // The powers serve every later time too, so the steps for earlier times count against stepping.
        if (position.Periods > 1 && squaring <= Math.Min(steppedWork += stepping, Policy.MostCost / 4))
        {
            var (end, starts, drift) = Powers.Apply(walk.Chances, position.Periods);
            walk.Chances = starts;
            walk.Cross(calendar.Cycle);
            (walk.Chances, walk.Drift) = (end, walk.Drift + drift);
        }
        else
        {
            for (long period = 0; period < position.Periods; period++)
            {
                walk.Cross(calendar.Cycle);
            }
        }

        walk.Cross(calendar.Segments.Take(position.Index).Skip(calendar.LeadCount)).Enter(calendar.Segments[position.Index], position.Offset);
        return (t, position, walk);
    }

    private StochasticPowers PeriodMatrix()
    {
        var rows = Enumerable.Range(0, Entries).Select(entry =>
            new CalendarWalk(calendar, [.. new double[entry], 1], planner.Cancellation) { KeepsTime = false }.Cross(calendar.Cycle)).ToList();
        periodDrift = rows[0].Drift;
        return new([.. rows.Select(row => row.Chances)], periodDrift, planner.Cancellation);
    }

    /// <summary>P as a chain whose rates are its chances, so that time in it counts periods; and the walk through the lead.</summary>
    private (MarkovChain Chain, CalendarWalk Lead) PeriodChain()
    {
        if (!calendar.Repeats || PowersWork(1) > Policy.MostCost / 4 || (double)Entries * Entries > Policy.MostFill)
        {
            throw calendar.Repeats ? OutOfReachException.TooCostly() : new OutOfReachException("The events were not seen to repeat.");
        }

        var (rows, lead) = (Powers[0].Rows, new CalendarWalk(calendar, calendar.Start, planner.Cancellation).Cross(calendar.Lead));
        var moves = rows.SelectMany(
            (row, from) => row.Index().Where(entry => entry.Item > 0).Select(entry => (From: from, To: entry.Index, Chance: entry.Item))).ToList();
        double least = moves.Select(move => move.Chance).Concat(lead.Chances.Where(chance => chance > 0)).Min();
        int[] rowStart = RateMatrix.RowStartOf(Entries, moves.Select(move => move.From));

        double error = periodDrift.Relative(least) * 2;
        return (new(rowStart, [.. moves.Select(move => move.To)], [.. moves.Select(move => move.Chance)], error + lead.Drift.Relative(least)), lead);
    }
}
