using PetriRel.Numerics.Planning;

namespace PetriRel.Numerics.Markov.Linear;

/// <summary>One method's solution of a block's equations. Each member gives null where the method cannot solve them.</summary>
internal interface IBlockSolution
{
    /// <summary>The stationary distribution of a closed set, with its error over the error that it is worth trying for.</summary>
    Stationary? Stationary();

    /// <summary>The expected time in each state of an open set, given the inflow to each.</summary>
    WideVector? Times(WideVector inflow);
}

internal sealed record Stationary(EstimateVector Chances, double Shortfall);

/// <summary>The linear equations of a strongly connected set of states.</summary>
/// <param name="moves">The rates within the set.</param>
/// <param name="exits">The rate at which each state leaves the set; null if it is closed.</param>
/// <param name="rateError">The relative error of both.</param>
/// <param name="accuracy">What to aim for.</param>
internal sealed class Block(RateMatrix moves, double[]? exits, double rateError, Accuracy accuracy) : IQuestion<IBlockSolution>
{
    private Plan<IBlockSolution>? plan;

    public RateMatrix Moves => moves;

    public double[]? Exits => exits;

    public double RateError => rateError;

    public Accuracy Accuracy => accuracy;

    /// <summary>The relative error that no method gets below, since the rates themselves are rounded.</summary>
    public double LeastError => TreeTheorem.RateEffect(moves.Count, rateError + Estimate.RoundingUnit);

    private Plan<IBlockSolution> Plan => plan ??= accuracy.Planner.Plan(this);

    /// <summary>The stationary distribution of a closed set; null if it is out of reach.</summary>
    public EstimateVector? Stationary() => Plan.Best(solution => solution.Stationary(), found => found.Shortfall)?.Chances;

    /// <summary>The expected time in each state, given the inflow to each; null if it is out of reach.</summary>
    public WideVector? Times(WideVector inflow) => Plan.Best(solution => solution.Times(inflow), _ => 0);
}
