using System.Collections.Concurrent;
using System.Numerics;
using PetriRel.Numerics;
using PetriRel.Numerics.Planning;
using PetriRel.Numerics.Transforms.Algebra;
using PetriRel.Numerics.Transforms.Inversion;

namespace PetriRel.Calendars;

/// <summary>
/// The distribution of a reward Y(t) on a calendar. Time is followed exactly, by φ(t) = E[e^(−w Y(t))] = α Π e^((G − w R) Δ) J over the segments,
/// with the periods as a power. Only the reward is inverted. Its steps and kinks lie at the sums of rate × length over the segments.
/// </summary>
/// <param name="calendar">The calendar.</param>
/// <param name="rates">The reward rate of each state, none negative and not all the same.</param>
/// <param name="cancellation">Stops the work.</param>
internal sealed class CalendarReward(Calendar calendar, IReadOnlyList<double> rates, CancellationToken cancellation)
{
    private const int MostDoublings = 44, MostOffsets = 4096, MostBreaks = 200_000;

    private readonly double[] levels = [.. calendar.Segments.SelectMany(segment => segment.States).Select(state => rates[state]).Append(0).Distinct().Order()];

    /// <summary>P(Y(t) ≤ y), or P(Y(t) &lt; y).</summary>
    public Estimate Cdf(double t, double y, bool withStep) => Invert(t, y, withStep, integrals: 0)[0];

    /// <summary>The integral of P(Y(u) &lt; y) over u from 0 to t.</summary>
    public Estimate TimeBelow(double t, double y) => Invert(t, y, withStep: false, integrals: 1)[0];

    /// <summary>The first three moments of the time until the reward reaches y, which it must surely do: E[T^k] = k ∫ t^(k−1) P(Y(t) &lt; y) dt.</summary>
    public Estimate[] Moments(double y)
    {
        var inverter = InverterAt(y, withStep: false, new(1, calendar.Segments.Length - 1, 0), y, integrals: 3, doublings: 30);
        return inverter.Invert(MomentsAt, cancellation);
    }

    private static Complex Total(ComplexMatrix vector, int count) => vector.Row(0)[..count].ToArray().Aggregate(Complex.Zero, Complex.Add);

    /// <summary>The sums of one amount from each list.</summary>
    private static HashSet<double> Sums(IEnumerable<double[]> choices) => choices.Aggregate(new HashSet<double> { 0 }, (sums, amounts) =>
        sums.Count * amounts.Length <= MostOffsets ? [.. sums.SelectMany(sum => amounts.Select(amount => sum + amount))] : throw TooManyBreaks());

    private static OutOfReachException TooManyBreaks() => new("The reward has too many steps and kinks near the amount.");

    private Estimate[] Invert(double t, double y, bool withStep, int integrals)
    {
        var position = calendar.Locate(t);
        var inverter = InverterAt(y, withStep, position, t * levels[^1], integrals, Math.Log2(position.Periods + 1));
        int segments = position.Index + 1;
        double count = segments + ((double)position.Periods * calendar.Cycle.Count);
        Complex Value(Complex w)
        {
            var vector = Through(Start(integrals), calendar.Lead.Take(position.Index), w, integrals);
            var power = position.Periods > 0 ? OnePeriod(w, integrals) : null;
            for (long left = position.Periods; left > 0; left >>= 1)
            {
                (vector, power) = ((left & 1) == 1 ? vector * power! : vector, left > 1 ? power! * power! : null);
            }

            var last = calendar.Segments[position.Index];
            vector = Within(
                Through(vector, calendar.Segments.Take(position.Index).Skip(calendar.LeadCount), w, integrals), last, position.Offset, w, integrals);
            return integrals == 0 ? Total(vector, last.Count) : vector[0, last.Count];
        }

        // No entry is larger than at the real part of w, which is the same for all points but one.
        ConcurrentDictionary<double, double> sizes = [];
        return inverter.Invert(
            w => new([Value(w) / w], [sizes.GetOrAdd(w.Real, real => Value(real).Real) * Rounding(w, t, count) / w.Magnitude]), cancellation);
    }

    /// <summary>Each squaring doubles the error of an exponential, so the error grows with the norm times the time.</summary>
    private double Rounding(Complex w, double time, double segments) => Estimate.RoundingUnit * (Math.Sqrt(calendar.Segments.Max(own => own.Count)) + 2)
        * ((8 * time * ((w.Magnitude * levels[^1]) + (2 * calendar.Segments.Max(own => own.FastestRate)))) + (4 * segments) + 16);

    private PiecewiseInverter InverterAt(double y, bool withStep, Position position, double scale, int integrals, double doublings)
    {
        double[] Amounts(Segment segment, double length) => [.. segment.States.Select(state => rates[state] * length).Distinct()];
        var last = calendar.Segments[position.Index];
        var used = calendar.Segments.Take(position.Periods > 0 ? int.MaxValue : position.Index + 1).ToList();
        double[] repeated = [.. used.Skip(calendar.LeadCount).SelectMany(own => Amounts(own, own.Length)).Where(amount => amount > 0).Distinct()];

        // An integral over time has the breaks of every earlier time too, which those of 0 in each segment include.
        var once = calendar.Lead.Take(position.Index).Select(own => Amounts(own, own.Length)).Append(Amounts(last, position.Offset));
        var offsets = Sums(once.Select(amounts => integrals > 0 ? [0, .. amounts] : amounts).Select(amounts => amounts.Distinct().ToArray()));
        double horizon = y + repeated.DefaultIfEmpty(Math.Max(y, scale)).Min(), slack = Policy.SameInstant * Math.Max(y, scale);
        var lattice = Shifts.Generate(repeated.Select(amount => new Shift(amount, 0)), new(horizon, 0), MostBreaks) ?? throw TooManyBreaks();
        var (start, end, edge) = (0.0, horizon, withStep ? y + slack : y - slack);
        foreach (double at in Enumerable.Range(0, lattice.Count).SelectMany(index => offsets.Select(offset => lattice[index].U + offset)))
        {
            (start, end) = at <= edge ? (Math.Max(start, at), end) : (start, Math.Min(end, at));
        }

        // A derivative costs the rate of a move, or the difference across one segment.
        double spacing = levels.Zip(levels.Skip(1), (low, high) => high - low).Min();
        double rate = (2 * used.Max(own => own.FastestRate) / spacing) + (2 / Math.Min(horizon, repeated.DefaultIfEmpty(horizon).Min()));
        var inverter = new PiecewiseInverter(new(Math.Clamp(y, start, end), start, end, rate));
        double Products(Segment segment) => Math.Pow(segment.Count + integrals + 1, 3) + 60;
        double cost = 2 * ((30 * used.Append(last).Sum(Products)) + (2 * doublings * Products(used[Math.Min(calendar.LeadCount, used.Count - 1)])));
        return inverter.Terms * cost <= Policy.MostInversionCost ? inverter : throw OutOfReachException.TooCostly();
    }

    /// <summary>
    /// Period n ends at e = lead + (n + 1) × period. Its integrals A, B and C of φ times 1, (e − t) and (e − t)² / 2 give those of φ times 1, t and t².
    /// Doubling sums them over n, with the weights 1, n and n².
    /// </summary>
    private Sample MomentsAt(Complex w)
    {
        const int Integrals = 3;
        var (vector, power) = (Through(Start(Integrals), calendar.Lead, w, Integrals), OnePeriod(w, Integrals));
        int entries = power.Rows - Integrals;
        var (moments, sizes) = (new Complex[Integrals], new double[Integrals]);
        void Add(ComplexMatrix ends, int row, int power, double factor, int moment)
        {
            var term = factor * ends[row, entries + power];
            (moments[moment], sizes[moment]) = (moments[moment] + term, sizes[moment] + term.Magnitude);
        }

        var sums = new ComplexMatrix(Integrals, power.Rows);
        vector.Row(0)[..entries].CopyTo(sums.Row(0));
        var (step, periods) = (Bare(power, entries), 1.0);
        bool IsLeft() => Enumerable.Range(0, entries).Any(row => step.Row(row).ToArray().Any(entry => Scalar.Size1(entry) > 1e-30));
        for (; IsLeft(); (step, periods) = (step * step, 2 * periods))
        {
            var moved = periods < 1L << MostDoublings ? sums * step : throw OutOfReachException.TooCostly();
            for (int node = 0; node < entries; node++)
            {
                sums[2, node] += moved[2, node] + (2 * periods * moved[1, node]) + (periods * periods * moved[0, node]);
                sums[1, node] += moved[1, node] + (periods * moved[0, node]);
                sums[0, node] += moved[0, node];
            }
        }

        // With e = first + n × length, each power of e is a polynomial in n.
        var totals = sums * power;
        foreach (var (ends, first, length) in new[] { (vector, calendar.LeadLength, 0), (totals, calendar.LeadLength + calendar.Period, calendar.Period) })
        {
            double[][] powersOfEnd = [[1], [first, length], [first * first, 2 * first * length, length * length]];
            for (int moment = 0; moment < Integrals; moment++)
            {
                for (int integral = 0; integral <= moment; integral++)
                {
                    double factor = (moment + 1) * (integral == 0 ? 1 : integral == 1 ? -moment : 2);
                    foreach (var (row, coefficient) in powersOfEnd[moment - integral].Take(ends.Rows).Index())
                    {
                        Add(ends, row, integral, factor * coefficient, moment);
                    }
                }
            }
        }

        // The discount falls below 1e-30 by the last doubling, so most paths end far sooner.
        double lived = Math.Max(1, periods / 16), rounding = Rounding(w, calendar.LeadLength + (lived * calendar.Period), lived * calendar.Segments.Length);
        return new(Array.ConvertAll(moments, moment => moment / w), Array.ConvertAll(sizes, size => size * rounding / w.Magnitude));
    }

    /// <summary>A period's matrix without its integrals.</summary>
    private static ComplexMatrix Bare(ComplexMatrix period, int entries)
    {
        var bare = new ComplexMatrix(period.Rows, period.Columns);
        for (int row = 0; row < entries; row++)
        {
            period.Row(row)[..entries].CopyTo(bare.Row(row));
        }

        return bare;
    }

    private ComplexMatrix Start(int integrals)
    {
        var vector = new ComplexMatrix(1, calendar.Start.Length + integrals);
        for (int node = 0; node < calendar.Start.Length; node++)
        {
            vector[0, node] = calendar.Start[node];
        }

        return vector;
    }

    private ComplexMatrix OnePeriod(Complex w, int integrals) =>
        Through(ComplexMatrix.Identity(calendar.Cycle[0].Entries + integrals), calendar.Cycle, w, integrals);

    private ComplexMatrix Through(ComplexMatrix vectors, IEnumerable<Segment> segments, Complex w, int integrals)
    {
        foreach (var segment in segments)
        {
            var ends = Within(vectors, segment, segment.Length, w, integrals);
            vectors = new(ends.Rows, segment.NextEntries + integrals);
            for (int row = 0; row < ends.Rows; row++)
            {
                ends.Row(row)[segment.Count..].CopyTo(vectors.Row(row)[segment.NextEntries..]);
                foreach (var (from, to, chance) in segment.Jumps)
                {
                    vectors[row, to] += ends[row, from] * chance;
                }
            }
        }

        return vectors;
    }

    /// <summary>Multiplies by e^((G − w R) t). Further columns integrate the sum over the nodes, once, twice and so on.</summary>
    private ComplexMatrix Within(ComplexMatrix vectors, Segment segment, double t, Complex w, int integrals)
    {
        var (all, exponent) =
            (new ComplexMatrix(vectors.Rows, segment.Count + integrals), new ComplexMatrix(segment.Count + integrals, segment.Count + integrals));
        for (int row = 0; row < vectors.Rows; row++)
        {
            vectors.Row(row)[..segment.Entries].CopyTo(all.Row(row));
            vectors.Row(row)[segment.Entries..].CopyTo(all.Row(row)[segment.Count..]);
        }

        for (int node = 0; node < exponent.Rows - 1 && integrals > 0; node++)
        {
            exponent[node, Math.Max(node + 1, segment.Count)] = 1;
        }

        for (int node = 0; node < segment.Count; node++)
        {
            exponent[node, node] = -(w * rates[segment.States[node]]) - segment.Moves.Outflow(node);
            for (int edge = segment.Moves.RowStart[node]; edge < segment.Moves.RowStart[node + 1]; edge++)
            {
                exponent[node, segment.Moves.Targets[edge]] += segment.Moves.Rates[edge];
            }
        }

        return t == 0 ? all : all * exponent.Exp(t, (w.Magnitude * levels[^1]) + (2 * segment.FastestRate));
    }
}
