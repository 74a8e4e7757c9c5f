using PetriRel.Expressions;
using PetriRel.Formats.Xml;

namespace PetriRel.Formats.Pnml;

/// <summary>The names that a PNML drawing shows for its places. A user reads those, while the net goes by ids.</summary>
internal sealed class PlaceLabels
{
    private readonly OrderedDictionary<string, string> labelOf = [];

    public void Add(string id, string? label) => labelOf[id] = label ?? id;

    /// <summary>A warning if some place shows the id of another, since rows name places by id.</summary>
    public IEnumerable<string> Warnings()
    {
        string[] misleading =
            [.. labelOf.Where(place => place.Key != place.Value && labelOf.ContainsKey(place.Value)).Select(place => $"{place.Key} is labelled {place.Value}")];
        return misleading.Length == 0 ? [] : [$"Places go by their ids, and some are labelled with the id of another: {ImportedNet.Listed(misleading)}."];
    }

    /// <summary>A condition in terms of ids. In it <c>id(P)</c> is the place of that id, and a name alone may be an id or a label.</summary>
    /// <exception cref="InputException">A name could mean more than one place.</exception>
    public string Resolve(string condition, IReadOnlyCollection<string> parameters)
    {
        bool changed = false;
        Formula Resolved(Formula formula)
        {
            string? id = formula switch
            {
                FunctionCall { Name: "id", Arguments: [Symbol place] } => place.Name,
                Symbol name when name.Name != "deadlock" && !parameters.Contains(name.Name) && Meant(name.Name) is var meant && meant != name.Name => meant,
                _ => null,
            };
            changed |= id is not null;
            return id is null ? formula.Map(Resolved) : new Symbol(id);
        }

        try
        {
            return labelOf.Count > 0 && Resolved(FormulaParser.Parse(condition)) is var resolved && changed ? resolved.ToString() : condition;
        }
        catch (FormatException)
        {
            // The model's checker explains it, together with any other mistakes.
            return condition;
        }
    }

    private string Meant(string name)
    {
        string[] ids = [.. labelOf.Where(place => place.Key == name || place.Value == name).Select(place => place.Key)];
        return ids.Length < 2
            ? ids.FirstOrDefault(name)
            : throw new InputException(
                $"'{name}' is ambiguous: it is the {(ids.Contains(name) ? "id of one place, and the " : "")}label of "
                + $"{ImportedNet.Listed([.. ids.Where(id => id != name)])}. Write {string.Join(" or ", ids.Take(2).Select(id => $"id({new Symbol(id)})"))}.");
    }
}
