using System.Numerics;
using System.Runtime.CompilerServices;

namespace PetriRel.Numerics.Markov.Iteration;

/// <summary>
/// Van der Vorst's method on the fixed point of a few sweeps. Inner products measure each state against its own size,
/// so that rare states converge with the likely ones.
/// </summary>
internal sealed class BiCgStab
{
    /// <summary>Below this cosine, the minimal residual step is lengthened (Sleijpen and van der Vorst), or the next would lose its digits.</summary>
    private const double LeastCosine = 0.6;

    /// <summary>A run aims for no more than this gain, since rounding leaves its equations a little inconsistent.</summary>
    private const double MostGain = 1e11;

    /// <summary>The shadow residual is random, and repeats so that it stays in the cache.</summary>
    private const int ShadowLength = 8 * 509;

    private readonly Sweeper sweeper;
    private readonly SlowClasses? slow;
    private readonly double[] size, direction, image, shadow = new double[ShadowLength];
    private readonly CancellationToken cancellation;
    private readonly int sweepsPerRound;
    private readonly Random random = new(1);

    /// <param name="sweeper">The equations.</param>
    /// <param name="size">A positive size for each state, and for the padding.</param>
    /// <param name="slow">Corrects the slow modes after each round of sweeps.</param>
    /// <param name="cancellation">Stops the work.</param>
    public BiCgStab(Sweeper sweeper, double[] size, SlowClasses? slow, CancellationToken cancellation)
    {
        (this.sweeper, this.size, this.slow, this.cancellation) = (sweeper, size, slow, cancellation);

        // More sweeps in a round waste some of them, but make the passes over vectors rarer, which counts where states have few moves.
        sweepsPerRound = sweeper.Moves.EdgeCount > 7L * sweeper.Moves.Count ? 2 : 3;
        (direction, image, Residual, Work) =
            (Padded.Vector(size.Length), Padded.Vector(size.Length), Padded.Vector(size.Length), Padded.Vector(sweeper.Length));
    }

    /// <summary>Holds each state's imbalance before a run, and is spoilt by it.</summary>
    public double[] Residual { get; }

    /// <summary>A vector that can be swept, free between runs.</summary>
    public double[] Work { get; }

    /// <summary>The sweeps made so far.</summary>
    public int Sweeps { get; private set; }

    /// <summary>
    /// Adds to a vector what cancels the imbalances in <see cref="Residual"/>, until a round changes no state by more than a share of its size.
    /// </summary>
    public void Cancel(double[] vector, double share, int maxSteps)
    {
        sweeper.Slices.Run((first, end) => Array.Clear(Work, first, end - first));
        Round(Residual);
        Run(vector, share, maxSteps);
    }

    /// <summary>The same for an estimate of the chances, which <see cref="Work"/> also holds, where its imbalances need not be exact.</summary>
    public void Balance(double[] chances, double share, int maxSteps)
    {
        Round(null);
        sweeper.Slices.Run((first, end) => VectorMath.AddScaled(Work.AsSpan(first..end), -1, chances.AsSpan(first..end)));
        Run(chances, share, maxSteps);
    }

    /// <summary>Makes a round on <see cref="Work"/> as an estimate of the chances, and takes from it the shape of the slow classes.</summary>
    public void Settle()
    {
        Sweep(null);
        slow?.Reshape(Work);
        slow?.Correct(Work, null);
    }

    private void Run(double[] vector, double share, int maxSteps)
    {
        var slices = sweeper.Slices;
        foreach (ref double entry in shadow.AsSpan())
        {
            entry = random.NextDouble() - 0.5;
        }

        var start = slices.Map(Begin);
        double rho = start.Sum(part => part.Shadow), initial = start.Max(part => part.Largest);
        double target = Math.Min(Math.Max(share, initial / MostGain), initial / 4);
        for (int step = 0; step < maxSteps; step++)
        {
            Round(null);
            double projected = slices.Map(TakeImage).Sum(), alpha = rho / projected;
            if (!double.IsFinite(alpha))
            {
                return;
            }

            slices.Run((first, end) => HalfStep(alpha, first, end));
            Round(null);
            var parts = slices.Map(Products);
            double cross = parts.Sum(part => part.Cross), before = Math.Sqrt(parts.Sum(part => part.Before)), after = Math.Sqrt(parts.Sum(part => part.After));
            double omega = Math.CopySign(Math.Max(Math.Abs(cross) / before / after, LeastCosine), cross) * before / after;
            omega = double.IsFinite(omega) ? omega : 0;
            double next = parts.Sum(part => part.ShadowBefore - (omega * part.ShadowAfter)), beta = next / projected / omega;
            double largest = slices.Map((first, end) => FullStep(vector, alpha, omega, beta, first, end)).Max();
            if (!(largest > target && largest < initial * MostGain && double.IsFinite(beta)))
            {
                return;
            }

            rho = next;
        }
    }

    private void Round(double[]? sources)
    {
        Sweep(sources);
        slow?.Correct(Work, sources);
    }

    private void Sweep(double[]? sources)
    {
        for (int sweep = 0; sweep < sweepsPerRound; sweep++, Sweeps++)
        {
            cancellation.ThrowIfCancellationRequested();
            sweeper.Sweep(Work, sources);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (double Shadow, double Largest) Begin(int first, int end)
    {
        var work = Padded.Blocks(Work, first, end);
        Span<Vector<double>> sizes = Padded.Blocks(size, first, end), shadows = Padded.Blocks(shadow, 0, ShadowLength);
        work.CopyTo(Padded.Blocks(Residual, first, end));
        work.CopyTo(Padded.Blocks(direction, first, end));
        Vector<double> sum = default, largest = default;
        for (int block = 0, at = 0; block < work.Length; block++, at = at + 1 == shadows.Length ? 0 : at + 1)
        {
            var relative = work[block] / sizes[block];
            sum += shadows[at] * relative;
            largest = Vector.MaxNative(largest, Vector.Abs(relative));
        }

        return (Vector.Sum(sum), Largest(largest));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double TakeImage(int first, int end)
    {
        Span<Vector<double>> work = Padded.Blocks(Work, first, end), directions = Padded.Blocks(direction, first, end);
        Span<Vector<double>> images = Padded.Blocks(image, first, end);
        Span<Vector<double>> sizes = Padded.Blocks(size, first, end), shadows = Padded.Blocks(shadow, 0, ShadowLength);
        Vector<double> sum = default;
        for (int block = 0, at = 0; block < work.Length; block++, at = at + 1 == shadows.Length ? 0 : at + 1)
        {
            images[block] = directions[block] - work[block];
            sum += shadows[at] * (images[block] / sizes[block]);
        }

        return Vector.Sum(sum);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void HalfStep(double alpha, int first, int end)
    {
        Span<Vector<double>> work = Padded.Blocks(Work, first, end), residuals = Padded.Blocks(Residual, first, end), images = Padded.Blocks(image, first, end);
        for (int block = 0; block < work.Length; block++)
        {
            work[block] = residuals[block] -= alpha * images[block];
        }
    }

    /// <summary>The inner products among the residual before a round, its image after it, and the shadow.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (double Before, double After, double Cross, double ShadowBefore, double ShadowAfter) Products(int first, int end)
    {
        Span<Vector<double>> work = Padded.Blocks(Work, first, end), residuals = Padded.Blocks(Residual, first, end);
        Span<Vector<double>> sizes = Padded.Blocks(size, first, end), shadows = Padded.Blocks(shadow, 0, ShadowLength);
        Vector<double> befores = default, afters = default, crosses = default, shadowBefore = default, shadowAfter = default;
        for (int block = 0, at = 0; block < work.Length; block++, at = at + 1 == shadows.Length ? 0 : at + 1)
        {
            var weight = Vector<double>.One / sizes[block];
            Vector<double> before = residuals[block] * weight, after = (residuals[block] - work[block]) * weight;
            befores += before * before;
            afters += after * after;
            crosses += before * after;
            shadowBefore += shadows[at] * before;
            shadowAfter += shadows[at] * after;
        }

        return (Vector.Sum(befores), Vector.Sum(afters), Vector.Sum(crosses), Vector.Sum(shadowBefore), Vector.Sum(shadowAfter));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double FullStep(double[] vector, double alpha, double omega, double beta, int first, int end)
    {
        Span<Vector<double>> work = Padded.Blocks(Work, first, end), residuals = Padded.Blocks(Residual, first, end), images = Padded.Blocks(image, first, end);
        Span<Vector<double>> sizes = Padded.Blocks(size, first, end), directions = Padded.Blocks(direction, first, end);
        Span<Vector<double>> values = Padded.Blocks(vector, first, end);
        Vector<double> largest = default;
        for (int block = 0; block < work.Length; block++)
        {
            var half = residuals[block];
            var residual = residuals[block] = half - (omega * (half - work[block]));
            values[block] += (alpha * directions[block]) + (omega * half);
            work[block] = directions[block] = residual + (beta * (directions[block] - (omega * images[block])));
            largest = Vector.MaxNative(largest, Vector.Abs(residual / sizes[block]));
        }

        return Largest(largest);
    }

    private static double Largest(Vector<double> entries)
    {
        double largest = 0;
        for (int lane = 0; lane < Vector<double>.Count; lane++)
        {
            largest = Math.Max(largest, entries[lane]);
        }

        return largest;
    }
}
