using MathNet.Numerics.LinearAlgebra;
using PetriRel.Kernels;
using PetriRel.Numerics.Distributions;

namespace PetriRel.Tests.Kernels;

public class PhaseExpansionTests
{
    private const int Working = 0, Paused = 1, Done = 2;
    private const double FailRate = 0.5, RepairRate = 4;

    private static readonly Distribution Work = PhaseTypeDistribution.FromGenerator([0.25, 0.75], [[-3, 2], [0.5, -1]]);

    [Fact]
    public void A_resumed_job_is_delayed_by_its_pauses_only() =>
        Assert.Equal(Work.Mean * (1 + (FailRate / RepairRate)), MeanTimeToDone(Job(Work, resumes: true)), 1e-13);

    [Fact]
    public void A_restarted_job_needs_a_geometric_number_of_tries()
    {
        double success = Math.Pow(2 / (2 + FailRate), 3);
        Assert.Equal(((1 / success) - 1) * ((1 / FailRate) + (1 / RepairRate)), MeanTimeToDone(Job(new Gamma(3, 2), resumes: false)), 1e-13);
    }

    [Fact]
    public void A_move_can_restart_a_clock_that_goes_on_running()
    {
        ProcessBuilder<int> builder = new([new("job", new Gamma(3, 2))]);
        builder.Start(Working, 1);
        var process = builder.Build(
            state =>
            {
                builder.Add(Working, state == Working ? FailRate : 0, restarted: [0]);
                builder.Add(Done, state == Working ? 1 : 0, clock: 0);
            },
            cancellation: TestContext.Current.CancellationToken);

        Assert.Equal((Math.Pow((2 + FailRate) / 2, 3) - 1) / FailRate, MeanTimeToDone(process), 1e-13);
    }

    [Fact]
    public void A_clock_fires_only_from_its_last_stage_and_only_while_it_runs()
    {
        var expansion = Expand(Job(new Gamma(3, 2), resumes: true), 100)!;
        var firing = expansion.Origins.Select((origin, state) => (origin, Rate: expansion.FiringRate(state, 0))).Where(state => state.Rate > 0);

        Assert.Equal(7, expansion.Process.StateCount);
        Assert.Equal([(0, 2.0)], firing);
    }

    [Fact]
    public void Other_delays_and_too_many_states_give_nothing()
    {
        Assert.Null(Expand(Job(new Deterministic(1), resumes: true), 100));
        Assert.Null(Expand(Job(new Gamma(100, 1), resumes: true), 100));
    }

    private static PhaseExpansion? Expand(ClockedProcess process, int maxStates) => process.ExpandPhases(maxStates, TestContext.Current.CancellationToken);

    private static ClockedProcess Job(Distribution work, bool resumes)
    {
        ProcessBuilder<int> builder = new([new("job", work, resumes)]);
        builder.Start(Working, 1);
        return builder.Build(state =>
        {
            builder.Add(Paused, state == Working ? FailRate : 0);
            builder.Add(Done, state == Working ? 1 : 0, clock: 0);
            builder.Add(Working, state == Paused ? RepairRate : 0);
        });
    }

    private static double MeanTimeToDone(ClockedProcess original)
    {
        var process = Expand(original, 100)!.Process;
        var leaving = Matrix<double>.Build.Dense(process.StateCount, process.StateCount);
        var costs = Vector<double>.Build.Dense(process.StateCount);
        for (int state = 0; state < process.StateCount; state++)
        {
            foreach (var move in process.Moves(state))
            {
                leaving[state, state] += move.Weight;
                leaving[state, move.Target] -= move.Weight;
                costs[state] = 1;
            }

            leaving[state, state] += 1 - costs[state];
        }

        var means = leaving.Solve(costs);
        Assert.True(process.IsMarkov);
        return process.Initial.Sum(start => start.Chance * means[start.State]);
    }
}
