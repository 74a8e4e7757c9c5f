using PetriRel.Kernels;
using PetriRel.Numerics;
using PetriRel.Numerics.Distributions;
using PetriRel.Numerics.Planning;
using PetriRel.Planning;

namespace PetriRel.Plugins.DowntimeConstraint;

/// <summary>The race between some sides, with the order for an approximation.</summary>
internal sealed record RaceQuestion(ClockedProcess Process, bool[] Up, Side[] Sides, int Order, double Tolerance) : IQuestion<SideMeasures[]>;

/// <summary>What is known of the time at which one side wins.</summary>
internal sealed record SideMeasures(string Name, Func<double, Estimate> Cdf, Func<Estimate> Probability, Func<Estimate> Mean)
{
    /// <summary>Whether the side never wins the exact race, so that its mean has no meaning.</summary>
    public Func<bool> NeverWins { get; init; } = () => Probability().Value == 0;
}

/// <summary>A method for the race. All but the exact one are Bobbio and Telek's approximations, whose error is their distance from it.</summary>
internal abstract class RaceMethod(string name, string title, string summary, bool isExact = false) : Method<RaceQuestion, SideMeasures[]>(name, title, summary)
{
    public override IEnumerable<Type> Asks(Type question) => [typeof(JobQuestion), typeof(PassageQuestion)];

    protected sealed override IEnumerable<Offer<SideMeasures[]>> OffersFor(RaceQuestion question, Planner planner)
    {
        Outcome[] Outcomes(Side[] sides) => Outcome.Of(question.Process, question.Up, sides, question.Tolerance, planner);
        return [isExact || planner.IsRequested
            ? new(0, ErrorKind.Estimate, () => [.. Measures(question, Outcomes)])
            : Declined("It is an approximation, which is used only when asked for.")];
    }

    protected abstract IEnumerable<SideMeasures> Measures(RaceQuestion question, Func<Side[], Outcome[]> outcomesOf);

    protected static SideMeasures Exactly(Outcome outcome) => new(outcome.Side.Name, outcome.Cdf, () => outcome.Probability, () => outcome.Mean);

    protected static Estimate Beside(double approximation, Estimate exact) =>
        (exact with { Value = approximation }).Widened(Math.Abs(approximation - exact.Value));
}

internal sealed class ExactRace() : RaceMethod(
    "bobbio-telek", "Bobbio and Telek's cases", "Turns each case of the race into a completion time, or the arrival at a rival.", isExact: true)
{
    protected override IEnumerable<SideMeasures> Measures(RaceQuestion question, Func<Side[], Outcome[]> outcomesOf) =>
        outcomesOf(question.Sides).Select(Exactly);
}

internal sealed class JagermanRace(bool isShifted) : RaceMethod(
    isShifted ? Shifted : Plain,
    isShifted ? "Jagerman's inversion, shifted" : "Jagerman's inversion",
    $"Approximates the cdfs by Jagerman's inversion{(isShifted ? ", from the earliest time of winning on" : "")}. It is used only when asked for.")
{
    public const string Plain = "jagerman", Shifted = "jagerman-shifted";

    protected override IEnumerable<SideMeasures> Measures(RaceQuestion question, Func<Side[], Outcome[]> outcomesOf) =>
        from outcome in outcomesOf(question.Sides)
        let start = outcome.Side.Amount.Mean
        select Exactly(outcome) with
        {
            Cdf = t => Beside(
                Jagerman.At(x => outcome.Passage.Cdf(x).Value, start, isShifted ? start : 0, question.Order, Math.Min(t, outcome.Deadline)), outcome.Cdf(t)),
        };
}

internal sealed class ErlangRace() : RaceMethod(MethodName, "Erlang phases", "Replaces the work and the limit by Erlang times. It is used only when asked for.")
{
    public const string MethodName = "erlang";

    protected override IEnumerable<SideMeasures> Measures(RaceQuestion question, Func<Side[], Outcome[]> outcomesOf)
    {
        Side InPhases(Side side) => side.Amount.Mean == 0 ? side : side with { Amount = new Gamma(question.Order, question.Order / side.Amount.Mean) };
        return outcomesOf(question.Sides).Zip(outcomesOf(Array.ConvertAll(question.Sides, InPhases)), (exact, shown) => new SideMeasures(
            exact.Side.Name,
            t => Beside(shown.Cdf(t).Value, exact.Cdf(t)),
            () => Beside(shown.Probability.Value, exact.Probability),
            () => Beside(shown.Mean.Value, exact.Mean))
        {
            NeverWins = () => exact.Probability.Value == 0,
        });
    }
}
