namespace PetriRel.Numerics.Planning;

/// <summary>A method for several types of question. Its constructor names each with <see cref="Takes"/>.</summary>
internal abstract class MultiMethod(string name, string title, string summary) : Method(name, title, summary)
{
    private readonly Dictionary<Type, (Func<object, Planner, object> Offers, Type[] Asks)> questions = [];

    public sealed override bool Answers(Type question) => questions.ContainsKey(question);

    public sealed override IEnumerable<Type> Asks(Type question) => questions[question].Asks;

    public sealed override IEnumerable<Offer<TAnswer>> Offers<TAnswer>(IQuestion<TAnswer> question, Planner planner) =>
        (IEnumerable<Offer<TAnswer>>)questions[question.GetType()].Offers(question, planner);

    /// <param name="offers">Its offers for one type of question.</param>
    /// <param name="asks">The types of question that these may ask in turn.</param>
    protected void Takes<TQuestion, TAnswer>(Func<TQuestion, Planner, IEnumerable<Offer<TAnswer>>> offers, params Type[] asks)
        where TQuestion : IQuestion<TAnswer>
        where TAnswer : class => questions[typeof(TQuestion)] = ((question, planner) => offers((TQuestion)question, planner), asks);
}
