namespace PetriRel.Reachability.Vanishing;

/// <summary>Numbers sets of clocks. Number 0 is the empty set.</summary>
internal sealed class ClockSets
{
    private readonly List<int[]> sets = [[]];
    private readonly Dictionary<(int Set, int Added), int> extended = [];

    public IReadOnlyList<int[]> All => sets;

    /// <summary>A set with one more clock, which is higher than all that it has.</summary>
    public int With(int set, int clock)
    {
        if (!extended.TryGetValue((set, clock), out int number))
        {
            extended[(set, clock)] = number = sets.Count;
            sets.Add([.. sets[set], clock]);
        }

        return number;
    }
}
