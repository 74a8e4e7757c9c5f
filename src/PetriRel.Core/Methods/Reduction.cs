using PetriRel.Numerics.Planning;
using PetriRel.Planning;

namespace PetriRel.Methods;

/// <summary>A method that puts any question about a process back to the planner, on another process.</summary>
internal abstract class Reduction(string name, string title, string summary) : Method(name, title, summary)
{
    public sealed override bool Answers(Type question) =>
        question.BaseType is { IsGenericType: true } parent && parent.GetGenericTypeDefinition() == typeof(ProcessQuestion<>);

    public sealed override IEnumerable<Type> Asks(Type question) => [question];

    public sealed override IEnumerable<Offer<TAnswer>> Offers<TAnswer>(IQuestion<TAnswer> question, Planner planner) =>
        OffersFor((ProcessQuestion<TAnswer>)question, planner);

    protected abstract IEnumerable<Offer<TAnswer>> OffersFor<TAnswer>(ProcessQuestion<TAnswer> question, Planner planner)
        where TAnswer : class;
}
