namespace PetriRel.Numerics.Planning;

// The limits of the Markov renewal kernel and its inversion.
internal static partial class Policy
{
    /// <summary>The most that a plugin's inversion may spend on adding terms: some seconds. Only a time close to a step or a kink uses it all.</summary>
    public const double PublicInversionEffort = 4e9;

    /// <summary>The most that one point of a plugin's inversion may cost. The first 200 points then take a quarter of a minute.</summary>
    public const double MostPublicPointCost = 7.5e7;
}
