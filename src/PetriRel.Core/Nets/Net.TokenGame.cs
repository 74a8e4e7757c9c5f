using System.Globalization;
using PetriRel.Expressions;

namespace PetriRel.Nets;

/// <summary>A transition that can fire, with its rate or weight; 1 for a general delay.</summary>
internal readonly record struct Firing(int Transition, double Intensity);

/// <summary>A generated net has reached a marking in which it no longer stands for the model.</summary>
internal sealed class GeneratedLimitException(string message) : UnsolvableException(message);

// The rules of firing. An impossible rate, weight or multiplicity raises an InputException that names the transition and the marking.
internal sealed partial class Net
{
    /// <summary>
    /// Lists what can fire, in the file's order: the immediates of the highest priority if the marking is vanishing, else the timed transitions.
    /// A rate or weight of 0 counts as disabled. The buffer has room for every transition; the result is the number filled.
    /// </summary>
    public int Firings(ReadOnlySpan<int> marking, Span<Firing> buffer, out bool vanishing)
    {
        int count = 0;
        foreach (int transition in immediatesByPriority)
        {
            if (count > 0 && transitions[transition].Priority < transitions[buffer[0].Transition].Priority)
            {
                break;
            }

            if (Intensity(transition, marking) is > 0 and var weight)
            {
                buffer[count++] = new(transition, weight);
            }
        }

        vanishing = count > 0;
        foreach (int transition in vanishing ? [] : timed)
        {
            if (Intensity(transition, marking) is > 0 and var rate)
            {
                buffer[count++] = new(transition, rate);
            }
        }

        return count;
    }

    /// <summary>Whether a transition's own arcs and guard allow it, whatever else is enabled. This is what keeps a clock alive.</summary>
    public bool IsEnabled(int transition, ReadOnlySpan<int> marking) => Degree(transitions[transition], marking) > 0;

    /// <summary>The rate with its servers counted, or the weight, or 1 for a general delay; 0 where the transition is disabled.</summary>
    public double Intensity(int transition, ReadOnlySpan<int> marking)
    {
        var subject = transitions[transition];
        int busy = Degree(subject, marking);
        if (busy == 0)
        {
            return 0;
        }

        if (subject.Definition.Refusal is { } refusal)
        {
            throw new GeneratedLimitException(refusal);
        }

        double each = subject.Intensity.Evaluate(marking);
        double total = each == 0 ? 0 : each * (busy == NetTransition.Unlimited ? double.PositiveInfinity : busy);
        return total >= 0 && total < double.PositiveInfinity ? total : throw BadIntensity(subject, total, marking);
    }

    /// <summary>Fires an enabled transition. The two spans must not overlap, since multiplicities are read before the firing.</summary>
    public void Fire(int transition, ReadOnlySpan<int> marking, Span<int> next)
    {
        var subject = transitions[transition];
        marking.CopyTo(next);
        foreach (var arc in subject.Inputs)
        {
            next[arc.Place] -= Multiplicity(subject, arc, marking);
        }

        foreach (var arc in subject.Outputs)
        {
            if ((next[arc.Place] += Multiplicity(subject, arc, marking)) < 0)
            {
                throw TooManyTokens(arc.Place);
            }
        }
    }

    /// <summary>Whether nothing can fire.</summary>
    public bool IsDeadlock(ReadOnlySpan<int> marking)
    {
        for (int transition = 0; transition < transitions.Length; transition++)
        {
            if (Intensity(transition, marking) > 0)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Whether a tangible marking is up. The net must have <see cref="Up"/>.</summary>
    public bool IsUp(ReadOnlySpan<int> marking) => Observe(Up!, marking) is var value && double.IsFinite(value)
        ? value != 0
        : throw Impossible("The condition", value, marking, "it must be true or false", "up", Definition.Up);

    /// <summary>A reward's rate in a tangible marking.</summary>
    public double Reward(int reward, ReadOnlySpan<int> marking) => Observe(Rewards[reward], marking) is var value && double.IsFinite(value)
        ? value
        : throw Impossible(
            $"The reward '{RewardNames[reward]}'", value, marking, "it must be finite", $"rewards.{RewardNames[reward]}", Definition.Rewards[reward].Value);

    /// <summary>An impulse's price in the marking before a firing.</summary>
    public double Price(int transition, MarkingFunction price, ReadOnlySpan<int> marking) => price.Evaluate(marking) is var value && double.IsFinite(value)
        ? value
        : throw Impossible(
            $"The price of '{TransitionNames[transition]}'", value, marking, "it must be finite", "rewards", transitions[transition].Definition.Name);

    /// <summary>Whether a delay that does not say how many servers it has is enabled twice over.</summary>
    public bool HasQueue(int transition, ReadOnlySpan<int> marking) => transitions[transition] is { Definition: { Delay: not null, Servers: null } } subject
        && Degree(subject, marking, NetTransition.Unlimited) is > 1 and < NetTransition.Unlimited;

    /// <summary>Reads a function that may ask for <c>deadlock</c>.</summary>
    public double Observe(MarkingFunction function, ReadOnlySpan<int> marking) => function.Evaluate(marking, function.ReadsDeadlock && IsDeadlock(marking));

    /// <summary>The number of busy servers; 0 where the transition is disabled.</summary>
    private int Degree(NetTransition subject, ReadOnlySpan<int> marking, int servers = 0)
    {
        // Fixed arcs and the guard come first: they may be there to rule out the markings where a multiplicity makes no sense.
        foreach (var arc in subject.Inputs)
        {
            if (marking[arc.Place] < arc.Count)
            {
                return 0;
            }
        }

        foreach (var arc in subject.Inhibitors)
        {
            if (arc.Count > 0 && marking[arc.Place] >= arc.Count)
            {
                return 0;
            }
        }

        if (subject.Guard?.Evaluate(marking) is { } guard and not (> 0 or < 0))
        {
            return guard == 0 ? 0 : throw BadGuard(subject, marking);
        }

        foreach (var arc in subject.Inhibitors)
        {
            if (arc.Variable is not null && Multiplicity(subject, arc, marking) is > 0 and var limit && marking[arc.Place] >= limit)
            {
                return 0;
            }
        }

        int degree = Math.Max(servers, subject.Servers);
        foreach (var arc in subject.Inputs)
        {
            int needed = Multiplicity(subject, arc, marking);
            if (marking[arc.Place] < (long)needed * degree && (degree = needed == 1 ? marking[arc.Place] : marking[arc.Place] / needed) == 0)
            {
                return 0;
            }
        }

        return degree;
    }

    public int Multiplicity(NetTransition subject, Arc arc, ReadOnlySpan<int> marking) =>
        arc.Variable is null ? arc.Count : VariableMultiplicity(subject, arc, marking);

    private int VariableMultiplicity(NetTransition subject, Arc arc, ReadOnlySpan<int> marking)
    {
        double value = arc.Variable!.Evaluate(marking);
        return NetChecker.AsCount(value) ?? throw (value > int.MaxValue && double.IsFinite(value)
            ? TooManyTokens(arc.Place)
            : (Exception)Impossible(
                $"The multiplicity of the arc between '{subject.Name}' and '{PlaceNames[arc.Place]}'",
                value,
                marking,
                "it must be a whole number, 0 or more",
                $"transitions.{subject.Name}",
                subject.Definition.Name));
    }

    public UnsolvableException TooManyTokens(int place) => new($"Place '{PlaceNames[place]}' gets more than {int.MaxValue} tokens, which is the limit.");

    private InputException BadGuard(NetTransition subject, ReadOnlySpan<int> marking) =>
        Impossible(
            $"The guard of '{subject.Name}'", double.NaN, marking, "it must be true or false", $"transitions.{subject.Name}.guard", subject.Definition.Guard);

    private InputException BadIntensity(NetTransition subject, double value, ReadOnlySpan<int> marking)
    {
        string key = subject.Timing == Timing.Immediate ? "weight" : "rate";
        var source = subject.Definition.Rate ?? subject.Definition.Weight;
        return Impossible($"The {key} of '{subject.Name}'", value, marking, "it must be finite and not negative", $"transitions.{subject.Name}.{key}", source);
    }

    private InputException Impossible(string what, double value, ReadOnlySpan<int> marking, string rule, string item, Written? source) =>
        new($"{what} is {value.ToString(CultureInfo.InvariantCulture)} in the marking {Describe(marking)}, but {rule}.", item, source?.Position);
}
