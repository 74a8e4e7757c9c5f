using PetriRel.Numerics;
using PetriRel.Numerics.Transforms.Inversion;
using PetriRel.Renewal.MatrixFree;
using PetriRel.Renewal.Transforms;

namespace PetriRel.Methods.Inversion;

/// <summary>Inverts a question with its kernel stored or unstored. The cheaper goes first, and the other follows if that falls short.</summary>
internal sealed class KernelInverter(RenewalEquation question)
{
    private readonly Lazy<ExpandingInverter> stored = new(() => question.StoredInverter());
    private readonly MatrixFreeInverter matrixFree = new(question);
    private bool? isDear;
    private bool hasIterated;

    public string Describe(string method) => hasIterated ? matrixFree.Describe(method) : stored.Value.Describe(method);

    /// <summary>Each output at a point; null if every way would cost too much. The parameters are those of <see cref="MatrixFreeInverter.At"/>.</summary>
    public Estimate[]? At(Query query, Goal goal, Goal? ahead = null)
    {
        if (!(isDear ??= question.IsDear(query.V is not null)))
        {
            return stored.Value.At(query, goal);
        }

        var iterated = matrixFree.At(query, goal, ahead);
        var eliminated = iterated?.Index().All(output => output.Item.Error <= 2 * goal(output.Index, output.Item.Value)) == true ? null : stored.Value.At(query, goal);
        hasIterated |= iterated is not null;
        return iterated is null || eliminated is null ? iterated ?? eliminated : [.. iterated.Zip(eliminated, (a, b) => a.Better(b))];
    }
}
