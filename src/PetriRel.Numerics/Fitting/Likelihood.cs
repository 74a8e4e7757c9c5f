using System.Runtime.Intrinsics;
using MathNet.Numerics.LinearAlgebra;

namespace PetriRel.Numerics.Fitting;

/// <summary>The log-likelihood at some coordinates, with a bound on the rounding in it and in each of its derivatives.</summary>
internal sealed record LikelihoodPoint(double[] Coordinates, Jet Log, double Rounding)
{
    /// <summary>The observed information of some coordinates.</summary>
    public Matrix<double> Information(int[] free) => Matrix<double>.Build.Dense(free.Length, free.Length, (a, b) => -Log.Second(free[a], free[b]));

    public Vector<double> Score(int[] free) => Vector<double>.Build.Dense(free.Length, index => Log.Gradient[free[index]]);
}

/// <summary>A family's log-likelihood for some records, and Newton's method on it.</summary>
internal sealed class Likelihood(Family family, Observation[] records, CancellationToken cancellation)
{
    private const int Block = 1024, MostSteps = 150;

    /// <summary>The coordinates are logarithms, so a longer step would change a parameter more than sevenfold.</summary>
    private const double LongestStep = 2;

    private readonly double logTimes = records.Max(record => Math.Abs(Math.Log(record.Time)));

    public int[] All { get; } = [.. Enumerable.Range(0, family.Parameters.Length)];

    public LikelihoodPoint At(double[] coordinates)
    {
        var term = family.Terms([.. coordinates.Select((value, index) => Jet.Variable(index, value))]);
        (Jet Sum, double Size) Sum(int block)
        {
            cancellation.ThrowIfCancellationRequested();
            var (sum, size) = (default(Jet), 0.0);
            foreach (var (time, failed, weight) in records.AsSpan(block * Block, Math.Min(Block, records.Length - (block * Block))))
            {
                var own = weight * term(time, failed);
                sum += own;
                size += Math.Abs(own.Value)
                    + Vector256.Sum(Vector256.Abs(own.Gradient) + Vector256.Abs(own.Row0) + Vector256.Abs(own.Row1) + Vector256.Abs(own.Row2));
            }

            return (sum, size);
        }

        // A rounding of a logarithm moves a term by its slope, which the sizes include.
        var blocks = records.Length <= Block ? [Sum(0)] : OrderedParallel.Map([.. Enumerable.Range(0, ((records.Length - 1) / Block) + 1)], Sum);
        double roundings = 32 + (4 * (logTimes + coordinates.Max(Math.Abs)));
        return new(
            coordinates, blocks.Aggregate(default(Jet), (sum, block) => sum + block.Sum), roundings * Estimate.RoundingUnit * blocks.Sum(block => block.Size));
    }

    /// <summary>The local maximum over some coordinates that a climb from a start reaches; null if it reaches none.</summary>
    public LikelihoodPoint? Maximum(double[] start, int[] free)
    {
        var point = At(start);
        for (int steps = 0; steps < MostSteps && double.IsFinite(point.Log.Value + point.Rounding); steps++)
        {
            if (free.Length == 0)
            {
                return point;
            }

            // Taking each curvature by its size makes the step climb where the function is not concave.
            var (eigen, score) = (point.Information(free).Evd(Symmetricity.Symmetric), point.Score(free));
            var curvatures = eigen.D.Diagonal();
            var step = eigen.EigenVectors * eigen.EigenVectors.TransposeThisAndMultiply(score).PointwiseDivide(curvatures.PointwiseAbs() + 1e-300);
            bool isNear = curvatures.Minimum() > 16 * point.Rounding && step.InfinityNorm() < 1e-4 && step * score < 1e-6 + point.Rounding;
            LikelihoodPoint Moved(double share) => At([.. point.Coordinates.Select((value, index) =>
                Array.IndexOf(free, index) is >= 0 and var own ? value + (share * step[own]) : value)]);
            if (isNear && step * score < 1e-14 + (point.Rounding * point.Rounding / curvatures.Minimum()))
            {
                return Moved(1);
            }

            double length = Math.Min(1, LongestStep / step.InfinityNorm());
            var next = Moved(length);
            for (int halvings = 0; !isNear && !(next.Log.Value > point.Log.Value - point.Rounding && double.IsFinite(next.Rounding)); halvings++)
            {
                if (halvings == 30)
                {
                    return null;
                }

                next = Moved(length /= 2);
            }

            point = next;
        }

        return null;
    }

    /// <summary>Where the profile of one coordinate has fallen by score² / 2 on the score's side; null if it never does.</summary>
    public Estimate? ProfileEnd(LikelihoodPoint top, int index, double score)
    {
        int[] others = [.. All.Where(other => other != index)];
        var (point, near, far) = (top, 0.0, double.PositiveInfinity);
        double distance = Math.Min(LongestStep, Math.Abs(score) * Math.Sqrt(top.Information(All).Inverse()[index, index]));
        for (int steps = 0; steps < 40 && distance < 40; steps++)
        {
            // The others follow the ridge to first order.
            double[] start = [.. point.Coordinates];
            start[index] = top.Coordinates[index] + (Math.Sign(score) * distance);
            var pull = others.Length == 0
                ? []
                : point.Information(others).Solve(Vector<double>.Build.Dense(others.Length, own => point.Log.Second(others[own], index))).ToArray();
            Array.ForEach([.. others.Index()], own => start[own.Item] += pull[own.Index] * (start[index] - point.Coordinates[index]));
            if (Maximum(start, others) is not { } found || found.Log.Value > top.Log.Value)
            {
                return null;
            }

            // The root of twice the fall is nearly a straight line.
            double root = Math.Sqrt(2 * (top.Log.Value - (point = found).Log.Value)), slope = -Math.Sign(score) * point.Log.Gradient[index];
            double step = (Math.Abs(score) - root) * root / slope, noise = (top.Rounding + point.Rounding) / slope;
            if (slope > 0 && Math.Abs(step) <= (1e-11 * distance) + noise)
            {
                return new(start[index], 2 * (Math.Abs(step) + noise), ErrorKind.Estimate);
            }

            (near, far) = root < Math.Abs(score) ? (distance, far) : (near, distance);
            distance = distance + step > near && distance + step < Math.Min(far, near + LongestStep)
                ? distance + step
                : Math.Min((near + far) / 2, near + LongestStep);
        }

        return null;
    }
}
