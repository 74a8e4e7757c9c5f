using PetriRel.Nets;

namespace PetriRel;

/// <summary>Builds a model in code. Nothing is checked until it is validated or solved, so parts may be added in any order.</summary>
/// <param name="name">The model's name.</param>
public sealed class ModelBuilder(string? name = null)
{
    private readonly List<Named> parameters = [];
    private readonly List<Named> places = [];
    private readonly List<Named> rewards = [];
    private readonly List<TransitionBuilder> transitions = [];
    private readonly string? title = name;
    private Written? up;

    /// <summary>Adds a parameter.</summary>
    public ModelBuilder Parameter(string name, ModelValue value) => Add(parameters, name, value);

    /// <summary>Adds a place with its initial tokens.</summary>
    public ModelBuilder Place(string name, ModelValue tokens = default) => Add(places, name, tokens);

    /// <summary>Adds a reward rate, which may read the marking.</summary>
    public ModelBuilder Reward(string name, ModelValue rate) => Add(rewards, name, rate);

    /// <summary>Says which markings are up.</summary>
    public ModelBuilder Up(string condition)
    {
        up = new(condition);
        return this;
    }

    /// <summary>Adds a transition with an exponential delay.</summary>
    /// <param name="name">Its name.</param>
    /// <param name="rate">The rate of one server.</param>
    /// <param name="servers">A whole number or <c>"infinite"</c>; 1 unless given.</param>
    public TransitionBuilder Exponential(string name, ModelValue rate, ModelValue? servers = null) =>
        Add(new(new(name)) { Rate = new($"{rate}"), Servers = servers is null ? null : new($"{servers}") });

    /// <summary>Adds a transition with any delay.</summary>
    /// <param name="name">Its name.</param>
    /// <param name="delay">A distribution such as <c>"weibull(2, 100)"</c>, or a fixed time.</param>
    /// <param name="resumes">Whether its clock keeps its age while it is disabled.</param>
    public TransitionBuilder Delayed(string name, ModelValue delay, bool resumes = false) =>
        Add(new(new(name)) { Delay = new($"{delay}"), Memory = resumes ? new("resume") : null });

    /// <summary>Adds a transition that fires at once.</summary>
    /// <param name="name">Its name.</param>
    /// <param name="weight">Its share among those of the same priority.</param>
    /// <param name="priority">The highest fires.</param>
    public TransitionBuilder Immediate(string name, ModelValue weight, int priority = 1) =>
        Add(new(new(name)) { Weight = new($"{weight}"), Priority = priority == 1 ? null : new($"{(ModelValue)priority}") });

    /// <summary>The model as it stands. Add its questions with <see cref="Model.WithAnalysis"/>.</summary>
    public Model Build() => new(
        new(new()
        {
            Name = title,
            Parameters = [.. parameters],
            Places = [.. places],
            Transitions = [.. transitions.Select(transition => transition.Definition)],
            Up = up,
            Rewards = [.. rewards],
        }),
        []);

    private ModelBuilder Add(List<Named> list, string name, ModelValue value)
    {
        list.Add(new(new(name), new($"{value}")));
        return this;
    }

    private TransitionBuilder Add(TransitionDefinition transition)
    {
        transitions.Add(new(transition));
        return transitions[^1];
    }
}

/// <summary>Gives a transition of a <see cref="ModelBuilder"/> its arcs and its guard. A multiplicity is 1 unless given.</summary>
public sealed class TransitionBuilder
{
    internal TransitionBuilder(TransitionDefinition definition) => Definition = definition;

    internal TransitionDefinition Definition { get; private set; }

    /// <summary>Takes tokens from a place.</summary>
    public TransitionBuilder In(string place, ModelValue? multiplicity = null) =>
        Become(Definition with { Inputs = [.. Definition.Inputs, Arc(place, multiplicity)] });

    /// <summary>Puts tokens into a place.</summary>
    public TransitionBuilder Out(string place, ModelValue? multiplicity = null) =>
        Become(Definition with { Outputs = [.. Definition.Outputs, Arc(place, multiplicity)] });

    /// <summary>Blocks the transition while a place holds that many tokens or more.</summary>
    public TransitionBuilder Inhibit(string place, ModelValue? multiplicity = null) =>
        Become(Definition with { Inhibitors = [.. Definition.Inhibitors, Arc(place, multiplicity)] });

    /// <summary>Enables the transition only where a condition holds, as well as any given before.</summary>
    public TransitionBuilder Guard(string condition) =>
        Become(Definition with { Guard = new(Definition.Guard is { } earlier ? $"({earlier.Text}) && ({condition})" : condition) });

    private static Named Arc(string place, ModelValue? multiplicity) => new(new(place), new($"{multiplicity ?? 1}"));

    private TransitionBuilder Become(TransitionDefinition definition)
    {
        Definition = definition;
        return this;
    }
}
