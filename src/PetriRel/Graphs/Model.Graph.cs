using PetriRel.Formats.Json;
using PetriRel.Graphs;
using PetriRel.Pictures;

namespace PetriRel;

public sealed partial class Model
{
    /// <summary>Builds the reachability graph and reports what it shows. A timeless trap or an unbounded place is a finding here, not an error.</summary>
    /// <exception cref="InputException">The net or a condition has mistakes.</exception>
    /// <exception cref="UnsolvableException">The net has more markings than allowed, and is not proved unbounded.</exception>
    public GraphReport AnalyzeGraph(GraphSettings? settings = null, CancellationToken cancellation = default) =>
        GraphAnalyzer.Analyze(CompileNet(), settings ?? new(), cancellation);

    /// <summary>A picture of the net. In SVG its nodes stand where the model's layout puts them, if that places them all.</summary>
    /// <exception cref="InputException">The net has mistakes.</exception>
    public string Draw(PictureFormat format = PictureFormat.Svg)
    {
        var net = CompileNet().Flat;
        return NetDiagram.Of(net.Definition, net, NodePositions.Read(Document.Layout)).Write(format);
    }
}
