using PetriRel.Renewal.Regeneration;

namespace PetriRel.Methods.Passages;

/// <summary>The ways to find the time until a set of states is entered, best first.</summary>
internal static class TargetMethods
{
    // Phases give bounds, so they go first while they are few.
    private const int FewPhases = 3000, MostPhases = 1_000_000;

    /// <param name="process">The process.</param>
    /// <param name="target">The states.</param>
    /// <param name="timing">The time in each state, where it is not the process's own.</param>
    /// <param name="aim">The error to aim for.</param>
    public static IEnumerable<Func<PassageMethod?>> For(ClockedProcess process, bool[] target, Timing? timing, Aim aim)
    {
        PassageMethod? Renewal() => RenewalModel.Of(process, target, target, aim.Cancellation) is { } model ? new RenewalPassage(model, target, aim, timing) : null;

        if (timing is not null)
        {
            return [Renewal];
        }

        // What happens after the passage may be of a harder class than what happens before.
        var before = new Lazy<ProcessPart>(() => ProcessPart.Whole(process).EndingAt(target, target, aim.Cancellation));
        bool expanded = false;
        PassageMethod? Phases(int mostStates)
        {
            var expansion = expanded ? null : before.Value.Process.ExpandPhases(before.Value.Process.IsMarkov ? int.MaxValue : mostStates, aim.Cancellation);
            expanded |= expansion is not null;
            return expansion is null ? null : new ChainPassage(expansion.Process, expansion.Lift(before.Value.Lift(target)), !before.Value.Process.IsMarkov, aim);
        }

        // One fixed delay beside phase-type ones is regenerative once those are expanded.
        PassageMethod? SomePhases() => !expanded && ProcessClassifier.Classify(before.Value.Process).Class == ProcessClass.General
            && before.Value.Process.ExpandPhasesWherePossible(FewPhases, aim.Cancellation) is { } expansion
            && expansion.Lift(before.Value.Lift(target)) is var lifted && RenewalModel.Of(expansion.Process, lifted, lifted, aim.Cancellation) is { } model
            ? new RenewalPassage(model, lifted, aim)
            : null;

        return process.IsMarkov ? [() => new ChainPassage(process, target, false, aim), Renewal] : [() => Phases(FewPhases), Renewal, () => Phases(MostPhases), SomePhases];
    }
}
