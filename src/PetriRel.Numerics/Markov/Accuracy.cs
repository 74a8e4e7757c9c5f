namespace PetriRel.Numerics.Markov;

/// <summary>The error that a computation aims for, and what stops it.</summary>
internal readonly record struct Accuracy(double Tolerance, CancellationToken Cancellation);
