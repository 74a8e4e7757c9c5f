using System.Diagnostics.CodeAnalysis;
using QuikGraph;

namespace PetriRel.Reachability;

/// <summary>One firing, as an edge of a <see cref="ReachabilityGraph"/>.</summary>
/// <param name="Source">The marking before it.</param>
/// <param name="Target">The marking after it.</param>
/// <param name="Transition">The transition's name.</param>
/// <param name="Intensity">The rate with its servers counted, or the weight of an immediate; 1 for a general delay.</param>
public readonly record struct FiringEdge(int Source, int Target, string Transition, double Intensity) : IEdge<int>;

/// <summary>Shows the flat arrays of a graph through QuikGraph's interfaces.</summary>
internal sealed class QuikGraphView(ReachabilityGraph graph) : IVertexAndEdgeListGraph<int, FiringEdge>
{
    public bool IsDirected => true;

    public bool AllowParallelEdges => true;

    public bool IsVerticesEmpty => false;

    public int VertexCount => graph.MarkingCount;

    public IEnumerable<int> Vertices => Enumerable.Range(0, VertexCount);

    public bool IsEdgesEmpty => EdgeCount == 0;

    public int EdgeCount => graph.EdgeCount;

    public IEnumerable<FiringEdge> Edges => Vertices.SelectMany(OutEdges);

    public bool ContainsVertex(int vertex) => (uint)vertex < (uint)VertexCount;

    public bool ContainsEdge(FiringEdge edge) => Between(edge.Source, edge.Target).Contains(edge);

    public bool ContainsEdge(int source, int target) => Between(source, target).Any();

    public bool IsOutEdgesEmpty(int vertex) => OutDegree(vertex) == 0;

    public int OutDegree(int vertex) => ContainsVertex(vertex) ? graph.RowStart[vertex + 1] - graph.RowStart[vertex] : throw new VertexNotFoundException();

    public IEnumerable<FiringEdge> OutEdges(int vertex) => Enumerable.Range(0, OutDegree(vertex)).Select(index => OutEdge(vertex, index));

    public FiringEdge OutEdge(int vertex, int index)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)index, (uint)OutDegree(vertex), nameof(index));
        int edge = graph.RowStart[vertex] + index;
        return new(vertex, graph.Targets[edge], graph.Net.TransitionNames[graph.Firings[edge].Transition], graph.Firings[edge].Intensity);
    }

    public bool TryGetOutEdges(int vertex, [NotNullWhen(true)] out IEnumerable<FiringEdge>? edges) =>
        (edges = ContainsVertex(vertex) ? OutEdges(vertex) : null) is not null;

    public bool TryGetEdges(int source, int target, [NotNullWhen(true)] out IEnumerable<FiringEdge>? edges) =>
        (edges = ContainsVertex(source) ? Between(source, target) : null) is not null;

    public bool TryGetEdge(int source, int target, out FiringEdge edge) => (edge = Between(source, target).FirstOrDefault()) != default;

    private IEnumerable<FiringEdge> Between(int source, int target) => ContainsVertex(source) ? OutEdges(source).Where(edge => edge.Target == target) : [];
}
