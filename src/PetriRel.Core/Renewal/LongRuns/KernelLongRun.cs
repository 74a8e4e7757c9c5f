using PetriRel.Numerics.Markov;

namespace PetriRel.Kernels;

/// <summary>The long-run behaviour of a process.</summary>
/// <param name="States">The fraction of time in each state, each to relative accuracy.</param>
/// <param name="ClockFirings">For each clock, how often per unit time it runs out in each state.</param>
public sealed record KernelLongRun(EstimateVector States, IReadOnlyList<EstimateVector> ClockFirings);
