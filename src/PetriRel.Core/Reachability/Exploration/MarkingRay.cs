using PetriRel.Expressions;
using PetriRel.Nets;

namespace PetriRel.Reachability.Exploration;

/// <summary>The markings start + k · growth, for every k up to the limit on tokens, and what can be proved of them all by interval arithmetic.</summary>
internal sealed class MarkingRay(Net net, int[] start, int[] growth)
{
    private static readonly Band Unknown = new(double.NegativeInfinity, double.PositiveInfinity);

    /// <summary>Whether a transition that fires at the start fires all along, and always moves the same tokens.</summary>
    public bool AlwaysFires(int transition)
    {
        var subject = net.Transitions[transition];
        return (subject.Guard is null || Of(subject.Guard.Formula).Truth == true)
            && Of(subject.Intensity.Formula).Least > 0
            && subject.Inputs.Concat(subject.Outputs).All(arc => Multiplicity(arc).IsFixed)
            && subject.Inhibitors.All(arc => Multiplicity(arc).Truth == false || (Multiplicity(arc) - Tokens(arc.Place)).Least > 0.5)
            && net.Transitions.All(other => !Outranks(other, subject) || IsNeverEnabled(other));
    }

    private static bool Outranks(NetTransition other, NetTransition subject) =>
        other.Timing == Timing.Immediate && (subject.Timing != Timing.Immediate || other.Priority > subject.Priority);

    private static Band From(bool? truth) => new(truth == true ? 1 : 0, truth == false ? 0 : 1);

    private static Band Spanning(params ReadOnlySpan<double> values)
    {
        double least = values[0], most = values[0];
        foreach (double value in values)
        {
            (least, most) = (Math.Min(least, value), Math.Max(most, value));
        }

        return least <= most ? new(least, most) : Unknown;
    }

    private static bool? IsPositive(Band band) => band.Least > 0 ? true : band.Most <= 0 ? false : null;

    /// <summary>For an operation whose extremes lie where its operands' do.</summary>
    private static Band Corners(Band a, Band b, Func<double, double, double> apply) =>
        Spanning(apply(a.Least, b.Least), apply(a.Least, b.Most), apply(a.Most, b.Least), apply(a.Most, b.Most));

    private static Band Apply(Operator op, Band a, Band b) => op switch
    {
        Operator.Or => From(a.Truth | b.Truth),
        Operator.And => From(a.Truth & b.Truth),
        Operator.Equal => From(!(a - b).Truth),
        Operator.NotEqual => From((a - b).Truth),
        Operator.Less => From(IsPositive(b - a)),
        Operator.LessOrEqual => From(!IsPositive(a - b)),
        Operator.Greater => From(IsPositive(a - b)),
        Operator.GreaterOrEqual => From(!IsPositive(b - a)),
        Operator.Add => a - b.Times(-1),
        Operator.Subtract => a - b,
        Operator.Multiply => a.IsFixed ? b.Times(a.Low) : b.IsFixed ? a.Times(b.Low) : Corners(a, b, (x, y) => x * y),
        Operator.Divide => b.Truth == true ? Corners(a, b, (x, y) => x / y) : Unknown,
        _ => a.Least >= 0 ? Corners(a, b, Math.Pow) : Unknown,
    };

    private bool IsNeverEnabled(NetTransition other) =>
        (other.Guard is not null && Of(other.Guard.Formula).Truth == false)
        || Of(other.Intensity.Formula).Truth == false
        || other.Inputs.Any(arc => (Multiplicity(arc) - Tokens(arc.Place)).Least > 0.5)
        || other.Inhibitors.Any(arc => Multiplicity(arc).Least > 0.5 && (Tokens(arc.Place) - Multiplicity(arc)).Least >= 0);

    private Band Tokens(int place) => new(start[place], start[place], growth[place]);

    private Band Multiplicity(Arc arc) => arc.Variable is null ? Spanning(arc.Count) : Of(arc.Variable.Formula);

    private Band Of(Formula formula)
    {
        if (formula is TokenCount tokens)
        {
            return Tokens(tokens.Place);
        }

        Band[] parts = [.. formula.Parts.Select(Of)];
        return formula switch
        {
            _ when Array.TrueForAll(parts, part => part.IsFixed) => Spanning(Arithmetic.Evaluate(formula, start, false)),
            Unary { Operator: Operator.Negate } => parts[0].Times(-1),
            Unary => From(!parts[0].Truth),
            Binary binary => Apply(binary.Operator, parts[0], parts[1]),
            FunctionCall { Name: "if" } =>
                parts[0].Truth is { } holds ? parts[holds ? 1 : 2] : Spanning(parts[1].Least, parts[1].Most, parts[2].Least, parts[2].Most),
            FunctionCall { Name: "min" } => parts.Aggregate((a, b) => Corners(a, b, Math.Min)),
            FunctionCall { Name: "max" } => parts.Aggregate((a, b) => Corners(a, b, Math.Max)),
            FunctionCall { Name: "abs" } when parts[0].Truth != true => Spanning(0, Math.Abs(parts[0].Least), Math.Abs(parts[0].Most)),
            FunctionCall call => Spanning(Arithmetic.Functions[call.Name](parts[0].Least), Arithmetic.Functions[call.Name](parts[0].Most)),
            _ => Unknown,
        };
    }

    /// <summary>A value that lies between Low + Slope · k and High + Slope · k. The slope lets two growing places be compared.</summary>
    private readonly record struct Band(double Low, double High, double Slope = 0)
    {
        public double Least => Low + Math.Min(0, Slope * int.MaxValue);

        public double Most => High + Math.Max(0, Slope * int.MaxValue);

        public bool IsFixed => Low == High && Slope == 0;

        /// <summary>Null where it may be either.</summary>
        public bool? Truth => Least > 0 || Most < 0 ? true : Least == 0 && Most == 0 ? false : null;

        public static Band operator -(Band a, Band b) => new(a.Low - b.High, a.High - b.Low, a.Slope - b.Slope);

        public Band Times(double factor) => Spanning(Low * factor, High * factor) with { Slope = Slope * factor };
    }
}
