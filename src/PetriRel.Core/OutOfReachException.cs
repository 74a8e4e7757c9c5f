namespace PetriRel.Kernels;

/// <summary>No numerical method can answer the question at a reasonable cost. A simulation may.</summary>
public sealed class OutOfReachException(string message) : UnsolvableException(message), Numerics.Planning.IGivesUp
{
    internal static OutOfReachException NoMethod() => new("No numerical method applies to this net.");

    internal static OutOfReachException TooCostly() => new("The net is too large or too stiff for the numerical methods.");
}
