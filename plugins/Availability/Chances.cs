using PetriRel.Numerics;

namespace PetriRel.Plugins.Availability;

internal static class Chances
{
    /// <summary>Keeps an infinite error infinite, so that a value that was not found is not passed off as a wide one.</summary>
    public static Estimate AsChance(this Estimate value) => double.IsFinite(value.Error) ? value.Within(0, 1) : value;
}
