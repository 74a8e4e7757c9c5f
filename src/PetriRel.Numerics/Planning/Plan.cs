namespace PetriRel.Numerics.Planning;

/// <summary>
/// The offers for one question, cheapest first. For each value that is wanted it goes through them until one meets the tolerance, and keeps the best.
/// An offer that has started is kept for the next value. An instance serves one thread.
/// </summary>
public sealed class Plan<TAnswer>
    where TAnswer : class
{
    private readonly Planner planner;
    private List<Candidate<TAnswer>> candidates;

    internal Plan(Planner planner, IEnumerable<Candidate<TAnswer>> candidates) =>
        (this.planner, this.candidates) = (planner, [.. candidates.OrderBy(candidate => candidate.Order)]);

    /// <summary>Whether any method takes the question. It starts the offers in turn until one does.</summary>
    public bool Applies => Started(() => double.PositiveInfinity).Any();

    /// <summary>The answer of the first method that takes the question; null if none does.</summary>
    public TAnswer? First() => Best(answer => answer, _ => 0);

    /// <summary>The same plan with each method's answer converted, as a reduction must to answer the question that it was asked.</summary>
    public Plan<T> Select<T>(Func<TAnswer, T> map)
        where T : class => new(planner, candidates.Select(candidate => candidate.Select(map)));

    /// <summary>The best estimate of one number; <see cref="Estimate.Unknown"/> if no method gives any.</summary>
    /// <param name="ask">Reads it from a method's answer; null if that method does not give it.</param>
    /// <param name="tolerance">The error to aim for.</param>
    public Estimate Best(Func<TAnswer, Estimate?> ask, Tolerance tolerance) =>
        BestOfEach((answer, _) => ask(answer) is { } found ? [found] : null, (_, found) => tolerance.Shortfall(found))?[0] ?? Estimate.Unknown;

    /// <summary>The best of some values that are found together; null if no method gives any.</summary>
    /// <param name="ask">Reads them from a method's answer; null if that method does not give them.</param>
    /// <param name="shortfall">Their greatest error over the error allowed.</param>
    public T? Best<T>(Func<TAnswer, T?> ask, Func<T, double> shortfall)
        where T : class => Run<T>((answer, _) => ask(answer) is { } found ? [found] : null, (_, found) => shortfall(found), null)?[0];

    /// <summary>The best estimate of each of some numbers, which may come from different methods; null if no method gives any.</summary>
    /// <param name="ask">Reads them from a method's answer, given the best so far. It may leave any of them unknown.</param>
    /// <param name="shortfall">The error of one of them over the error allowed, given its index.</param>
    public Estimate[]? BestOfEach(Func<TAnswer, IReadOnlyList<Estimate>?, Estimate[]?> ask, Func<int, Estimate, double> shortfall) =>
        Run<Estimate>(ask, shortfall, (known, found) => !found.HasValue ? known : !known.HasValue ? found : known.Better(found));

    /// <summary>The best of each of some values. Without <paramref name="merge"/>, that is the one with the least shortfall.</summary>
    internal T[]? Run<T>(Func<TAnswer, T[]?, T[]?> ask, Func<int, T, double> shortfall, Func<T, T, T>? merge)
    {
        // The time limit may have stopped a method half way, so none is asked again after it.
        planner.Cancellation.ThrowIfCancellationRequested();
        T[]? best = null;
        (Candidate<TAnswer> From, double Shortfall)[] sources = [];
        double worst = double.PositiveInfinity;
        try
        {
            foreach (var candidate in Started(() => worst))
            {
                if (candidate.Run(() => ask(candidate.Answer()!, best)) is not { } found)
                {
                    continue;
                }

                bool isFirst = best is null;
                (best, sources, worst) = (best ?? [.. found], isFirst ? new (Candidate<TAnswer>, double)[found.Length] : sources, 0);
                for (int index = 0; index < found.Length; index++)
                {
                    bool isBetter = isFirst || shortfall(index, found[index]) < sources[index].Shortfall;
                    best[index] = merge is not null && !isFirst ? merge(best[index], found[index]) : isBetter ? found[index] : best[index];
                    sources[index] = (isBetter ? candidate : sources[index].From, shortfall(index, best[index]));
                    worst = Math.Max(worst, sources[index].Shortfall / sources[index].From.Offer.Leeway);
                }

                Record(candidate, found.Length == 0 ? PlanNode.Status.Met : PlanNode.Status.FellShort);
            }
        }
        catch (OperationCanceledException) when (planner.Budget.IsOutOfTime && Array.Exists(sources, source => double.IsFinite(source.Shortfall)))
        {
            // The best so far stands.
        }

        foreach (var (from, missed) in sources.Where(source => double.IsFinite(source.Shortfall)))
        {
            from.Planner.Node.FilledIn |= from.Preference == Preference.FillIn;
            Record(from, missed <= 1 ? PlanNode.Status.Met : PlanNode.Status.Closest);
        }

        return best;
    }

    /// <summary>What becomes of a method becomes of the reductions that led to it.</summary>
    private void Record(Candidate<TAnswer> candidate, PlanNode.Status status)
    {
        string reason = status switch
        {
            PlanNode.Status.Met => "It was the cheapest that was good enough.",
            PlanNode.Status.Closest => "It came closest to the tolerance.",
            _ => "It did not reach the tolerance, and gave no better value than another method.",
        };
        for (var node = candidate.Planner.Node; node is not null && node != planner.Node; node = node.Parent)
        {
            node.Record(status, reason);
        }
    }

    /// <summary>Each offer that is worth taking at the present shortfall, and that gives an answer once started.</summary>
    private IEnumerable<Candidate<TAnswer>> Started(Func<double> shortfall)
    {
        for (int index = 0; index < candidates.Count && shortfall() > 1; index++)
        {
            var candidate = candidates[index];
            if (shortfall() <= (candidate.Preference == Preference.FillIn ? Policy.LastResort : candidate.Slack))
            {
                continue;
            }

            planner.Cancellation.ThrowIfCancellationRequested();
            if (candidate.Offer.Reduce is not null)
            {
                Reduce(index--);
            }
            else if (candidate.Answer() is not null)
            {
                yield return candidate;
            }
        }
    }

    /// <summary>Puts the offers for the reduced question in the place of a reduction.</summary>
    private void Reduce(int index)
    {
        var reduction = candidates[index];
        var reduced = reduction.Run(reduction.Offer.Reduce!);
        bool replaces = reduction.Offer.Replaces && reduced is { Applies: true };
        var later = candidates.Skip(index + 1).Where(other => !replaces || other.Planner.Node.Parent != reduction.Planner.Node.Parent);
        var added = reduced?.candidates.Select(candidate => candidate.Under(reduction)) ?? [];
        candidates = [.. candidates.Take(index), .. added.Concat(later).OrderBy(candidate => candidate.Order)];
        reduction.Planner.Node.Record(PlanNode.Status.Declined, "No value came from it, or none was needed.");
    }
}
