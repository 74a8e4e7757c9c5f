using System.Runtime.InteropServices;

namespace PetriRel.Simulation.Splitting;

/// <summary>A class of transitions whose firings in a cell are forced.</summary>
/// <param name="Class">The class.</param>
/// <param name="Gain">About how many retrials one such firing leads to.</param>
/// <param name="Rate">How many firings are tried in a unit of time, or in a vanishing marking.</param>
internal readonly record struct Forcing(int Class, double Gain, double Rate);

/// <summary>The states that count as equally important, with what the pilot runs have seen of them.</summary>
/// <param name="index">Its number.</param>
/// <param name="marking">Its key without the time to the horizon.</param>
/// <param name="late">Its bin of the time to the horizon.</param>
/// <param name="isDown">Whether its markings are down.</param>
internal sealed class Cell(int index, ulong marking, int late, bool isDown)
{
    public int Index => index;

    public ulong MarkingKey => marking;

    public int Late => late;

    public bool IsDown => isDown;

    /// <summary>How many histories stand for one here, each with the inverse as its weight; 0 while it has none.</summary>
    public double Importance { get; set; }

    public Forcing[] Forced { get; set; } = [];

    public double ForcedRate { get; set; }

    public double Visits { get; set; }

    /// <summary>The time of all visits, or their number in vanishing markings.</summary>
    public double Exposure { get; set; }

    /// <summary>The visits and the time of the main trials alone.</summary>
    public (double Visits, double Time) Main { get; set; }

    /// <summary>What the visits added to each kind of score, without weights.</summary>
    public (double Events, double DownTime) Scored { get; set; }

    /// <summary>The visits that a history ended with.</summary>
    public double Ends { get; set; }

    /// <summary>The expected number of moves over all visits, by class of transition and by target. The class is -1 where no move can be forced.</summary>
    public Dictionary<(int Class, Cell Target), double> Moves { get; } = [];

    /// <summary>The gain of a class that is forced here, and else 0.</summary>
    public double GainOf(int transitionClass)
    {
        foreach (var forcing in Forced)
        {
            if (forcing.Class == transitionClass)
            {
                return forcing.Gain;
            }
        }

        return 0;
    }

    public void AddMove(int transitionClass, Cell? target, double count)
    {
        if (target is not null)
        {
            CollectionsMarshal.GetValueRefOrAddDefault(Moves, (transitionClass, target), out _) += count;
        }
    }
}
