namespace PetriRel.Numerics.Planning;

/// <summary>The record of one method, with those of the methods that answered its own questions. Any thread may write to it.</summary>
internal sealed class PlanNode(Method? method = null, PlanNode? parent = null)
{
    public const string NotNeeded = "It was not needed.", Abandoned = "The method that needed it gave up.";

    private readonly List<PlanNode> children = [];
    private readonly Lock guard = parent?.guard ?? new();
    private (Status Status, string Reason) record = (Status.Offered, NotNeeded);
    private int position = int.MaxValue, childrenSeen;

    /// <summary>A method can meet many questions. Its record keeps the status that comes last in this list.</summary>
    public enum Status
    {
        Offered,
        Declined,
        FellShort,
        GaveUp,
        Met,
        Closest,
    }

    public Method? Method => method;

    public PlanNode? Parent => parent;

    /// <summary>Whether it gave a number that the requested method did not.</summary>
    public bool FilledIn { get; set; }

    public PlanNode Child(Method of)
    {
        lock (guard)
        {
            foreach (var child in children)
            {
                if (child.Method == of)
                {
                    return child;
                }
            }

            children.Add(new(of, this));
            return children[^1];
        }
    }

    /// <summary>Gives it its place among its siblings. True the first time.</summary>
    public bool Consider()
    {
        lock (guard)
        {
            bool isNew = position == int.MaxValue && parent is not null;
            position = isNew ? parent!.childrenSeen++ : position;
            return isNew;
        }
    }

    public void Record(Status status, string reason)
    {
        lock (guard)
        {
            Consider();
            record = status > record.Status ? (status, reason) : record;
        }
    }

    /// <summary>Copies the records below another node, such as that of an analysis that this one builds on.</summary>
    public void Adopt(PlanNode other)
    {
        lock (guard)
        {
            foreach (var theirs in other.children.OrderBy(child => child.position))
            {
                var own = Child(theirs.Method!);
                own.Record(theirs.record.Status, theirs.record.Reason);
                own.Adopt(theirs);
            }
        }
    }

    /// <summary>The methods below it, in the order in which they were considered. Each stands once, with the most that became of it.</summary>
    public List<(Method Method, PlanStep Step, bool FilledIn)> Steps()
    {
        lock (guard)
        {
            var all = Below(isUsed: true).Where(entry => entry.Node.Method!.Name.Length > 0).ToList();
            var best = all.GroupBy(entry => entry.Node.Method!.Name).Select(same => same.MaxBy(entry => entry.Status).Node).ToHashSet();
            return
            [
                .. from entry in all
                   where best.Contains(entry.Node)
                   let outcome = entry.Status >= Status.Met ? PlanOutcome.Used : entry.Status >= Status.FellShort ? PlanOutcome.GaveUp : PlanOutcome.Declined
                   select (entry.Node.Method!, new PlanStep(entry.Node.Method!.Name, outcome, entry.Reason), entry.Node.FilledIn),
            ];
        }
    }

    private IEnumerable<(PlanNode Node, Status Status, string Reason)> Below(bool isUsed) => children.OrderBy(child => child.position).SelectMany(child =>
    {
        var (status, reason) = isUsed || child.record.Status < Status.Met ? child.record : (Status.FellShort, Abandoned);
        return child.Below(status >= Status.Met).Prepend((child, status, reason));
    });
}
