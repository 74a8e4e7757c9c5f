using System.CommandLine;
using PetriRel.Cli.Calls;

namespace PetriRel.Cli.Commands;

internal sealed class FitCommand : Subcommand
{
    private readonly Argument<string> file = new("FILE") { Description = "A table of field data: a CSV file or an Excel workbook." };
    private readonly Option<string> column = Text("--column", "NAME", "The column of durations."),
        from = Text("--from", "NAME", "The column of dates at which each duration starts."),
        to = Text("--to", "NAME", "The column of dates at which each ends."),
        until = Text("--until", "DATE", "When the records stop. A row with no end was still running then."),
        unit = Text("--unit", "s|min|h|d|w|y", "The unit of durations that come from dates or clock times."),
        status = Text("--status", "NAME", "The column that tells failures from units still running."),
        sheet = Text("--sheet", "NAME", "Picks a workbook's sheet."),
        name = Text("--name", "NAME", "Begins the name of each parameter in the lines to paste."),
        dates = Choice("--dates", "Settles dates such as 01/02/2025.", "day-first", "month-first"),
        decimals = Choice("--decimal", "Settles numbers such as 1,234.", "comma", "point"),
        format = FormatOption("table", "json", "csv");

    private readonly Option<string[]> failed = Repeatable("--failed", "WORD", "A status that means a failure. All others then mean still running.");
    private readonly ReportOption report;

    public FitCommand()
        : base(
            "fit",
            "Fits delays to field data, ranks them, and gives the lines to paste into a model.",
            "fit lives.csv --column hours --status status",
            "fit outages.xlsx --from down --to restored --unit h --report fit.html")
    {
        Add(file);
        Array.ForEach<Option>([column, from, to, until, unit, status, failed, dates, decimals, sheet, name, format], Add);
        report = new(this, "Also writes the fits with their plots as one HTML file.");
    }

    public override ExitCode Run(Call call)
    {
        report.CheckPath(call);
        FieldColumns columns = new()
        {
            Duration = call.Get(column),
            From = call.Get(from),
            To = call.Get(to),
            Until = call.Get(until),
            Unit = call.Get(unit),
            Status = call.Get(status),
            Failed = call.Get(failed) ?? [],
            Sheet = call.Get(sheet),
            DayFirst = call.Get(dates) is { } order ? order == "day-first" : null,
            DecimalComma = call.Get(decimals) is { } mark ? mark == "comma" : null,
        };
        var fits = FieldData.Load(call.Terminal.ModelFile = call.Get(file)!, columns, call.Terminal.Cancellation)
            .Fit(call.Get(name), call.Terminal.Cancellation);
        call.Terminal.Warn(fits.Warnings);
        call.Terminal.Output.Write(call.Get(format) switch { "json" => fits.ToJson(), "csv" => fits.ToCsv(), _ => fits.ToTable() });
        report.Write(call, fits.Report);
        return ExitCode.Done;
    }

    private static Option<string> Text(string flag, string value, string description) => new(flag) { HelpName = value, Description = description };
}
