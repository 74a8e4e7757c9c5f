using PetriRel.Kernels;
using PetriRel.Numerics;
using PetriRel.Numerics.Planning;

namespace PetriRel.Tests.Planning;

/// <summary>The planner by itself, with methods that only say what they were told to.</summary>
public class PlannerTests
{
    private readonly List<string> started = [];

    [Fact]
    public void The_cheapest_offer_that_meets_the_tolerance_ends_the_search()
    {
        var planner = PlannerOf(
            null, Gives("dear", 3, 1e-12), Gives("rough", 1, 1e-3), Gives("fine", 2, 1e-9), new Stub("never", _ => new("It is not for this.")));
        Assert.Equal(1e-9, Best(planner).Error);
        Assert.Equal(["rough", "fine"], started);
        Assert.Equal(["never Declined", "rough GaveUp", "fine Used", "dear Declined"], Outcomes(planner));
    }

    [Fact]
    public void Where_none_meets_it_the_closest_is_used()
    {
        var planner = PlannerOf(
            null, Gives("close", 1, 1e-6), Gives("far", 2, 1e-3), new Stub("fails", _ => new(3, ErrorKind.Bound, () => throw new OutOfReachException("No."))));
        Assert.Equal(1e-6, Best(planner).Error);
        Assert.Equal(["close Used", "far GaveUp", "fails GaveUp"], Outcomes(planner));
    }

    [Fact]
    public void Answers_that_contradict_each_other_give_an_error_that_covers_both()
    {
        var best = Best(PlannerOf(null, Gives("one", 1, 1e-6), Gives("other", 2, 1e-5, value: 0.6)));
        Assert.All([0.5, 0.6], value => Assert.InRange(value, best.Value - best.Error, best.Value + best.Error));
    }

    [Fact]
    public void A_confidence_interval_comes_last_and_an_offer_past_the_budget_never()
    {
        Best(PlannerOf(null, Gives("sampled", 1, 1e-3, kind: ErrorKind.Confidence), Gives("bounded", 100, 1e-4), Gives("endless", 1e15, 0)));
        Assert.Equal(["bounded", "sampled"], started);
    }

    [Fact]
    public void A_requested_method_is_not_improved_on()
    {
        Assert.Equal(1e-3, Best(PlannerOf("rough", Gives("fine", 1, 1e-12), Gives("rough", 2, 1e-3))).Error);
        Assert.Equal(["rough"], started);
    }

    [Fact]
    public void At_the_time_limit_the_best_so_far_stands()
    {
        var waits = new Stub("waits", planner => new(2, ErrorKind.Bound, () =>
        {
            planner.Cancellation.WaitHandle.WaitOne();
            throw new OperationCanceledException();
        }));
        var planner = new Planner(new([Gives("rough", 1, 1e-3), waits]), new(TestContext.Current.CancellationToken, time: TimeSpan.FromSeconds(2)));
        Assert.Equal(1e-3, Best(planner).Error);
        Assert.Equal(["rough Used", "waits GaveUp"], Outcomes(planner));
    }

    private static Planner PlannerOf(string requested, params Method[] methods) => new(new(methods), new(TestContext.Current.CancellationToken), requested);

    private static Estimate Best(Planner planner) => planner.Plan(new Question()).Best(answer => answer[0], new Tolerance(1e-8));

    private static IEnumerable<string> Outcomes(Planner planner) => planner.Node.Steps().Select(entry => $"{entry.Step.Method} {entry.Step.Outcome}");

    private Stub Gives(string name, double cost, double error, double value = 0.5, ErrorKind kind = ErrorKind.Bound) => new(name, _ => new(cost, kind, () =>
    {
        started.Add(name);
        return [new(value, error, kind)];
    }));

    private sealed class Question : IQuestion<Estimate[]>;

    private sealed class Stub(string name, Func<Planner, Offer<Estimate[]>> offer) : Method<Question, Estimate[]>(name, name, "")
    {
        protected override IEnumerable<Offer<Estimate[]>> OffersFor(Question question, Planner planner) => [offer(planner)];
    }
}
