namespace PetriRel.Reachability.Lumping;

/// <summary>Where the running clocks always start together, only their delays matter. Renumbering them by their delays lets like units be lumped.</summary>
internal static class SharedClocks
{
    /// <summary>The same process with one set of clocks for each race; or itself, if a clock resumes or outlives another.</summary>
    public static ClockedProcess Of(ClockedProcess process)
    {
        if (process.IsMarkov || process.Clocks.Any(clock => clock.Resumes))
        {
            return process;
        }

        var rules = new ClockRules(process);
        List<Clock> clocks = [];
        List<int[]> sets = [[]];
        Dictionary<string, int> byDelays = new() { [process.DelaysOf([])] = 0 };
        Dictionary<int[], int> byArray = [];
        int SetOf(int state)
        {
            int[] running = rules.Running(state);
            if (!byArray.TryGetValue(running, out int set))
            {
                if (byDelays.TryAdd(process.DelaysOf(running), sets.Count))
                {
                    sets.Add([.. Enumerable.Range(clocks.Count, running.Length)]);
                    clocks.AddRange(running.Select(clock => process.Clocks[clock]));
                }

                byArray[running] = set = byDelays[process.DelaysOf(running)];
            }

            return set;
        }

        int[] setOf = [.. Enumerable.Range(0, process.StateCount).Select(SetOf)], clockOf = new int[process.RowStart[^1]], restarted = new int[clockOf.Length];
        double[] weights = new double[clockOf.Length];
        for (int state = 0, index = 0; state < process.StateCount; state++)
        {
            foreach (var move in process.Moves(state))
            {
                var effect = rules.EffectOf(state, ClockRules.None, move);
                if (effect == Effect.Entangles)
                {
                    return process;
                }

                clockOf[index] = move.Clock == Move.Exponential ? move.Clock : sets[setOf[state]][Array.IndexOf(rules.Running(state), move.Clock)];
                restarted[index] = effect == Effect.Renews && setOf[move.Target] == setOf[state] ? setOf[state] : 0;
                weights[index++] = move.Weight;
            }
        }

        return new(clocks, process.Initial, process.RowStart, process.Targets, weights, clockOf, restarted, sets) { WeightError = process.WeightError };
    }
}
