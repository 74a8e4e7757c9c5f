using System.CommandLine;
using PetriRel.Formats.Files;

namespace PetriRel.Cli.Calls;

/// <summary>A model's file, and the flags that change the model for one run.</summary>
internal sealed class ModelOptions
{
    private readonly Option<string[]> set = Subcommand.Repeatable("--set", "NAME=VALUE", "Gives a parameter another value.");
    private readonly Option<string> up = new("--up") { HelpName = "EXPR", Description = "Says which markings are up, in place of the file's condition." };
    private readonly Option<string> page = PageOption();

    public ModelOptions(Command command, string fileName = "FILE")
    {
        File = new(fileName) { Description = "A model: our JSON, PNML, a file of PIPE, GreatSPN or ORIS, or a Galileo or Open-PSA fault tree." };
        command.Add(File);
        command.Add(set);
        command.Add(up);
        command.Add(page);
    }

    public Argument<string> File { get; }

    public static Option<string> PageOption() => new("--page") { HelpName = "NAME", Description = "Picks a net where the file holds several." };

    public Model Load(Call call)
    {
        var values = call.Pairs(set);
        var model = values.Aggregate(
            call.Load(call.Get(File)!, call.Get(page)), (changed, pair) => changed.WithParameter(Accents.Joined(pair.Name), Accents.Joined(pair.Value)));
        return call.Get(up) is { } condition ? model.WithUp(Accents.Joined(condition)) : model;
    }
}
