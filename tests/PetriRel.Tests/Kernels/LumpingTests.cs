using PetriRel.Kernels;
using PetriRel.Numerics.Distributions;
using PetriRel.Reachability.Lumping;

namespace PetriRel.Tests.Kernels;

public class LumpingTests
{
    public static TheoryData<int> Many => RandomProcesses.Seeds(16);

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    [Theory]
    [MemberData(nameof(Many))]
    public void Copies_of_a_state_are_merged_and_the_answers_stay(int seed)
    {
        var random = new Random(500 + seed);
        var process = RandomProcesses.Draw(random, seed % 3 == 0 ? _ => new Gamma(3, 2) : RandomProcesses.PhaseType, resumes: seed % 2 == 0);
        double[] weights = [.. Enumerable.Range(0, process.StateCount).Select(_ => (double)random.Next(2))];
        var builder = new ProcessBuilder<(int State, int Copy)>(process.Clocks);
        process.Initial.ToList().ForEach(start => builder.Start((start.State, random.Next(5)), start.Chance));
        var copied = builder.Build(
            from =>
            {
                builder.AddMoves(process, from.State, move => (move.Target, random.Next(5)));
                builder.Add((from.State, random.Next(5)), random.NextDouble());
            },
            cancellation: Cancellation);
        double[] copiedWeights = [.. builder.States.Select(state => weights[state.State])];

        var lumped = LumpedProcess.Of(copied, [copiedWeights], null, int.MaxValue, Cancellation);
        var phases = process.ExpandPhases(cancellation: Cancellation);
        var expected = phases.Process.ToMarkovChain().Evolve(phases.Process.InitialVector(), [new(phases.Lift(weights))], 1e-12, Cancellation);
        Assert.InRange(lumped.Process.StateCount, 1, process.StateCount);
        Kernel.Of(lumped.Process, Cancellation).Transient([new(lumped.Lift(copiedWeights))], 3.3)[0].Meets(expected.At(3.3)[0]);
    }

    [Theory]
    [InlineData(0, 9)]
    [InlineData(1e-13, 8 + 8 + 7)]
    public void Units_are_merged_only_if_their_rates_are_the_same(double difference, int states)
    {
        var (process, up) = Repaired(8, difference);
        Assert.Equal(states, LumpedProcess.Of(process, [up], null, int.MaxValue, Cancellation).Process.StateCount);
    }

    [Fact]
    public void A_job_on_named_units_takes_as_long_as_on_counted_ones()
    {
        var (named, up) = Repaired(8, 0);
        var builder = new ProcessBuilder<int>([new("mend", new Deterministic(2))]);
        builder.Start(0, 1);
        var counted = builder.Build(
            failed =>
            {
                builder.Add(failed + 1, 0.01 * (8 - failed));
                builder.Add(failed - 1, failed > 0 ? 1 : 0, clock: 0);
            },
            cancellation: Cancellation);
        var found = FirstPassage.ToCompletion(named, new(up, new Deterministic(51)), 1e-8, Cancellation);
        var expected = FirstPassage.ToCompletion(
            counted, new([.. builder.States.Select(failed => failed < 3 ? 1.0 : 0)], new Deterministic(51)), 1e-8, Cancellation);
        found.Moment(2).Meets(expected.Moment(2));
        found.Atoms(51)[0].Chance.Meets(expected.Atoms(51)[0].Chance);
    }

    /// <summary>
    /// Units with a clock each, of which one is mended at a time. The first fails a little sooner than the others. It is up while fewer than three have failed.
    /// </summary>
    private static (ClockedProcess Process, double[] Up) Repaired(int count, double difference)
    {
        const int Idle = -1;
        int[] units = [.. Enumerable.Range(0, count)];
        var builder = new ProcessBuilder<(int Failed, int Mending)>([.. units.Select(unit => new Clock($"mend{unit}", new Deterministic(2)))]);
        builder.Start((0, Idle), 1);
        var process = builder.Build(
            state =>
            {
                foreach (int unit in units.Where(unit => (state.Failed >> unit & 1) == 0))
                {
                    builder.Add((state.Failed | (1 << unit), state.Mending == Idle ? unit : state.Mending), 0.01 + (unit == 0 ? difference : 0));
                }

                int[] waiting = [.. units.Where(unit => (state.Failed >> unit & 1) == 1 && unit != state.Mending).DefaultIfEmpty(Idle)];
                Array.ForEach(state.Mending == Idle
                    ? []
                    : waiting, next => builder.Add((state.Failed - (1 << state.Mending), next), 1.0 / waiting.Length, state.Mending));
            },
            cancellation: Cancellation);
        return (process, [.. builder.States.Select(state => int.PopCount(state.Failed) < 3 ? 1.0 : 0)]);
    }
}
