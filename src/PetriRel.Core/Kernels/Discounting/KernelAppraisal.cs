using PetriRel.Kernels.Regeneration;
using PetriRel.Numerics;
using PetriRel.Numerics.Transforms.Algebra;
using PetriRel.Numerics.Transforms.Integration;

namespace PetriRel.Kernels.Discounting;

/// <summary>What a kernel costs and how exact its entries are, before it is evaluated.</summary>
internal sealed class KernelAppraisal
{
    private const int MostDenseStates = 1200;

    private readonly RenewalQuestion question;
    private readonly Splitting splitting;
    private readonly Monomials monomials;
    private readonly bool readsTime;

    /// <param name="question">What is transformed.</param>
    /// <param name="splitting">The breaks that are kept as shifts.</param>
    /// <param name="monomials">The terms.</param>
    /// <param name="readsTime">Whether the time in the states is read.</param>
    /// <param name="singles">One of each kind of the epochs that are a single state.</param>
    /// <param name="hasBlocks">Whether an epoch has <see cref="PaceBlocks"/>, which serve most points.</param>
    public KernelAppraisal(RenewalQuestion question, Splitting splitting, Monomials monomials, bool readsTime, IEnumerable<Epoch> singles, Func<Epoch, bool> hasBlocks)
    {
        (this.question, this.splitting, this.monomials, this.readsTime) = (question, splitting, monomials, readsTime);
        var (top, process) = (question.Model.Top, question.Model.Process);
        Epoch[] distinct = [.. singles, .. top.AllEpochs.Where(epoch => !epoch.IsSingle)];
        if (Array.Exists(distinct, epoch => epoch.Size > MostDenseStates) || (double)process.StateCount * monomials.Count > 2e7)
        {
            Cost = double.PositiveInfinity;
            return;
        }

        Cost = 1000 + distinct.Sum(epoch => CostOf(epoch) / (hasBlocks(epoch) ? 8 : 1)) + CostOf(top, 1) + (10.0 * process.StateCount * monomials.Count * (3 + question.Readings.Count));
        RelativeError = monomials.Powers * ErrorOf(question.Model, distinct, splitting);
    }

    /// <summary>About how many nanoseconds one point takes; infinite where it is out of reach.</summary>
    public double Cost { get; }

    public double RelativeError { get; }

    /// <summary>The relative error of an epoch's integrals: that of its panels, and that which each squaring doubles.</summary>
    public static double ErrorOf(Epoch epoch, double weightError, Splitting splitting = Splitting.None) =>
        epoch.Race is null ? 0 : epoch.Race.Parts(splitting).RelativeError + (Stiffness(epoch) * (weightError + (2 * Estimate.RoundingUnit)));

    /// <summary>Elimination without subtraction multiplies the entries' relative errors by at most twice the number of nodes (O'Cinneide).</summary>
    private static double ErrorOf(RenewalModel model, Epoch[] epochs, Splitting splitting) =>
        (2 * (model.Process.StateCount + 1) * (model.Process.WeightError + (8 * Estimate.RoundingUnit)))
        + (4 * epochs.Select(epoch => ErrorOf(epoch, model.Process.WeightError, splitting)).DefaultIfEmpty().Max());

    /// <summary>The moves expected in an epoch. In a single state, the chance of outlasting more than some hundreds is 0.</summary>
    private static double Stiffness(Epoch epoch) => Math.Min(epoch.IsSingle ? 700 : double.MaxValue, epoch.FastestRate * epoch.Race!.Delays.Min(delay => delay.Mean));

    private double CostOf(Level level, int solves) => level.Pattern is not { } pattern ? double.PositiveInfinity
        : (3 * pattern.Work) + (150.0 * level.NodeCount) + level.Epochs.Sum(epoch => 8.0 * epoch.Size * epoch.Exits.Sum(links => links.Length) * (1 + (solves * monomials.Count)))
        + (6.0 * solves * monomials.Count * pattern.Entries);

    private double CostOf(Epoch epoch)
    {
        if (epoch.Race is null)
        {
            return 100;
        }

        var parts = epoch.Race.Parts(question.Pacing.SplittingOf(epoch.States, splitting)).Parts;
        double rungs = 10 + Math.Log2(1 + Stiffness(epoch)), products = 15 + rungs, sums = 0;
        foreach (var panel in parts.SelectMany(part => part.Panels))
        {
            double leaves = Math.Min(panel.Leaves, panel.Terms > 6 ? 50 : rungs) * panel.Mass.Length;
            products += 20 + (rungs * (panel.Terms + 1)) + leaves;
            sums += panel.Terms * ((rungs * panel.Terms) + leaves);
        }

        if (epoch.IsSingle && monomials.Powers == 1)
        {
            return (10 * products) + sums;
        }

        double terms = monomials.Powers * (epoch.Pause is null ? 1 : Math.Max(1, monomials.Shifts.Count / 2.0)), size = epoch.Size;
        if (epoch.Size == 1 && (parts.All(part => part.Endless is not null) || (!readsTime && epoch.EndsOnlyOnTime)))
        {
            // A recurrence takes one product of the terms with those of the pause, which are few if it passes no state twice.
            var inner = epoch.Pause?.Level;
            bool isShort = inner?.Epochs.All(own => own.Exits.All(links => links.All(link => link.To >= own.First + own.Size))) != false;
            products = 2 * parts.Count * (!readsTime && epoch.EndsOnlyOnTime && isShort ? Math.Min(1, Math.Pow(3, inner?.Epochs.Length ?? 0) / terms) : 1);
        }

        return (products * (150 + (terms * (terms + 1) / 2 * (10 + (size * size * (size + 6)))))) + (sums * terms * (15 + (size * size)))
            + (epoch.Pause is { } pause ? CostOf(pause.Level, epoch.Size) + (size * size * pause.Level.NodeCount * terms) : 0);
    }
}
