using PetriRel.Numerics.Markov.Transient;
using PetriRel.Renewal.Regeneration;
using PetriRel.Renewal.Transforms;

namespace PetriRel.Renewal.MatrixFree;

/// <summary>Finds the fewest states that a process hardly ever leaves within some reach.</summary>
internal sealed class Truncations
{
    /// <summary>A truncation that loses a greater chance is of no use.</summary>
    public const double MostEscape = 1e-3;

    private readonly RenewalEquation question;
    private readonly List<TruncatedKernel> candidates = [];
    private readonly Dictionary<TruncatedKernel, VisitBounds> latest = [];
    private TruncatedKernel? whole;
    private readonly Lazy<IEnumerator<int[]>> sets;

    public Truncations(RenewalEquation question)
    {
        this.question = question;
        Whole = new(() => new(question.Model, question.RewardStructure));
        sets = new(
            () => LikelyStates.Sets(MeanChain.Of(question.Model.Process), question.Model.Process.InitialVector(), question.Model.Cancellation).GetEnumerator());
    }

    public Lazy<KernelLayout> Whole { get; }

    /// <summary>Null if the iteration does not converge, or the states would be too many.</summary>
    /// <param name="reach">The reach.</param>
    /// <param name="powers">How many powers of ε are wanted.</param>
    /// <param name="allowedEscape">The chance of escape that is allowed, given the sizes of the readings.</param>
    /// <param name="mostWork">A truncation whose visit bounds take more work than this is the last.</param>
    public BoundedTruncation? Find(Reach reach, int powers, Func<TruncatedKernel, VisitBounds, double> allowedEscape, double mostWork)
    {
        bool IsEnough(TruncatedKernel part, VisitBounds visitBounds, double allowed) =>
            visitBounds.Floor <= allowed / 100 || (part.Escapes is not null && visitBounds.Total(part.Escapes.OfEnds, 0) > 10 * (allowed + visitBounds.Floor));
        VisitBounds? BoundsOn(TruncatedKernel part, double allowed) =>
            VisitBounds.Of(part.Layout, reach, powers, visitBounds => visitBounds.Floor <= allowed / 100);

        foreach (var part in Candidates())
        {
            bool Serves(VisitBounds visitBounds) => visitBounds.Reach == reach && IsEnough(part, visitBounds, allowedEscape(part, visitBounds));
            if ((latest.TryGetValue(part, out var known) && Serves(known) ? known : VisitBounds.Of(part.Layout, reach, 1, Serves)) is not { } visitBounds)
            {
                return null;
            }

            latest[part] = visitBounds;

            // The moments of the paths that escape have only the plain bound.
            double allowed = allowedEscape(part, visitBounds);
            double EscapeOn(TruncatedKernel own, VisitBounds bounds) => powers == 1 ? own.EscapeOn(bounds, allowed) : own.EscapeOn(bounds);
            double escape = EscapeOn(part, visitBounds);

            // If a larger truncation would cost too much, this one is kept, with a larger error.
            if (escape > allowed && visitBounds.Work > mostWork && escape >= MostEscape)
            {
                return null;
            }

            if (escape <= allowed || visitBounds.Work > mostWork)
            {
                allowed = escape <= allowed ? allowed : 2 * escape;
                var smaller = Trimmed(part, visitBounds, 0.8 * (allowed - escape));
                return smaller is not null && BoundsOn(smaller, allowed) is { } again && EscapeOn(smaller, again) <= 2 * allowed ? new(smaller, again, allowed)
                    : (powers == 1 ? visitBounds : BoundsOn(part, allowed)) is { } full ? new(part, full, allowed)
                    : null;
            }
        }

        return null;
    }

    private IEnumerable<TruncatedKernel> Candidates()
    {
        for (int index = 0; index < candidates.Count || sets.Value.MoveNext(); index++)
        {
            if (index == candidates.Count)
            {
                candidates.Add(PartOf(sets.Value.Current));
            }

            yield return candidates[index];
        }

        yield return whole ??= PartOf(Whole.Value, [.. Enumerable.Range(0, question.Model.Process.StateCount)]);
    }

    /// <summary>Without the states that are reached least, up to a total chance; null if too few would go.</summary>
    private TruncatedKernel? Trimmed(TruncatedKernel part, VisitBounds visitBounds, double spare)
    {
        double[] arrivals = visitBounds.Arrivals();
        int[] states = [.. part.Layout.Model.Top.Chains.SelectMany(chain => chain.States).Select(state => part.Origins[state])];
        int[] kept = [.. Enumerable.Range(0, states.Length).OrderBy(node => arrivals[node]).SkipWhile(node => (spare -= arrivals[node]) >= 0)
            .Select(node => states[node])];
        return kept.Length > 0 && kept.Length < 0.9 * states.Length ? PartOf(kept) : null;
    }

    private TruncatedKernel PartOf(int[] states)
    {
        bool[] stops = [.. Enumerable.Repeat(true, question.Model.Process.StateCount)];
        Array.ForEach(states, state => stops[state] = question.Model.IsEnd[state]);
        var model = RenewalModel.Of(question.Model.Process, stops, null, question.Model.Cancellation)!;
        return PartOf(new(model, new(model.Lift(question.RewardStructure.OfState))), model.Origins);
    }

    private TruncatedKernel PartOf(KernelLayout layout, int[] origins)
    {
        double[] escapes = [.. origins.Select((origin, state) => layout.Model.IsEnd[state] && !question.Model.IsEnd[origin] ? 1.0 : 0)];
        return new(
            layout,
            origins,
            Array.ConvertAll(escapes, escape => escape == 1),
            [.. question.Readings.Select(
                reading => SlotReading.Of(
                    layout, [.. origins.Select((origin, state) => reading.Weights[origin] * (1 - escapes[state]))], reading.IntegralsU, reading.IntegralsV))],
            escapes.Contains(1) ? SlotReading.Of(layout, escapes) : null);
    }
}
