using PetriRel.Expressions;
using PetriRel.Numerics.Distributions;

namespace PetriRel.Nets;

/// <summary>Reads a distribution whose arguments are expressions over parameters.</summary>
internal static class DistributionReader
{
    /// <summary>Null after adding a mistake. A bare number is a fixed delay.</summary>
    public static Distribution? Read(Scope scope, Written written, string item, List<Mistake> mistakes)
    {
        if (Scope.Parse(written, item, mistakes) is not { } formula)
        {
            return null;
        }

        bool sound = true;
        object Value(Formula argument)
        {
            if (argument is FormulaList list)
            {
                return list.Items.Select(Value).ToArray();
            }

            if (argument is FunctionCall inner && DistributionFactory.Names.Contains(inner.Name))
            {
                return Create(inner) ?? (object)0;
            }

            var number = scope.Number(argument, written, item, mistakes);
            sound &= number is not null;
            return number?.Value ?? 0;
        }

        Distribution? Create(FunctionCall call)
        {
            DistributionArgument[] arguments = [.. call.Arguments.Select(
                argument => argument is NamedArgument byName ? new DistributionArgument(byName.Name, Value(byName.Value)) : new(null, Value(argument)))];
            return sound ? DistributionFactory.Create(call.Name, arguments) : null;
        }

        var outer = formula is FunctionCall named && !Arithmetic.FunctionNames.Contains(named.Name) ? named : new FunctionCall("det", [formula]);
        if (outer.Arguments.Skip(1).Where(_ => outer.Name == "shift").Prepend(outer).OfType<FunctionCall>()
            .FirstOrDefault(call => !DistributionFactory.Names.Concat(Arithmetic.FunctionNames).Contains(call.Name)) is { Name: var unknown })
        {
            string known = $"{Spelling.Suggestion(unknown, DistributionFactory.Names)} The distributions are {string.Join(", ", DistributionFactory.Names)}.";
            mistakes.Add(new($"There is no distribution '{unknown}'.{known}", item, written.Position));
            return null;
        }

        try
        {
            return Create(outer);
        }
        catch (ArgumentException problem)
        {
            mistakes.Add(new(problem.Message + FormulaParser.DecimalCommaHint(written.Text), item, written.Position));
            return null;
        }
    }
}
