namespace PetriRel.Numerics.Markov;

/// <summary>The error that a computation aims for, and what stops it.</summary>
internal readonly record struct Accuracy(double Tolerance, CancellationToken Cancellation)
{
    /// <summary>In the long run, sets of states with less than this chance may keep fewer digits.</summary>
    public double Rare { get; init; }
}
