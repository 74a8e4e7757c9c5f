using System.Numerics;
using PetriRel.Numerics.Transforms.Algebra;
using PetriRel.Numerics.Transforms.Integration;
using PetriRel.Numerics.Transforms.Inversion;

namespace PetriRel.Renewal.Transforms;

/// <summary>
/// How fast a state adds to the two variables of a transform, and to the total whose moments are taken. Its discount is s·U + w·V − ε·Moments.
/// </summary>
internal readonly record struct RewardRate(double U, double V = 0, double Moments = 0)
{
    public bool IsZero => U == 0 && V == 0;

    public static RewardRate operator -(RewardRate a, RewardRate b) => new(a.U - b.U, a.V - b.V, a.Moments - b.Moments);

    public double Along(Axis axis) => axis == Axis.U ? U : V;

    public Shift Over(double time) => new(U * time, V * time);
}

/// <summary>A point of a transform.</summary>
/// <param name="S">The variable of U.</param>
/// <param name="W">The variable of V.</param>
/// <param name="Only">If given, any other reward rate has an infinite discount: only the paths count on which no time passes at it, apart from shifts.</param>
internal readonly record struct Point(Complex S, Complex W = default, RewardRate? Only = null)
{
    public Complex Discount(RewardRate rewardRate) =>
        Only is null ? (S * rewardRate.U) + (W * rewardRate.V) : rewardRate.IsZero ? 0 : rewardRate == Only ? S * rewardRate.U : SinglePoint.Instant.At;
}

/// <summary>The reward rate of each state, and which part of it is kept as shifts.</summary>
/// <param name="OfState">The reward rates.</param>
/// <param name="ShiftsV">Whether shifts along V are kept, as those along U are.</param>
/// <param name="ShiftsU">Whether shifts along U are kept.</param>
internal sealed record RewardStructure(RewardRate[] OfState, bool ShiftsU = true, bool ShiftsV = true)
{
    /// <summary>Further states whose breaks stay inside the transform.</summary>
    public IReadOnlySet<int>? Unsplit { get; init; }

    public RewardRate Shifting(int state) => new(ShiftsU ? OfState[state].U : 0, ShiftsV ? OfState[state].V : 0);

    /// <summary>A break that shifts nothing in some state stays inside the transform.</summary>
    public Splitting SplittingOf(int[] states, Splitting wanted) =>
        Array.Exists(states, state => Shifting(state).IsZero || Unsplit?.Contains(state) == true) ? Splitting.None : wanted;

    /// <summary>The shift per unit time that all the states share.</summary>
    public RewardRate Least(int[] states) => new(states.Min(state => Shifting(state).U), states.Min(state => Shifting(state).V));
}

/// <summary>Everything that fixes one evaluation of a kernel.</summary>
internal sealed record Setting(RewardStructure RewardStructure, Splitting Splitting, Monomials Monomials, Point Point)
{
    /// <summary>Whether the time in the states is read, and not only the arrivals.</summary>
    public bool NeedsTime { get; init; } = true;

    /// <inheritdoc cref="RenewalEquation.IsTilted"/>
    public bool IsTilted { get; init; }

    /// <summary>At a real point every term is positive, so that even tiny ones can keep their digits.</summary>
    public bool KeepsSmall => IsTilted || Monomials.Powers > 1 || (Point.S == 0 && Point.W == 0);

    public int TermOf(Shift shift) => shift.IsZero ? 0 : Monomials.Of(Monomials.Shifts.Find(shift));
}
