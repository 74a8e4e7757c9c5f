namespace PetriRel.Numerics.Planning;

/// <summary>
/// The one place where methods are chosen. It collects their offers for a question, and records what became of each.
/// A method is handed a planner of its own, so that the questions which it asks are recorded under it.
/// </summary>
public sealed class Planner
{
    private readonly MethodCatalog catalog;
    private readonly string? requested;
    private readonly Action<string, double?>? progress;

    /// <param name="catalog">The methods.</param>
    /// <param name="budget">What they may spend.</param>
    /// <param name="requested">The name of the method that the user asked for, if any.</param>
    /// <param name="progress">Hears the stage and, if known, the fraction of it that is done.</param>
    /// <param name="node">Where to record.</param>
    internal Planner(MethodCatalog catalog, Budget budget, string? requested = null, Action<string, double?>? progress = null, PlanNode? node = null) =>
        (this.catalog, Budget, this.requested, this.progress, Node) = (catalog, budget, requested, progress, node ?? new());

    /// <summary>What the methods may spend.</summary>
    public Budget Budget { get; }

    /// <summary>Signals that the work must stop.</summary>
    public CancellationToken Cancellation => Budget.Cancellation;

    /// <summary>Whether the user asked by name for the method that holds this planner. It should then offer even where it would not pay.</summary>
    public bool IsRequested => requested is not null && Node.Method?.Name == requested;

    /// <summary>The titles of the methods used so far for this planner's questions, as a phrase.</summary>
    public string Phrase => string.Join(", ", Node.Steps().Where(entry => entry.Step.Outcome == PlanOutcome.Used && entry.Method.Title.Length > 0)
        .Select(entry => entry.Method.Title).Distinct().DefaultIfEmpty("the initial state"));

    internal PlanNode Node { get; }

    /// <summary>Collects the offers for a question. None of them runs yet.</summary>
    public Plan<TAnswer> Plan<TAnswer>(IQuestion<TAnswer> question)
        where TAnswer : class
    {
        // Below the requested method the planner is free again, and so it is for a question that cannot reach that method.
        var (type, wanted) = (question.GetType(), IsRequested ? null : requested);
        var methods = catalog.Answering(type);
        wanted = wanted is not null && Array.Exists(methods, method => catalog.LeadsTo(method, type, wanted)) ? wanted : null;
        List<Candidate<TAnswer>> candidates = [];
        foreach (var method in methods)
        {
            var own = new Planner(catalog, Budget, wanted, progress, Node.Child(method));
            foreach (var offer in method.Offers(question, own))
            {
                if (ObjectionTo(offer) is { } reason)
                {
                    own.Decline<TAnswer>(reason);
                    continue;
                }

                var preference = wanted is null || own.IsRequested ? Preference.First
                    : !catalog.LeadsTo(method, type, wanted) ? Preference.FillIn
                    : offer.Replaces ? Preference.First : Preference.Indirect;
                candidates.Add(new(offer, own, preference));
            }
        }

        return new(this, candidates);
    }

    /// <summary>The plan of one offer of the method that holds this planner. A reduction gives it where the cost is known only after some work.</summary>
    public Plan<TAnswer>? Revised<TAnswer>(Offer<TAnswer> offer)
        where TAnswer : class => ObjectionTo(offer) is { } reason ? Decline<Plan<TAnswer>>(reason) : new(this, [new(offer, this, Preference.First)]);

    /// <summary>Records that the method, once started, found that it does not apply. It gives the null for the method to return.</summary>
    public T? Decline<T>(string reason)
        where T : class
    {
        Node.Record(PlanNode.Status.Declined, reason);
        return null;
    }

    /// <summary>Records why the method ran and found no value. It gives the null for the method to return.</summary>
    public T? GiveUp<T>(string reason)
        where T : class
    {
        Node.Record(PlanNode.Status.GaveUp, reason);
        return null;
    }

    /// <summary>Tells the user that the method is at work and, if known, which fraction of that is done.</summary>
    public void Report(double? fraction = null)
    {
        if (Node.Method is { Title.Length: > 0 } method)
        {
            progress?.Invoke(method.Title, fraction);
        }
    }

    /// <summary>The same planner with another budget.</summary>
    internal Planner Within(Budget budget) => new(catalog, budget, requested, progress, Node);

    private static string? ObjectionTo<TAnswer>(Offer<TAnswer> offer)
        where TAnswer : class => offer.Reason ?? (offer.Cost <= Policy.MostCost ? null : "It would take too long.");
}
