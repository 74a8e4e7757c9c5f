using PetriRel.Numerics.Markov;
using PetriRel.Numerics.Planning;
using PetriRel.Planning;

namespace PetriRel.Methods.Passages;

/// <summary>The errors that a method for a first passage aims for, and its planner.</summary>
internal sealed record Aim(double Tolerance, bool RelativeCdf, Planner Planner)
{
    public Aim(IPassageQuestion question, Planner planner)
        : this(question.CdfTolerance.Value, question.CdfTolerance.Relative, planner)
    {
    }

    public CancellationToken Cancellation => Planner.Cancellation;

    /// <summary>For a method that stops right at its tolerance. A quantile loses digits where the cdf is flat, so some must be to spare.</summary>
    public Accuracy Strict => new(Math.Max(Tolerance / 64, 1e-15), Planner);

    public double ForCdf(double value) => Tolerance / 4 * (RelativeCdf ? Math.Abs(value) : 1);

    public double Relative(double value) => Tolerance / 4 * Math.Abs(value);
}
