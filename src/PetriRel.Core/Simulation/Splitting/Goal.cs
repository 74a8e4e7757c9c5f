namespace PetriRel.Simulation.Splitting;

/// <summary>What splitting is to measure.</summary>
/// <param name="Times">The times, in rising order, up to which failures and down time are counted. A long run has one, which is infinite.</param>
internal sealed record Goal(double[] Times)
{
    public double Horizon => Times[^1];

    /// <summary>Whether a history ends when it is first down.</summary>
    public bool EndsAtFailure { get; init; }

    /// <summary>Whether all that matters is being down at the horizon.</summary>
    public bool IsAtHorizon { get; init; }
}

/// <summary>The weighted totals of one history with all its retrials.</summary>
internal sealed class Score(int times)
{
    /// <summary>The failures up to each time of the goal.</summary>
    public double[] Failures { get; } = new double[times];

    public double[] DownTime { get; } = new double[times];

    public double DownAtHorizon { get; set; }

    /// <summary>All time, up or down.</summary>
    public double Time { get; set; }

    public void Clear()
    {
        Array.Clear(Failures);
        Array.Clear(DownTime);
        (DownAtHorizon, Time) = (0, 0);
    }
}
