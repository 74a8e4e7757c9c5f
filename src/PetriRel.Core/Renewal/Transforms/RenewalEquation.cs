using System.Collections.Concurrent;
using System.Numerics;
using PetriRel.Numerics.Planning;
using PetriRel.Numerics.Transforms.Algebra;
using PetriRel.Numerics.Transforms.Integration;
using PetriRel.Renewal.Regeneration;

namespace PetriRel.Renewal.Transforms;

/// <summary>A weighted sum of the discounted time in each state and the discounted arrivals at each end, integrated some times along each axis.</summary>
internal sealed record Reading(double[] Weights, int IntegralsU = 0, int IntegralsV = 0)
{
    /// <summary>Whether its weights are the reward rates along U. It is then the chance that U reaches its limit before V passes its own.</summary>
    public bool IsCrossing { get; init; }

    /// <summary>For each clock, the weights of its firings in each state; null for none.</summary>
    public double[]?[]? PerFiring { get; init; }
}

/// <summary>What to transform.</summary>
/// <param name="Model">The process.</param>
/// <param name="RewardStructure">The discounts.</param>
/// <param name="Readings">What to read. Each gives one output for each power of ε.</param>
/// <param name="Powers">How many powers of ε are kept, the 0th included.</param>
internal sealed record RenewalEquation(RenewalModel Model, RewardStructure RewardStructure, IReadOnlyList<Reading> Readings, int Powers = 1)
{
    /// <summary>Whether it is read at discounts so strong that its tiny parts are the ones that matter.</summary>
    public bool IsTilted { get; init; }

    /// <summary>Null if it has too many shifts, or cannot be evaluated at all.</summary>
    public RenewalTransform? Expand(Splitting splitting, Shift horizon, int mostShifts)
    {
        var generators = Model.Top.AllChains.Where(chain => chain.Race is not null).SelectMany(chain =>
            RewardStructure.SplittingOf(chain.States, splitting) == Splitting.None ? [] :
            from time in BreaksOf(chain.Race!, splitting)
            from rewardRate in chain.States.Select(RewardStructure.Shifting).Append(RewardStructure.Least(chain.States)).Distinct()
            select rewardRate.Over(time));
        var shifts = Shifts.Generate(generators.Where(shift => !shift.IsZero).Distinct(), horizon, mostShifts);
        return shifts is not null && new RenewalTransform(this, splitting, new(shifts, Powers)) is { Cost: < double.PositiveInfinity } transform
            ? transform
            : null;
    }

    /// <summary>Whether elimination costs so much at each point that a matrix-free solve should go first.</summary>
    public bool IsDear(bool isDouble = false) => Model.Process.StateCount > Policy.ManyKernelStates
        || !(Expand(Splitting.None, default, 1)?.Cost <= (isDouble ? Policy.DearDoublePoint : Policy.DearPoint));

    private static IEnumerable<double> BreaksOf(Race race, Splitting splitting) =>
        race.Parts(splitting).Parts.Select(part => part.Start).Concat(race.FixedWinner < 0 ? [] : [race.End]);
}
