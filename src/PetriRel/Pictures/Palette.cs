namespace PetriRel.Pictures;

/// <summary>The colours of both formats. Shape and words say all that they say, so a picture can be printed in grey.</summary>
internal static class Palette
{
    public const string Ink = "#1f2933";
    public const string Faint = "#5b6773";
    public const string Paper = "#ffffff";

    public static string Fill(Figure figure) => figure switch
    {
        Figure.Immediate => Ink,
        Figure.General => "#d5dbe1",
        Figure.Marking or Figure.Block => "#eef2f7",
        Figure.Up => "#e4f4e8",
        Figure.Down => "#fbe3e0",
        _ => Paper,
    };

    public static string Outline(Figure figure) => figure switch
    {
        Figure.Up => "#22703a",
        Figure.Down => "#a8281c",
        Figure.Vanishing or Figure.OuterPlace => Faint,
        _ => Ink,
    };
}
