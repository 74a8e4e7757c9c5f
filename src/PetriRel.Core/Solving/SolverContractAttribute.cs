namespace PetriRel.Solving;

/// <summary>Marks an assembly as a plugin, and says which version of the contract it was built for.</summary>
/// <param name="version">Always <see cref="Current"/>, which the compiler copies into the plugin.</param>
[AttributeUsage(AttributeTargets.Assembly)]
public sealed class SolverContractAttribute(int version) : Attribute
{
    /// <summary>This version of the contract. It rises only when existing plugins would break.</summary>
    public const int Current = 1;

    /// <summary>The version that the plugin was built for.</summary>
    public int Version { get; } = version;
}
