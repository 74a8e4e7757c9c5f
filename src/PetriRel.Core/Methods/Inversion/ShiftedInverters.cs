using PetriRel.Numerics.Planning;
using PetriRel.Numerics.Transforms.Algebra;
using PetriRel.Numerics.Transforms.Integration;
using PetriRel.Numerics.Transforms.Inversion;
using PetriRel.Renewal.Regeneration;
using PetriRel.Renewal.Transforms;

namespace PetriRel.Methods.Inversion;

/// <summary>The inverters of one stored kernel. Each has some of the steps and kinks up to a horizon split off as exact shifts.</summary>
internal sealed class ShiftedInverters(RenewalEquation equation, Func<RenewalTransform, ITransform>? derive)
{
    private readonly OrderedDictionary<(Splitting Splitting, Shift Horizon, bool OnlyLong), Inverter?> inverters = [];

    private readonly List<Race> races =
    [
        .. equation.Model.Top.AllChains
            .Where(chain => chain.Race is not null && equation.RewardStructure.SplittingOf(chain.States, Splitting.All) != Splitting.None)
            .Select(chain => chain.Race!).Distinct(),
    ];

    /// <summary>Whether a splitting differs from the one before it.</summary>
    public bool AddsShifts(Splitting splitting) => splitting == Splitting.None
        || races.Exists(race => race.Delays.Any(delay => Race.IsSplit(delay, splitting) && !Race.IsSplit(delay, splitting - 1)));

    /// <summary>Null if there are too many shifts. With <paramref name="onlyLong"/>, delays that are short against the horizon are not split.</summary>
    public Inverter? For(Splitting splitting, Query query, bool onlyLong)
    {
        Shift horizon = splitting == Splitting.None ? default : new(Octave(query.U + query.Slack), Octave(query.V + query.Slack ?? 0));
        if (!inverters.TryGetValue((splitting, horizon, onlyLong), out var inverter))
        {
            int mostShifts = splitting == Splitting.All ? Policy.MostKinkShifts : Policy.MostShifts;
            var transform = (onlyLong ? WithLongSteps(horizon) : equation)?.Expand(splitting, horizon, mostShifts);
            inverter = transform is null ? null : new(derive?.Invoke(transform) ?? transform, query.V is not null, equation.Model.Cancellation);
            inverters[(splitting, horizon, onlyLong)] = inverter;
        }

        return inverter;
    }

    /// <summary>The inverters for horizons that cover a query. The points that they have found may already hold its answer.</summary>
    public IEnumerable<Inverter> Covering(Splitting splitting, Query query) => inverters
        .Where(other => other.Key.Splitting == splitting && !other.Key.OnlyLong)
        .Where(other => other.Key.Horizon.U >= query.U + query.Slack && other.Key.Horizon.V >= (query.V + query.Slack ?? 0))
        .Select(other => other.Value).OfType<Inverter>();

    private static double Octave(double time) => time > 0 ? Math.Pow(2, Math.Ceiling(Math.Log2(time))) : 0;

    /// <summary>The steps of a short delay soon blur, while a long one beside it leaves a sharp edge. Null unless there are both.</summary>
    private RenewalEquation? WithLongSteps(Shift horizon)
    {
        const int MostRepeats = 20;
        var rewards = equation.RewardStructure;
        bool IsShort(SubordinatedChain chain) =>
            rewards.Least(chain.States).Over(MostRepeats * chain.Race!.End) is var span && span.U <= horizon.U && span.V <= horizon.V;
        var chains = equation.Model.Top.AllChains
            .Where(chain => chain.Race?.FixedWinner >= 0 && rewards.SplittingOf(chain.States, Splitting.Steps) != Splitting.None).ToLookup(IsShort);
        return chains.Count < 2
            ? null
            : equation with { RewardStructure = rewards with { Unsplit = chains[true].SelectMany(chain => chain.States).ToHashSet() } };
    }
}
