using PetriRel.Expressions;

namespace PetriRel.Nets;

/// <summary>The copies of a component in one place of the model.</summary>
/// <param name="definition">The component.</param>
/// <param name="owner">Where it is placed.</param>
internal sealed class CopyGroup(ComponentDefinition definition, Instance owner)
{
    public ComponentDefinition Definition => definition;

    public Instance Owner => owner;

    /// <summary>As in <c>zone.server</c>.</summary>
    public string Path => owner.PathPrefix + definition.Name.Text;

    /// <summary>Its place in the file.</summary>
    public string Item => $"{owner.ItemPrefix}components.{definition.Name.Text}";

    public int Count { get; set; }

    /// <summary>Whether one instance stands for all its copies, which are to be counted.</summary>
    public bool IsCounted { get; set; }

    public List<Instance> Copies { get; } = [];
}

/// <summary>One copy of a component, or the model itself.</summary>
/// <param name="body">What it holds.</param>
/// <param name="group">Its component; null for the model.</param>
/// <param name="index">Its number, from 1.</param>
internal sealed class Instance(NetDefinition body, CopyGroup? group, int index)
{
    public NetDefinition Body => body;

    public CopyGroup? Group => group;

    public int Index => index;

    /// <summary>What its names begin with in the flat net, as in <c>zone[2].power.</c>.</summary>
    public string Prefix { get; } = group is null ? ""
        : $"{group.Owner.Prefix}{group.Definition.Name.Text}{(group.IsCounted ? "[*]" : group.Definition.Count is null ? "" : $"[{index}]")}.";

    public string PathPrefix => group is null ? "" : $"{group.Path}.";

    /// <summary>Where its body stands in the file.</summary>
    public string ItemPrefix => group is null ? "" : group.Definition.Template is { } template ? $"templates.{template.Text}." : $"{group.Item}.";

    public OrderedDictionary<string, CopyGroup> Groups { get; } = [];

    public HashSet<string> Places => field ??= [.. body.Places.Select(place => place.Name.Text)];

    /// <summary>Its parameters and its <c>up</c>, once they are worked out. One that is being worked out is null.</summary>
    public Dictionary<string, Formula?> Values => field ??= [];

    /// <summary>It and the instances around it, from the inside out.</summary>
    public IEnumerable<Instance> Outward() => group is null ? [this] : group.Owner.Outward().Prepend(this);

    /// <summary>It and the instances in it, in the file's order.</summary>
    public IEnumerable<Instance> Inward() => Groups.Values.SelectMany(own => own.Copies).SelectMany(copy => copy.Inward()).Prepend(this);

    public Named? BindingOf(string name) => group?.Definition.Bindings.FirstOrDefault(binding => binding.Name.Text == name);
}

/// <summary>The sum of an expression over the copies of a counted component. It reads the one instance that stands for them.</summary>
internal sealed record CopySum(CopyGroup Group, Formula Term) : Formula;

/// <summary>The copies of a component differ, or cannot be counted for another reason.</summary>
internal sealed class UncountableException(CopyGroup group, string reason) : Exception(reason)
{
    public CopyGroup Group => group;
}
