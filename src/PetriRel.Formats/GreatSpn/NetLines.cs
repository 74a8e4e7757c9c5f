using System.Globalization;

namespace PetriRel.Formats.GreatSpn;

/// <summary>Walks through the lines of a <c>.net</c> file, word by word.</summary>
internal sealed class NetLines(string text)
{
    private readonly string[] lines = text.Split('\n');
    private int number;
    private int column;

    public SourcePosition Position => new(Math.Max(1, number), 1);

    /// <summary>What is left of the line.</summary>
    public string Rest => lines[number - 1][column..].Trim();

    /// <summary>Goes to the next line that is not blank.</summary>
    public NetLines Next()
    {
        do
        {
            (number, column) = number < lines.Length ? (number + 1, 0) : throw Damaged("it ends too early");
        }
        while (string.IsNullOrWhiteSpace(lines[number - 1]));
        return this;
    }

    public string Word()
    {
        var rest = lines[number - 1].AsSpan(column);
        var start = rest.TrimStart();
        int length = start.IndexOfAny(' ', '\t') is >= 0 and var end ? end : start.Length;
        column += rest.Length - start.Length + length;
        return length > 0 ? start[..length].ToString() : throw Damaged("this line ends too early");
    }

    public double Number() => Parse(Word());

    public double Parse(string word) => double.TryParse(word, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && double.IsFinite(value)
        ? value
        : throw Damaged($"'{word}' stands where a number is due");

    public int Whole() =>
        Number() is var value && double.IsInteger(value) && Math.Abs(value) <= int.MaxValue ? (int)value : throw Damaged("a whole number is due");

    /// <summary>The first number of each of the next lines.</summary>
    public IEnumerable<double> Column(int count)
    {
        for (int i = 0; i < count; i++)
        {
            yield return Next().Number();
        }
    }

    public int Count() => Whole() is >= 0 and var count ? count : throw Damaged("a count is negative");

    /// <summary>The text that may follow some coordinates, the list of layers, which ends in 0, and a position of its own.</summary>
    public string? Label(int coordinates)
    {
        for (int i = 0; i < coordinates; i++)
        {
            Number();
        }

        for (int layer = 1; layer != 0 && Rest.Length > 0;)
        {
            layer = Whole();
        }

        for (int i = 0; i < 2 && Rest.Length > 0; i++)
        {
            Number();
        }

        return Rest.Length > 0 ? Rest : null;
    }

    public InputException Damaged(string why) => new($"This GreatSPN .net file cannot be read: {why}.", position: Position);
}
