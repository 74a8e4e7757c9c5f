using System.CommandLine;
using System.Globalization;
using PetriRel.Formats.Json;

namespace PetriRel.Cli.Calls;

/// <summary>A command of the tool, with the flags that all commands take.</summary>
internal abstract class Subcommand : Command
{
    protected Subcommand(string name, string description, params string[] examples)
        : base(name, description)
    {
        Examples = examples;
        Add(Plugins);
        Add(Threads);
        Add(new Option<bool>("--verbose") { Description = "Shows the stack trace of a fault." });
    }

    /// <summary>Calls, without the tool's name.</summary>
    public IReadOnlyList<string> Examples { get; }

    public Option<string[]> Plugins { get; } = Repeatable(
        "--plugins", "DIR", "Loads one plugin's folder, or a folder of them. A plugin runs with all your rights.");

    public Option<int?> Threads { get; } = WholeNumber("--threads", 1, "The most threads to compute on; by default all cores. No digit depends on it.");

    public static Option<string[]> Repeatable(string name, string value, string description) =>
        new(name) { HelpName = value, Description = $"{description} May be repeated.", Arity = ArgumentArity.OneOrMore };

    /// <summary>The option <c>--format</c>; the first choice is the default.</summary>
    public static Option<string> FormatOption(params string[] choices)
    {
        var option = Choice("--format", "The form of the output.", choices);
        option.DefaultValueFactory = _ => choices[0];
        return option;
    }

    /// <summary>An option that takes one of some words.</summary>
    public static Option<string> Choice(string name, string description, params string[] choices) => new(name)
    {
        Description = description,
        HelpName = string.Join('|', choices),
        CustomParser = result =>
        {
            string typed = result.Tokens[0].Value;
            string? choice = ItemReader.Keyword(typed, choices);
            if (choice is null)
            {
                result.AddError($"There is no {(name == "--format" ? "format" : $"choice of {name}")} '{typed}'. {ItemReader.Suggestion(typed, choices)}");
            }

            return choice;
        },
    };

    /// <summary>An option that takes a whole number in a range.</summary>
    public static Option<int?> WholeNumber(string name, int least, string description, int most = int.MaxValue) => new(name)
    {
        Description = description,
        HelpName = "N",
        Arity = ArgumentArity.ExactlyOne,
        CustomParser = result =>
        {
            string typed = result.Tokens[0].Value;
            bool isNumber = double.TryParse(typed, NumberStyles.Float, CultureInfo.InvariantCulture, out double number);
            if (isNumber && double.IsInteger(number) && number >= least && number <= most)
            {
                return (int)number;
            }

            result.AddError($"{name} takes a whole number from {least} to {most}, not '{typed}'.");
            return null;
        },
    };

    public abstract ExitCode Run(Call call);
}
