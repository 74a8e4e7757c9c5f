using System.Globalization;

namespace PetriRel.Numerics.Distributions;

/// <summary>The time to leave a chain of exponential phases: <c>hypoexp</c>, <c>hyperexp</c> or <c>ph</c>.</summary>
public sealed class PhaseTypeDistribution : Distribution
{
    private const int MostPhases = 1000;

    private readonly PhaseChain chain;
    private readonly string text;
    private readonly Lazy<double> mean;

    private PhaseTypeDistribution(PhaseType phases, string text)
    {
        Phases = phases;
        chain = new(phases);
        mean = new(() => chain.Moment(1));
        this.text = text;
    }

    /// <inheritdoc/>
    public override PhaseType Phases { get; }

    /// <summary>The delay <c>hypoexp(rates)</c>: exponential stages in a row.</summary>
    public static PhaseTypeDistribution Hypoexponential(IReadOnlyList<double> rates) => new(InSeries(Checked(rates, "hypoexp")), $"hypoexp({List(rates)})");

    /// <summary>The delay <c>hyperexp(chances, rates)</c>: one of several exponentials, picked at random.</summary>
    public static PhaseTypeDistribution Hyperexponential(IReadOnlyList<double> chances, IReadOnlyList<double> rates) =>
        chances.Count == rates.Count
            ? new(new(Require.Chances(chances, "probabilities of hyperexp"), [], Checked(rates, "hyperexp")), $"hyperexp({List(chances)}, {List(rates)})")
            : throw Require.Broken($"hyperexp needs as many probabilities as rates, but has {chances.Count} and {rates.Count}.");

    /// <summary>The delay <c>ph(initial, generator)</c>. What a row of the generator lacks to sum to 0 is the rate at which its phase ends the delay.</summary>
    public static PhaseTypeDistribution FromGenerator(IReadOnlyList<double> initial, IReadOnlyList<IReadOnlyList<double>> generator)
    {
        int count = CheckedCount(initial.Count, "ph");
        if (generator.Count != count || generator.Any(row => row.Count != count))
        {
            throw Require.Broken($"ph has {count} initial probabilities, so its matrix needs {count} rows of {count} numbers.");
        }

        List<PhaseStep> steps = [];
        double[] exitRates = [.. generator.Select((row, phase) => ReadRow(row, phase, steps))];
        PhaseType phases = new(Require.Chances(initial, "initial probabilities of ph"), steps, exitRates);
        RequireAnEnd(phases);
        return new(phases, $"ph({List(initial)}, [{string.Join(", ", generator.Select(List))}])");
    }

    /// <inheritdoc/>
    public override double Cdf(double t) => t <= 0 ? 0 : chain.At(t).Cdf;

    /// <inheritdoc/>
    public override double Survival(double t) => t <= 0 ? 1 : chain.At(t).Survival;

    /// <inheritdoc/>
    public override double Density(double t) => t < 0 ? 0 : chain.At(t).Density;

    /// <inheritdoc/>
    public override double Moment(int order) => order == 1 ? mean.Value : chain.Moment(order);

    /// <inheritdoc/>
    public override double Quantile(double p) => Bisection.Quantile(this, p);

    /// <inheritdoc/>
    public override double Sample(Random random) => chain.TrySample(random) ?? Quantile(random.NextDouble());

    /// <summary>The distribution as a model file writes it.</summary>
    public override string ToString() => text;

    internal static PhaseType InSeries(double[] rates) => new(
        [.. rates.Select((_, phase) => phase == 0 ? 1.0 : 0)],
        [.. rates[..^1].Select((rate, phase) => new PhaseStep(phase, phase + 1, rate))],
        [.. rates.Select((rate, phase) => phase == rates.Length - 1 ? rate : 0)]);

    private static double ReadRow(IReadOnlyList<double> row, int phase, List<PhaseStep> steps)
    {
        double leaving = -Require.Finite(row[phase], "Each number in the matrix of ph");
        double exit = leaving;
        for (int to = 0; to < row.Count; to++)
        {
            if (to != phase && Require.NotNegative(row[to], "Each number off the diagonal of the matrix of ph") > 0)
            {
                steps.Add(new(phase, to, row[to]));
                exit -= row[to];
            }
        }

        // Decimals that sum to 0 on paper leave a trace in binary.
        return Math.Abs(exit) <= 2 * row.Count * Estimate.RoundingUnit * leaving ? 0
            : exit > 0 ? exit
            : throw Require.Broken($"Row {phase + 1} of the matrix of ph must sum to 0 or less, but sums to {-exit:G12}.");
    }

    private static void RequireAnEnd(PhaseType phases)
    {
        bool[] ends = [.. phases.ExitRates.Select(rate => rate > 0)];
        var sources = phases.Steps.ToLookup(step => step.To, step => step.From);
        Stack<int> pending = new(Enumerable.Range(0, phases.Count).Where(phase => ends[phase]));
        while (pending.TryPop(out int phase))
        {
            foreach (int source in sources[phase].Where(source => !ends[source]))
            {
                ends[source] = true;
                pending.Push(source);
            }
        }

        if (Array.IndexOf(ends, false) is >= 0 and var endless)
        {
            throw Require.Broken($"ph never ends from phase {endless + 1}: no row that it leads to sums to less than 0.");
        }
    }

    private static double[] Checked(IReadOnlyList<double> rates, string name)
    {
        CheckedCount(rates.Count, name);
        return [.. rates.Select(rate => Require.Positive(rate, $"Each rate of {name}"))];
    }

    private static int CheckedCount(int count, string name) =>
        count is >= 1 and <= MostPhases ? count : throw Require.Broken($"{name} takes from 1 to {MostPhases} phases, but has {count}.");

    internal static string List(IReadOnlyList<double> numbers) => $"[{string.Join(", ", numbers.Select(x => x.ToString(CultureInfo.InvariantCulture)))}]";
}
