namespace PetriRel.Kernels;

/// <summary>The kind of stochastic process that a net defines, from the simplest to the most general.</summary>
public enum ProcessClass
{
    /// <summary>Every delay is exponential.</summary>
    Markov,

    /// <summary>Every firing restarts every clock.</summary>
    SemiMarkov,

    /// <summary>One clock at a time outlives other firings, or resumes.</summary>
    MarkovRegenerative,

    /// <summary>Clocks that started at different times run at once.</summary>
    General,
}
