using PetriRel.Numerics;
using PetriRel.Numerics.Markov.Transient;
using PetriRel.Numerics.Planning;
using PetriRel.Numerics.Transforms.Inversion;
using PetriRel.Renewal.MatrixFree;
using PetriRel.Renewal.Transforms;

namespace PetriRel.Methods.Inversion;

/// <summary>Applies a large kernel to vectors without storing it.</summary>
internal sealed class MatrixFreeMethod : MultiMethod
{
    private const string Small = "The kernel is small enough to store.", Unsuited = "It does not suit this kernel, or would take too long.";

    // Fewer digits need fewer states, points and terms, and are still more than a simulation gives.
    private static readonly double[] Loosenings = [1, 1e2, 1e4];

    private static readonly FiniteStateProjection Projection = new();

    public MatrixFreeMethod()
        : base("matrix-free", "matrix-free iteration", "Solves the Markov renewal equations of a large kernel by iteration, on its likely states where it can.")
    {
        Takes<InversionPoint, Attempt>(AtPoint);
        Takes<MomentsQuestion, Estimate[]>((question, planner) => Offer(question.IsDear, planner, () =>
        {
            Goal goal = (_, value) => question.Tolerance / 4 * Math.Abs(value);
            var series = question.Power == 0 ? question.Arrival : question.Series;
            return InverterOf(series, planner).At(new(double.PositiveInfinity), goal, goal, 1);
        }));
        Takes<StepsQuestion, List<ShiftedTerm>>((question, planner) => Offer(question.IsDear, planner, () =>
            ShiftedTerm.Of(new MatrixFreeInverter(question.Arrival).Steps(question.Horizon, question.Tolerance))));
        Takes<WorkStepsQuestion, List<ShiftedTerm>>((question, planner) => Offer(question.Equation.IsDear(), planner, () =>
        {
            var paths = new FixedPaths(new(question.Speed, 1), new(question.Work, question.Lag));
            return ShiftedTerm.Of(new MatrixFreeInverter(question.Equation).ByShift(paths, question.Query, question.Tolerance / 16));
        }));
    }

    /// <summary>It leaves the unlikely states out by itself, since each point of a contour needs its own part. The plan still says so.</summary>
    private static MatrixFreeInverter InverterOf(RenewalEquation equation, Planner planner) =>
        new(equation, () => planner.Node.Child(Projection).Record(PlanNode.Status.Met, "The unlikely states of the kernel were left out."));

    private static Offer<T>[] Offer<T>(bool isDear, Planner planner, Func<T?> find)
        where T : class =>
            [isDear || planner.IsRequested ? new(Policy.DearPoint, ErrorKind.Estimate, () => find() ?? planner.GiveUp<T>(Unsuited)) : new(Small)];

    private static IEnumerable<Offer<Attempt>> AtPoint(InversionPoint point, Planner planner)
    {
        var (owner, query, goal, ahead) = point;
        if (owner.Derive is not null || !(owner.IsDear(query) || planner.IsRequested))
        {
            yield return new(owner.Derive is null ? Small : "The transform needs the stored kernel.");
            yield break;
        }

        var inverter = owner.Workspace.Get(() => InverterOf(owner.Equation, planner));
        static Offer<Attempt> Offer(Attempt attempt, double slack) => new(Policy.DearPoint, ErrorKind.Estimate, () => attempt) { Slack = slack };
        double[] factors = Array.FindAll(Loosenings, factor =>
            factor >= inverter.Looseness && (factor == 1 || factor * ahead(owner.Equation.Powers - 1, 1) <= Policy.LoosestInversion));
        foreach (double factor in factors)
        {
            yield return Offer(_ => inverter.At(query, goal, ahead, factor) ?? planner.GiveUp<Estimate[]>(Unsuited), Policy.LastResort);
        }

        // Near a kink of a double inversion it is terms that are short, and the cheapest points afford the most of them.
        yield return query.V is null
            ? Offer(best => best is null ? null : inverter.WithLongDelays(query, goal, best), 1)
            : Offer(
                best => best is null || factors is not [.., var loosest] ? null : inverter.Afresh(query, goal, ahead, loosest), 2 * factors.LastOrDefault());
    }
}
