using PetriRel.Tests.Cli;

namespace PetriRel.Tests.Markov;

public class ThreadTests
{
    [Fact]
    public void An_iterated_net_gives_the_same_digits_on_any_number_of_threads()
    {
        static string Solve(string cores) => Tool.Finish(Tool.StartDotnet(
            Tool.Repository, [Tool.Assembly, "solve", Tool.Example("kanban"), "--set", "n=3", "--strict", "--format", "json"],
            ("DOTNET_PROCESSOR_COUNT", cores))).Succeeded();

        string alone = Solve("1");
        Assert.Contains("BiCGStab", alone, StringComparison.Ordinal);
        Assert.Equal(alone, Solve("5"));
        Assert.Equal(alone, Tool.Run("solve", Tool.Example("kanban"), "--set", "n=3", "--strict", "--format", "json", "--threads", "2").Succeeded());
    }

    [Fact]
    public void A_wide_chain_is_swept_level_by_level_and_keeps_its_product_form()
    {
        // Numbered by the sum of their lengths, as a breadth-first search would.
        (int, double, double)[] queues = [.. Enumerable.Range(0, 10).Select(queue => (queue < 6 ? 2 : 3, 1 + (queue / 10.0), 1.5))];
        var (plain, truth) = (Chains.Queues(queues), Chains.QueueChances(queues));
        int[] order = [.. plain.Moves.Reach([0])];
        PetriRel.Numerics.Markov.MarkovChain chain = new(plain.Moves.Restricted(order, order.Length), 0);
        Assert.InRange(PetriRel.Numerics.Markov.Iteration.SweepStages.Of(chain.Moves).Max(stage => stage.Count), 8, 64);
        var chances = chain.LongRun(Chains.Start(order.Length), 1e-8, TestContext.Current.CancellationToken);
        Assert.All(order.Index().Where(own => own.Index % 97 == 0), own => chances[own.Index].Covers(truth[own.Item], 1e-8, roundings: 100));
    }

    [Fact]
    public async Task Nested_loops_share_the_limit_of_their_scheduler()
    {
        var (running, most) = (0, 0);
        await Task.Factory.StartNew(
            () => PetriRel.Numerics.OrderedParallel.For(4, _ => PetriRel.Numerics.OrderedParallel.For(4, _ =>
            {
                most = Math.Max(most, Interlocked.Increment(ref running));
                Thread.Sleep(1);
                Interlocked.Decrement(ref running);
            })),
            TestContext.Current.CancellationToken,
            TaskCreationOptions.None,
            new ConcurrentExclusiveSchedulerPair(TaskScheduler.Default, 1).ConcurrentScheduler);
        Assert.Equal(1, most);
    }
}
