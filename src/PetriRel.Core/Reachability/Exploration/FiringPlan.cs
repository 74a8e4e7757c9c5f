using PetriRel.Nets;
using PetriRel.Reachability.Storage;

namespace PetriRel.Reachability.Exploration;

/// <summary>The token game of <see cref="Net"/>, prepared for packed markings of one layout.</summary>
internal sealed class FiringPlan
{
    /// <summary>The rank of every timed transition, below that of any immediate.</summary>
    public const int TimedRank = -1;

    public FiringPlan(Net net, MarkingLayout layout)
    {
        Steps = [.. net.Transitions.Select((transition, index) => Prepare(transition, index, layout)).OrderByDescending(step => step.Rank)];
        List<Blocker> blockers = [];
        int[] latest = new int[layout.PlaceCount];
        Array.Fill(latest, -1);
        for (int position = 0; position < Steps.Length; position++)
        {
            foreach (var arc in net.Transitions[Steps[position].Transition].Inputs)
            {
                if (arc.Count == 0)
                {
                    continue;
                }

                if (latest[arc.Place] < 0 || blockers[latest[arc.Place]].Word != position / 64)
                {
                    latest[arc.Place] = blockers.Count;
                    blockers.Add(new(arc.Place, position / 64, 0));
                }

                var blocker = blockers[latest[arc.Place]];
                blockers[latest[arc.Place]] = blocker with { Steps = blocker.Steps | (1UL << position) };
            }
        }

        // In a wide net a step is only looked at while its first input is marked.
        int Trigger(int position) => net.Transitions[Steps[position].Transition].Inputs.Where(arc => arc.Count > 0).Select(arc => arc.Place).FirstOrDefault(-1);
        Triggered = layout.IsWide ? Enumerable.Range(0, Steps.Length).ToLookup(Trigger) : null;
        Blockers = layout.IsWide ? [] : [.. blockers];
        AllSteps = new ulong[(Steps.Length + 63) / 64];
        for (int position = 0; position < Steps.Length; position++)
        {
            AllSteps[position / 64] |= layout.IsWide && Trigger(position) >= 0 ? 0 : 1UL << position;
        }
    }

    /// <summary>The transitions by falling rank, and within a rank in the file's order.</summary>
    public Step[] Steps { get; }

    /// <summary>One bit for each step that needs no trigger.</summary>
    public ulong[] AllSteps { get; }

    public Blocker[] Blockers { get; }

    /// <summary>In a wide net, the positions of the steps that each place triggers.</summary>
    public ILookup<int, int>? Triggered { get; }

    private static Step Prepare(NetTransition transition, int index, MarkingLayout layout)
    {
        bool plain = transition is { Guard: null, Inhibitors: [], Servers: 1, Intensity.FixedValue: > 0 }
            && Array.TrueForAll(transition.Inputs, arc => arc.Count == 1) && !(layout.IsWide && transition.Inputs.Length > 1);
        int rank = transition.Timing == Timing.Immediate ? transition.Priority : TimedRank;
        double plainIntensity = plain ? transition.Intensity.FixedValue!.Value : 0;
        if (Array.Exists(transition.Inputs, arc => arc.Variable is not null) || Array.Exists(transition.Outputs, arc => arc.Variable is not null))
        {
            return new(index, rank, plainIntensity, null, []);
        }

        Dictionary<int, int> change = [];
        Array.ForEach(transition.Inputs, arc => change[arc.Place] = -arc.Count);
        Array.ForEach(transition.Outputs, arc => change[arc.Place] = change.GetValueOrDefault(arc.Place) + arc.Count);
        List<WordChange> changes = [];
        List<Headroom> limits = [];
        foreach (var (place, tokens) in change)
        {
            var field = layout[place];
            if (changes.FindIndex(other => other.Word == field.Word) is >= 0 and var same)
            {
                changes[same] = new(field.Word, changes[same].Addend + ((ulong)tokens << field.Shift));
            }
            else
            {
                changes.Add(new(field.Word, (ulong)tokens << field.Shift));
            }

            if (tokens > 0)
            {
                limits.Add(new(place, field.Most - tokens));
            }
        }

        return new(index, rank, plainIntensity, [.. changes], [.. limits]);
    }

    /// <summary>The steps, within one word of a bit set, that cannot fire while a place is empty.</summary>
    internal readonly record struct Blocker(int Place, int Word, ulong Steps);

    /// <summary>What a firing adds to one word of a packed marking; the sum wraps round.</summary>
    internal readonly record struct WordChange(int Word, ulong Addend);

    /// <summary>The most tokens that a place may hold before a firing, if they are to fit its field afterwards.</summary>
    internal readonly record struct Headroom(int Place, int Most);

    /// <summary>One transition.</summary>
    /// <param name="Transition">Its number in the net.</param>
    /// <param name="Rank">Its priority, or <see cref="TimedRank"/>.</param>
    /// <param name="PlainIntensity">Its rate or weight, if that is fixed and only an empty input can disable it; else 0.</param>
    /// <param name="Changes">Its effect; null if that depends on the marking.</param>
    /// <param name="Limits">Where <paramref name="Changes"/> is valid.</param>
    internal sealed record Step(int Transition, int Rank, double PlainIntensity, WordChange[]? Changes, Headroom[] Limits);
}
