namespace PetriRel.Numerics.Planning;

/// <summary>Something to put to the <see cref="Planner"/>. It says what is wanted, and nothing of how to find it.</summary>
/// <typeparam name="TAnswer">What a method gives: the values, or an object that computes them on demand.</typeparam>
public interface IQuestion<TAnswer>
    where TAnswer : class;

/// <summary>
/// One way to answer a kind of question. It never falls back on another method and never retries: it makes offers, and the planner picks.
/// One instance serves every question on any thread, so it keeps no state.
/// </summary>
/// <param name="name">The name that the option <c>method</c> takes, such as <c>phase-expansion</c>. A method without one stays out of plans and lists.</param>
/// <param name="title">The words for it in a result, such as "phase expansion". A method without any is left out of that phrase.</param>
/// <param name="summary">One sentence on what it does and where it applies.</param>
public abstract class Method(string name, string title, string summary)
{
    /// <summary>The name that the option <c>method</c> takes.</summary>
    public string Name { get; } = name;

    /// <summary>The words for it in a result.</summary>
    public string Title { get; } = title;

    /// <summary>What it does and where it applies.</summary>
    public string Summary { get; } = summary;

    /// <summary>Whether it takes questions of a type.</summary>
    public abstract bool Answers(Type question);

    /// <summary>The types of question that it may put to the planner in turn. From these the planner knows which methods a solver can reach.</summary>
    public virtual IEnumerable<Type> Asks(Type question) => [];

    /// <summary>What it can do for a question of a type that it <see cref="Answers"/>. This must be cheap: the work belongs inside the offers.</summary>
    /// <param name="question">The question.</param>
    /// <param name="planner">The planner for this method's own questions, with the budget.</param>
    public abstract IEnumerable<Offer<TAnswer>> Offers<TAnswer>(IQuestion<TAnswer> question, Planner planner)
        where TAnswer : class;
}

/// <summary>A method for one type of question.</summary>
public abstract class Method<TQuestion, TAnswer>(string name, string title, string summary) : Method(name, title, summary)
    where TQuestion : IQuestion<TAnswer>
    where TAnswer : class
{
    /// <inheritdoc/>
    public sealed override bool Answers(Type question) => typeof(TQuestion).IsAssignableFrom(question);

    /// <inheritdoc/>
    public sealed override IEnumerable<Offer<T>> Offers<T>(IQuestion<T> question, Planner planner) =>
        (IEnumerable<Offer<T>>)OffersFor((TQuestion)question, planner);

    /// <summary>Its offers, or one that declines. This must be cheap: the work belongs inside the offers.</summary>
    protected abstract IEnumerable<Offer<TAnswer>> OffersFor(TQuestion question, Planner planner);

    /// <summary>An offer that says why the method does not apply, as a sentence.</summary>
    protected static Offer<TAnswer> Declined(string reason) => new(reason);
}
