using PetriRel.Expressions;
using PetriRel.Formats.Xml;

namespace PetriRel.Formats.Trees;

/// <summary>
/// Says when an event under a spare gate is active. A module is all that hangs together without passing down through a spare gate.
/// It is active from when an active spare gate uses it, and the module of the top event always is.
/// </summary>
internal sealed class SpareModules(GalileoFile file, ILookup<string, GalileoElement> parents)
{
    private readonly Dictionary<string, string?> conditions = [];
    private readonly List<(string, string)> activations = [];

    /// <summary>The places that remember a module's activation, each with the condition for it.</summary>
    public IEnumerable<(string Place, string Condition)> Activations
    {
        get
        {
            file.Elements.Values.Where(own => own.IsEvent && own["dorm"] is not null).ToList().ForEach(own => ActiveCondition(own.Name.Text));
            return activations;
        }
    }

    public static string PlaceOf(GalileoElement spare) => $"{spare.Name.Text} has passed";

    /// <summary>The spare gates over an element, each with the condition that it uses it.</summary>
    public IEnumerable<(GalileoElement Gate, string Uses)> UsersOf(string name) => parents[name].Where(parent => parent.Kind == "spare")
        .Select(gate => (gate, $"({FormulaPrinter.Quote(PlaceOf(gate))} == {gate.Inputs.FindIndex(input => input.Text == name)})"));

    /// <summary>Null where it is always active.</summary>
    public string? ActiveCondition(string name)
    {
        if (conditions.TryGetValue(name, out string? known))
        {
            return known;
        }

        var members = ModuleOf(name);
        members.ForEach(member => conditions[member] = null);
        if (!members.Contains(file.Top.Text) && members.SelectMany(UsersOf).FirstOrDefault(user => members.Contains(user.Gate.Name.Text)).Gate is { } inside)
        {
            throw new InputException(
                $"The spare gate '{inside.Name.Text}' lies in the module of one of its own inputs, and the format does not say when that is active.",
                position: inside.Name.Position);
        }

        var users = members.SelectMany(
            member => UsersOf(member).Select(user => (user.Uses, IsFirst: user.Gate.Inputs[0].Text == member, Above: ActiveCondition(user.Gate.Name.Text))))
            .ToList();
        if (members.Contains(file.Top.Text) || users.Count == 0 || users.Exists(user => user is { IsFirst: true, Above: null }))
        {
            return null;
        }

        // A single event is used until it fails. A larger module stays active after that, which takes a place.
        string condition = TreeNet.Join("||", users.Select(user => user.Above is null ? user.Uses : $"({user.Uses} && {user.Above})"));
        if (members.Count > 1)
        {
            activations.Add(($"{members[0]} is active", condition));
            condition = $"({FormulaPrinter.Quote($"{members[0]} is active")} > 0)";
        }

        members.ForEach(member => conditions[member] = condition);
        return condition;
    }

    private List<string> ModuleOf(string name)
    {
        static bool Joins(GalileoElement gate) => gate.CanFail && gate.Kind != "spare";
        List<string> members = [name];
        HashSet<string> seen = [name];
        for (int index = 0; index < members.Count; index++)
        {
            var own = file.Elements[members[index]];
            members.AddRange([.. parents[own.Name.Text].Where(Joins).Select(parent => parent.Name).Concat(Joins(own) ? own.Inputs : [])
                .Select(next => next.Text).Where(seen.Add)]);
        }

        return members;
    }
}
