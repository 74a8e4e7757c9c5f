using PetriRel.Expressions;
using PetriRel.Numerics.Distributions;

namespace PetriRel.Nets;

/// <summary>What decides when an enabled transition fires.</summary>
internal enum Timing
{
    /// <summary>A weight; no time passes.</summary>
    Immediate,

    /// <summary>A rate, or a delay written as <c>exponential(..)</c>.</summary>
    Exponential,

    /// <summary>Any other delay, which needs a clock.</summary>
    General,
}

/// <summary>An arc. <paramref name="Count"/> is its multiplicity, unless <paramref name="Variable"/> reads that from the marking.</summary>
internal readonly record struct Arc(int Place, int Count, MarkingFunction? Variable = null);

/// <summary>A checked transition. <see cref="Net"/> plays it.</summary>
internal sealed class NetTransition
{
    /// <summary>Stands for infinitely many servers.</summary>
    public const int Unlimited = int.MaxValue;

    public required TransitionDefinition Definition { get; init; }

    public string Name => Definition.Name.Text;

    public required Timing Timing { get; init; }

    /// <summary>The rate of one server, or the weight; 1 for a general delay.</summary>
    public required MarkingFunction Intensity { get; init; }

    /// <summary>The delay, where the timing is general.</summary>
    public Distribution? Delay { get; init; }

    /// <summary>Whether its clock keeps its age while it is disabled.</summary>
    public bool Resumes { get; init; }

    public int Priority { get; init; } = 1;

    public int Servers { get; init; } = 1;

    public MarkingFunction? Guard { get; init; }

    public required Arc[] Inputs { get; init; }

    public required Arc[] Outputs { get; init; }

    public required Arc[] Inhibitors { get; init; }

    /// <summary>The prices that rewards pay at each firing.</summary>
    public List<(int Reward, MarkingFunction Price)> Impulses { get; } = [];

    public IEnumerable<Arc> Arcs => Inputs.Concat(Outputs).Concat(Inhibitors);

    /// <summary>The guard, the intensity and the multiplicities that read the marking.</summary>
    public IEnumerable<MarkingFunction> Functions => Arcs.Select(arc => arc.Variable).Append(Guard).Append(Intensity).OfType<MarkingFunction>();

    /// <summary>Whether its firing may change a place's tokens.</summary>
    public bool Changes(int place)
    {
        // A multiplicity that reads the marking counts as different from any other.
        double Tokens(Arc[] arcs) => arcs.Where(arc => arc.Place == place).Sum(arc => arc.Variable is null ? arc.Count : double.NaN);
        return Tokens(Inputs) != Tokens(Outputs);
    }
}
