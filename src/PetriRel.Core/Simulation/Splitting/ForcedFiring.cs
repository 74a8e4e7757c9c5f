using PetriRel.Numerics.Distributions;
using PetriRel.Simulation.Engine;

namespace PetriRel.Simulation.Splitting;

/// <summary>One firing of a class of transitions, drawn from all that could happen during a stay.</summary>
/// <param name="Expected">The expected number of such firings in the stay, for which this one stands.</param>
/// <param name="Transition">What fires.</param>
/// <param name="Clock">The position of its clock; -1 if it has none.</param>
/// <param name="From">That clock's age and cumulative hazard at the start of the stay.</param>
/// <param name="To">The same at its end.</param>
internal readonly record struct ForcedFiring(
    double Expected, int Transition, int Clock = -1, (double Age, double Hazard) From = default, (double Age, double Hazard) To = default)
{
    /// <summary>In a vanishing marking the stay counts as 1.</summary>
    public static ForcedFiring Draw(CellTable cells, History history, int transitionClass, double stay)
    {
        int[] members = cells.Like.Members[transitionClass];
        history.Meter.Spend(8 + members.Length);
        if (cells.Net.Delays[members[0]] is not null)
        {
            return history.IsVanishing ? default : OfClock(cells, history, transitionClass, stay);
        }

        double total = 0;
        foreach (int own in members)
        {
            total += history.Intensity(own);
        }

        int picked = -1;
        double point = history.Random.NextDouble() * total;
        for (int index = 0; index < members.Length && point >= 0; index++)
        {
            (picked, point) = history.Intensity(members[index]) is > 0 and var own ? (members[index], point - own) : (picked, point);
        }

        return total > 0 ? new(total * stay, picked) : default;
    }

    /// <summary>Makes one history the copy of another in which this firing happens, and gives its time from the start of the stay.</summary>
    public double Apply(CellTable cells, History parent, History child, double stay)
    {
        double share = parent.Random.NextDouble();
        double wait = parent.IsVanishing ? 0 : Clock < 0 ? share * stay : CumulativeHazard.Inverse(cells.Net.Delays[Transition]!, From, To, share) - From.Age;
        child.CopyFrom(parent);
        child.Clocks.Pass(wait);
        if (Clock >= 0)
        {
            child.Meter.Spend(10 * WorkMeter.Ticks);
            child.Clocks.Remove(Clock);
        }

        child.Fire(Transition);
        return wait;
    }

    private static ForcedFiring OfClock(CellTable cells, History history, int transitionClass, double stay)
    {
        int count = 0, position = -1;
        foreach (int own in cells.Like.Members[transitionClass])
        {
            count += history.Clocks.CountOf(own);
        }

        if (count == 0)
        {
            return default;
        }

        for (int skipped = history.Random.Next(count); skipped >= 0;)
        {
            skipped -= cells.Like.ClassOf[history.Clocks.Transition(++position)] == transitionClass ? 1 : 0;
        }

        var (transition, age) = (history.Clocks.Transition(position), history.Clocks.Age(position));
        var (from, to) = (CumulativeHazard.At(cells.Net.Delays[transition]!, age), CumulativeHazard.At(cells.Net.Delays[transition]!, age + stay));
        history.Meter.Spend(4 * WorkMeter.Ticks);
        return new(count * Math.Max(0, to - from), transition, position, (age, from), (age + stay, to));
    }
}
