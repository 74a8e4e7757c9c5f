using PetriRel.Numerics.Markov.Linear;

namespace PetriRel.Numerics.Markov.Transient;

/// <summary>
/// A uniformized chain from some step on. After m more steps a part's value is
/// <c>Kept + Fading * r^m + Gained * (1 - r^m)</c>, where r = 1 - <paramref name="Decay"/>.
/// </summary>
/// <param name="Step">The step from which it holds.</param>
/// <param name="Decay">The share of the fading mass that is absorbed in each step.</param>
/// <param name="Spread">The relative error of that share.</param>
/// <param name="Parts">The three terms of each observed part.</param>
/// <param name="IsFinal">Whether further steps have stopped making it more accurate.</param>
internal sealed record Settled(int Step, double Decay, double Spread, (Estimate Kept, Estimate Fading, Estimate Gained)[] Parts, bool IsFinal)
{
    /// <summary>The Poisson mixture of the steps from here on; for an average, their share of it.</summary>
    public Estimate Beyond(int part, double meanSteps, bool averaged)
    {
        var (kept, fading, gained) = Parts[part];
        var share = averaged ? new Estimate(1 - (Step / meanSteps), 2 * Estimate.RoundingUnit, ErrorKind.Bound) : Estimate.Exact(1);
        if (Decay == 0)
        {
            return kept * share;
        }

        // Both are monotone in the decay, so its two extremes bracket them.
        var (slow, fast) = (Mixed(Decay * (1 - Spread), meanSteps, averaged), Mixed(Decay * (1 + Spread), meanSteps, averaged));
        static Estimate Between(double a, double b, double rounding) => new((a + b) / 2, (Math.Abs(a - b) / 2) + rounding, ErrorKind.Bound);
        double unit = 8 * Estimate.RoundingUnit * meanSteps / (meanSteps - Step);
        var left = Between(slow.Left, fast.Left, (unit * slow.Left * (1 + Math.Min(800, Decay * meanSteps))) + 1e-300);
        var gone = Between(slow.Gone, fast.Gone, unit * (averaged ? 1 : fast.Gone));
        return (kept * share) + (fading * left) + (gained * gone);
    }

    private (double Left, double Gone) Mixed(double decay, double meanSteps, bool averaged)
    {
        double exponent = (decay * meanSteps) - (Step * Tails.HazardAt(decay));
        double gone = Tails.ChanceAt(exponent), average = gone / (decay * meanSteps);
        return averaged ? (average, 1 - (Step / meanSteps) - average) : (Math.Exp(-exponent), gone);
    }
}

/// <summary>
/// Proves that a uniformized chain has settled, by comparing its vector with one from the linear equations.
/// A small change between steps proves nothing, and only tells when the comparison is worth its cost.
/// </summary>
internal sealed class Settling(TransientProblem problem)
{
    private const double WorthChecking = 1e-3;

    private Absorption? absorption;
    private EstimateVector? limit;
    private double[]? earlierShape;
    private double earlierDistance = double.PositiveInfinity;
    private bool? endsAreFlat;

    /// <summary>Null if nothing can be said yet.</summary>
    /// <param name="vector">The chances after some steps.</param>
    /// <param name="step">How many.</param>
    /// <param name="rounding">Their relative rounding error.</param>
    /// <param name="workAhead">The work of stepping on.</param>
    /// <param name="onlyWay">Whether stepping on will not reach the time.</param>
    public Settled? Check(double[] vector, int step, double rounding, double workAhead, bool onlyWay)
    {
        if (!onlyWay && workAhead < 1e6 + (3000.0 * problem.Moves.EdgeCount))
        {
            return null;
        }

        absorption ??= new(problem.Moves, problem.RateError, problem.Accuracy with { Tolerance = problem.Accuracy.Tolerance / 8 });
        endsAreFlat ??= EndsAreFlat(absorption);
        double[] passing = [.. vector.Select((chance, state) => absorption.IsEnd(state) ? 0 : chance)];
        double mass = VectorMath.Sum(passing);
        bool fades = endsAreFlat.Value && mass > 1e-200;
        double[] shape = fades ? Array.ConvertAll(passing, chance => chance / mass) : [.. vector];
        double change = earlierShape?.Select((chance, state) => Math.Abs(chance - shape[state])).Sum() ?? 1;
        earlierShape = shape;
        if (change > WorthChecking * Math.Sqrt(problem.StiffTolerance))
        {
            return null;
        }

        // Rates that are a little off move each step's chances a little.
        double drift = rounding + (2 * step * problem.RateError) + problem.RateError;
        return fades ? Fading(vector, passing, step, drift) : Stationary(vector, step, drift);
    }

    /// <summary>Whether every part is constant on each closed class, so that it does not matter how the chain moves within one.</summary>
    private bool EndsAreFlat(Absorption ends) => Enumerable.Range(0, problem.Moves.Count).Where(ends.IsEnd).All(state =>
    {
        int first = ends.Components.Members(ends.Components.ComponentOf[state])[0];
        return problem.Observed.All(observed => observed.Weights[state] == observed.Weights[first]);
    });

    /// <summary>If the vector lies within 1 ± e of a stationary one but for a rest of small mass, so do all later ones.</summary>
    private Settled? Stationary(double[] vector, int step, double drift)
    {
        limit ??= absorption!.LongRun(EstimateVector.Of(problem.Initial, problem.RateError));
        var (spread, rest) = Distance(vector, drift, limit, 1);
        var none = Estimate.Exact(0);
        return spread + rest < 0.01
            ? new(step, 0, 0, [.. problem.Observed.Select(observed => (Loosened(limit, observed, spread, rest), none, none))], Stalls(spread, rest))
            : null;
    }

    /// <summary>
    /// If the mass v outside the closed classes and its expected future times x satisfy a x ≤ v ≤ b x, then v keeps its shape
    /// and fades at a rate between a and b: it is quasi-stationary.
    /// </summary>
    private Settled? Fading(double[] vector, double[] passing, int step, double drift)
    {
        var (time, arrival) = absorption!.From(EstimateVector.Of(passing));
        double rate = VectorMath.Sum(passing) / time.Sum().Value;
        var (spread, rest) = Distance(passing, 0, time, rate);
        if (!(spread + rest < 0.01 && rate > 0 && rate < 0.9 * problem.Rate))
        {
            return null;
        }

        var now = EstimateVector.Of(vector, drift);
        var fading = EstimateVector.Of(passing);
        return new(step, rate / problem.Rate, spread + (4 * Estimate.RoundingUnit), [.. problem.Observed.Select(observed => (
            now.Dot(state => absorption.IsEnd(state) ? observed.Weights[state] : 0).Widened(4 * rest * observed.Most),
            Loosened(fading, observed, (2 * spread) + drift, 0),
            Loosened(arrival, observed, (2 * spread) + drift, 0)))], Stalls(spread, rest));
    }

    private static Estimate Loosened(EstimateVector vector, Observed observed, double spread, double rest)
    {
        var value = vector.Dot(state => observed.Weights[state]);
        return value.Widened((1.02 * spread * (value.Value + value.Error)) + (rest * observed.Most));
    }

    /// <summary>Finds e and a rest with |vector - scale * model| ≤ e * scale * model + rest, where e is as small as a negligible rest allows.</summary>
    private (double Spread, double Remainder) Distance(double[] vector, double drift, EstimateVector model, double scale)
    {
        double Gap(int state) =>
            Math.Abs(vector[state] - (scale * model.Values[state])) + (scale * model.Errors[state]) + ((drift + (4 * Estimate.RoundingUnit)) * vector[state]);
        double negligible = double.PositiveInfinity;
        foreach (var observed in problem.Observed)
        {
            double size = observed.Relative ? Math.Max(1e-100, VectorMath.Dot(vector, observed.Weights)) : 1e-9;
            negligible = Math.Min(negligible, problem.Accuracy.Tolerance / 64 * size / observed.Most);
        }

        double spread = 0, rest = 0;
        for (int state = 0; state < vector.Length; state++)
        {
            double gap = Gap(state), least = scale * (model.Values[state] - model.Errors[state]);
            if (gap <= negligible / vector.Length || !(least > 0))
            {
                rest += gap;
            }
            else
            {
                spread = Math.Max(spread, gap / least);
            }
        }

        return (spread, rest);
    }

    private bool Stalls(double spread, double rest)
    {
        bool stalls = spread + rest >= earlierDistance && spread + rest < 1e-6;
        earlierDistance = spread + rest;
        return stalls;
    }
}
