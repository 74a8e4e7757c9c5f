using PetriRel.Kernels;
using PetriRel.Solving;

namespace PetriRel.Plugins;

/// <summary>A form in which a process can be solved numerically.</summary>
/// <param name="Process">The process itself, or what its phases make of it.</param>
/// <param name="Phases">The expansion, if there is one.</param>
/// <param name="Kernel">The kernel to use; null where the process is to be solved as a Markov chain.</param>
internal sealed record Route(ClockedProcess Process, PhaseExpansion? Phases, Kernel? Kernel)
{
    public const string ByInversion = "Laplace inversion of the Markov renewal equations";

    private const int MostPhases = 2_000_000;

    /// <summary>Each route that applies, made only when it is asked for. Phases give bounds, so they go first up to a number of states.</summary>
    public static IEnumerable<Route> All(SolverContext context, ClockedProcess process, int fewPhases)
    {
        if (process.IsMarkov)
        {
            yield return new(process, null, null);
            yield break;
        }

        var few = process.ExpandPhases(fewPhases, context.Cancellation);
        if (few is not null)
        {
            yield return new(few.Process, few, null);
        }

        if (Kernel.Of(process, context.Cancellation) is { } kernel)
        {
            yield return new(process, null, kernel);
        }

        if (few is null && process.Clocks.Any(clock => clock.Delay.Phases is not null)
            && process.ExpandPhasesWherePossible(Math.Min(MostPhases, context.MaxStates), context.Cancellation) is { } many)
        {
            var rest = many.Process.IsMarkov ? null : Kernel.Of(many.Process, context.Cancellation);
            if (many.Process.IsMarkov || rest is not null)
            {
                yield return new(many.Process, many, rest);
            }
        }
    }

    /// <summary>Copies a value for each state of the original process to the states here.</summary>
    public T[] Lift<T>(T[] values) => Phases?.Lift(values) ?? values;

    /// <summary>The phrase for a method that is applied on this route.</summary>
    public string Phrase(string method) => Phases is null ? method : $"phase expansion, then {method}";
}
