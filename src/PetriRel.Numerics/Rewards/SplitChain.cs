namespace PetriRel.Numerics.Rewards;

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
        var moves = problem.Moves;
        (Stays, Chances) = (new double[moves.Count], new double[moves.EdgeCount]);
        for (int state = 0; state < moves.Count; state++)
        {
            double rate = IsMain[state] ? MainRate : OtherRate;
            Stays[state] = rate == 0 ? 1 : (rate - problem.Outflows[state]) / rate;
            for (int edge = moves.RowStart[state]; edge < moves.RowStart[state + 1]; edge++)
            {
                Chances[edge] = moves.Targets[edge] == state ? 0 : moves.Rates[edge] / rate;
            }
        }
    }

    public RewardProblem Problem { get; }

    public bool[] IsMain { get; }

    public double MainRate { get; }

    public double OtherRate { get; }

    /// <summary>The chance that a visit to each state is followed by another to it.</summary>
    public double[] Stays { get; }

    /// <summary>For each move, the chance that it follows a visit to its state.</summary>
    public double[] Chances { get; }
}
