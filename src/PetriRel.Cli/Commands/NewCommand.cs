using System.CommandLine;
using PetriRel.Cli.Calls;
using PetriRel.Cli.Templates;
using PetriRel.Text;

namespace PetriRel.Cli.Commands;

internal sealed class NewCommand : Subcommand
{
    private readonly Argument<string> name = new("NAME")
    {
        Description = "An example, or a name of your own. Without it, the examples are listed.",
        Arity = ArgumentArity.ZeroOrOne,
    };
    private readonly Option<string> from = new("--from")
    {
        HelpName = "EXAMPLE",
        Description = "The example that a model with a name of your own starts from.",
    };
    private readonly Option<bool> plugin = new("--plugin") { Description = "Writes a plugin project into the folder NAME.", Arity = ArgumentArity.Zero };

    public NewCommand()
        : base(
            "new", "Writes a model from the built-in examples, or a plugin project.", "new series-system", "new plant --from series-system",
            "new --plugin MySolver")
    {
        Add(name);
        Add(from);
        Add(plugin);
    }

    public override ExitCode Run(Call call)
    {
        call.Terminal.Output.Write((call.Get(name), call.Get(plugin)) switch
        {
            (null, true) => throw new InputException("Give the plugin a name, as in 'petrirel new --plugin MySolver'."),
            (null, false) =>
                $"Write one of these with 'petrirel new NAME':\n"
                + $"{TextTable.Write(ExampleModels.Names.Select(example => new[] { example, ExampleModels.Title(example) }))}",
            (var folder, true) => PluginProject.Write(folder),
            (var file, false) => ExampleModels.Write(file, call.Get(from)),
        });
        return ExitCode.Done;
    }
}
