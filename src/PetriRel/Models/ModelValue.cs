using PetriRel.Expressions;
using PetriRel.Text;

namespace PetriRel;

/// <summary>A number or an expression, wherever a model file takes either. A <see cref="double"/> and a <see cref="string"/> convert to it.</summary>
public readonly record struct ModelValue
{
    private readonly string? text;

    private ModelValue(string text) => this.text = text;

    /// <summary>A number.</summary>
    public static implicit operator ModelValue(double number) => new(RowText.Number(number));

    /// <summary>An expression, such as <c>"2 * lambda"</c>.</summary>
    public static implicit operator ModelValue(string expression) => new(expression);

    /// <summary>A name as it stands in an expression: in single quotes unless it is an identifier.</summary>
    public static string Quote(string name) => FormulaPrinter.Quote(name);

    /// <summary>The text that a model file would hold.</summary>
    public override string ToString() => text ?? "0";
}
