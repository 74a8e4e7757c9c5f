using System.CommandLine;
using PetriRel.Cli.Calls;

namespace PetriRel.Cli.Commands;

internal sealed class ConvertCommand : Subcommand
{
    private readonly ModelOptions options;
    private readonly Argument<string> target = new("OUT") { Description = "The file to write: .json, .pnml, .PNPRO, or .sm or .prism for PRISM." };

    public ConvertCommand()
        : base("convert", "Translates a model into another format, or refuses what that cannot express.", "convert series-system.json series-system.pnml")
    {
        options = new(this, "IN");
        Add(target);
    }

    public override ExitCode Run(Call call)
    {
        var model = options.Load(call);
        call.Terminal.Warn([.. model.Warnings, .. model.Save(call.Get(target)!, call.Terminal.Cancellation)]);
        return ExitCode.Done;
    }
}
