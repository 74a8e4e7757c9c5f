using PetriRel.Kernels;
using PetriRel.Numerics.Distributions;
using PetriRel.Simulation;

namespace PetriRel.Plugins.DisappointmentTime;

/// <summary>A user who starts idle, begins a use at a constant rate, and holds the system for a while. The net does not affect them.</summary>
internal sealed record Demand(double Rate, Distribution Holding)
{
    private const int Disappointed = -1, Idle = -1;

    /// <summary>The net's process with the demand beside it, and the states in which the net is down and in use.</summary>
    public (ClockedProcess Process, bool[] Target) Join(ClockedProcess net, bool[] up, int maxStates, CancellationToken cancellation)
    {
        // Each value of an empirical holding time is a use of its own kind.
        (Distribution Holding, double Chance)[] uses = Holding is Empirical own
            ? [.. own.Values.Zip(own.Chances, (value, chance) => (new Deterministic(value), chance))]
            : [(Holding, 1)];
        ProcessBuilder<(int State, int Use)> builder = new([.. net.Clocks, .. uses.Select(use => new Clock("holding", use.Holding))]);
        (int, int) Joined(int state, int use) => use != Idle && !up[state] ? (Disappointed, 0) : (state, use);
        foreach (var (state, chance) in net.Initial)
        {
            builder.Start((state, Idle), chance);
        }

        void ListMoves((int State, int Use) joined)
        {
            if (joined.State == Disappointed)
            {
                return;
            }

            builder.AddMoves(net, joined.State, move => Joined(move.Target, joined.Use));
            if (joined.Use != Idle)
            {
                var (weight, clock) = Holding is Exponential { Rate: var rate } ? (rate, Move.Exponential) : (1, net.Clocks.Count + joined.Use);
                builder.Add((joined.State, Idle), weight, clock);
                return;
            }

            // A use of no length matters only where it disappoints.
            foreach (var (index, use) in uses.Index().Where(use => use.Item.Holding.FixedValue != 0 || !up[joined.State]))
            {
                builder.Add(Joined(joined.State, index), Rate * use.Chance);
            }
        }

        var process = builder.Build(ListMoves, net.WeightError, maxStates, cancellation);
        return (process, [.. builder.States.Select(joined => joined.State == Disappointed)]);
    }

    /// <summary>The first moment on a path at which the net is down and in use.</summary>
    public double FirstDisappointment(SamplePath path)
    {
        double useStart = 0, useEnd = 0;
        while (Rate > 0 && path.MayBeDown)
        {
            while (!path.IsUp && useEnd <= path.Start)
            {
                useStart = useEnd + (Exponential.SampleUnit(path.Random) / Rate);
                useEnd = useStart + Holding.Sample(path.Random);
                path.CountStep();
            }

            if (!path.IsUp && useStart < path.End)
            {
                return Math.Max(path.Start, useStart);
            }

            if (!path.Advance())
            {
                break;
            }
        }

        return double.PositiveInfinity;
    }
}
