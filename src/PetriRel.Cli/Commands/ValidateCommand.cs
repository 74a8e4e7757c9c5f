using PetriRel.Cli.Calls;

namespace PetriRel.Cli.Commands;

internal sealed class ValidateCommand : Subcommand
{
    private readonly ModelOptions options;

    public ValidateCommand()
        : base("validate", "Lists every mistake in a model, without solving it.", "validate series-system.json") => options = new(this);

    public override ExitCode Run(Call call)
    {
        var model = options.Load(call);
        var mistakes = model.Validate(call.Solvers);
        call.Terminal.Warn(model.Warnings);
        ProblemReport.WriteMistakes(mistakes, call.Terminal);
        if (mistakes.Count > 0)
        {
            return ExitCode.WrongInput;
        }

        call.Terminal.Output.Write($"{Text.TextTable.Printable(call.Get(options.File)!)}: no mistakes found\n");
        return ExitCode.Done;
    }
}
