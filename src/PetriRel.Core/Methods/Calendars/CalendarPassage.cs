using PetriRel.Calendars;
using PetriRel.Numerics;
using PetriRel.Planning;

namespace PetriRel.Methods.Calendars;

/// <summary>A first passage on a calendar. The target is never left, so the cdf is the chance of being in it.</summary>
internal sealed class CalendarPassage(PassageQuestion question, Calendar calendar, CalendarSolution solution) : PassageSolution
{
    private readonly double[] arrived = [.. question.Target.Select(own => own ? 1.0 : 0)], onTheWay = [.. question.Target.Select(own => own ? 0.0 : 1)];
    private readonly Lazy<bool> isCertain = new(() => calendar.AlwaysLeadsTo(state => question.Target[state]));
    private readonly Lazy<(Estimate Chance, Estimate Time)> end = new(() => solution.UntilEnd(question.Target, question.Tolerance));

    public override Estimate? Probability => isCertain.Value ? Estimate.Exact(1) : end.Value.Chance;

    public override Estimate? PartialMean => isCertain.Value ? Moment(1) : null;

    // A way to the target whose chance underflows would look like a class that is never left.
    public override Estimate? Moment(int order) => !isCertain.Value ? (calendar.Repeats ? Infinite : null)
        : order == 1 && end.Value is var (chance, time) && chance.Value + chance.Error >= 1 ? time
        : null;

    public override Estimate? Cdf(double t) => solution.At(t, arrived, accumulated: false);

    public override Estimate? Survival(double t) => solution.At(t, onTheWay, accumulated: false);

    public override Estimate? IntegratedCdf(double t) => solution.At(t, arrived, accumulated: true);

    public override IReadOnlyList<Atom>? Atoms(double until) => solution.Arrivals(question.Target, until)?.ConvertAll(step => new Atom(step.Time, step.Chance));
}
