using PetriRel.Reports;

namespace PetriRel;

public sealed partial class Model
{
    /// <summary>One self-contained HTML page with the answers and their plots, and then the net, the methods, the tables and the graph's findings.</summary>
    /// <param name="results">What solving this model gave.</param>
    /// <param name="cancellation">Stops the analysis of the graph.</param>
    public string Report(Results results, CancellationToken cancellation = default) => new ReportPage(this, cancellation).Write(results, []);

    /// <summary>The same page for a sweep, with plots over the varied parameters.</summary>
    /// <param name="results">What sweeping this model gave.</param>
    /// <param name="cancellation">Stops the analysis of the graph.</param>
    public string ReportSweep(SweepResults results, CancellationToken cancellation = default) => new ReportPage(this, cancellation).Write(results);
}
