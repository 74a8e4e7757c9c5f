using PetriRel.Kernels.Discounting;
using PetriRel.Kernels.Regeneration;
using PetriRel.Numerics;
using PetriRel.Numerics.Transforms.Algebra;
using PetriRel.Numerics.Transforms.Integration;

namespace PetriRel.Kernels.LongRuns;

/// <summary>Picks the way to follow each epoch of a model.</summary>
internal static class EpochCourses
{
    private const int SmallEpoch = 24, MostDense = 600;
    private const double MostMeanSteps = 5000;

    public static EpochCourse[] Of(RenewalModel model)
    {
        var setting = new Setting(new(new Pace[model.Process.StateCount]), Splitting.None, Monomials.Constant, default);
        Dictionary<(Race?, double), EpochFlow> singles = [];
        EpochFlow FlowOf(Epoch epoch)
        {
            var key = (epoch.Race, epoch.Exits[0].Sum(link => link.Weight));
            return !epoch.IsSingle ? EpochFlow.Of(epoch, setting, FlowOf) : singles.TryGetValue(key, out var flow) ? flow : singles[key] = EpochFlow.Of(epoch, setting, FlowOf);
        }

        return Array.ConvertAll(model.Top.Epochs, epoch =>
            epoch.Race is null ? new ExponentialCourse(epoch)
            : epoch is { Pause: null, Size: > SmallEpoch } && new UniformizedEpoch(epoch) is { MeanSteps: < MostMeanSteps } chain ? new SparseCourse(chain, model.Process.WeightError, model.Cancellation)
            : epoch.Size <= MostDense && epoch.Pause?.Level.Epochs.All(inner => inner.Size <= MostDense) != false ? (EpochCourse)new DenseCourse(epoch, FlowOf(epoch), model.Process.WeightError)
            : throw OutOfReachException.TooCostly());
    }

    /// <summary>The relative error of one regeneration.</summary>
    public static double ErrorOf(RenewalModel model, EpochCourse[] courses) =>
        (8 * Estimate.RoundingUnit) + (2 * model.Process.WeightError) + courses.Select(course => course.RelativeError).DefaultIfEmpty().Max();

    /// <summary>Whether the chain of regenerations would have so many entries that another way is worth a try.</summary>
    public static bool AreMany(RenewalModel model) => model.Top.Epochs.Sum(epoch => (double)epoch.Size * Math.Min(epoch.Size, 500)) > 2e6;
}
