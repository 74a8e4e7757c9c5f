namespace PetriRel.Reachability.Vanishing;

/// <summary>
/// One column of what follows a vanishing marking: the chance of settling in a tangible marking with some clocks still alive,
/// or the expected number of firings of an immediate on the way. Both obey the same linear equations.
/// </summary>
internal readonly record struct Outcome(long Column, double Value)
{
    /// <summary>Whether it counts firings. Those columns sort first.</summary>
    public bool IsCount => Column < 0;

    public int Transition => (int)~Column;

    public int Marking => (int)(Column >> 32);

    /// <summary>The clocks that stayed enabled all the way, as a number in <see cref="ClockSets"/>.</summary>
    public int Survivors => (int)Column;

    public static long CountOf(int transition) => ~(long)transition;

    /// <summary>The number, past the net's transitions, under which a reward's gains or its losses are counted. No column may be negative.</summary>
    public static int PaymentOf(Nets.Net net, int reward, double price) => net.Transitions.Count + (2 * reward) + (price < 0 ? 1 : 0);

    public static long SettlingIn(int marking, int survivors) => ((long)marking << 32) | (uint)survivors;
}
