namespace PetriRel.Kernels;

/// <summary>
/// A process's class, with a state and the clocks there that rule out the next simpler class, and the move that they outlive, if one is to blame.
/// A Markov process has state -1.
/// </summary>
internal sealed record Classification(ProcessClass Class, int State, int[] Clocks, Move? Cause = null);

/// <summary>Finds the class of a process by following its clocks through every move.</summary>
internal static class ProcessClassifier
{
    public static Classification Classify(ClockedProcess process) =>
        process.IsMarkov ? new(ProcessClass.Markov, -1, []) : Classify(process, new ClockRules(process));

    public static Classification Classify(ClockedProcess process, ClockRules rules)
    {
        Classification found = new(ProcessClass.Markov, -1, []);
        bool[]?[] seenWithFrozen = new bool[process.Clocks.Count + 1][];
        Queue<(int State, int Frozen)> open = [];
        void Visit(int state, int frozen)
        {
            bool[] seen = seenWithFrozen[frozen + 1] ??= new bool[process.StateCount];
            if (!seen[state])
            {
                seen[state] = true;
                open.Enqueue((state, frozen));
            }
        }

        foreach (var start in process.Initial)
        {
            Visit(start.State, ClockRules.None);
        }

        while (open.TryDequeue(out var node))
        {
            int[] running = rules.Running(node.State);
            if (running.Length > 0 && found.Class == ProcessClass.Markov)
            {
                found = new(ProcessClass.SemiMarkov, node.State, running);
            }

            foreach (var move in process.Moves(node.State))
            {
                var effect = rules.EffectOf(node.State, node.Frozen, move);
                if (effect == Effect.Entangles)
                {
                    return new(
                        ProcessClass.General, node.State,
                        [.. running.Union(rules.Running(move.Target)).Union([node.Frozen]).Where(clock => clock >= 0).Order()], move);
                }

                if (effect is Effect.Continues or Effect.Freezes && found.Class != ProcessClass.MarkovRegenerative)
                {
                    found = new(ProcessClass.MarkovRegenerative, node.State, running, move);
                }

                Visit(move.Target, rules.FrozenAfter(node.State, node.Frozen, effect));
            }
        }

        return found;
    }
}
