namespace PetriRel.Numerics.Markov.Rewards;

/// <summary>
/// A chain split into two sets, each uniformized at its own rate. Spending a time a in the main set before a time b in the other is then
/// a race between two independent Poisson numbers of visits. Only the visits to the other set need counting.
/// </summary>
internal sealed class SplitChain
{
    public SplitChain(RewardProblem problem, double mainLevel)
    {
        Problem = problem;
        IsMain = Array.ConvertAll(problem.Rates, rate => rate == mainLevel);
        double Fastest(bool main) => problem.Outflows.Where((_, state) => IsMain[state] == main).Max();
        (MainRate, OtherRate) = (Fastest(main: true), Fastest(main: false));
    }

    public RewardProblem Problem { get; }

    public bool[] IsMain { get; }

    public double MainRate { get; }

    public double OtherRate { get; }

    /// <summary>The chance that a visit to a state is followed by another to it.</summary>
    public double Stay(int state) => Problem.Outflows[state] == 0 ? 1 : (RateOf(state) - Problem.Outflows[state]) / RateOf(state);

    /// <summary>The chance that a visit to a state is followed by one of its moves.</summary>
    public double Chance(int state, int edge) => Problem.Moves.Targets[edge] == state ? 0 : Problem.Moves.Rates[edge] / RateOf(state);

    private double RateOf(int state) => IsMain[state] ? MainRate : OtherRate;
}
