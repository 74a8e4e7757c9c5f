using PetriRel.Numerics;

namespace PetriRel.Methods.Passages;

/// <summary>The error to aim for, and what stops the work.</summary>
/// <param name="Tolerance">The error.</param>
/// <param name="RelativeCdf">Whether a cdf is held to it relatively.</param>
/// <param name="Cancellation">Stops the work.</param>
internal sealed record Aim(double Tolerance, bool RelativeCdf, CancellationToken Cancellation)
{
    /// <summary>A quantile loses digits where the cdf is flat, and a method that stops at its tolerance has none to spare.</summary>
    public double Strict => Math.Max(Tolerance / 64, 1e-15);

    public double ForCdf(double value) => Tolerance / 4 * (RelativeCdf ? Math.Abs(value) : 1);

    public double Relative(double value) => Tolerance / 4 * Math.Abs(value);
}

/// <summary>One way to work out a first passage. What it cannot do throws <see cref="OutOfReachException"/>, and another is tried.</summary>
internal abstract class PassageMethod
{
    protected static readonly Estimate Infinite = Estimate.Exact(double.PositiveInfinity);

    /// <summary>A phrase for what it has done so far.</summary>
    public abstract string Name { get; }

    public virtual Estimate Probability => throw OutOfReachException.TooCostly();

    /// <summary>E[T; T finite].</summary>
    public virtual Estimate PartialMean => throw OutOfReachException.TooCostly();

    public virtual Estimate Moment(int order) => throw OutOfReachException.TooCostly();

    public abstract Estimate Cdf(double t);

    public virtual Estimate Survival(double t) => Estimate.Exact(1) - Cdf(t);

    /// <summary>The integral of the cdf from 0 to t.</summary>
    public virtual Estimate IntegratedCdf(double t) => throw OutOfReachException.TooCostly();

    /// <summary>The steps up to a time, in any order, and perhaps in parts.</summary>
    public virtual IReadOnlyList<Atom> Atoms(double until) => throw OutOfReachException.TooCostly();

    protected static Estimate Factorial(int order) => Estimate.Exact(MathNet.Numerics.SpecialFunctions.Factorial(order));
}
