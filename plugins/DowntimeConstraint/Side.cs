using PetriRel.Kernels;
using PetriRel.Numerics.Distributions;
using PetriRel.Solving;

namespace PetriRel.Plugins.DowntimeConstraint;

/// <summary>One side of the race: the up time that completes the task, or the down time that fails it.</summary>
/// <param name="Name">What it leads to, as the measures' names begin.</param>
/// <param name="IsUp">Whether it counts up time.</param>
/// <param name="Amount">The time needed.</param>
/// <param name="Resumes">Whether the time adds up over periods.</param>
internal sealed record Side(string Name, bool IsUp, Distribution Amount, bool Resumes)
{
    private const int Reached = -1;

    /// <summary>The sides that an analysis gives, completion first.</summary>
    public static Side[] In(SolverOptions options)
    {
        Side[] One(string name, bool isUp, string amount, string policy) =>
            options.Has(amount)
                ? [new(name, isUp, new Deterministic(options.Number(amount)), options.Text(policy) == "resume" && options.Number(amount) > 0)]
                : [];

        return [.. One("completion", true, "work", "workPolicy"), .. One("failure", false, "limit", "downtimePolicy")];
    }

    /// <summary>This side as a job, on states that are up or not; a null state is the other side's end.</summary>
    public Job AsJob(bool?[] up) => new(Array.ConvertAll(up, state => state == IsUp ? 1.0 : 0), Amount, Resumes ? WorkPolicy.Resume : WorkPolicy.Restart)
    {
        Rivals = up.Contains(null) ? Array.ConvertAll(up, state => state is null) : null,
    };

    /// <summary>The process with this side as a clock, which comes before the net's own and leads to a state that is neither up nor down.</summary>
    public (ClockedProcess Process, bool?[] Up) AsClock(ClockedProcess process, bool[] up, CancellationToken cancellation)
    {
        var builder = new ProcessBuilder<int>([new(Name, Amount, Resumes), .. process.Clocks]);
        process.Initial.ToList().ForEach(start => builder.Start(start.State, start.Chance));
        void ListMoves(int state)
        {
            if (state != Reached)
            {
                builder.Add(Reached, up[state] == IsUp ? 1 : 0, clock: 0);
                builder.AddMoves(process, state, move => move.Target, firstClock: 1);
            }
        }

        return (builder.Build(ListMoves, process.WeightError, cancellation: cancellation),
            [.. builder.States.Select(state => state == Reached ? (bool?)null : up[state])]);
    }
}
