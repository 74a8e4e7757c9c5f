using PetriRel.Kernels.Regeneration;
using PetriRel.Numerics;
using PetriRel.Numerics.Distributions;
using PetriRel.Numerics.Transforms.Algebra;
using PetriRel.Numerics.Transforms.Integration;
using PetriRel.Numerics.Transforms.Inversion;

namespace PetriRel.Kernels.Discounting;

/// <summary>What a kernel costs, how exact its entries are, and how its answers may oscillate: all that can be said before it is evaluated.</summary>
internal sealed class KernelAppraisal
{
    // A cycle that varies more than this has stopped ringing before a contour loses sight of it. So has one of fewer exponential stages.
    private const double PeakedVariation = 0.3;
    private const int RingingStages = 21;
    private const int MostDenseStates = 1200;

    private readonly RenewalQuestion question;
    private readonly Splitting splitting;
    private readonly Monomials monomials;

    /// <param name="question">What is transformed.</param>
    /// <param name="splitting">The breaks that are kept as shifts.</param>
    /// <param name="monomials">The terms.</param>
    /// <param name="singles">One of each kind of the epochs that are a single state.</param>
    public KernelAppraisal(RenewalQuestion question, Splitting splitting, Monomials monomials, IEnumerable<Epoch> singles)
    {
        (this.question, this.splitting, this.monomials) = (question, splitting, monomials);
        var (top, process) = (question.Model.Top, question.Model.Process);
        Epoch[] distinct = [.. singles, .. top.AllEpochs.Where(epoch => !epoch.IsSingle)];
        if (Array.Exists(distinct, epoch => epoch.Size > MostDenseStates) || (double)process.StateCount * monomials.Count > 2e7)
        {
            Cost = double.PositiveInfinity;
            return;
        }

        Cost = 1000 + distinct.Sum(CostOf) + CostOf(top, 1) + (10.0 * process.StateCount * monomials.Count * (3 + question.Readings.Count));
        RelativeError = monomials.Powers * ErrorOf(question.Model, distinct, splitting);
        (RhythmU, RhythmV) = (RhythmOf(distinct, Axis.U), RhythmOf(distinct, Axis.V));
    }

    /// <summary>About how many nanoseconds one point takes; infinite where it is out of reach.</summary>
    public double Cost { get; }

    public double RelativeError { get; }

    public Rhythm RhythmU { get; }

    public Rhythm RhythmV { get; }

    /// <summary>The relative error of an epoch's integrals: that of its panels, and that which each squaring doubles.</summary>
    public static double ErrorOf(Epoch epoch, double weightError, Splitting splitting = Splitting.None) =>
        epoch.Race is null ? 0 : epoch.Race.Parts(splitting).RelativeError + (Stiffness(epoch) * (weightError + (2 * Estimate.RoundingUnit)));

    /// <summary>Elimination without subtraction multiplies the entries' relative errors by at most twice the number of nodes (O'Cinneide).</summary>
    private static double ErrorOf(RenewalModel model, Epoch[] epochs, Splitting splitting) =>
        (2 * (model.Process.StateCount + 1) * (model.Process.WeightError + (8 * Estimate.RoundingUnit)))
        + (4 * epochs.Select(epoch => ErrorOf(epoch, model.Process.WeightError, splitting)).DefaultIfEmpty().Max());

    private static double FastestRate(Epoch epoch) =>
        epoch.Inside.Concat(epoch.Exits[0]).Concat(epoch.Pause?.Freezes ?? []).GroupBy(link => link.From).Select(links => links.Sum(link => link.Weight)).DefaultIfEmpty().Max();

    /// <summary>The moves expected in an epoch. In a single state, the chance of outlasting more than some hundreds is 0.</summary>
    private static double Stiffness(Epoch epoch) => Math.Min(epoch.IsSingle ? 700 : double.MaxValue, FastestRate(epoch) * epoch.Race!.Delays.Min(delay => delay.Mean));

    private static bool IsPeaked(Distribution delay) => delay.Mean > 0 && delay.Moment(2) < (1 + (PeakedVariation * PeakedVariation)) * delay.Mean * delay.Mean;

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
        if (epoch.Size == 1 && parts.All(part => part.Endless is not null) && Stiffness(epoch) < 500)
        {
            products = 2 * parts.Count;
        }

        return (products * (150 + (terms * (terms + 1) / 2 * (10 + (size * size * (size + 6)))))) + (sums * terms * (15 + (size * size)))
            + (epoch.Pause is { } pause ? CostOf(pause.Level, epoch.Size) + (size * size * pause.Level.NodeCount * terms) : 0);
    }

    private Rhythm RhythmOf(Epoch[] epochs, Axis axis)
    {
        var rhythm = Rhythm.None;
        foreach (var epoch in epochs)
        {
            double[] paces = [.. epoch.States.Select(state => question.Pacing.OfState[state].Along(axis)).Where(pace => pace > 0)];
            if (paces.Length == 0)
            {
                continue;
            }

            if (question.Model.Process.StateCount >= RingingStages)
            {
                double stay = epoch.Race is { End: > 0 } race ? Math.Min(race.Scale, 1 / FastestRate(epoch)) : 1 / FastestRate(epoch);
                rhythm = rhythm.With(new(RingingStages * stay * paces.Min()));
            }

            var own = question.Pacing.SplittingOf(epoch.States, splitting);
            bool isShifted = epoch.States.All(state => question.Pacing.Shifting(state).Along(axis) == paces[0]);
            foreach (var delay in epoch.Race?.Delays.Where(delay => !(isShifted && Race.IsSplit(delay, own)) && IsPeaked(delay)) ?? [])
            {
                rhythm = rhythm.With(new(delay.Mean * paces.Min(), delay.Mean * paces.Max()));
            }

            rhythm = rhythm.With(Rhythm.None with { Growth = (epoch.Race?.Parts(own).Growth ?? 0) / paces.Min() });
        }

        return rhythm;
    }
}
