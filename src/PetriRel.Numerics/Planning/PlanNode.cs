namespace PetriRel.Numerics.Planning;

/// <summary>The record of one method, with those of the methods that answered its own questions. Any thread may write to it.</summary>
internal sealed class PlanNode(Method? method = null, PlanNode? parent = null)
{
    private readonly List<PlanNode> children = [];
    private readonly Lock guard = parent?.guard ?? new();
    private (Status Status, string Reason) record = (Status.Offered, "It was not needed.");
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

    /// <summary>The methods below it, in the order in which they were considered. Each stands once, with the most that became of it.</summary>
    public List<(Method Method, PlanStep Step, bool FilledIn)> Steps()
    {
        lock (guard)
        {
            var all = Below(isUsed: true).ToList();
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
        var (status, reason) = isUsed || child.record.Status < Status.Met ? child.record : (Status.FellShort, "The method that needed it gave up.");
        return child.Below(status >= Status.Met).Prepend((child, status, reason));
    });
}
