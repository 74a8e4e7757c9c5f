namespace PetriRel.Pictures;

/// <summary>The form of a picture.</summary>
public enum PictureFormat
{
    /// <summary>Laid out and ready to show, on its own or inside an HTML page.</summary>
    Svg,

    /// <summary>For Graphviz to lay out.</summary>
    Dot,
}
