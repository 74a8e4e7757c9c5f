using PetriRel.Methods;
using PetriRel.Methods.Calendars;
using PetriRel.Numerics;
using PetriRel.Numerics.Markov;
using PetriRel.Numerics.Planning;
using PetriRel.Planning;
using PetriRel.Renewal.Regeneration;

namespace PetriRel.Kernels;

/// <summary>
/// The Markov renewal kernel of a semi-Markov or Markov-regenerative process, with the questions that can be asked of it.
/// Each throws <see cref="OutOfReachException"/> where it would cost too much. An instance serves one thread.
/// </summary>
public sealed partial class Kernel
{
    // Whoever holds a kernel wants its own equations solved, and not those of a chain.
    private static readonly MethodCatalog Methods =
        new([.. MethodList.Catalog.Methods.Where(method => method is not (MarkovChainMethod or PhaseExpansionMethod or CalendarMethod))]);

    private readonly ClockedProcess process;
    private readonly RenewalModel model;
    private readonly Dictionary<(IReadOnlyList<Quantity>, double), Plan<TransientValues>> transients = [];

    private Kernel(ClockedProcess process, RenewalModel model) => (this.process, this.model) = (process, model);

    /// <summary>Null for a general process.</summary>
    public static Kernel? Of(ClockedProcess process, CancellationToken cancellation = default) =>
        RenewalModel.Of(process, null, null, cancellation) is { } model ? new(process, model) : null;

    /// <summary>The steady state that the start leads to, as an average over time.</summary>
    public KernelLongRun LongRun(double tolerance = 1e-8) =>
        PlanFor(new LongRunQuestion(process, tolerance), Methods, process.IsMarkov ? "embedded-chain" : null).First() ?? throw OutOfReachException.TooCostly();

    /// <summary>Each quantity's expected value at a time, just after any step there. Work is kept for the next call with the same list.</summary>
    public Estimate[] Transient(IReadOnlyList<Quantity> quantities, double t, double tolerance = 1e-8) => Invert(quantities, t, accumulated: false, tolerance);

    /// <summary>Each quantity's expected integral from 0 to a time.</summary>
    public Estimate[] Accumulated(IReadOnlyList<Quantity> quantities, double t, double tolerance = 1e-8) => Invert(quantities, t, accumulated: true, tolerance);

    /// <summary>The chance that the reward earned by time t is at most x.</summary>
    /// <param name="rates">The reward per unit time in each state, of either sign.</param>
    /// <param name="t">The time.</param>
    /// <param name="x">The amount.</param>
    /// <param name="tolerance">The error to aim for.</param>
    public Estimate RewardCdf(double[] rates, double t, double x, double tolerance = 1e-8)
    {
        RewardPoint point = new(t, x / t) { Amount = x };
        var plan = PlanFor(new RewardQuestion(process, rates, [point], tolerance), MethodList.Catalog, RewardAsJob.MethodName);
        return plan.Best(tail => tail(point), new Tolerance(double.MaxValue)) is { HasValue: true } above
            ? (Estimate.Exact(1) - above).Within(0, 1)
            : throw OutOfReachException.TooCostly();
    }

    private Plan<T> PlanFor<T>(ProcessQuestion<T> question, MethodCatalog catalog, string? requested = null)
        where T : class
    {
        question.Workspace.Get(() => model);
        return new Planner(catalog, new(model.Cancellation), requested).Plan(question);
    }

    private Estimate[] Invert(IReadOnlyList<Quantity> quantities, double t, bool accumulated, double tolerance)
    {
        if (!transients.TryGetValue((quantities, tolerance), out var plan))
        {
            transients[(quantities, tolerance)] = plan = PlanFor(new TransientQuestion(process, quantities, quantities, tolerance), Methods);
        }

        return plan.Best(values => values(t, accumulated), _ => 0) ?? throw OutOfReachException.TooCostly();
    }
}
