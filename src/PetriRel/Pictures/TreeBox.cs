namespace PetriRel.Pictures;

/// <summary>One place at which a gate or an event of a fault tree is drawn.</summary>
internal sealed class TreeBox(Node node)
{
    public Node Node { get; set; } = node;

    /// <summary>The boxes that hang under it.</summary>
    public List<TreeBox> Inputs { get; set; } = [];

    /// <summary>Whether the order of its inputs has a meaning, so that they must stand from left to right.</summary>
    public bool IsOrdered { get; init; }

    /// <summary>For a transfer, the box under which the gate's inputs are drawn.</summary>
    public TreeBox? Target { get; init; }

    /// <summary>It and all under it, from left to right.</summary>
    public IEnumerable<TreeBox> All => Inputs.SelectMany(input => input.All).Prepend(this);
}
