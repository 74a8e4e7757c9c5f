namespace PetriRel.Renewal.MatrixFree;

/// <summary>
/// A geometric bound on how fast some subordinated chains are left: after k uniformized steps, no node keeps more than C·ρ^k, for each of a few ρ.
/// A truncated chain is soon left, so a long delay needs far fewer terms on it than its own tail suggests.
/// </summary>
internal sealed class DecayBound
{
    private const int MostSteps = 300;

    private static readonly double[] Ratios = [0.1, 0.3, 0.5, 0.7, 0.85];

    private readonly List<(double Ratio, double LogFactor)> bounds = [];

    public DecayBound(KernelLayout layout, int kind)
    {
        var (inside, rate) = (layout.Rows(isForward: false).Inside, layout.Kinds[kind].Rate);
        int[] nodes = [.. layout.Units.Where(unit => unit.Kind == kind).SelectMany(unit => Enumerable.Range(unit.FirstNode, unit.Size))];
        double[] kept = [.. Enumerable.Repeat(1.0, layout.NodeCount)], next = new double[layout.NodeCount];
        List<double> logs = [0];
        for (; logs.Count <= MostSteps && logs[^1] > -200 && Array.TrueForAll(nodes, node => layout.Outflows[node] > 0); (kept, next) = (next, kept))
        {
            double most = 0;
            foreach (int node in nodes)
            {
                double sum = (rate - layout.Outflows[node]) * kept[node];
                for (int entry = inside.Start[node]; entry < inside.Start[node + 1]; entry++)
                {
                    sum += inside.Weights[entry] * kept[inside.Columns[entry]];
                }

                most = Math.Max(most, next[node] = sum < 1e-200 * rate ? 0 : sum / rate);
            }

            logs.Add(Math.Log(most + 1e-190));
        }

        // The norm of a product is at most the product of the norms, so a bound with C = 1 at the last step holds for all later steps.
        bounds.AddRange(Ratios.Where(ratio => logs.Count > 1 && logs[^1] <= (logs.Count - 1) * Math.Log(ratio))
            .Select(ratio => (ratio, logs.Select((log, steps) => log - (steps * Math.Log(ratio))).Max())));
    }

    /// <summary>The steps after which no more than a tail is kept; infinite if none are known to do.</summary>
    /// <param name="tail">The tail.</param>
    /// <param name="share">The share of the steps that are the chain's own, where it is uniformized at a higher rate.</param>
    /// <param name="growth">A factor that each step may add.</param>
    public double Steps(double tail, double share = 1, double growth = 1) => bounds
        .Select(bound => -Math.Log(growth * (1 - (share * (1 - bound.Ratio)))) is > 0 and var decay
            ? Math.Ceiling((bound.LogFactor - Math.Log(tail)) / decay) + 1
            : double.PositiveInfinity)
        .DefaultIfEmpty(double.PositiveInfinity).Min();
}
