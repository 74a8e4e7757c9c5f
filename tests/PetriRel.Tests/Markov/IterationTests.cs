using PetriRel.Numerics.Markov;
using PetriRel.Numerics.Markov.Iteration;

namespace PetriRel.Tests.Markov;

public class IterationTests
{
    private static readonly Dictionary<string, (int, double, double)[]> Cases = new()
    {
        ["plain"] = [(12, 1, 2), (12, 3, 2), (12, 1, 1)],
        ["slow switch"] = [(15, 96, 128), (15, 160, 128), (1, 3e-7, 1e-7)],
        ["three time scales"] = [(8, 8, 16), (5, 1e-4, 2e-4), (4, 1e-12, 4e-12), (3, 1, 1)],
        ["rare"] = [(4, 1e-6, 1), (4, 1e-5, 1), (4, 1e-7, 2), (4, 1e-4, 0.5)],
        ["unlikely start"] = [(60, 32, 1), (60, 1, 32)],
    };

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    public static TheoryData<string> Names => [.. Cases.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void Every_state_gets_its_digits(string name)
    {
        var found = StationaryIteration.Solve(Chains.Queues(Cases[name]).Moves, 0, 1e10, new(1e-10, Planned.Planner()));
        Assert.All(Chains.QueueChances(Cases[name]).Index(), truth => found[truth.Index].Covers(truth.Item, 2e-10 * truth.Item, roundings: 100));
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void The_error_holds_however_early_the_work_is_stopped(string name)
    {
        var moves = Chains.Queues(Cases[name]).Moves;
        int proved = 0;
        foreach (var (sweeps, tolerance, rare) in new[] { (10, 1e-8, 0), (60, 1e-8, 0), (120, 1e-12, 0), (240, 1e-12, 1e-6), (2000, 0.1, 0),
            (2000, 1e-4, 1e-3) })
        {
            if (StationaryIteration.Solve(
                moves, 0, sweeps * (moves.EdgeCount + (8.0 * moves.Count)), new(tolerance, Planned.Planner()) { Rare = rare }) is { } found)
            {
                Assert.All(Chains.QueueChances(Cases[name]).Index(), truth => found[truth.Index].Covers(truth.Item, 2, roundings: 100));
                proved++;
            }
        }

        Assert.InRange(proved, 2, 6);
    }

    [Fact]
    public void Random_stiff_chains_agree_with_elimination()
    {
        var random = new Random(4);
        for (int trial = 0; trial < 40; trial++)
        {
            int count = 2 + random.Next(200), orders = trial % 10;
            double Rate() => Math.Pow(10, -orders * random.NextDouble());
            var chain = Chains.Of(count, state => [((state + 1) % count, Rate()), .. Enumerable.Range(0, trial % 4).Select(_ => (random.Next(count), Rate()))]);
            var (exact, found) =
                (chain.LongRun(Chains.Start(count), cancellation: Cancellation), StationaryIteration.Solve(chain.Moves, 0, 1e9, new(1e-9, Planned.Planner())));
            Assert.NotNull(found);
            Assert.All(Enumerable.Range(0, count), state => found[state].Widened(exact.Errors[state]).Covers(exact.Values[state], 3e-9 * exact.Values[state]));
        }
    }

    [Fact]
    public void A_chain_too_dense_to_eliminate_has_a_long_run_and_a_rare_passage()
    {
        // Units that fail and are repaired on their own; the number that are down is then a birth-death chain.
        const int Units = 15, Fatal = 9;
        const double Failure = 1.0 / 1024;
        var chain = Chains.Queues([.. Enumerable.Repeat((1, Failure, 1.0), Units)]);
        var lumped = Chains.Of(Units + 1, down => [(down + 1, (Units - down) * Failure), (down - 1, down)]);

        var found = chain.LongRun(Chains.Start(chain.StateCount), 1e-9, Cancellation);
        double allDown = Math.Pow(1025, -Units);
        found[chain.StateCount - 1].Covers(allDown, 2e-9 * allDown);
        Assert.Contains("BiCGStab", found.Method, StringComparison.Ordinal);

        var passage = chain.PassageTo(
            Chains.Start(chain.StateCount), [.. Enumerable.Range(0, chain.StateCount).Select(state => int.PopCount(state) >= Fatal)], 1e-9, Cancellation);
        var exact = lumped.PassageTo(Chains.Start(Units + 1), [.. Enumerable.Range(0, Units + 1).Select(down => down >= Fatal)], 1e-9, Cancellation);
        foreach (int order in new[] { 1, 2 })
        {
            passage.Moment(order).Widened(exact.Moment(order).Error).Covers(exact.Moment(order).Value, 2e-9 * exact.Moment(order).Value);
        }
    }

    [Fact]
    public void The_quick_proof_of_irreducibility_never_errs()
    {
        var random = new Random(5);
        int proved = 0;
        for (int trial = 0; trial < 500; trial++)
        {
            var moves = Chains.Of(Chains.Random(random, 2 + (trial % 5), orders: 1, density: 0.55)).Moves;
            bool sure = Connectivity.IsSurelyIrreducible(moves);
            Assert.True(!sure || StrongComponents.Find(moves.RowStart, moves.Targets, Cancellation).Count == 1);
            proved += sure ? 1 : 0;
        }

        Assert.InRange(proved, 50, 450);
    }
}
