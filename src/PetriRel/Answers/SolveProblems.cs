namespace PetriRel;

/// <summary>Some analyses were answered, but another could not be, a strict run missed its tolerance, or a check disagreed.</summary>
public sealed class PartlySolvedException : UnsolvableException
{
    internal PartlySolvedException(string message, Results results)
        : base(message) => Results = results;

    /// <summary>The analyses that were answered. Their errors hold.</summary>
    public Results Results { get; }
}

/// <summary>The work was stopped after some analyses had been answered.</summary>
public sealed class PartlyCancelledException : OperationCanceledException
{
    internal PartlyCancelledException(Results results, CancellationToken cancellation)
        : base(cancellation) => Results = results;

    /// <summary>The analyses that were answered. Their errors hold.</summary>
    public Results Results { get; }
}

/// <summary>A solver broke the contract, for instance by throwing an exception of its own. The message names it and its plugin.</summary>
public sealed class SolverFaultException : Exception
{
    internal SolverFaultException(string message, Exception? cause)
        : base(message, cause)
    {
    }
}
