using PetriRel.Numerics.Planning;

namespace PetriRel.Numerics.Markov;

/// <summary>The error that a computation aims for, and the planner that picks its methods.</summary>
internal readonly record struct Accuracy(double Tolerance, Planner Planner)
{
    /// <summary>In the long run, sets of states with less than this chance may keep fewer digits.</summary>
    public double Rare { get; init; }

    public CancellationToken Cancellation => Planner.Cancellation;
}
