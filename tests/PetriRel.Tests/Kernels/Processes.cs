using PetriRel.Kernels;
using PetriRel.Numerics.Distributions;

namespace PetriRel.Tests.Kernels;

/// <summary>Processes that have closed forms.</summary>
internal static class Processes
{
    public static Kernel KernelOf(ClockedProcess process) => Kernel.Of(process, TestContext.Current.CancellationToken);

    /// <summary>An alternating renewal process, which starts in state 0.</summary>
    public static ClockedProcess Alternating(params Distribution[] delays)
    {
        var builder = new ProcessBuilder<int>([.. delays.Select(delay => new Clock($"{delay}", delay))]);
        builder.Start(0, 1);
        return builder.Build(state =>
        {
            var (weight, clock) = delays[state] is Exponential exponential ? (exponential.Rate, Move.Exponential) : (1, state);
            builder.Add(1 - state, weight, clock);
        });
    }

    /// <summary>The M/G/1/K queue, which starts empty. A state is the number of customers.</summary>
    public static ClockedProcess Queue(int capacity, double arrivals, Distribution service)
    {
        var builder = new ProcessBuilder<int>([new("serve", service)]);
        builder.Start(0, 1);
        return builder.Build(length =>
        {
            builder.Add(length + 1, length < capacity ? arrivals : 0);
            builder.Add(length - 1, length > 0 ? 1 : 0, clock: 0);
        });
    }
}
