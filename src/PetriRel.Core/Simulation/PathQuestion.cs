using PetriRel.Solving;

namespace PetriRel.Simulation;

/// <summary>
/// How a solver's measures are read off sample paths: as <see cref="PathMeans"/>, as a <see cref="RandomTime"/>, or as <see cref="LongRunMeasures"/>.
/// Readers run on several threads at once, so they keep no state between paths. Rows that the analysis does not want cost nothing to list.
/// </summary>
public abstract class PathQuestion
{
    private protected PathQuestion()
    {
    }

    /// <summary>Several questions, whose rows follow each other.</summary>
    public static PathQuestion All(params IReadOnlyList<PathQuestion> parts) => new Several(parts);

    internal abstract IReadOnlyList<Row> Answer(Simulator simulator);

    /// <summary>The plain questions that it consists of.</summary>
    internal virtual IEnumerable<PathQuestion> Parts => [this];

    private sealed class Several(IReadOnlyList<PathQuestion> parts) : PathQuestion
    {
        internal override IEnumerable<PathQuestion> Parts => parts.SelectMany(part => part.Parts);

        internal override IReadOnlyList<Row> Answer(Simulator simulator) =>
            [.. parts.SelectMany((part, index) => part.Answer(simulator.Part(index, parts.Count)))];
    }
}
