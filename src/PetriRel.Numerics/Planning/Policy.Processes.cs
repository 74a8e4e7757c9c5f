namespace PetriRel.Numerics.Planning;

// The limits and costs of the methods that take a whole process.
internal static partial class Policy
{
    /// <summary>The states of a chain that counts steps under clocks: some gigabytes.</summary>
    public const int MostCountingStates = 20_000_000;

    /// <summary>A job's checkpoints times the net's states. Each pair is a state of the joined process, whose kernel is stored.</summary>
    public const int MostCheckpointStates = 200_000;

    /// <summary>The most states of a phase expansion. Building more takes gigabytes.</summary>
    public const int MostExpandedStates = 2_000_000;

    /// <summary>The most states of a process joined with the phases of its work. They are plain pairs, so more fit than in an expansion.</summary>
    public const int MostJoinedStates = 5_000_000;

    /// <summary>
    /// Phases give bounds where the kernel gives estimates, so they go first up to about the size at which they cost as much.
    /// That is soonest for a question about a time, later for a steady state, and last where the kernel needs a double inversion.
    /// </summary>
    public const int FewPhasesAtTime = 3000, FewPhasesInLongRun = 20_000, FewPhasesForReward = 100_000;

    /// <summary>Up to this many phases of the work, the larger subordinated chains cost less than a double inversion.</summary>
    public const int FewWorkPhases = 12;

    /// <summary>The most states of one copy of a component that is counted. Each becomes a place.</summary>
    public const int MostLocalStates = 3000;

    /// <summary>
    /// Independent parts are solved alone once their product has more states than this; or fewer, where fixed clocks make its matrices dense.
    /// </summary>
    public const double FewJointStates = 2000, FewJointCalendarStates = 200;

    /// <summary>The most markings of one independent part, and the most nodes of the decision diagram that joins the parts.</summary>
    public const int MostPartStates = 1_000_000, MostDiagramNodes = 1_000_000;

    /// <summary>The same for a diagram of gates, whose nodes lie in arrays and take less than a quarter of the memory.</summary>
    public const int MostPackedDiagramNodes = 4 * MostDiagramNodes;

    /// <summary>Lumping gains nothing below the first number of states, and needs too much memory above the second.</summary>
    public const int LeastLumpedStates = 100, MostLumpedStates = 1_500_000;

    /// <summary>Lumping stops once more than this share of the states would be left.</summary>
    public const double MostLumpedShare = 0.75;

    /// <summary>An unbounded net is explored no further than this for a part that closes or, if it has clocks, one that is seldom left.</summary>
    public const int MostTruncatedStates = 20_000;

    /// <summary>Past this many steps, the reward of a large chain is found sooner by inversion than by uniformization.</summary>
    public const double ManyRewardSteps = 1e4;

    /// <summary>Up to this cost, some ten seconds, a calendar that repeats goes before a large kernel.</summary>
    public const double MostPreferredCalendar = 2e10;

    /// <summary>The most numbers that the method of steps may hold: under a gigabyte.</summary>
    public const double MostSteppedNumbers = 1e8;

    /// <summary>The most nodes of a calendar, over all its events. Building that many takes some seconds.</summary>
    public const double MostCalendarNodes = 3e6;

    /// <summary>The most that listing a calendar's steps one by one may cost: a second or two.</summary>
    public const double MostListingWork = 1e9;

    /// <summary>
    /// A calendar or implicit steps that miss the tolerance by less than this are down to their rounding. Other methods would take long to do worse.
    /// </summary>
    public const double RoundingLeeway = 1e4;

    /// <summary>A calendar that repeats within this many nodes is built in about the time that the kernel takes to set up.</summary>
    public static double FewCalendarNodes(int states) => 20_000 + (100.0 * states);

    /// <summary>The cost of solving a process through its kernel, with one inversion. Past 100,000 states, only the likely ones are used.</summary>
    public static double KernelCost(int states) => (3000 + Math.Min(states, 100_000)) * 1e4;

    /// <summary>Up to this cost the method of steps goes first. The kinks of fixed delays make the kernel on the same states about as dear.</summary>
    public static double MostPreferredSteps(int states) => 20 * KernelCost(states);

    /// <summary>The order of the ways to answer a whole analysis. The reductions that never make it harder go before the net as it is.</summary>
    public static class Rank
    {
        public const double Parts = 0, Symmetry = 1, Absorbing = 1.5, Whole = 2, FewParts = 3, Cone = 4;
    }

    /// <summary>The cost of each method, in units of <see cref="KernelCost"/>. It grows with the number of inversions and integrals that are nested.</summary>
    public static class Weight
    {
        public const double Chain = 0.01, ShortCalendar = 0.3, FewPhases = 0.5, Staircase = 0.9, Kernel = 1, WorkClock = 2, FewWorkPhases = 3, ManyPhases = 4;
        public const double Alternating = 1.5, LongCalendar = 5, WorkContour = 50, DoubleInversion = 100, WorkQuadrature = 120, ManyWorkPhases = 150;
        public const double LongChain = 160, PhasesUnderJob = 170, PhasesBesideKernel = 180, FewSteps = 0.95, ManySteps = 3.5;
    }
}
