using PetriRel.Kernels;

namespace PetriRel.Plugins.IadSu;

/// <summary>
/// The paper's P_j: the chance that the one up state is entered after j uniformized steps among the down states.
/// One vector is carried along, Q_j, and only scalars are kept.
/// </summary>
/// <param name="Chances">For each number of steps; what they lack of 1 takes too long or never ends.</param>
/// <param name="Error">A bound on the chance that is dropped or misplaced.</param>
internal sealed record DownPeriod(double[] Chances, double Error)
{
    /// <summary>Null if it takes more than some moves.</summary>
    public static DownPeriod? Of(
        SingleUpChain chain, IEnumerable<StateChance> start, int maxSteps, double negligible, double maxWork, CancellationToken cancellation)
    {
        var process = chain.Process;
        double[] current = new double[process.StateCount], next = new double[current.Length];
        foreach (var (state, chance) in start)
        {
            current[state] += chance;
        }

        List<double> chances = [];
        double dropped = 0, work = 0, meanSteps = 1, stepLength = 1 / chain.DownRate;
        for (double away = 1; ; (current, next) = (next, current))
        {
            cancellation.ThrowIfCancellationRequested();
            chances.Add(current[chain.UpState]);
            current[chain.UpState] = 0;
            if (chances.Count > maxSteps || away <= negligible / 2)
            {
                return new([.. chances], dropped + (chances.Count > maxSteps ? 0 : away) + (meanSteps * chain.StepError));
            }

            // A step may drop a share of what is negligible; the shares sum to less than a half.
            double least = negligible / (4.0 * current.Length * chances.Count * chances.Count);
            away = 0;
            for (int state = 0; state < current.Length; state++)
            {
                double chance = current[state];
                current[state] = 0;
                if (chance <= least || chain.Outflows[state] == 0)
                {
                    dropped += chance <= least ? chance : 0;
                    continue;
                }

                away += chance;
                next[state] += chance * ((chain.DownRate - chain.Outflows[state]) * stepLength);
                foreach (var move in process.Moves(state))
                {
                    next[move.Target] += move.Target == state ? 0 : chance * stepLength * move.Weight;
                    work++;
                }
            }

            meanSteps += away;
            if ((work += current.Length + 20) > maxWork)
            {
                return null;
            }
        }
    }
}
