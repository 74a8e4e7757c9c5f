using System.Runtime.CompilerServices;

namespace PetriRel.Numerics.Markov.Iteration;

/// <summary>The stationary distribution of an irreducible chain that is too large to eliminate, with a proof of each state's error.</summary>
/// <remarks>
/// Fix the value of one state, the anchor. The errors of the others are then what their imbalances, taken as sources, pile up
/// before the anchor absorbs them. A second solve, to one digit, finds what piles up if every state's own flow is its source.
/// If no imbalance exceeds a share c of its state's flow, no error exceeds c times that pile. A chain that mixes slowly has
/// a high pile, so it cannot pass for converged.
/// </remarks>
internal sealed class StationaryIteration
{
    public const string Phrase = "BiCGStab iteration";

    /// <summary>A state's size is never taken as less.</summary>
    public const double Floor = 1e-230;

    /// <summary>Sizes are rough but usable once a round of sweeps changes none by more than this share.</summary>
    private const double RoughChange = 2e-2;

    /// <summary>Until then, plain sweeps do better than the Krylov method at finding orders of magnitude.</summary>
    private const double WarmChange = 0.5;

    /// <summary>The Krylov method takes chances through 0 on its way, so from then on a size falls by no more than this factor at a time.</summary>
    private const double SizeFall = 0.03;

    private const int MostWarmSweeps = 1500;
    private const double PileImbalance = 0.5, Unit = Estimate.RoundingUnit;
    private const int FirstRoughSteps = 8, LongestRun = 400, MostFruitlessRuns = 3;

    private readonly Sweeper sweeper;
    private readonly BiCgStab krylov;
    private readonly double rateError, tolerance;
    private readonly int count, maxSweeps;

    // The vector that is being refined, chances or pile, stands for its sum with low.
    private readonly double[] chances, pile, low, size;
    private double strayShare;
    private int anchor;
    private double knee;

    private StationaryIteration(RateMatrix moves, double rateError, double maxWork, Accuracy accuracy)
    {
        (this.rateError, tolerance, count) = (rateError, accuracy.Tolerance, moves.Count);
        maxSweeps = (int)Math.Min(1e6, maxWork / (moves.EdgeCount + (8.0 * count)));

        // Each takes one thread for a pass over all moves.
        object?[] prepared = OrderedParallel.Map<Func<object?>, object?>(
            [() => Sweeper.Of(moves), () => SlowClasses.Find(moves, accuracy.Cancellation)], make => make());
        (sweeper, var slow) = ((Sweeper)prepared[0]!, (SlowClasses?)prepared[1]);
        (chances, pile, low, size) = (Padded.Vector(count), Padded.Vector(count), Padded.Vector(count), Padded.Vector(count));
        size.AsSpan(count).Fill(1);
        krylov = new(sweeper, size, slow, accuracy.Cancellation);
    }

    /// <summary>
    /// Null if no error can be proved within some work. For a chain that leaves rare moves out, the errors can also cover
    /// a stray inflow to each state, as a share of its own flow.
    /// </summary>
    public static EstimateVector? Solve(RateMatrix moves, double rateError, double maxWork, Accuracy accuracy, double strayShare = 0)
    {
        var iteration = new StationaryIteration(moves, rateError, maxWork, accuracy) { strayShare = strayShare };
        return (accuracy.Rare > 0 ? iteration.Solve(accuracy.Rare) : null) ?? iteration.Solve(0);
    }

    private EstimateVector? Solve(double rare)
    {
        knee = rare / count;
        if (krylov.Sweeps > 0)
        {
            Array.ForEach([chances, low, krylov.Work, krylov.Residual], Array.Clear);
        }

        krylov.Residual[0] = 1 / sweeper.Holding[0];
        sweeper.Sweep(krylov.Work, krylov.Residual);
        while (Approach())
        {
            for (int state = anchor = 0; state < count; state++)
            {
                anchor = chances[state] * sweeper.Holding[anchor] > chances[anchor] * sweeper.Holding[state] ? state : anchor;
            }

            Array.Clear(pile);
            PileSources(krylov.Residual);
            krylov.Cancel(pile, PileImbalance, LongestRun);
            double slack = Refine(pile, PileImbalance);
            if (!(slack < 0.9))
            {
                return null;
            }

            Array.Clear(low);
            var (height, total) = PileSize(Shift());
            double imbalance = Refine(chances, Math.Max(tolerance, 1e-14) * (1 - slack) / (height + total) / 1.1);

            // Sizes that turn out far off make the errors uneven; they are then taken anew.
            if (krylov.Sweeps >= maxSweeps || !SizesAreStale())
            {
                return Prove(slack, imbalance + strayShare);
            }

            Array.Clear(low);
            chances.CopyTo(krylov.Work, 0);
        }

        return null;
    }

    /// <summary>Gets the size of every state about right, however rare it is.</summary>
    private bool Approach()
    {
        bool warm = false;
        for (int steps = FirstRoughSteps; krylov.Sweeps < maxSweeps;)
        {
            krylov.Settle();
            double scale = 1 / sweeper.Slices.Map((first, end) => VectorMath.Sum(krylov.Work.AsSpan(first..end))).Sum();
            var parts = sweeper.Slices.Map((first, end) => TakeSwept(scale, warm ? SizeFall : 0, first, end));
            double change = parts.Max(part => part.Change);
            if (!double.IsFinite(scale) || (change < RoughChange && parts.All(part => part.Fits)))
            {
                return double.IsFinite(scale);
            }

            warm |= change < WarmChange || krylov.Sweeps > MostWarmSweeps;
            if (warm && change >= RoughChange)
            {
                krylov.Balance(chances, RoughChange / 16, steps);
                steps = Math.Min(LongestRun, steps * 3 / 2);
                chances.CopyTo(krylov.Work, 0);
            }
        }

        return false;
    }

    /// <summary>Below the knee, a state keeps fewer and fewer digits. A hard floor would be slower: all that it adds must drain to the anchor.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double SizeOf(double chance) => Math.Abs(chance) + Math.Sqrt(Math.Abs(chance) * knee) + Floor;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (double Change, bool Fits) TakeSwept(double scale, double fall, int first, int end)
    {
        double change = 0;
        bool fits = true;
        double[] work = krylov.Work;
        for (int state = first; state < end; state++)
        {
            double next = work[state] *= scale, wanted = SizeOf(next), least = fall * size[state];
            size[state] = double.MaxNative(wanted, least);
            fits &= least <= wanted;
            change = double.MaxNative(change, Math.Abs(next - chances[state]) / size[state]);
            chances[state] = next;
        }

        return (change, fits);
    }

    private bool SizesAreStale() => sweeper.Slices.Map((first, end) =>
    {
        bool stale = false;
        for (int state = first; state < end; state++)
        {
            stale |= chances[state] < -size[state] || chances[state] > 16 * size[state]
                || (chances[state] > knee + Floor && 16 * chances[state] < size[state] - Floor);
        }

        return stale;
    }).Contains(true);

    /// <summary>Improves the chances or the pile until no imbalance exceeds a share of its state's flow; returns the share reached.</summary>
    private double Refine(double[] vector, double share)
    {
        double best = double.PositiveInfinity;
        for (int fruitless = 0; ;)
        {
            double reached = sweeper.Imbalance(vector, low, vector == pile ? PileSources(krylov.Work) : null, size, anchor, krylov.Residual);
            (fruitless, best) = reached < best / 2 ? (0, reached) : (fruitless + 1, best);
            if (!(reached > share) || krylov.Sweeps >= maxSweeps || fruitless > MostFruitlessRuns)
            {
                return reached;
            }

            krylov.Cancel(low, share, LongestRun);
            sweeper.Slices.Run((first, end) =>
            {
                for (int state = first; state < end; state++)
                {
                    var sum = default(CompensatedSum);
                    sum.Add(vector[state]);
                    sum.Add(low[state]);
                    (vector[state], low[state]) = (sum.Value, sum.Remainder);
                }
            });
        }
    }

    /// <summary>Each state's own flow, all of which the anchor takes away.</summary>
    private double[] PileSources(double[] sources)
    {
        sources[anchor] = -sweeper.Slices.Map((first, end) =>
        {
            for (int state = first; state < end; state++)
            {
                sources[state] = state == anchor ? 0 : size[state] / sweeper.Holding[state];
            }

            return VectorMath.Sum(sources.AsSpan(first..end));
        }).Sum();
        return sources;
    }

    /// <summary>The pile is found only up to a multiple of the chances; this is the least that keeps it from being negative at the anchor.</summary>
    private double Shift() => (-pile[anchor] + (8 * Unit * Math.Abs(pile[anchor]))) / chances[anchor];

    private double PileAt(int state, double shift) =>
        Math.Abs(pile[state] + (shift * chances[state])) + (4 * Unit * (Math.Abs(pile[state]) + Math.Abs(shift * chances[state])));

    /// <summary>The greatest ratio of the pile to a state's size, and its sum.</summary>
    private (double Height, double Total) PileSize(double shift)
    {
        var parts = sweeper.Slices.Map((first, end) =>
        {
            double height = 0, total = 0;
            for (int state = first; state < end; state++)
            {
                (height, total) = (Math.Max(height, PileAt(state, shift) / size[state]), total + PileAt(state, shift));
            }

            return (Height: height, Total: total);
        });
        return (parts.Max(part => part.Height), parts.Sum(part => part.Total));
    }

    private EstimateVector? Prove(double slack, double imbalance)
    {
        double shift = Shift(), margin = 1 - slack - (Math.Abs(shift) * imbalance), height = PileSize(shift).Height;
        if (!(margin > 0.01 && chances[anchor] > 0))
        {
            return null;
        }

        // Errors in the rates act as further imbalances. Where the pile is too high for that to help, the tree theorem does.
        double share = imbalance / margin, largest = share * height, rateMargin = margin - (2 * rateError * height);
        for (int state = 0; state < count; state++)
        {
            largest = Math.Max(largest, (Math.Abs(chances[state]) / size[state]) + (share * height));
        }

        double rateShare = rateMargin > 0.01 ? 2 * rateError * largest / rateMargin : double.MaxValue, byTrees = TreeTheorem.RateEffect(count, rateError);
        double[] errors = pile;
        for (int state = 0; state < count; state++)
        {
            double piled = PileAt(state, shift), chance = chances[state] = Math.Max(0, chances[state]);
            errors[state] = (share * piled) + Math.Min(rateShare * piled, byTrees * (chance + (share * piled))) + (8 * Unit * chance);
        }

        double total = VectorMath.Sum(chances), lost = VectorMath.Sum(errors);
        for (int state = 0; state < count; state++)
        {
            chances[state] /= total;
            errors[state] = 1.001 * (errors[state] + (chances[state] * lost)) / (total - lost);
        }

        return lost < total / 2 ? new(chances, errors, count) { Method = Phrase } : null;
    }
}
