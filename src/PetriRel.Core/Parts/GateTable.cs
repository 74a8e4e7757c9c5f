using PetriRel.Expressions;

namespace PetriRel.Parts;

/// <summary>Makes the gates of one condition. Constants are folded, and gates with the same inputs are one object.</summary>
internal sealed class GateTable
{
    private readonly Dictionary<Gate, Gate> known = new(new SameInputs());
    private readonly Dictionary<Part, Gate> parts = [];
    private readonly Dictionary<string, Gate> events = [];

    public Gate False { get; } = new(0, 0, []);

    public Gate True => False.Not;

    /// <summary>One more than the greatest number of a gate.</summary>
    public int Count { get; private set; } = 1;

    /// <summary>The parts that the events read, by first mention.</summary>
    public Part[] Parts => [.. parts.Keys];

    /// <summary>A condition that is not taken apart into gates.</summary>
    public Gate Event(Formula condition)
    {
        if (condition is not PartValue value)
        {
            Gate[] read = [.. condition.Nodes().OfType<PartValue>().Select(own => Of(own.Part)).Distinct()];
            return new(Count++, 0, read) { Event = condition };
        }

        // Each mention of a part's state is a formula of its own, so they are matched by the classes in which they hold.
        var (part, first) = (Of(value.Part), value.ByClass[0] != 0);
        char[] differs = Array.ConvertAll(value.ByClass, own => (own != 0) == first ? '0' : '1');
        string key = $"{part.Number}:{new string(differs)}";
        if (!events.TryGetValue(key, out var found))
        {
            events[key] = found = !key.AsSpan(key.Length - differs.Length).Contains('1') ? False
                : new(Count++, 0, [part]) { Event = value with { ByClass = Array.ConvertAll(differs, own => own - (double)'0') } };
        }

        return first ? found.Not : found;
    }

    public Gate And(IEnumerable<Gate> inputs)
    {
        HashSet<Gate> seen = [True];
        Gate[] open = [.. inputs.Where(seen.Add)];
        return Array.Exists(open, input => seen.Contains(input.Not)) ? False : open.Length == 0 ? True : open.Length == 1 ? open[0] : Kept(open.Length, open);
    }

    public Gate Or(IEnumerable<Gate> inputs) => And(inputs.Select(input => input.Not)).Not;

    public Gate AtLeast(int least, Gate[] inputs)
    {
        var open = Array.FindAll(inputs, input => input.Plain != False);
        least -= inputs.Count(input => input == True);
        return least <= 0 ? True : least > open.Length ? False : least == 1 ? Or(open) : least == open.Length ? And(open) : Kept(least, open);
    }

    private Gate Of(Part part) => parts.TryGetValue(part, out var gate) ? gate : parts[part] = new(Count++, 0, []) { Part = part };

    private Gate Kept(int least, Gate[] inputs)
    {
        Gate gate = new(Count, least, inputs);
        Count += known.TryAdd(gate, gate) ? 1 : 0;
        return known[gate];
    }

    private sealed class SameInputs : IEqualityComparer<Gate>
    {
        public bool Equals(Gate? a, Gate? b) => a == b || (a!.Least == b!.Least && Sorted(a).AsSpan().SequenceEqual(Sorted(b)));

        public int GetHashCode(Gate gate)
        {
            int hash = gate.Least;
            foreach (var input in gate.Inputs)
            {
                hash += (int)((ulong)input.Literal * (ulong)input.Literal * 0x9E3779B97F4A7C15 >> 32);
            }

            return hash;
        }

        private static int[] Sorted(Gate gate)
        {
            int[] literals = Array.ConvertAll(gate.Inputs, input => input.Literal);
            Array.Sort(literals);
            return literals;
        }
    }
}
