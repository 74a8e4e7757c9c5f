namespace PetriRel.Simulation;

/// <summary>Tests whether runs with two windows each still show where they started: by windows that agree too well, or by a drift.</summary>
internal struct WindowTest
{
    /// <summary>The normal score from which a difference counts. Many quantities are tested, so it is strict.</summary>
    public const double Score = 4.5;

    /// <summary>The greatest share of the runs in which a clock may outlast a window.</summary>
    public const double MostOutlasted = 0.02;

    private Tally drifts;
    private double together, apart;

    /// <param name="level">How far the run's average lies from that of all.</param>
    /// <param name="drift">Half the difference between its windows.</param>
    public void Add(double level, double drift)
    {
        drifts.Add(drift);
        (together, apart) = (together + (level * level), apart + (drift * drift));
    }

    public readonly bool Remembers(double rounding) =>
        together > (2.5 * apart) + (drifts.Count * rounding * rounding) || Math.Abs(drifts.Mean) > (Score * drifts.StandardError) + rounding;
}
