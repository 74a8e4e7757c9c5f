namespace PetriRel;

public sealed partial class SolverCatalog
{
    /// <summary>The JSON Schema of a model file that uses these solvers, for code editors to complete and check it.</summary>
    public string ToJsonSchema() => Output.ModelSchema.Write([.. Declarations.Select(WithCommonOptions)]);
}
