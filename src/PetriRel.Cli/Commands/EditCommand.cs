using System.CommandLine;
using System.ComponentModel;
using System.Diagnostics;
using PetriRel.Cli.Calls;
using PetriRel.Cli.Templates;
using PetriRel.Editor.Actions;
using PetriRel.Editor.Server;

namespace PetriRel.Cli.Commands;

internal sealed class EditCommand : Subcommand
{
    private readonly Argument<string> file = new("FILE")
    {
        Description = "A model in any format, or the name of a new one. Only its folder is written to.",
        Arity = ArgumentArity.ZeroOrOne,
    };
    private readonly Option<int?> port = WholeNumber("--port", 0, "The port on 127.0.0.1; by default one that goes with the folder.", ushort.MaxValue);
    private readonly Option<bool> noBrowser = new("--no-browser") { Description = "Only prints the address." };
    private readonly Option<string> page = ModelOptions.PageOption();

    public EditCommand()
        : base("edit", "Opens the editor in the browser.", "edit series-system.json --no-browser")
    {
        Add(file);
        Add(port);
        Add(noBrowser);
        Add(page);
    }

    public override ExitCode Run(Call call)
    {
        var terminal = call.Terminal;
        terminal.ModelFile = call.Get(file);
        var actions = new EditorActions(call.Get(file), call.Solvers, ExampleModels.Names.ToDictionary(name => name, ExampleModels.Text), call.Get(page));
        terminal.ModelFile = null;
        using var server = new EditorServer(actions, call.Get(port) ?? 0);
        terminal.Output.Write($"{server.Address}\n");
        terminal.Output.Flush();
        terminal.Tell("The editor runs at this address until you press Ctrl+C.");
        if (!call.Get(noBrowser))
        {
            OpenBrowser(server.Address, terminal);
        }

        server.Serve(terminal.Cancellation).GetAwaiter().GetResult();
        return ExitCode.Done;
    }

    private static void OpenBrowser(string address, Terminal terminal)
    {
        try
        {
            Process.Start(new ProcessStartInfo(address) { UseShellExecute = true })?.Dispose();
        }
        catch (Win32Exception)
        {
            terminal.Tell("No browser could be started. Open the address yourself.");
        }
    }
}
