namespace PetriRel.Plugins.Optimize;

/// <summary>A range for each variable. Within it a place has coordinates from −1 to 1.</summary>
internal sealed record Box(Variable[] Variables, double[] Low, double[] High)
{
    /// <summary>The variables that still have room.</summary>
    public int[] Free { get; } = [.. Enumerable.Range(0, Low.Length).Where(axis => Low[axis] < High[axis])];

    public static Box Whole(Variable[] variables) =>
        new(variables, Array.ConvertAll(variables, own => own.Least), Array.ConvertAll(variables, own => own.Most));

    public bool Contains(double[] point) => Enumerable.Range(0, point.Length).All(axis => Low[axis] <= point[axis] && point[axis] <= High[axis]);

    /// <summary>The share of a variable's whole range that it spans.</summary>
    public double Share(int axis) => Variables[axis] is var own && own.Least < own.Most
        ? (own.PositionOf(High[axis]) - own.PositionOf(Low[axis])) / (own.PositionOf(own.Most) - own.PositionOf(own.Least))
        : 0;

    public double[] CoordinatesOf(double[] point) => Array.ConvertAll(Free, axis => Variables[axis] is var own && own.PositionOf(Low[axis]) is var low
        ? (2 * (own.PositionOf(point[axis]) - low) / (own.PositionOf(High[axis]) - low)) - 1
        : 0);

    /// <summary>The nearest values that can be tried. They have few digits, so that neighbouring boxes find the same ones.</summary>
    public double[] PointAt(double[] coordinates)
    {
        double[] point = [.. Low];
        foreach (var (axis, coordinate) in Free.Zip(coordinates))
        {
            double value = ValueAt(axis, coordinate);
            point[axis] = Math.Abs(coordinate) >= 1 ? value
                : Math.Clamp(Variables[axis].IsWhole ? Math.Round(value) : Variable.Rounded(value, High[axis] - Low[axis], 10), Low[axis], High[axis]);
        }

        return point;
    }

    /// <summary>The part between some coordinates; null if it holds no whole numbers where it must.</summary>
    public Box? Part(double[] from, double[] to)
    {
        double[] low = [.. Low], high = [.. High];
        foreach (var (index, axis) in Free.Index())
        {
            (low[axis], high[axis]) = (ValueAt(axis, from[index]), ValueAt(axis, to[index]));
            (low[axis], high[axis]) = Variables[axis].IsWhole ? (Math.Ceiling(low[axis] - 1e-6), Math.Floor(high[axis] + 1e-6)) : (low[axis], high[axis]);
        }

        return Array.TrueForAll(Free, axis => low[axis] <= high[axis]) ? new(Variables, low, high) : null;
    }

    /// <summary>The corners, the centres of the faces and of the box, and some places inside: about twice as many as a quadratic needs.</summary>
    public IEnumerable<double[]> Design()
    {
        int size = Free.Length;
        double[] Place(Func<int, double> coordinate) => [.. Enumerable.Range(0, size).Select(coordinate)];
        var corners = Enumerable.Range(0, 1 << size).Select(bits => Place(axis => (((bits >> axis) & 1) * 2) - 1));
        var faces = Enumerable.Range(0, 2 * size).Select(face => Place(axis => axis == face / 2 ? (face % 2 * 2) - 1 : 0));
        var inside = Enumerable.Range(0, 4).Select(bits => Place(axis => ((bits >> (axis % 2)) & 1) - 0.5));
        return corners.Concat(faces).Concat(inside).Append(Place(_ => 0)).Select(PointAt);
    }

    /// <summary>Whether it is as small as the digits of its values allow.</summary>
    public bool IsTiny => Array.TrueForAll(Free, axis => High[axis] - Low[axis] <= 1e-11 * Math.Abs(High[axis]) || Share(axis) < 1e-30);

    /// <summary>A box for each combination of the whole numbers.</summary>
    public IEnumerable<Box> ByWholeNumbers() =>
        Array.FindIndex(Free, axis => Variables[axis].IsWhole) is >= 0 and var index ? Halves(Free[index]).SelectMany(half => half.ByWholeNumbers()) : [this];

    public Box[] Halves(int axis)
    {
        double middle = PointAt(new double[Free.Length])[axis];
        var (below, above) = Variables[axis].IsWhole ? (Math.Min(middle, High[axis] - 1), Math.Min(middle + 1, High[axis])) : (middle, middle);
        return [new(Variables, Low, [.. High[..axis], below, .. High[(axis + 1)..]]), new(Variables, [.. Low[..axis], above, .. Low[(axis + 1)..]], High)];
    }

    private double ValueAt(int axis, double coordinate) => coordinate <= -1 ? Low[axis] : coordinate >= 1 ? High[axis] : Math.Clamp(
        Variables[axis].ValueAt(double.Lerp(Variables[axis].PositionOf(Low[axis]), Variables[axis].PositionOf(High[axis]), (coordinate + 1) / 2)),
        Low[axis],
        High[axis]);
}
