using System.Collections.Concurrent;

namespace PetriRel.Numerics.Planning;

/// <summary>The methods that a planner knows. Of two offers with the same cost, that of the earlier method goes first.</summary>
internal sealed class MethodCatalog(IReadOnlyList<Method> methods)
{
    private readonly ConcurrentDictionary<Type, Method[]> answering = [];
    private readonly ConcurrentDictionary<(Method, Type, string), bool> leading = [];

    public IReadOnlyList<Method> Methods => methods;

    /// <summary>A planner for work that no analysis watches, with no limit on time.</summary>
    public Planner NewPlanner(CancellationToken cancellation) => new(this, new(cancellation));

    public MethodCatalog With(IEnumerable<Method> more) => new([.. methods, .. more]);

    public Method[] Answering(Type question) => answering.GetOrAdd(question, static (type, all) => [.. all.Where(method => method.Answers(type))], methods);

    /// <summary>The methods that can take part in answering some questions, one for each name.</summary>
    public List<Method> Reachable(IEnumerable<Type> questions)
    {
        List<Type> types = [.. questions.Distinct()];
        HashSet<Method> found = [];
        for (int index = 0; index < types.Count; index++)
        {
            found.UnionWith(Answering(types[index]));
            types.AddRange([.. Answering(types[index]).SelectMany(method => method.Asks(types[index])).Except(types)]);
        }

        return [.. methods.Where(method => found.Contains(method) && method.Name.Length > 0).DistinctBy(method => method.Name)];
    }

    /// <summary>Whether a method has a name, or can put a question to one that has.</summary>
    public bool LeadsTo(Method method, Type question, string name) => leading.GetOrAdd(
        (method, question, name),
        _ => method.Name == name || Reachable(method.Asks(question)).Exists(other => other.Name == name));
}
