using System.Numerics;
using PetriRel.Kernels;
using PetriRel.Numerics;
using PetriRel.Numerics.Distributions;
using PetriRel.Numerics.Planning;
using PetriRel.Planning;

namespace PetriRel.Plugins.CompletionTime;

/// <summary>
/// Pfening and Telek, "Evaluation of completion time of PH work requirement", Theorem 1. Work whose generator has the distinct eigenvalues −λ_j
/// survives as Σ c_j e^(−λ_j x). The transform in the work then needs no inversion: it is only evaluated at each λ_j.
/// </summary>
internal sealed class EigenvalueSubstitution() : Method<JobQuestion, PassageSolution>(
    "eigenvalue-substitution",
    "Pfening and Telek's substitution of the work's eigenvalues",
    "Finds the cdf for phase-type work with distinct rates from the transform in the work at those rates.")
{
    // The terms cancel as the eigenvalues come close. With more phases or larger weights than these, few digits are left.
    private const int MostPhases = 30;
    private const double MostWeight = 1e5;

    // Each eigenvalue needs its own inversion, of a kernel whose steps are not split off. The work's phases as states usually do better.
    private const double CostWeight = 40;

    protected override IEnumerable<Offer<PassageSolution>> OffersFor(JobQuestion question, Planner planner) =>
    [
        question is not { Job: { Policy: WorkPolicy.Resume, Rivals: null }, ToRivals: false } ? Declined("It only takes a job that resumes.")
        : question.Job.Work.Phases is not { Count: <= MostPhases } phases || phases.Steps.Any(step => step.To < step.From)
            ? Declined("The work is not a short phase-type one without cycles.")
        : Spectrum(phases) is var terms && !(terms.Sum(term => Math.Abs(term.Weight.Value) + term.Weight.Error) <= MostWeight)
            ? Declined("The work's eigenvalues lie too close together.")
        : new(CostWeight * question.KernelCost, ErrorKind.Estimate, () => Kernel.Of(question.Process, planner.Cancellation) is { } kernel
            ? new Substituted(kernel, question.Job.Speeds, terms, question.Tolerance)
            : planner.Decline<PassageSolution>("The process does not regenerate.")),
    ];

    /// <summary>Each λ_j with its c_j. The survival from phase i is Σ a[i, j] e^(−λ_j x), and a triangular generator gives a row by row.</summary>
    private static (double Rate, Estimate Weight)[] Spectrum(PhaseType work)
    {
        static Estimate Sum(IEnumerable<Estimate> terms) => terms.Aggregate(Estimate.Exact(0), (sum, term) => sum + term);
        static Estimate Rounded(double value) => new(value, 4 * Estimate.RoundingUnit * value, ErrorKind.Bound);
        var steps = work.Steps.ToLookup(step => step.From);
        Estimate[] rates = [.. work.ExitRates.Select((exit, phase) => Rounded(exit) + Sum(steps[phase].Select(step => Rounded(step.Rate))))];
        var rows = new Estimate[work.Count][];
        for (int phase = work.Count - 1; phase >= 0; phase--)
        {
            rows[phase] = new Estimate[work.Count];
            for (int later = phase + 1; later < work.Count; later++)
            {
                var inflow = Sum(steps[phase].Select(step => Rounded(step.Rate) * rows[step.To][later]));
                rows[phase][later] = inflow == default ? default : inflow / (rates[phase] - rates[later]);
            }

            rows[phase][phase] = Estimate.Exact(1) - Sum(rows[phase]);
        }

        return [.. rates.Select((rate, term) => (rate.Value, Sum(work.Initial.Select((chance, phase) => Rounded(chance) * rows[phase][term]))))];
    }

    private sealed class Substituted(Kernel kernel, IReadOnlyList<double> speeds, (double Rate, Estimate Weight)[] terms, double tolerance) : PassageSolution
    {
        private readonly LaplaceInverter[] inverters = Array.ConvertAll(terms, term => kernel.InverterOf(s => Transform(kernel, speeds, term.Rate, s) / s));

        public override Estimate? Cdf(double t)
        {
            Tolerance each = new(tolerance / (2 * terms.Sum(term => Math.Abs(term.Weight.Value))));
            return terms.Zip(inverters, (term, inverter) => term.Weight * inverter.At(t, each)).Aggregate((sum, term) => sum + term);
        }

        /// <summary>E[e^(−sT)] for exponential work of rate λ: α (I − K)⁻¹ L λ r, with the discount s + λ r in a state of speed r.</summary>
        private static Complex Transform(Kernel kernel, IReadOnlyList<double> speeds, double rate, Complex s) =>
            kernel.At(state => s + (rate * speeds[state])).TotalTime().Select((time, state) => time * rate * speeds[state]).Aggregate(Complex.Add);
    }
}
