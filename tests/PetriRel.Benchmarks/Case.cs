using PetriRel.Reachability;

namespace PetriRel.Benchmarks;

/// <summary>A question on one of the example nets at some size.</summary>
/// <param name="Name">What it is called on the command line.</param>
/// <param name="ModelName">The file in models/.</param>
/// <param name="Size">Its parameter n, if it has one.</param>
/// <param name="Question">The arguments of <c>solve</c> that pick the question.</param>
/// <param name="Prism">The same question for PRISM: a file among its own examples, its constant for n, and further arguments.</param>
internal sealed record Case(string Name, string ModelName, int? Size, string[] Question, string[]? Prism = null)
{
    private static readonly string[] LongRun = ["--analysis", "long-run"];
    private static readonly string[] KanbanInPrism = ["kanban/kanban.sm", "t", "-pf", "R{\"throughput\"}=? [ S ]", "-sparse", "-gs"];
    private static readonly string[] ClusterInPrism = ["cluster/cluster.sm", "N", "-pf", "S=? [ !\"minimum\" ]", "-sparse", "-gs"];

    public static IReadOnlyList<Case> All { get; } =
    [
        new("kanban-4", "kanban", 4, LongRun, KanbanInPrism),
        new("kanban-5", "kanban", 5, LongRun, KanbanInPrism),
        new("kanban-6", "kanban", 6, LongRun, KanbanInPrism),
        new("cluster-80", "workstation-cluster", 80, LongRun, ClusterInPrism),
        new("cluster-256", "workstation-cluster", 256, LongRun, ClusterInPrism),
        new("mission-128", "workstation-cluster", 128, ["--analysis", "mission"], ["cluster/cluster.sm", "N", "-pf",
            "P=? [ true U<=100 !\"minimum\" ]", "-sparse"]),
        new("long-48", "workstation-cluster", 48, ["--analysis", "mission", "--option", "times=1000"], ["cluster/cluster.sm", "N", "-pf",
            "P=? [ true U<=1000 !\"minimum\" ]", "-sparse"]),
        new("year-48", "workstation-cluster", 48, ["--analysis", "mission", "--option", "times=8760"]),
        new("queues-45", "closed-queues", 45, LongRun),
        new("queues-later-82", "closed-queues", 82, ["--analysis", "later", "--option", "times=100.5"]),
        new("fixed-repairs-64", "workstation-cluster-fixed", 64, LongRun),
        new("sla-critical-16", "critical-system", 16, ["--solver", "iad-su", "--option", "times=100", "--option", "levels=0.85"]),
        new("sla-cluster-64", "workstation-cluster", 64, ["--solver", "iad-su", "--option", "times=100", "--option", "levels=0.999"]),
        new("sla-fixed-64", "workstation-cluster-fixed", 64, ["--solver", "iad-su", "--option", "times=720", "--option", "levels=0.999"]),
        new("job-fixed-64", "workstation-cluster-fixed", 64, ["--solver", "completion-time", "--option", "work=100", "--option", "times=101"]),
        new("series-system", "series-system", null, []),
    ];

    private string File => Path.Combine(AppContext.BaseDirectory, "models", $"{ModelName}.json");

    public static Case Named(string name) =>
        All.FirstOrDefault(one => one.Name == name)
            ?? throw new InputException($"There is no case '{name}'. The cases are {string.Join(", ", All.Select(one => one.Name))}.");

    public StateSpace Explore() => StateSpace.Build((Size is { } n ? Model.Load(File).WithParameter("n", n) : Model.Load(File)).CompileNet(), int.MaxValue);

    public string[] SolveArguments() => ["solve", File, .. Size is null ? [] : new[] { "--set", $"n={Size}" }, .. Question, "--strict", "--format", "json"];

    /// <summary>Null if PRISM cannot express the case.</summary>
    public string[]? PrismArguments(string examples) =>
        Prism is [var file, var constant, .. var rest] ? [Path.Combine(examples, file), "-const", $"{constant}={Size}", .. rest] : null;
}
