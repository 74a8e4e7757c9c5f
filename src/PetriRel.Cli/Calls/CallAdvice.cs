using System.CommandLine;
using PetriRel.Expressions;

namespace PetriRel.Cli.Calls;

/// <summary>Words the mistakes in a command line.</summary>
internal static class CallAdvice
{
    public static List<Mistake> Mistakes(ParseResult parsed)
    {
        var command = parsed.CommandResult.Command;
        string help = $"See 'petrirel {(command is Subcommand ? $"{command.Name} " : "")}--help'.";

        // An unknown flag is taken for the file if it comes first, so it is looked for among all the words.
        var flags = parsed.Tokens.Where(token => token.Type == System.CommandLine.Parsing.TokenType.Argument && token.Value is ['-', '-' or >= 'A', ..]);
        if (flags.Select(token => token.Value).Concat(parsed.UnmatchedTokens).FirstOrDefault() is { } word)
        {
            string kind = word.StartsWith('-') ? "option" : command is Subcommand ? "argument" : "command";
            var valid = kind == "option" ? command.Options.Select(option => option.Name) : command.Subcommands.Select(subcommand => subcommand.Name);
            return [new($"Unknown {kind} '{word}'.{(kind == "argument" ? "" : Spelling.Suggestion(word.Split('=')[0], valid))} {help}")];
        }

        return [.. parsed.Errors.Select(error => new Mistake($"{error.Message} {help}"))];
    }
}
