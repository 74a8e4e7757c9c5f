using PetriRel.Numerics.Transforms.Algebra;
using PetriRel.Renewal.Transforms;
using static MathNet.Numerics.SpecialFunctions;

namespace PetriRel.Renewal.MatrixFree;

/// <summary>Bounds what the paths that are not followed can add to each output of a question.</summary>
internal sealed class PathBounds
{
    private const int Holder = 8;

    private readonly RenewalEquation question;
    private readonly Reach reach;
    private readonly double[] ceilings;
    private readonly Lazy<double> longestMean;
    private readonly double fastest, longest;
    private readonly Dictionary<int, double> delays = [];

    public PathBounds(RenewalEquation question, Reach reach, Lazy<KernelLayout> whole)
    {
        (this.question, this.reach) = (question, reach);
        ceilings = [.. question.Readings.Select(CeilingOf)];
        RewardRate[] rewardRates = question.Powers == 1
            ? []
            : [.. question.RewardStructure.OfState.Where((_, state) => !question.Model.IsEnd[state]).Distinct()];
        (fastest, longest) = (rewardRates.Select(rewardRate => rewardRate.Moments).DefaultIfEmpty().Max(),
            rewardRates.Select(rewardRate => rewardRate.U > 0 ? reach.U * rewardRate.Moments / rewardRate.U : double.PositiveInfinity).DefaultIfEmpty().Max());
        longestMean = new(() => LongestMean(whole.Value));
    }

    /// <summary>The most that one path adds to a reading at the 0th power.</summary>
    public double Ceiling(int output) => ceilings[output / question.Powers];

    /// <summary>
    /// A bound on what the paths lost by a truncation can add. For a moment, Minkowski's inequality splits the total in three:
    /// the time before the loss, which the visit bounds give, the rest of the running delay, and the time from the next regeneration on.
    /// </summary>
    public double Missed(int output, BoundedTruncation part)
    {
        var (power, chance) = (output % question.Powers, part.Lost(0));
        if (power == 0 || chance == 0)
        {
            return Ceiling(output) * chance;
        }

        double root = Math.Pow(Factorial(power) * part.Lost(power), 1.0 / power) + (Math.Pow(chance, 1.0 / power) * Later(power))
            + (Math.Pow(chance, (1 - (1.0 / Holder)) / power) * Running(power, part.VisitBounds));
        return Ceiling(output) * Math.Pow(root, power) / Factorial(power);
    }

    /// <summary>Roughly the chance of escape that gives an error.</summary>
    public double Allowed(int output, double error, VisitBounds visitBounds)
    {
        int power = output % question.Powers;
        double root = Math.Pow(Factorial(power) * error / Ceiling(output), 1.0 / power);
        return power == 0 ? error / Ceiling(output) : Math.Min(
            Math.Pow(0.6 * root / (Later(power) + (power * visitBounds.MeanTotal)), power),
            Math.Pow(0.4 * root / Running(power, visitBounds), power / (1 - (1.0 / Holder))));
    }

    private double CeilingOf(Reading reading)
    {
        double most = 0;
        foreach (var (state, weight) in reading.Weights.Index().Where(state => state.Item != 0))
        {
            most = Math.Max(
                most, Math.Abs(weight) * (question.Model.IsEnd[state] ? Math.Pow(reach.U, Math.Max(0, reading.IntegralsU - 1))
                    : Math.Pow(reach.U, reading.IntegralsU) / question.RewardStructure.OfState[state].U));
        }

        return most * Math.Pow(reach.V ?? 1, Math.Max(0, reading.IntegralsV - 1));
    }

    /// <summary>A bound on the L^p norm of what any one delay adds to the total; 0 where the reach already bounds it.</summary>
    private double Delay(int order) => double.IsFinite(longest) ? 0 : delays.TryGetValue(order, out double known) ? known
        : delays[order] = fastest * question.Model.Process.Clocks.Select(clock => Math.Pow(clock.Delay.Moment(order), 1.0 / order)).Aggregate(0.0, Math.Max);

    /// <summary>A long delay makes an escape likelier, so Hölder's inequality takes the longest of all subordinated chains.</summary>
    private double Running(int order, VisitBounds visitBounds) =>
        Delay(Holder * order) * Math.Pow(Math.Exp(1 + reach.Axes) * (1 + visitBounds.PeriodCount), 1.0 / (Holder * order));

    /// <summary>
    /// A bound on E[T^order]^(1/order) from any regeneration. With H the longest mean, Kac's formula gives order! H^order where every instant regenerates.
    /// Elsewhere each of its factors may first have to wait for a delay to end.
    /// </summary>
    private double Later(int order) => double.IsFinite(longest) ? longest
        : double.IsFinite(Delay(order)) ? 2 * ((Math.Pow(Factorial(order), 1.0 / order) * longestMean.Value) + (order * Delay(order)))
            : double.PositiveInfinity;

    /// <summary>If each residual is at most a share q of its source, the true discounted means are at most the iterate over 1 − q.</summary>
    private double LongestMean(KernelLayout layout)
    {
        const double MostWork = 1e10;
        const int Rounds = 16, PlainRounds = 4, SweepsPerRound = 3;
        var (point, model, rewardRates) = (reach.At(1), question.Model, question.RewardStructure.OfState);
        var kernel = new MatrixFreeKernel(layout, isForward: false)
        {
            Flows = new KernelFlows(layout, Monomials.Constant, new(1, 1e-12) { IsPositive = true }, [point, point, point, point], mostExcess: 4).Constant,
        };
        double[] yields = [.. rewardRates.Select((rewardRate, state) => model.IsEnd[state] ? 0 : rewardRate.Moments)];
        double[] guess = MeanChain.Totals(
            MeanChain.Of(model.Process), Array.ConvertAll(rewardRates, rewardRate => point.Discount(rewardRate).Real), yields, model.Cancellation);
        ComplexVector4[] source = new ComplexVector4[layout.NodeCount];
        ComplexVector4[] means = [.. model.Top.Chains.SelectMany(chain => chain.States)
            .Select(state => ComplexVector4.Of(double.IsFinite(guess[state]) ? guess[state] : 0))];
        kernel.AddFlows(kernel.Flows, null, Array.ConvertAll(layout.Yields(yields).OfTime, ComplexVector4.Of), source);

        double least = source.Select(stay => stay.Real[0]).Where(stay => stay > 0).DefaultIfEmpty(1).Min();
        bool[] isEntry = [.. model.Top.Chains.SelectMany(chain => chain.IsEntry)];
        double[] weights = [.. source.Select((stay, node) => isEntry[node] ? 1 / Math.Max(least, stay.Real[0]) : 0)];
        for (int round = 0; round < Rounds && kernel.Work < MostWork; round++)
        {
            for (int sweep = 0; sweep < SweepsPerRound; sweep++)
            {
                kernel.Sweep(means, source);
            }

            kernel.Solve(
                source, means, weights, Math.Max(0.1, layout.NodeCount * Math.Pow(30, PlainRounds - 1 - round)), mostRounds: round < PlainRounds ? 0 : 1);
            double share = Enumerable.Range(0, means.Length).Select(node => weights[node] * kernel.Residual[node].Real[0]).Aggregate(0.0, Math.Max);
            if (share <= 0.75)
            {
                return 1.1 * Math.Exp(reach.Axes) / (1 - share) * means.Where((_, node) => isEntry[node]).Select(mean => mean.Real[0]).DefaultIfEmpty().Max();
            }
        }

        return double.PositiveInfinity;
    }
}
