namespace PetriRel.Numerics.Markov.Transient;

/// <summary>Some of a chain's states, the whole start among them, and a last one that stands for all others and is never left.</summary>
internal sealed class ChainPart
{
    private const double CheapSteps = 10_000;

    private readonly int[] states;
    private readonly TransientSolution solver;

    public ChainPart(MarkovChain whole, double[] initial, int[] states, IReadOnlyList<Quantity> quantities, Accuracy accuracy)
    {
        this.states = states;
        (Chain, Initial) = (new(whole.Moves.Restricted(states, states.Length + 1), whole.RateError), Select(initial));
        Quantity escaped = new([.. new double[states.Length], 1], Relative: true) { Tolerance = 0.1 };
        solver = new(Chain, Initial, [.. quantities.Select(quantity => quantity with { Weights = Select(quantity.Weights) }), escaped], accuracy);
    }

    /// <summary>Its states' numbers in the whole chain, without the last.</summary>
    public IReadOnlyList<int> States => states;

    public MarkovChain Chain { get; }

    public double[] Initial { get; }

    /// <summary>Each quantity's value or integral, over the paths that have not left the part.</summary>
    public Estimate[] Answer(double t, bool accumulated) => solver.Answer(t, accumulated)[..^1];

    /// <summary>The entries for the part's states, with 0 for the last.</summary>
    public double[] Select(double[] vector) => [.. states.Select(state => vector[state]), 0];

    /// <summary>A bound on the chance of having left the part by a time; null if it is more than allowed, which shorter times often show.</summary>
    public double? EscapeBy(double t, double allowed)
    {
        // Uniformization gives the shorter times on its way; the methods for longer ones would start afresh for each.
        double Later(double until) => until * solver.StepRate > CheapSteps ? t : Math.Min(t, until * (until < t / 16 ? 4 : 1.5));
        for (double until = Math.Min(t, 64 / solver.StepRate); ; until = Later(until))
        {
            var chance = solver.Answer(until, accumulated: false)[^1];
            if (!(chance.Value + chance.Error <= allowed))
            {
                return null;
            }

            if (until == t)
            {
                return chance.Value + chance.Error;
            }
        }
    }
}
