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
    private readonly List<Impulse> impulses = [];
    private readonly List<ComponentDefinition> templates = [], components = [];
    private readonly string? title = name;
    private Written? up;

    /// <summary>Adds a parameter.</summary>
    public ModelBuilder Parameter(string name, ModelValue value) => Add(parameters, name, value);

    /// <summary>Adds a place with its initial tokens.</summary>
    public ModelBuilder Place(string name, ModelValue tokens = default) => Add(places, name, tokens);

    /// <summary>Adds a reward rate, which may read the marking.</summary>
    public ModelBuilder Reward(string name, ModelValue rate) => Add(rewards, name, rate);

    /// <summary>Lets a reward pay a price at each firing of a transition, which may be a component's, by its path.</summary>
    public ModelBuilder Impulse(string reward, string transition, ModelValue price)
    {
        impulses.Add(new(reward, new(transition), new($"{price}")));
        return this;
    }

    /// <summary>Adds a template: the parameters, places, transitions, components and <c>up</c> that another builder has now.</summary>
    public ModelBuilder Template(string name, ModelBuilder body)
    {
        templates.Add(new(new(name), body.Definition));
        return this;
    }

    /// <summary>Adds a component with what another builder has now.</summary>
    /// <param name="name">Its name.</param>
    /// <param name="body">Its parameters, places, transitions, components and <c>up</c>.</param>
    /// <param name="count">The number of copies; 1 unless given.</param>
    public ModelBuilder Component(string name, ModelBuilder body, ModelValue? count = null)
    {
        components.Add(new(new(name), body.Definition) { Count = count is null ? null : new($"{count}") });
        return this;
    }

    /// <summary>Adds a component that is made from a template.</summary>
    /// <param name="name">Its name.</param>
    /// <param name="template">The template's name.</param>
    /// <param name="count">The number of copies; 1 unless given.</param>
    /// <param name="parameters">Values that replace the template's.</param>
    /// <param name="bind">The template's names that stand for enclosing places.</param>
    public ModelBuilder ComponentFrom(
        string name, string template, ModelValue? count = null, IEnumerable<(string Name, ModelValue Value)>? parameters = null,
        IEnumerable<(string Name, string Place)>? bind = null)
    {
        NetDefinition body = new() { Parameters = [.. (parameters ?? []).Select(own => new Named(new(own.Name), new($"{own.Value}")))] };
        components.Add(new(new(name), body)
        {
            Template = new(template),
            Count = count is null ? null : new($"{count}"),
            Bindings = [.. (bind ?? []).Select(own => new Named(new(own.Name), new(own.Place)))],
        });
        return this;
    }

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
    public Model Build() => new(new(Definition), []);

    private NetDefinition Definition => new()
    {
        Name = title,
        Parameters = [.. parameters],
        Places = [.. places],
        Transitions = [.. transitions.Select(transition => transition.Definition)],
        Up = up,
        Rewards = [.. rewards],
        Impulses = [.. impulses],
        Templates = [.. templates],
        Components = [.. components],
    };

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

    /// <summary>Gives it a number of servers, or <c>"infinite"</c>. A delay then runs that many clocks side by side.</summary>
    public TransitionBuilder Servers(ModelValue servers) => Become(Definition with { Servers = new($"{servers}") });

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
