using System.CommandLine;
using PetriRel.Cli.Calls;

namespace PetriRel.Cli.Commands;

internal sealed class SolveCommand : Subcommand
{
    private readonly SolveOptions options;
    private readonly Option<string> format = FormatOption("table", "json", "csv");
    private readonly ReportOption report;

    public SolveCommand()
        : base(
            "solve",
            "Runs a model's analyses, or steady-state if it has none.",
            "solve series-system.json",
            "solve series-system.json --set repairTime=2 --format csv",
            "solve series-system.json --solver transient --option times=0:10:6")
    {
        options = new(this);
        Add(format);
        report = new(this);
    }

    public override ExitCode Run(Call call)
    {
        var (model, settings) = options.Read(call);
        report.CheckPath(call);
        try
        {
            var results = call.Terminal.WithProgress(progress => model.Solve(settings with { Progress = progress }, call.Terminal.Cancellation));
            Print(results, call);
            report.Write(call, model, page => page.Write(results, []));
            return ExitCode.Done;
        }
        catch (PartlySolvedException partly)
        {
            Print(partly.Results, call);
            report.Write(call, model, page => page.Write(partly.Results, [partly.Message]));
            throw;
        }
        catch (PartlyCancelledException stopped)
        {
            Print(stopped.Results, call);
            throw;
        }
    }

    private void Print(Results results, Call call)
    {
        call.Terminal.Output.Write(call.Get(format) switch
        {
            "json" => results.ToJson(),
            "csv" => results.ToCsv(),
            _ => results.ToTable(),
        });
        call.Terminal.Warn(results.Analyses.SelectMany(analysis => analysis.Warnings.Select(warning => $"{analysis.Name}: {warning}")));
    }
}
