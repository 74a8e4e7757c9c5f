namespace PetriRel.Renewal.MatrixFree;

/// <summary>A Markov renewal equation on some of its states. The process ends when it leaves them.</summary>
/// <param name="Layout">The kernel there.</param>
/// <param name="Origins">Each state's number in the whole model.</param>
/// <param name="IsEscape">Whether each state is an end only here.</param>
/// <param name="Readings">The readings, to which an escape adds nothing.</param>
/// <param name="Escapes">The reading of the escapes; null if there are none.</param>
internal sealed record TruncatedKernel(KernelLayout Layout, int[] Origins, bool[] IsEscape, SlotReading[] Readings, SlotReading? Escapes)
{
    public double EscapeOn(VisitBounds visitBounds) => Escapes is null ? 0 : visitBounds.ChanceOf(Escapes.OfEnds) + Escapes.AtOnce;

    /// <summary>The same, after further work on the bound if that may bring it within what is allowed.</summary>
    public double EscapeOn(VisitBounds visitBounds, double allowed)
    {
        if (Escapes is not null)
        {
            visitBounds.Tighten(Escapes.OfEnds, allowed);
        }

        return EscapeOn(visitBounds);
    }

    /// <summary>A crossing fails if V passes its limit first, or if the process comes to an end.</summary>
    public SlotReading Complement(SlotReading crossing) =>
        SlotReading.Of(
            Layout, [.. Layout.RewardStructure.OfState.Select((rewardRate, state) => IsEscape[state] ? 0 : Layout.Model.IsEnd[state] ? 1 : rewardRate.V)], 1,
            crossing.IntegralsV) with
        {
            IsComplement = true,
        };
}

/// <summary>A truncated kernel with its visit bounds, and with the paths that it loses: by leaving its states, or by a race that is cut off.</summary>
internal sealed record BoundedTruncation(TruncatedKernel TruncatedKernel, VisitBounds VisitBounds, double AllowedLoss)
{
    /// <summary>The chance with which a race may be cut off.</summary>
    public double Cut { get; } = Math.Min(1e-8, AllowedLoss / 4 / (1 + VisitBounds.EndlessStarts(0)));

    /// <summary>A bound on E[T^power] / power! over the lost paths, where T is the total up to the escape, or up to the race's start.</summary>
    public double Lost(int power) =>
        (Cut * VisitBounds.EndlessStarts(power)) + (TruncatedKernel.Escapes is null ? 0
            : power == 0 ? TruncatedKernel.EscapeOn(VisitBounds) : VisitBounds.MomentOf(TruncatedKernel.Escapes.OfEnds, power));
}
