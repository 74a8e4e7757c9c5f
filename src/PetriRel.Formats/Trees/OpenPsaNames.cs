using System.Xml.Linq;
using PetriRel.Expressions;
using PetriRel.Formats.Xml;

namespace PetriRel.Formats.Trees;

/// <summary>The definitions of an Open-PSA file by name. A private one goes by its path, and is found first by what stands beside it.</summary>
internal sealed class OpenPsaNames
{
    private readonly Dictionary<(bool IsParameter, string Path), XElement> byPath = [];
    private readonly Dictionary<XElement, string> names = [];

    public OpenPsaNames(XElement root)
    {
        var members = root.Descendants().Where(own => own.Name.LocalName == "members" && own.Parent!.Name.LocalName == "define-CCF-group").Elements();
        string[] kinds = ["define-gate", "define-basic-event", "define-house-event", "define-parameter"];
        foreach (var definition in root.Descendants().Where(own => kinds.Contains(own.Name.LocalName)).Concat(members))
        {
            string name = NameIn(definition), path = string.Join('.', Containers(definition).Append(name));
            bool isPrivate = definition.AncestorsAndSelf().Select(own => own.Text("role")).FirstOrDefault(role => role is not null) == "private";
            names[definition] = isPrivate ? path : name;
            if (!new[] { path, names[definition] }.Distinct().All(key => byPath.TryAdd((definition.Name.LocalName == "define-parameter", key), definition)))
            {
                throw new InputException($"'{name}' is defined twice.", position: definition.Position());
            }
        }
    }

    public IEnumerable<XElement> Definitions => names.Keys;

    /// <summary>A definition's name in the model.</summary>
    public string this[XElement definition] => names[definition];

    public static string NameIn(XElement element) =>
        element.Text("name")?.Trim() ?? throw new InputException($"This <{element.Name.LocalName}> has no name.", position: element.Position());

    /// <summary>The children that mean something to the numbers.</summary>
    public static List<XElement> Content(XElement element) => [.. element.Elements().Where(child => child.Name.LocalName is not ("label" or "attributes"))];

    public static XElement Only(XElement element) => Content(element) is [var only]
        ? only
        : throw new InputException(
            $"<{element.Name.LocalName}> of '{element.AncestorsAndSelf().Select(own => own.Text("name")).FirstOrDefault(name => name is not null)}' "
                + "needs exactly one formula or expression.", position: element.Position());

    public bool IsEvent(string name) => byPath.ContainsKey((false, name));

    public XElement Event(string name) => byPath[(false, name)];

    /// <summary>What a reference stands for.</summary>
    public XElement Find(XElement reference)
    {
        var (name, isParameter, containers) = (NameIn(reference), reference.Name.LocalName == "parameter", Containers(reference));
        return Enumerable.Range(0, containers.Length + 1)
            .Select(up => byPath.GetValueOrDefault((isParameter, string.Join('.', containers[..^up].Append(name)))))
            .FirstOrDefault(found => found is not null)
            ?? throw new InputException(
                $"The {reference.Name.LocalName} '{name}' is used but never defined."
                    + Spelling.Suggestion(name, byPath.Keys.Where(key => key.IsParameter == isParameter).Select(key => key.Path)),
                position: reference.Position());
    }

    private static string[] Containers(XElement element) =>
        [.. element.Ancestors().Where(own => own.Name.LocalName is "define-fault-tree" or "define-component").Reverse().Select(NameIn)];
}
