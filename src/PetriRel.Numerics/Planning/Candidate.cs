namespace PetriRel.Numerics.Planning;

/// <summary>Where an offer stands when the user has asked for a method.</summary>
internal enum Preference
{
    /// <summary>It is that method's, or the user has asked for none.</summary>
    First,

    /// <summary>It may lead to that method.</summary>
    Indirect,

    /// <summary>It only gives the numbers for which that method has no value.</summary>
    FillIn,
}

/// <summary>An offer in a plan. It starts at most once.</summary>
internal sealed class Candidate<TAnswer>(Offer<TAnswer> offer, Planner planner, Preference preference)
    where TAnswer : class
{
    private bool hasStarted;
    private TAnswer? answer;

    public Offer<TAnswer> Offer => offer;

    /// <summary>The planner of its method.</summary>
    public Planner Planner => planner;

    public Preference Preference { get; private set; } = preference;

    public double Cost { get; private set; } = offer.Cost;

    public double Slack { get; private set; } = offer.Slack;

    public (Preference, bool, double) Order => (Preference, offer.Kind == ErrorKind.Confidence, Cost);

    /// <summary>Null if it declined or gave up.</summary>
    public TAnswer? Answer()
    {
        if (!hasStarted)
        {
            (answer, hasStarted) = (Run(offer.Start!), true);
        }

        return answer;
    }

    /// <summary>Runs some of its method's work. Null if the method gives up.</summary>
    public T? Run<T>(Func<T?> work)
        where T : class
    {
        try
        {
            if (planner.Node.Consider())
            {
                planner.Report();
            }

            return work();
        }
        catch (Exception problem) when (problem is IGivesUp)
        {
            return planner.GiveUp<T>(problem.Message);
        }
        catch (OperationCanceledException) when (planner.Budget.IsOutOfTime)
        {
            planner.GiveUp<T>("The time limit was reached.");
            throw;
        }
    }

    /// <summary>An offer for a reduced question stands no earlier than the reduction that led to it.</summary>
    public Candidate<TAnswer> Under(Candidate<TAnswer> reduction)
    {
        Preference = reduction.Preference > Preference ? reduction.Preference : Preference;
        (Cost, Slack) = (Math.Max(Cost, reduction.Cost), Math.Max(Slack, reduction.Slack));
        return this;
    }

    public Candidate<T> Select<T>(Func<TAnswer, T> map)
        where T : class
    {
        Offer<T> mapped = offer.Reduce is { } reduce
            ? new(Cost, () => reduce()?.Select(map)) { Slack = Slack, Replaces = offer.Replaces }
            : new(Cost, offer.Kind, () => Answer() is { } own ? map(own) : null) { Slack = Slack, Leeway = offer.Leeway };
        return new(mapped, planner, Preference);
    }
}
