using System.Numerics;
using PetriRel.Renewal.Regeneration;
using PetriRel.Renewal.Transforms;

namespace PetriRel.Kernels;

/// <summary>
/// The global kernel K and the local kernel L at one point. Let X be the process, T the length of a regeneration period that begins in
/// regeneration state i, and D(t) the integral of the discount rate of X from 0 to t, which for one common rate is s t. Then
/// K[i, j] = E[e^(−D(T)); the next period begins in j], and L[i, k] = E[∫ e^(−D(t)) 1{X(t) = k} dt] over 0 ≤ t &lt; T.
/// Here i and j are positions in the list of regeneration states, and k is a state of the process. Each array returned is the caller's own.
/// </summary>
public sealed class KernelPoint
{
    private readonly RenewalModel model;
    private readonly KernelMatrix matrix;
    private readonly (int State, int Node)[] entries;
    private readonly int stateCount;

    internal KernelPoint(RenewalModel model, KernelMatrix matrix, (int State, int Node)[] entries, int stateCount) =>
        (this.model, this.matrix, this.entries, this.stateCount) = (model, matrix, entries, stateCount);

    /// <summary>A row of K, with one entry for each regeneration state.</summary>
    public Complex[] GlobalRow(int row)
    {
        var byNode = new Complex[model.Top.NodeCount];
        matrix.AddRow(entries[row].Node, byNode);
        return Array.ConvertAll(entries, entry => byNode[entry.Node]);
    }

    /// <summary>A row of L, with one entry for each state of the process.</summary>
    public Complex[] LocalRow(int row)
    {
        var arrivals = new Complex[model.Top.NodeCount];
        arrivals[entries[row].Node] = 1;
        return TimeAfter(arrivals);
    }

    /// <summary>
    /// The x with x = b + K x, which is (I − K)⁻¹ b. The elimination has no subtraction, so x keeps its digits where I − K is nearly singular.
    /// Where it is singular, as without discount on a cycle that is never left, the entries are not finite.
    /// </summary>
    /// <param name="source">b, with one entry for each regeneration state.</param>
    public Complex[] Solve(IReadOnlyList<Complex> source)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(source.Count, entries.Length);
        var byNode = new Complex[model.Top.NodeCount];
        for (int row = 0; row < entries.Length; row++)
        {
            byNode[entries[row].Node] = source[row];
        }

        matrix.SolveBackward(byNode);
        return Array.ConvertAll(entries, entry => byNode[entry.Node]);
    }

    /// <summary>
    /// α (I − K)⁻¹ L: the discounted total time in each state of the process, from the start.
    /// For one common rate s it is the Laplace transform of the state probabilities.
    /// </summary>
    public Complex[] TotalTime() => TimeAfter(matrix.Arrivals(model.Start));

    private Complex[] TimeAfter(Complex[] arrivals)
    {
        var times = new Complex[stateCount];
        matrix.Spread(arrivals, withFirings: false, (_, state, _, time) => times[model.Origins[state]] += time);
        return times;
    }
}
