namespace PetriRel.Expressions;

/// <summary>The operators of the expression language.</summary>
internal enum Operator
{
    Or,
    And,
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Negate,
    Not,
}

/// <summary>An expression as a tree. Every value is a number: false is 0, and true is 1.</summary>
internal abstract record Formula
{
    /// <summary>The direct parts, from left to right.</summary>
    public virtual IReadOnlyList<Formula> Parts => [];

    /// <summary>Whether its value is always 0 or 1.</summary>
    public bool IsCondition => this is Truth or Unary { Operator: Operator.Not } or Binary { Operator: < Operator.Add };

    /// <summary>This node and all below it, each before its parts, without recursion. An operator that several others share stands once.</summary>
    public IEnumerable<Formula> Nodes()
    {
        List<Formula> nodes = [];
        HashSet<Formula>? seen = null;
        Stack<(Formula Node, bool IsDone)> waiting = new([(this, false)]);
        while (waiting.TryPop(out var next))
        {
            var parts = next.IsDone ? [] : next.Node.Parts;
            if (parts.Count == 0)
            {
                nodes.Add(next.Node);
            }
            else if ((seen ??= new(ReferenceEqualityComparer.Instance)).Add(next.Node))
            {
                waiting.Push((next.Node, true));
                foreach (var part in parts)
                {
                    waiting.Push((part, false));
                }
            }
        }

        nodes.Reverse();
        return nodes;
    }

    /// <summary>Whether it has more than some nodes once its shared parts are written out.</summary>
    public bool IsLongerThan(int nodes)
    {
        int Left(Formula node, int left) => left < 0 ? left : node.Parts.Aggregate(left - 1, (rest, part) => Left(part, rest));
        return Left(this, nodes) < 0;
    }

    /// <summary>A recursive function that meets each node once. The gates of a fault tree share their inputs, and written out may have billions.</summary>
    public static Func<Formula, T> Once<T>(Func<Formula, Func<Formula, T>, T> function)
    {
        Dictionary<Formula, T> known = new(ReferenceEqualityComparer.Instance);
        T Find(Formula node) => known.TryGetValue(node, out var value) ? value : known[node] = function(node, Find);
        return Find;
    }

    /// <summary>The operands of a chain of one operator, from left to right. A condition that stands in it twice is listed once.</summary>
    public List<Formula> Operands(Operator chained)
    {
        List<Formula> operands = [];
        HashSet<Formula> seen = new(ReferenceEqualityComparer.Instance);
        for (Stack<Formula> waiting = new([this]); waiting.TryPop(out var node);)
        {
            if (chained > Operator.And || seen.Add(node))
            {
                Array.ForEach<Formula>(node is Binary binary && binary.Operator == chained ? [binary.Right, binary.Left] : [], waiting.Push);
                operands.AddRange((node as Binary)?.Operator == chained ? [] : [node]);
            }
        }

        return operands;
    }

    /// <summary>A sum as a balanced tree, so that no number of terms makes it deep.</summary>
    public static Formula Sum(ReadOnlySpan<Formula> terms) => terms.Length < 2
        ? (terms.IsEmpty ? Constant.Typed(0) : terms[0])
        : new Binary(Operator.Add, Sum(terms[..(terms.Length / 2)]), Sum(terms[(terms.Length / 2)..]));

    /// <summary>The same node with each direct part replaced.</summary>
    public virtual Formula Map(Func<Formula, Formula> replace) => this;

    /// <summary>The text that parses back to this tree.</summary>
    public sealed override string ToString() => FormulaPrinter.Print(this);
}

/// <summary>A number.</summary>
internal sealed record Constant(double Value) : Formula
{
    /// <summary>The value before rounding, where it is known.</summary>
    public Fraction? Exact { get; init; }

    /// <summary>How far <see cref="Value"/> may lie from the truth.</summary>
    public double Error { get; init; }

    /// <summary>Takes a double as the shortest decimal that it stands for, which is what its author typed.</summary>
    public static Constant Typed(double value) => Fraction.FromShortestDecimal(value) is { } exact ? Rounded(exact) : new(value);

    /// <summary>The double nearest to a fraction.</summary>
    public static Constant Rounded(Fraction exact)
    {
        double value = exact.ToDouble();
        bool fits = exact.Denominator.IsPowerOfTwo && exact.Numerator.GetBitLength() <= 53;
        return new(value) { Exact = exact, Error = fits ? 0 : Numerics.Estimate.RoundingUnit * Math.Abs(value) };
    }
}

/// <summary><c>true</c> or <c>false</c>.</summary>
internal sealed record Truth(bool Value) : Formula;

/// <summary>A name that is not yet looked up.</summary>
internal sealed record Symbol(string Name) : Formula;

/// <summary>The tokens in a place. Binding makes it from a <see cref="Symbol"/>.</summary>
internal sealed record TokenCount(int Place, string Name) : Formula;

/// <summary>Whether nothing can fire. Binding makes it from the <see cref="Symbol"/> <c>deadlock</c>.</summary>
internal sealed record Deadlock : Formula;

/// <summary>A sign or a negation.</summary>
internal sealed record Unary(Operator Operator, Formula Operand) : Formula
{
    public override IReadOnlyList<Formula> Parts => [Operand];

    public override Formula Map(Func<Formula, Formula> replace) => new Unary(Operator, replace(Operand));
}

/// <summary>An operator between two operands.</summary>
internal sealed record Binary(Operator Operator, Formula Left, Formula Right) : Formula
{
    public override IReadOnlyList<Formula> Parts => [Left, Right];

    public override Formula Map(Func<Formula, Formula> replace) => new Binary(Operator, replace(Left), replace(Right));
}

/// <summary>A function or a distribution with its arguments.</summary>
internal sealed record FunctionCall(string Name, IReadOnlyList<Formula> Arguments) : Formula
{
    public override IReadOnlyList<Formula> Parts => Arguments;

    public override Formula Map(Func<Formula, Formula> replace) => new FunctionCall(Name, [.. Arguments.Select(replace)]);
}

/// <summary>An argument given by name, as in <c>mean: 5</c>.</summary>
internal sealed record NamedArgument(string Name, Formula Value) : Formula
{
    public override IReadOnlyList<Formula> Parts => [Value];

    public override Formula Map(Func<Formula, Formula> replace) => new NamedArgument(Name, replace(Value));
}

/// <summary>A list in square brackets.</summary>
internal sealed record FormulaList(IReadOnlyList<Formula> Items) : Formula
{
    public override IReadOnlyList<Formula> Parts => Items;

    public override Formula Map(Func<Formula, Formula> replace) => new FormulaList([.. Items.Select(replace)]);
}

/// <summary>A name inside a component, as in <c>pump.ok</c>. Flattening replaces it.</summary>
internal sealed record Member(Formula Owner, string Name) : Formula;

/// <summary>One copy of a component, as in <c>pump[2]</c>.</summary>
internal sealed record Indexed(Formula Owner, Formula Index) : Formula;
