using System.Reflection;
using System.Reflection.Emit;
using PetriRel.Solving;
using PetriRel.Tests.Hosting;

namespace PetriRel.Tests.Cli;

public sealed class PluginTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Plugins_that_are_broken_foreign_or_duplicated_are_named_and_the_rest_work()
    {
        scratch.Write("plugins/Garbage/Garbage.dll", "no assembly");
        WriteEmptyPlugin("Future", SolverContractAttribute.Current + 1);
        WriteEmptyPlugin("Hollow", SolverContractAttribute.Current);
        Directory.CreateDirectory(scratch["plugins/Copy"]);
        File.Copy(Directory.GetFiles(Path.Combine(AppContext.BaseDirectory, "plugins", "Availability"), "*.dll").Single(), scratch["plugins/Copy/Copy.dll"]);

        var outcome = Tool.Run("solve", scratch.Write("unit.json", Probe.Net), "--plugins", scratch["plugins"]);
        Assert.Contains("availability", outcome.Succeeded());
        Assert.All([@"Garbage\.dll' is broken", @"Future\.dll'.*version 2", @"Hollow\.dll'.*no public class", @"Copy\.dll'.*duplicate"], named =>
            Assert.Matches(named, outcome.Error));
    }

    [Fact]
    public void A_new_plugin_builds_and_loads_with_its_own_version_of_a_library_that_the_host_has_too()
    {
        Tool.Run("new", "--plugin", scratch["down-cost"]).Succeeded();
        scratch.Write("Library/MathNet.Numerics.csproj", """
            <Project Sdk="Microsoft.NET.Sdk"><PropertyGroup><TargetFramework>net10.0</TargetFramework><Version>1.2.3</Version></PropertyGroup></Project>
            """);
        scratch.Write("Library/Old.cs", "public static class Old { public static int Major() => typeof(Old).Assembly.GetName().Version.Major; }");
        string project = scratch["down-cost/down-cost.csproj"];
        File.WriteAllText(
            project, File.ReadAllText(project).Replace("</ItemGroup>", """<ProjectReference Include="../Library/MathNet.Numerics.csproj" /></ItemGroup>"""));
        scratch.Write("down-cost/Throwing.cs", """
            using PetriRel.Solving;
            public sealed class Throwing : Solver
            {
                public override SolverDeclaration Declaration { get; } = new("throwing", "Throws.", [], [new("none", "Nothing.")]);
                public override Solution Solve(SolverContext context) => throw new InvalidOperationException($"My library has version {Old.Major()}.");
            }
            """);
        Tool.Dotnet(scratch.Folder, "build", "down-cost", "-warnaserror").Succeeded();

        string[] flags = ["--plugins", scratch["down-cost"]];
        string example = scratch["down-cost/example.json"];
        Assert.Matches(@"cost +5 +±", Tool.Run(["solve", example, .. flags]).Succeeded());
        Assert.All(["solvers", "schema"], command => Assert.Contains("The cost of one unit of downtime.", Tool.Run([command, .. flags]).Succeeded()));
        Assert.Contains("Did you mean 'price'", Tool.Run(["solve", example, "--option", "prize=1", .. flags]).Error);
        Assert.Matches(@"0\.11 +downtime +cost +50 +±", Tool.Run(["sweep", example, "--vary", "lambda=0.01,0.11", .. flags]).Succeeded());
        string[] uncertain = ["--solver", "uncertainty", "--option", "of=downtime", "--option", "measure=cost", "--option",
            "parameters=mu=uniform(0.49, 0.99)"];
        Assert.Matches(@"mean +6\.93147", Tool.Run(["solve", example, .. uncertain, .. flags]).Succeeded());
        Tool.Run(["solve", example, "--report", scratch["report.html"], .. flags]).Succeeded();
        Assert.Contains("down-cost", File.ReadAllText(scratch["report.html"]));

        var thrown = Tool.Run(["solve", example, "--solver", "throwing", .. flags]);
        Assert.Equal(1, thrown.Code);
        Assert.Matches(@"'throwing' of '.*down-cost\.dll'.*has version 1\.", thrown.Error);
        Assert.DoesNotContain("   at ", thrown.Error);
        Assert.Contains("   at ", Tool.Run(["solve", example, "--solver", "throwing", "--verbose", .. flags]).Error);

        // Neither the current folder nor the model's is searched.
        Assert.Contains("no solver 'down-cost'", Tool.Dotnet(scratch["down-cost"], Tool.Assembly, "solve", "example.json").Error);
    }

    private void WriteEmptyPlugin(string name, int contract)
    {
        var assembly = new PersistedAssemblyBuilder(new AssemblyName(name), typeof(object).Assembly);
        assembly.DefineDynamicModule(name);
        assembly.SetCustomAttribute(new(typeof(SolverContractAttribute).GetConstructors()[0], [contract]));
        assembly.Save(Path.Combine(Directory.CreateDirectory(scratch[$"plugins/{name}"]).FullName, $"{name}.dll"));
    }
}
