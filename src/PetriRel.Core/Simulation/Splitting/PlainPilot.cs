using PetriRel.Simulation.Engine;

namespace PetriRel.Simulation.Splitting;

/// <summary>A short plain simulation. It shows whether failures are rare, how long a stay takes, and which clocks seldom run to their end.</summary>
internal sealed class PlainPilot
{
    /// <summary>With more stays than this for each failure, a plain simulation spends nearly all its work on what does not matter.</summary>
    private const int RareInLongRun = 300;

    /// <summary>The same for the mean time to the first failure, whose warm-up must be short beside it.</summary>
    private const int RareForMean = 50_000;

    /// <summary>The same in histories, for a question with a horizon.</summary>
    private const int RareByHorizon = 50;

    private const int EnoughFailures = 12;

    private readonly long[] starts, ends;
    private double downTime;

    public PlainPilot(CompiledNet net, Goal goal, Random random, WorkMeter meter)
    {
        (starts, ends) = (new long[net.Transitions.Length], new long[net.Transitions.Length]);
        bool hasHorizon = double.IsFinite(goal.Horizon);
        long enough = EnoughFailures * (hasHorizon ? RareByHorizon : goal.EndsAtFailure ? RareForMean : RareInLongRun);
        History history = new(net, random, meter);
        while (Failures < EnoughFailures && (hasHorizon ? Histories < enough && (Histories == 0 || Stays < 300_000) : Stays < Math.Max(enough, 20_000)))
        {
            Play(history, goal, hasHorizon ? long.MaxValue : Math.Max(enough, 20_000));
        }

        IsRare = Failures < EnoughFailures ? !hasHorizon || Failures * RareByHorizon < Histories : (hasHorizon ? Histories : Stays) > enough;
        IsRare &= (hasHorizon || Histories == 1 || goal.EndsAtFailure) && downTime <= Time / 20;
    }

    public bool IsRare { get; }

    public long Histories { get; private set; }

    public long Stays { get; private set; }

    public long Failures { get; private set; }

    public double Time { get; private set; }

    /// <summary>The clocks that run in the first tangible marking.</summary>
    public HashSet<int> FirstClocks { get; } = [];

    /// <summary>Whether a class of clocks was seen to run to its end often, so that it is no deadline.</summary>
    public bool OftenEnds(int[] transitions) => transitions.Sum(own => ends[own]) is >= 3 and var ended && 10 * ended >= transitions.Sum(own => starts[own]);

    private void Play(History history, Goal goal, long mostStays)
    {
        history.Restart();
        Histories++;
        var (time, wasUp, serial) = (0.0, true, 0L);
        while (Stays < mostStays && (Failures < EnoughFailures || goal.IsAtHorizon))
        {
            while (history.IsVanishing)
            {
                history.Fire(history.PickImmediate());
            }

            for (int position = 0; history.Clocks.Serial > serial && position < history.Clocks.Count; position++)
            {
                starts[history.Clocks.Transition(position)] += history.Clocks.HasStartedSince(position, serial) ? 1 : 0;
                FirstClocks.UnionWith(serial == 0 && time == 0 ? [history.Clocks.Transition(position)] : []);
            }

            bool isUp = history.Marking.IsUp;
            history.Race();
            bool isLast = !SamplePath.IsAtOrBefore(time + history.Duration, goal.Horizon) || double.IsInfinity(history.Duration);
            (Stays, serial) = (Stays + 1, history.Clocks.Serial);
            Failures += !isUp && (goal.IsAtHorizon ? isLast : wasUp) ? 1 : 0;
            if (isLast || (!isUp && goal.EndsAtFailure))
            {
                return;
            }

            (time, Time, wasUp) = (time + history.Duration, Time + history.Duration, isUp);
            downTime += isUp ? 0 : history.Duration;
            ends[history.Winner]++;
            history.EndStay();
            history.Fire(history.Winner);
        }
    }
}
