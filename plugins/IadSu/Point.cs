using PetriRel.Solving;

namespace PetriRel.Plugins.IadSu;

/// <summary>A horizon, and the fraction of it that the net should be up.</summary>
internal readonly record struct Point(double Time, double Level)
{
    public double UpTime => Level * Time;

    public double DownTime => (1 - Level) * Time;

    public Coordinate[] At => [new("t", Time), new("level", Level)];

    public static List<Point> All(SolverContext context) =>
        [.. context.Options.Numbers("times").SelectMany(t => context.Options.Numbers("levels").Select(level => new Point(t, level)))];
}
