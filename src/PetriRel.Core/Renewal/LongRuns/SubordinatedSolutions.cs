using PetriRel.Numerics;
using PetriRel.Numerics.Transforms.Algebra;
using PetriRel.Numerics.Transforms.Integration;
using PetriRel.Renewal.Regeneration;
using PetriRel.Renewal.Transforms;

namespace PetriRel.Renewal.LongRuns;

/// <summary>Picks the way to follow each subordinated chain of a model.</summary>
internal static class SubordinatedSolutions
{
    private const int SmallChain = 24, MostDense = 600;
    private const double MostMeanSteps = 5000;

    public static SubordinatedSolution[] Of(RenewalModel model)
    {
        var setting = new Setting(new(new RewardRate[model.Process.StateCount]), Splitting.None, Monomials.Constant, default);
        var integralsOf = ChainIntegrals.Shared(setting);
        return Array.ConvertAll(model.Top.Chains, chain =>
            chain.Race is null ? new ExponentialSolution(chain)
            : chain is { Pause: null, Size: > SmallChain } && new UniformizedChain(chain) is { MeanSteps: < MostMeanSteps } uniformized
                ? new UniformizedSolution(uniformized, model.Process.WeightError, model.Cancellation)
            : chain.Size <= MostDense && chain.Pause?.RegenerationGraph.Chains.All(inner => inner.Size <= MostDense) != false
                ? (SubordinatedSolution)new DenseSolution(chain, integralsOf(chain), model.Process.WeightError)
            : throw OutOfReachException.TooCostly());
    }

    /// <summary>The relative error of one regeneration.</summary>
    public static double ErrorOf(RenewalModel model, SubordinatedSolution[] solutions) =>
        (8 * Estimate.RoundingUnit) + (2 * model.Process.WeightError) + solutions.Select(solution => solution.RelativeError).DefaultIfEmpty().Max();

    /// <summary>Whether the chain of regenerations would have so many entries that another way is worth a try.</summary>
    public static bool AreMany(RenewalModel model) => model.Top.Chains.Sum(chain => (double)chain.Size * Math.Min(chain.Size, 500)) > 2e6;
}
