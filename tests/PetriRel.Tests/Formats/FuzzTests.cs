using System.Text.RegularExpressions;
using PetriRel.Formats;

namespace PetriRel.Tests.Formats;

public partial class FuzzTests
{
    private static readonly string[] Scraps =
        ["", "0", "-1", "1e999", "1e-999", "99999999999", "0.5", "null", "true", "[]", "{}", "(", ")", "[", ",", "\"", "'", "#", "#(", "\\ud800", "\\u0000",
            "&#0;", "é", "-", "^", "!", "/", "%", " ", "deadlock", "x[1]", "when"];

    /// <summary>Set PETRIREL_FUZZ to a number of rounds for a longer search.</summary>
    private static int Rounds => int.TryParse(Environment.GetEnvironmentVariable("PETRIREL_FUZZ"), out int rounds) ? rounds : 600;

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(4)]
    [InlineData(5)]
    public void A_mutated_file_is_read_or_refused_and_what_is_read_can_be_written_and_read_again(int format)
    {
        var own = Model.Parse(Samples.Json);
        string sample = new[] { Samples.Json, Samples.Pnml, Samples.Pipe, Samples.GreatSpn, Samples.Oris, Written(own, ".pnml") }[format];
        string[] words = [.. Word().Matches(sample).Select(match => match.Value)];
        var catalog = Hosting.Probe.Catalog();
        int read = 0;
        for (int seed = 0; seed < Rounds; seed++)
        {
            string text = Mutated(words, new(seed));
            var fault = Record.Exception(() => read += Try(text, catalog) ? 1 : 0);
            Assert.True(fault is null, $"{fault}\n{text}");
        }

        Assert.InRange(read, Rounds / 50, Rounds - (Rounds / 10));
    }

    private static bool Try(string text, SolverCatalog catalog)
    {
        Model model = null;
        if (Refuses(() => model = Model.Parse(text)) || model.Validate(catalog).Count > 0)
        {
            return false;
        }

        foreach (string extension in (string[])[".json", ".pnml", ".PNPRO"])
        {
            string written = null;
            Assert.Empty(Refuses(() => written = Written(model, extension)) ? [] : Model.Parse(written).Validate(catalog));
        }

        return true;
    }

    private static bool Refuses(Action action)
    {
        try
        {
            action();
            return false;
        }
        catch (InputException refusal)
        {
            Assert.NotEmpty(refusal.Message);
            return true;
        }
    }

    private static string Written(Model model, string extension) =>
        ModelWriter.Write(extension, model.Document, model.CompileNet(), [], CancellationToken.None);

    private static string Mutated(string[] words, Random random)
    {
        string[] changed = [.. words];
        for (int count = random.Next(1, 3); count > 0; count--)
        {
            int at = random.Next(words.Length);
            string scrap = random.Next(2) == 0 ? Scraps[random.Next(Scraps.Length)] : words[random.Next(words.Length)];
            changed[at] = random.Next(12) switch
            {
                0 => string.Concat(Enumerable.Repeat(scrap, 3000)) + words[at],
                < 4 => words[at] + scrap,
                _ => scrap,
            };
        }

        return string.Concat(changed);
    }

    [GeneratedRegex(@"[\w.]+|\s+|.")]
    private static partial Regex Word();
}
