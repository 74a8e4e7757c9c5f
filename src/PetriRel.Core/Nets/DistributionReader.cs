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

        var call = formula is FunctionCall named && !Arithmetic.FunctionNames.Contains(named.Name) ? named : new FunctionCall("det", [formula]);
        if (!DistributionFactory.Names.Contains(call.Name))
        {
            string known = $"{Spelling.Suggestion(call.Name, DistributionFactory.Names)} The distributions are {string.Join(", ", DistributionFactory.Names)}.";
            mistakes.Add(new($"There is no distribution '{call.Name}'.{known}", item, written.Position));
            return null;
        }

        bool sound = true;
        object Value(Formula argument)
        {
            if (argument is FormulaList list)
            {
                return list.Items.Select(Value).ToArray();
            }

            var number = scope.Number(argument, written, item, mistakes);
            sound &= number is not null;
            return number?.Value ?? 0;
        }

        DistributionArgument[] arguments =
            [.. call.Arguments.Select(
                argument => argument is NamedArgument byName ? new DistributionArgument(byName.Name, Value(byName.Value)) : new(null, Value(argument)))];
        try
        {
            return sound ? DistributionFactory.Create(call.Name, arguments) : null;
        }
        catch (ArgumentException problem)
        {
            mistakes.Add(new(problem.Message + FormulaParser.DecimalCommaHint(written.Text), item, written.Position));
            return null;
        }
    }
}
