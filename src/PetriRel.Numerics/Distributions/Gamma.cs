namespace PetriRel.Numerics.Distributions;

/// <summary>The gamma distribution. With a whole shape it is Erlang's: that many exponential stages in a row.</summary>
public sealed class Gamma : Distribution
{
    private const double MostShape = 1e12;
    private const int MostPhases = 100_000;

    private PhaseType? phases;

    /// <summary>The delay <c>gamma(shape, rate)</c>, or <c>erlang(shape, rate)</c>.</summary>
    public Gamma(double shape, double rate)
    {
        Shape = Require.Positive(shape, "The shape of a gamma distribution");
        Rate = Require.Positive(rate, "The rate of a gamma or Erlang distribution");
        if (shape > MostShape)
        {
            throw Require.Broken(
                $"The shape of a gamma or Erlang distribution can be at most {MostShape:0e0}, but is {shape}. Use det for a delay that hardly varies.");
        }
    }

    /// <summary>The shape: the number of stages, where it is whole.</summary>
    public double Shape { get; }

    /// <summary>The rate of each stage.</summary>
    public double Rate { get; }

    /// <summary>The stages of an Erlang distribution with at most 100,000 of them; null for any other shape.</summary>
    public override PhaseType? Phases =>
        double.IsInteger(Shape) && Shape <= MostPhases ? phases ??= PhaseTypeDistribution.InSeries([.. Enumerable.Repeat(Rate, (int)Shape)]) : null;

    /// <inheritdoc/>
    public override double Cdf(double t) => IncompleteGamma.Split(Shape, Rate * t).Lower;

    /// <inheritdoc/>
    public override double Survival(double t) => IncompleteGamma.Split(Shape, Rate * t).Upper;

    /// <inheritdoc/>
    public override double Density(double t) => t < 0 ? 0 : Rate * IncompleteGamma.PoissonTerm(Shape - 1, Rate * t);

    /// <inheritdoc/>
    public override double Moment(int order) => Enumerable.Range(0, order).Aggregate(1.0, (moment, k) => moment * (Shape + k) / Rate);

    /// <inheritdoc/>
    public override double Quantile(double p) => Bisection.Quantile(this, p);

    /// <inheritdoc/>
    public override double Sample(Random random) => MathNet.Numerics.Distributions.Gamma.Sample(random, Shape, Rate);

    /// <summary>The distribution as a model file writes it.</summary>
    public override string ToString() => FormattableString.Invariant($"{(double.IsInteger(Shape) ? "erlang" : "gamma")}({Shape}, {Rate})");
}
