namespace PetriRel.Parts;

/// <summary>Orders of the variables of one module, on which the size of its diagram depends more than on anything else.</summary>
internal sealed class VariableOrder
{
    private const int ForceRounds = 30;

    // Each after its inputs.
    private readonly List<Vertex> vertices = [];

    /// <param name="top">The module's gate.</param>
    /// <param name="isVariable">Whether a gate under it is a part, or another module.</param>
    private VariableOrder(Gate top, Func<Gate, bool> isVariable)
    {
        Dictionary<Gate, Vertex> known = [];
        Vertex Visit(Gate gate)
        {
            if (!known.TryGetValue(gate, out var vertex))
            {
                bool stands = gate != top && isVariable(gate);
                vertices.Add(known[gate] = vertex = new(gate, stands, stands ? [] : Array.ConvertAll(gate.Inputs, input => Visit(input.Plain))));
                Array.ForEach(vertex.Inputs, input => input.Users.Add(vertex));
            }

            return vertex;
        }

        Visit(top);
    }

    /// <summary>Depth first, from left to right. An author tends to write together what belongs together.</summary>
    public static Gate[] AsWritten(Gate top, Func<Gate, bool> isVariable) => Variables(new VariableOrder(top, isVariable).vertices);

    /// <summary>
    /// Depth first, each time into the input that reads the most variables placed so far, since the diagram must remember those until it is done.
    /// Among equals it is the one with the heaviest variable, where each gate shares its weight among its inputs (Minato).
    /// </summary>
    public static Gate[] ByOverlap(Gate top, Func<Gate, bool> isVariable) => Variables(new VariableOrder(top, isVariable).ByOverlap());

    /// <summary>FORCE (Aloul, Markov and Sakallah), which draws each gate and its inputs together. It suits a graph that is far from a tree.</summary>
    public static Gate[] ByForce(Gate top, Func<Gate, bool> isVariable)
    {
        var order = new VariableOrder(top, isVariable).ByOverlap();
        foreach (var (index, vertex) in order.Index())
        {
            vertex.Position = vertex.Inputs.Length == 0 ? index : vertex.Inputs.Average(input => input.Position);
        }

        for (int round = 0; round < ForceRounds; round++)
        {
            order.ForEach(vertex => vertex.Centre = vertex.Users.Append(vertex).Average(own => own.Position));
            order = [.. order.OrderBy(vertex => vertex.Inputs.Append(vertex).Average(own => own.Centre))];
            for (int index = 0; index < order.Count; index++)
            {
                order[index].Position = index;
            }
        }

        return Variables(order);
    }

    private static Gate[] Variables(List<Vertex> order) => [.. order.Where(vertex => vertex.IsVariable).Select(vertex => vertex.Gate)];

    /// <summary>Counts a variable in each gate that reads it.</summary>
    private static void Count(Vertex variable, Vertex vertex)
    {
        foreach (var user in vertex.Users)
        {
            if (user.LastCounted != variable)
            {
                (user.LastCounted, user.Overlap) = (variable, user.Overlap + 1);
                Count(variable, user);
            }
        }
    }

    private static Vertex? NextInput(Vertex vertex)
    {
        Vertex? best = null;
        foreach (var input in vertex.Inputs)
        {
            // An event keeps its parts as they are written, which holds those of one sum together.
            bool isBetter = best is null
                || (vertex.Gate.IsLogic && (input.Overlap != best.Overlap ? input.Overlap > best.Overlap : input.Heaviest > best.Heaviest));
            best = isBetter && !input.IsPlaced ? input : best;
        }

        return best;
    }

    private List<Vertex> ByOverlap()
    {
        vertices[^1].Weight = 1;
        foreach (var vertex in Enumerable.Reverse(vertices))
        {
            Array.ForEach(vertex.Inputs, input => input.Weight += vertex.Weight / vertex.Inputs.Length);
        }

        vertices.ForEach(vertex => vertex.Heaviest = vertex.Inputs.Length == 0 ? vertex.Weight : vertex.Inputs.Max(input => input.Heaviest));
        List<Vertex> order = [];
        void Place(Vertex vertex)
        {
            while (NextInput(vertex) is { } next)
            {
                Place(next);
            }

            vertex.IsPlaced = true;
            order.Add(vertex);
            if (vertex.IsVariable)
            {
                Count(vertex, vertex);
            }
        }

        Place(vertices[^1]);
        return order;
    }

    private sealed class Vertex(Gate gate, bool isVariable, Vertex[] inputs)
    {
        public Gate Gate => gate;

        public bool IsVariable => isVariable;

        public Vertex[] Inputs => inputs;

        public List<Vertex> Users { get; } = [];

        public double Weight { get; set; }

        /// <summary>The greatest weight of a variable under it.</summary>
        public double Heaviest { get; set; }

        public bool IsPlaced { get; set; }

        /// <summary>How many placed variables it reads.</summary>
        public int Overlap { get; set; }

        public Vertex? LastCounted { get; set; }

        public double Position { get; set; }

        /// <summary>The mean position of it and its users.</summary>
        public double Centre { get; set; }
    }
}
