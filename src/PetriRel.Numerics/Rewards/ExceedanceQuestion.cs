using PetriRel.Numerics.Markov;
using PetriRel.Numerics.Planning;

namespace PetriRel.Numerics.Rewards;

/// <summary>P(Y(t) &gt; x); null if the method cannot give it.</summary>
internal delegate Estimate? Exceedance(double t, double x);

/// <summary>The distribution of the reward Y(t) of a chain, away from its steps.</summary>
internal sealed record ExceedanceQuestion(MarkovChain Chain, double[] Initial, double[] Rates, double Tolerance) : IQuestion<Exceedance>
{
    /// <summary>The answer on all the states that can be reached.</summary>
    public Exceedance Solve(Planner planner)
    {
        var (moves, reached) = Chain.Moves.ReachedFrom(Initial);
        double[] Reached(double[] values) => Array.ConvertAll(reached, state => values[state]);
        var problem = new RewardProblem(moves, Chain.RateError, Reached(Initial), Reached(Rates), new(Tolerance / 2, planner));

        // More work does not shrink the rounding, and no method has less of it than 1e-12.
        return (t, x) => Math.FusedMultiplyAdd(problem.Levels[^1], t, -x) <= 0 ? Estimate.Exact(0)
            : Math.FusedMultiplyAdd(problem.Levels[0], t, -x) >= 0 ? Estimate.Exact(1)
            : planner.Plan(new ExceedancePoint(problem, t, x)).Best(found => found[0], new(Math.Max(Tolerance / 2, 1e-12)));
    }
}

/// <summary>P(Y(t) &gt; x) for one amount strictly between the least and the most. The answer holds that one chance.</summary>
internal sealed record ExceedancePoint(RewardProblem Problem, double Time, double Amount) : IQuestion<Estimate[]>;

/// <summary>Solves on all states. It has no name, since the methods that it leads to do the work.</summary>
internal sealed class WholeExceedance() : Method<ExceedanceQuestion, Exceedance>("", "", "")
{
    public override IEnumerable<Type> Asks(Type question) => [typeof(ExceedancePoint)];

    protected override IEnumerable<Offer<Exceedance>> OffersFor(ExceedanceQuestion question, Planner planner) =>
        [new(question.Chain.StateCount, ErrorKind.Bound, () => question.Solve(planner))];
}
