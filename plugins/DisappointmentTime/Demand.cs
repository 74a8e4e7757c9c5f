using PetriRel.Kernels;
using PetriRel.Numerics.Distributions;
using PetriRel.Simulation;

namespace PetriRel.Plugins.DisappointmentTime;

/// <summary>A user who starts idle, begins a use at a constant rate, and holds the system for a while. The net does not affect them.</summary>
internal sealed record Demand(double Rate, Distribution Holding)
{
    private const int Disappointed = -1;

    /// <summary>The net's process with the demand beside it, and the states in which the net is down and in use.</summary>
    public (ClockedProcess Process, bool[] Target) Join(ClockedProcess net, bool[] up, int maxStates, CancellationToken cancellation)
    {
        int holding = net.Clocks.Count;
        ProcessBuilder<(int State, bool InUse)> builder = new([.. net.Clocks, new("holding", Holding)]);
        (int, bool) Joined(int state, bool inUse) => (inUse && !up[state] ? Disappointed : state, inUse);
        foreach (var (state, chance) in net.Initial)
        {
            builder.Start((state, false), chance);
        }

        void ListMoves((int State, bool InUse) joined)
        {
            if (joined.State == Disappointed)
            {
                return;
            }

            builder.AddMoves(net, joined.State, move => Joined(move.Target, joined.InUse));

            // A use of no length matters only where it disappoints.
            if (Holding.FixedValue == 0 && up[joined.State])
            {
                return;
            }

            var (weight, clock) = !joined.InUse ? (Rate, Move.Exponential)
                : Holding is Exponential { Rate: var rate } ? (rate, Move.Exponential) : (1, holding);
            builder.Add(Joined(joined.State, !joined.InUse), weight, clock);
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
