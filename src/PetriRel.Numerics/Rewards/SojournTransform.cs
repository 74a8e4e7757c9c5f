using System.Numerics;
using PetriRel.Numerics.Markov;
using PetriRel.Numerics.Transforms.Algebra;
using PetriRel.Numerics.Transforms.Inversion;

namespace PetriRel.Numerics.Rewards;

/// <summary>
/// For small chains that are stiff within both sets, where visits are too many to count. The time spent in the other set, until the main
/// set's is used up, has a smooth distribution, and its transform is a matrix exponential. Discounting is a move to a further state that
/// is never left, so that every row sums to 1 and no rate is found by subtraction.
/// </summary>
internal sealed class SojournTransform(SplitChain split, double mainTime, double otherTime) : ITransform
{
    private const int MaxStates = 400, SeriesTerms = 12, FewestTerms = 60;

    /// <summary>The mean number of visits in the time that is squared. The series then leaves out less than 1e-27.</summary>
    private const double ShortVisits = 1.0 / 64;

    private readonly RewardProblem problem = split.Problem;
    private readonly int main = split.IsMain.Count(isMain => isMain);
    private readonly int levels = split.MainRate * mainTime > ShortVisits ? Math.ILogB(split.MainRate * mainTime / ShortVisits) + 1 : 0;

    public Shifts Shifts => Shifts.None;

    public int Outputs => 1;

    public double Cost => 1000 + (Math.Pow(problem.Moves.Count, 3) / 3) + (2 * (levels + SeriesTerms) * Math.Pow(main + 1, 3));

    public double RelativeError => problem.RateEffect((split.MainRate * mainTime) + (split.OtherRate * otherTime));

    /// <summary>The chance that the main set's time is used up first; null if that takes more work than allowed.</summary>
    public Estimate? Wins(double maxWork)
    {
        // The work is counted in multiplications by vector instructions, which are several to a nanosecond.
        double effort = maxWork / 2;
        if (problem.Moves.Count > MaxStates || FewestTerms * Cost > effort)
        {
            return null;
        }

        var found = new Inverter(this, isDouble: false, problem.Accuracy.Cancellation).At(new(otherTime), (_, _) => problem.Accuracy.Tolerance, effort)[0];
        return found.Error < 1 ? found : null;
    }

    /// <summary>A stay of k stages is nearly fixed, and its ripples outlast no more than about k of its periods.</summary>
    public double Bandwidth(Band band) => 2 * Math.PI * (problem.Moves.Count - main) / otherTime;

    public Complex[] At(Complex s, Complex w)
    {
        var (jumps, start) = Censored(s);
        var power = Series(jumps);
        for (int level = 0; level < levels; level++)
        {
            power = Product(power, power);
            foreach (var row in power)
            {
                var scale = 1 / row.Aggregate(Complex.Add);
                for (int column = 0; column < row.Length; column++)
                {
                    row[column] *= scale;
                }
            }
        }

        return [Product([start], power)[0].Skip(1).Aggregate(Complex.Add) / s];
    }

    private static Complex[][] Product(Complex[][] left, Complex[][] right) => Array.ConvertAll(left, row =>
    {
        var result = new Complex[right.Length];
        for (int middle = 0; middle < right.Length; middle++)
        {
            AddScaled(result, row[middle], right[middle], result.Length);
        }

        return result;
    });

    private static void AddScaled(Complex[] sum, Complex factor, Complex[] terms, int count)
    {
        // Products of numbers this small would be subnormal, which is slow.
        for (int index = 0; index < count && Math.Abs(factor.Real) + Math.Abs(factor.Imaginary) > 1e-140; index++)
        {
            sum[index] += factor * terms[index];
        }
    }

    /// <summary>The rates among the discount's state, which is first, and the main states, once the others are eliminated; and the start among them.</summary>
    private (Complex[][] Jumps, Complex[] Start) Censored(Complex discount)
    {
        var moves = problem.Moves;
        int[] place = new int[moves.Count];
        for (int state = 0, nextMain = 1, nextOther = main + 1; state < moves.Count; state++)
        {
            place[state] = split.IsMain[state] ? nextMain++ : nextOther++;
        }

        // The start takes the first row, since the discount's state has no moves.
        Complex[][] rates = [.. Enumerable.Range(0, moves.Count + 1).Select(_ => new Complex[moves.Count + 1])];
        for (int state = 0; state < moves.Count; state++)
        {
            (rates[0][place[state]], rates[place[state]][0]) = (problem.Initial[state], split.IsMain[state] ? 0 : discount);
            for (int edge = moves.RowStart[state]; edge < moves.RowStart[state + 1]; edge++)
            {
                rates[place[state]][place[moves.Targets[edge]]] += moves.Rates[edge];
            }
        }

        for (int pivot = moves.Count; pivot > main; pivot--)
        {
            var stay = 1 / rates[pivot].Take(pivot).Aggregate(Complex.Add);
            for (int row = 0; row < pivot; row++)
            {
                AddScaled(rates[row], rates[row][pivot] * stay, rates[pivot], pivot);
            }
        }

        return ([new Complex[main + 1], .. rates[1..(main + 1)].Select(row => row[..(main + 1)])], rates[0][..(main + 1)]);
    }

    /// <summary>The exponential over the short time, by Horner's rule.</summary>
    private Complex[][] Series(Complex[][] jumps)
    {
        for (int state = 0; state <= main; state++)
        {
            jumps[state][state] = 0;
            jumps[state][state] = -jumps[state].Aggregate(Complex.Add);
        }

        Complex[][] sum = [.. jumps.Select(row => new Complex[row.Length])];
        for (int term = SeriesTerms + 1; term > 0; term--)
        {
            sum = Product(jumps, sum);
            for (int state = 0; state <= main; state++)
            {
                sum[state] = Array.ConvertAll(sum[state], entry => entry * (Math.ScaleB(mainTime, -levels) / term));
                sum[state][state] += 1;
            }
        }

        return sum;
    }
}
