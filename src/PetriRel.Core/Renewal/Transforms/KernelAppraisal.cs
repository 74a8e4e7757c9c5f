using PetriRel.Numerics;
using PetriRel.Numerics.Transforms.Algebra;
using PetriRel.Numerics.Transforms.Integration;
using PetriRel.Numerics.Transforms.Inversion;
using PetriRel.Renewal.Regeneration;

namespace PetriRel.Renewal.Transforms;

/// <summary>What a kernel costs and how exact its entries are, before it is evaluated.</summary>
internal sealed class KernelAppraisal
{
    private const int MostDenseStates = 1200;

    private readonly RenewalEquation question;
    private readonly Splitting splitting;
    private readonly Monomials monomials;
    private readonly bool readsTime;

    /// <param name="question">What is transformed.</param>
    /// <param name="splitting">The breaks that are kept as shifts.</param>
    /// <param name="monomials">The terms.</param>
    /// <param name="readsTime">Whether the time in the states is read.</param>
    /// <param name="singles">One of each kind of the subordinated chains that are a single state.</param>
    /// <param name="hasBlocks">Whether a subordinated chain has <see cref="ParlettBlocks"/>, which serve most points.</param>
    public KernelAppraisal(
        RenewalEquation question, Splitting splitting, Monomials monomials, bool readsTime, IEnumerable<SubordinatedChain> singles,
        Func<SubordinatedChain, bool> hasBlocks)
    {
        (this.question, this.splitting, this.monomials, this.readsTime) = (question, splitting, monomials, readsTime);
        var (top, process) = (question.Model.Top, question.Model.Process);
        SubordinatedChain[] distinct = [.. singles, .. top.AllChains.Where(chain => !chain.IsSingle)];
        if (Array.Exists(distinct, chain => chain.Size > MostDenseStates) || (double)process.StateCount * monomials.Count > 2e7)
        {
            Cost = double.PositiveInfinity;
            return;
        }

        // On a grid of two variables, the integrals of a chain that feels only one of them serve a whole line of points.
        bool Feels(SubordinatedChain chain, Axis axis) => Array.Exists(chain.States, state => question.RewardStructure.OfState[state].Along(axis) != 0);
        bool isGrid = distinct.Sum(chain => chain.Size) <= 100 && Array.Exists(distinct, chain => !Feels(chain, Axis.U) && Feels(chain, Axis.V))
            && Array.Exists(distinct, chain => !Feels(chain, Axis.V));
        double Saving(SubordinatedChain chain) =>
            isGrid && chain.Pause is null && !(Feels(chain, Axis.U) && Feels(chain, Axis.V)) ? 50 : hasBlocks(chain) ? 8 : 1;
        Cost = 1000 + distinct.Sum(chain => CostOf(chain) / Saving(chain)) + CostOf(top, 1)
            + (10.0 * process.StateCount * monomials.Count * (3 + question.Readings.Count));
        RelativeError = monomials.Powers * ErrorOf(question.Model, distinct, splitting);
    }

    /// <summary>About how many nanoseconds one point takes; infinite where it is out of reach.</summary>
    public double Cost { get; }

    public double RelativeError { get; }

    /// <summary>The relative error of a subordinated chain's integrals: that of its panels, and that which each squaring doubles.</summary>
    public static double ErrorOf(SubordinatedChain chain, double weightError, Splitting splitting = Splitting.None) =>
        chain.Race is null ? 0 : chain.Race.Parts(splitting).RelativeError + (Stiffness(chain) * (weightError + (2 * Estimate.RoundingUnit)));

    /// <summary>Elimination without subtraction multiplies the entries' relative errors by at most twice the number of nodes (O'Cinneide).</summary>
    private static double ErrorOf(RenewalModel model, SubordinatedChain[] chains, Splitting splitting) =>
        (2 * (model.Process.StateCount + 1) * (model.Process.WeightError + (8 * Estimate.RoundingUnit)))
        + (4 * chains.Select(chain => ErrorOf(chain, model.Process.WeightError, splitting)).DefaultIfEmpty().Max());

    /// <summary>The moves expected in a subordinated chain. In a single state, the chance of outlasting more than some hundreds is 0.</summary>
    private static double Stiffness(SubordinatedChain chain) =>
        Math.Min(chain.IsSingle ? 700 : double.MaxValue, chain.FastestRate * chain.Race!.Delays.Min(delay => delay.Mean));

    private double CostOf(RegenerationGraph graph, int solves) => graph.Pattern is not { } pattern ? double.PositiveInfinity
        : (3 * pattern.Work) + (150.0 * graph.NodeCount)
            + graph.Chains.Sum(chain => 8.0 * chain.Size * chain.Exits.Sum(links => links.Length) * (1 + (solves * monomials.Count)))
        + (6.0 * solves * monomials.Count * pattern.Entries);

    private double CostOf(SubordinatedChain chain)
    {
        if (chain.Race is null)
        {
            return 100;
        }

        var parts = chain.Race.Parts(question.RewardStructure.SplittingOf(chain.States, splitting)).Parts;
        double rungs = 10 + Math.Log2(1 + Stiffness(chain)), products = 15 + rungs, sums = 0;
        foreach (var panel in parts.SelectMany(part => part.Panels))
        {
            double leaves = Math.Min(panel.Leaves, panel.Terms > 6 ? 50 : rungs) * panel.Mass.Length;
            products += 20 + (rungs * (panel.Terms + 1)) + leaves;
            sums += panel.Terms * ((rungs * panel.Terms) + leaves);
        }

        if (chain.IsSingle && monomials.Powers == 1)
        {
            return (10 * products) + sums;
        }

        double terms = monomials.Powers * (chain.Pause is null ? 1 : Math.Max(1, monomials.Shifts.Count / 2.0)), size = chain.Size;
        if (chain.Size == 1 && (parts.All(part => part.Endless is not null) || (!readsTime && chain.EndsOnlyOnTime)))
        {
            // A recurrence takes one product of the terms with those of the pause, which are few if it passes no state twice.
            var inner = chain.Pause?.RegenerationGraph;
            bool isShort = inner?.Chains.All(own => own.Exits.All(links => links.All(link => link.To >= own.First + own.Size))) != false;
            products = 2 * parts.Count * (!readsTime && chain.EndsOnlyOnTime && isShort ? Math.Min(1, Math.Pow(3, inner?.Chains.Length ?? 0) / terms) : 1);
        }

        return (products * (150 + (terms * (terms + 1) / 2 * (10 + (size * size * (size + 6)))))) + (sums * terms * (15 + (size * size)))
            + (chain.Pause is { } pause ? CostOf(pause.RegenerationGraph, chain.Size) + (size * size * pause.RegenerationGraph.NodeCount * terms) : 0);
    }
}
