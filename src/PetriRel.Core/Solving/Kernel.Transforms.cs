using System.Numerics;
using PetriRel.Numerics;
using PetriRel.Numerics.Planning;
using PetriRel.Numerics.Transforms.Algebra;
using PetriRel.Numerics.Transforms.Integration;
using PetriRel.Renewal.Transforms;

namespace PetriRel.Kernels;

// The kernel itself, for plugins that write their own Markov renewal equations.
public sealed partial class Kernel
{
    /// <summary>
    /// The states in which a regeneration period can begin, in rising order. They number the rows of K and L, and the columns of K.
    /// A period begins at the start and at each move that leaves no clock with an age. So the pauses of a resuming clock lie inside a period.
    /// </summary>
    public IReadOnlyList<int> RegenerationStates => field ??= Array.AsReadOnly(Array.ConvertAll(Entries, entry => entry.State));

    /// <summary>α: the chance of starting in each regeneration state.</summary>
    public IReadOnlyList<double> Start => field ??= Array.AsReadOnly(StartVector());

    /// <summary>
    /// The relative error of the entries of K and L, with its growth in a solve; infinite where <see cref="PointCost"/> is.
    /// At a complex discount it is relative to the entries at the discount's real part.
    /// </summary>
    public double RelativeError => double.IsFinite(PointCost) ? TimeTransform.RelativeError : double.PositiveInfinity;

    /// <summary>The rough cost of one point, with a solve, in operations of about a nanosecond; infinite if the kernel is too large to form.</summary>
    public double PointCost => TimeTransform.Cost;

    private (int State, int Node)[] Entries => field ??=
    [
        .. from chain in model.Top.Chains
           from node in chain.States.Index()
           where chain.IsEntry[node.Index]
           orderby model.Origins[node.Item]
           select (model.Origins[node.Item], chain.First + node.Index),
    ];

    /// <summary>The transform in time alone. It supplies the cost, the error and the oscillations.</summary>
    private RenewalTransform TimeTransform => field ??= new(
        new(model, new(Array.ConvertAll(model.Origins, _ => new RewardRate(1))), [new(Array.ConvertAll(model.Origins, _ => 1.0))]),
        Splitting.None,
        Monomials.Constant);

    /// <summary>The kernel of the same process, with the same state numbers, in which some states are never left.</summary>
    /// <param name="isAbsorbing">Whether each state of the process loses its moves. One that is reached has a row of 0 in K, and 1 / s in L.</param>
    public Kernel WithAbsorbing(IReadOnlyList<bool> isAbsorbing)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(isAbsorbing.Count, process.StateCount);
        List<int> rowStart = [0];
        List<Move> moves = [];
        for (int state = 0; state < process.StateCount; state++)
        {
            foreach (var move in process.Moves(state))
            {
                if (!isAbsorbing[state])
                {
                    moves.Add(move);
                }
            }

            rowStart.Add(moves.Count);
        }

        bool hasClocks = moves.Exists(move => move.Clock != Move.Exponential);
        int lastClockSet = moves.Select(move => move.Restarted).DefaultIfEmpty().Max();
        var stopped = new ClockedProcess(
            process.Clocks,
            process.Initial,
            [.. rowStart],
            [.. moves.Select(move => move.Target)],
            moves.Select(move => move.Weight).ToArray(),
            hasClocks ? [.. moves.Select(move => move.Clock)] : null,
            hasClocks ? [.. moves.Select(move => move.Restarted)] : null,
            [.. Enumerable.Range(0, lastClockSet + 1).Select(set => process.ClockSet(set).ToArray())])
        {
            WeightError = process.WeightError,
        };

        // Removing moves cannot make clocks of different ages run together.
        return Of(stopped, model.Cancellation)!;
    }

    /// <summary>K(s) and L(s), for Re s ≥ 0. It may be called from several threads at once.</summary>
    /// <exception cref="OutOfReachException">The kernel is too large to form.</exception>
    public KernelPoint At(Complex s) => At(_ => s);

    /// <summary>K and L with a discount rate of its own for each state. It may be called from several threads at once.</summary>
    /// <param name="discount">
    /// The rate in each state of the process: finite, with a real part that is not negative, and not 0 in a state that is never left.
    /// With s + w × reward(state), K and L are transforms in both time and accumulated reward.
    /// </param>
    /// <exception cref="OutOfReachException">The kernel is too large to form.</exception>
    public KernelPoint At(Func<int, Complex> discount)
    {
        // A reward rate (U, V) at the point (1, i) has the discount U + iV.
        RewardRate RateOf(int state) => discount(state) is { Real: >= 0 } rate && Complex.IsFinite(rate)
            ? new(rate.Real, rate.Imaginary)
            : throw new ArgumentOutOfRangeException(nameof(discount), discount(state), "A discount must be finite, with no negative real part.");

        model.Cancellation.ThrowIfCancellationRequested();
        var rates = double.IsFinite(PointCost) ? Array.ConvertAll(model.Origins, RateOf) : throw OutOfReachException.TooCostly();
        Point point = Array.TrueForAll(rates, rate => rate.IsZero) ? default : new(1, Complex.ImaginaryOne);
        var setting = new Setting(new(rates), Splitting.None, Monomials.Constant, point);
        return new(model, new(model.Top, setting, ChainIntegrals.Shared(setting)), Entries, process.StateCount);
    }

    /// <summary>
    /// An inverter for a transform in time that is built on this kernel. It shares its points between times.
    /// Its error also covers <see cref="RelativeError"/> times the result, and the oscillations that the kernel's cycles can cause.
    /// Otherwise it assumes what any <see cref="LaplaceInverter"/> does: where large terms cancel, invert them one by one and add the results.
    /// </summary>
    /// <param name="transform">The transform. It may be called from several threads at once.</param>
    /// <param name="pointsPerCall">How many points of the kernel one call evaluates, so that the effort can be limited.</param>
    /// <exception cref="OutOfReachException">The points would cost too much.</exception>
    public LaplaceInverter InverterOf(Func<Complex, Complex> transform, int pointsPerCall = 1)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(pointsPerCall, 1);
        double cost = pointsPerCall * PointCost;
        return cost <= Policy.MostPublicPointCost
            ? new(transform, TimeTransform.Bandwidth, cost, RelativeError, model.Cancellation)
            : throw OutOfReachException.TooCostly();
    }

    private double[] StartVector()
    {
        double[] initial = process.InitialVector();
        return Array.ConvertAll(Entries, entry => initial[entry.State]);
    }
}
