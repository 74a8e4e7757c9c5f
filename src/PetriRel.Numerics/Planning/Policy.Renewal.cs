namespace PetriRel.Numerics.Planning;

// The limits of the Markov renewal kernel and its inversion.
internal static partial class Policy
{
    /// <summary>Above this many states a kernel is not even appraised for elimination, whose fill grows with their square.</summary>
    public const int ManyKernelStates = 3000;

    /// <summary>Above this cost for one point, a matrix-free solve is quicker. A double inversion needs some twenty times the points.</summary>
    public const double DearPoint = 1e7, DearDoublePoint = 5e5;

    /// <summary>A single evaluation of the kernel that costs less than this is not worth avoiding.</summary>
    public const double CheapEvaluation = 1e8;

    /// <summary>The most that one inversion, or one evaluation of the kernel, may cost: a quarter of a minute.</summary>
    public const double MostInversionCost = 1.5e10;

    /// <summary>A contour through the saddle point serves one value only, so it goes after the cheap ways of the usual one, and may spend as much.</summary>
    public const double SaddlePointCost = 7e8;

    /// <summary>The most shifts that are inverted one by one. Listing the steps takes one evaluation in all, so it affords many more.</summary>
    public const int MostShifts = 5000, MostListedSteps = 200_000;

    /// <summary>The most shifts for kinks. Polynomial pieces cancel each other, so past a few hundred no digits are left.</summary>
    public const int MostKinkShifts = 300;

    /// <summary>This many shifts cost less than the terms that the same accuracy would take without them.</summary>
    public const int FewShifts = 24;

    /// <summary>A matrix-free inversion gives up digits to stay affordable, down to this error. A simulation reaches about as much.</summary>
    public const double LoosestInversion = 1e-4;

    /// <summary>The most that a plugin's inversion may spend on adding terms: some seconds. Only a time close to a step or a kink uses it all.</summary>
    public const double PublicInversionEffort = 4e9;

    /// <summary>The most that one point of a plugin's inversion may cost. The first 200 points then take a quarter of a minute.</summary>
    public const double MostPublicPointCost = 7.5e7;
}
