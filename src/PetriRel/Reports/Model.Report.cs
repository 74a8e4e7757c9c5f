using PetriRel.Formats.Json;
using PetriRel.Nets;
using PetriRel.Pictures;
using PetriRel.Reports;

namespace PetriRel;

public sealed partial class Model
{
    /// <summary>One self-contained HTML page with the net, its parameters, the graph's findings, and the results as plots and tables.</summary>
    /// <param name="results">What solving this model gave.</param>
    /// <param name="cancellation">Stops the analysis of the graph.</param>
    public string Report(Results results, CancellationToken cancellation = default) => new ReportPage(this, cancellation).Write(results, []);

    /// <summary>The same page for a sweep, with plots over the varied parameters.</summary>
    /// <param name="results">What sweeping this model gave.</param>
    /// <param name="cancellation">Stops the analysis of the graph.</param>
    public string ReportSweep(SweepResults results, CancellationToken cancellation = default) => new ReportPage(this, cancellation).Write(results);

    /// <summary>The net as SVG, mistakes and all.</summary>
    internal string DrawAsItStands()
    {
        var net = Net.Compile(Document.Net, null, [])?.Flat;
        return NetDiagram.Of(net?.Definition ?? Document.Net, net, NodePositions.Read(Document.Layout)).Write(PictureFormat.Svg);
    }
}
