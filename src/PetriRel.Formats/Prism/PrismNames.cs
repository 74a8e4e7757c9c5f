using System.Text.RegularExpressions;

namespace PetriRel.Formats.Prism;

/// <summary>Gives each name one that PRISM allows, and remembers those that had to change.</summary>
internal sealed partial class PrismNames
{
    private readonly Dictionary<(string Kind, string Name), string> given = [];

    // The reserved words and functions of PRISM and of Storm, which reads the same language, and the two names that the writer uses itself.
    private readonly HashSet<string> taken =
    [
        .. ("A bool clock const ctmc C double dtmc E endinit endinvariant endmodule endobservables endrewards endsystem "
            + "false formula filter func F global G init invariant I int "
            + "label max mdp min module X nondeterministic observable observables of Pmax Pmin P pomdp popta probabilistic "
            + "prob pta rate rewards Rmax Rmin R S stochastic system true U W "
            + "array maxmax maxmin minmax minmin Pmaxmax Pmaxmin Pminmax Pminmin Rmaxmax Rmaxmin Rminmax Rminmin "
            + "ma smg player endplayer atLeastOneOf atMostOneOf exactlyOneOf "
            + "ctmdp lts floor ceil round pow mod log net marking").Split(' '),
    ];

    public IEnumerable<(string Name, string Given)> Changed => given.Where(pair => pair.Key.Name != pair.Value).Select(pair => (pair.Key.Name, pair.Value));

    public string Of(string kind, string name)
    {
        if (!given.TryGetValue((kind, name), out string? fit))
        {
            string stem = Unfit().Replace(name, "_");
            fit = stem = char.IsAsciiDigit(stem[0]) ? $"_{stem}" : stem;
            for (int number = 1; !taken.Add(fit); number++)
            {
                fit = $"{stem}_{number}";
            }

            given[(kind, name)] = fit;
        }

        return fit;
    }

    [GeneratedRegex("[^A-Za-z0-9_]")]
    private static partial Regex Unfit();
}
