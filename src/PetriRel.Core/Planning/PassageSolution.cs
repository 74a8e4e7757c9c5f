using PetriRel.Numerics;
using PetriRel.Numerics.Planning;

namespace PetriRel.Planning;

/// <summary>A question about the time T until something first happens. <see cref="FirstPassage"/> reads the measures off its answers.</summary>
public interface IPassageQuestion : IQuestion<PassageSolution>
{
    /// <summary>The error to aim for in the cdf. The moments are held to the same value, relatively.</summary>
    Tolerance CdfTolerance { get; }
}

/// <summary>
/// One method's answer about a time T, which may be 0 and may be infinite. A measure that the method does not give is null,
/// and one that it tries for in vain throws <see cref="OutOfReachException"/>. The planner then goes on to the next method.
/// </summary>
public abstract class PassageSolution
{
    /// <summary>P(T &lt; ∞).</summary>
    public virtual Estimate? Probability => null;

    /// <summary>E[T; T &lt; ∞].</summary>
    public virtual Estimate? PartialMean => null;

    private protected static Estimate Infinite => Estimate.Exact(double.PositiveInfinity);

    /// <summary>E[T^order].</summary>
    public virtual Estimate? Moment(int order) => null;

    /// <summary>P(T ≤ t).</summary>
    public virtual Estimate? Cdf(double t) => null;

    /// <summary>P(T &gt; t).</summary>
    public virtual Estimate? Survival(double t) => Estimate.Exact(1) - Cdf(t);

    /// <summary>The integral of the cdf from 0 to t.</summary>
    public virtual Estimate? IntegratedCdf(double t) => null;

    /// <summary>The steps of the cdf up to a time, in any order, and perhaps in parts.</summary>
    public virtual IReadOnlyList<Atom>? Atoms(double until) => null;

    private protected static Estimate Factorial(int order) => Estimate.Exact(MathNet.Numerics.SpecialFunctions.Factorial(order));
}
