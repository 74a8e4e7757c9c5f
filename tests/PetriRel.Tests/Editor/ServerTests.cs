using System.Net;
using System.Net.NetworkInformation;
using System.Text.Json.Nodes;
using PetriRel.Tests.Cli;
using PetriRel.Tests.Formats;
using PetriRel.Tests.Hosting;

namespace PetriRel.Tests.Editor;

public sealed class ServerTests : IDisposable
{
    private readonly HttpClient client = new(new SocketsHttpHandler { UseProxy = false });

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    public void Dispose() => client.Dispose();

    [Fact]
    public async Task Only_its_own_page_with_the_token_is_served()
    {
        using Served served = new(Probe.Net);
        var (root, token) = (served.Address.Split('?')[0], served.Address.Split('=')[1]);
        async Task<int> Status(string address, string header = null, string value = null, HttpMethod method = null)
        {
            // After its 404 to a foreign host, HttpListener writes an empty 200 and closes. A reused connection would take that for the next answer.
            using HttpRequestMessage request = new(method ?? HttpMethod.Get, address);
            request.Headers.ConnectionClose = true;
            if (header is not null)
            {
                request.Headers.TryAddWithoutValidation(header, value);
            }

            using var response = await client.SendAsync(request, Cancellation);
            Assert.True(response.IsSuccessStatusCode || !(await response.Content.ReadAsStringAsync(Cancellation)).Contains(token, StringComparison.Ordinal));
            return (int)response.StatusCode;
        }

        Assert.Equal(200, await Status(served.Address));
        Assert.Equal(200, await Status($"{root}{token}/main.js"));
        Assert.Equal(200, await Status($"{root}{token}/start", "Origin", root.TrimEnd('/'), HttpMethod.Post));
        int[] refused =
        [
            await Status(root),
            await Status($"{root}?token={token[1..]}"),
            await Status($"{root}main.js"),
            await Status($"{root}other/main.js?token={token}"),
            await Status($"{root}other/start", method: HttpMethod.Post),
            await Status($"{root}{token}/start"),
            await Status($"{root}{token}/{Served.FileName}"),
            await Status($"{root}{token}/check", method: HttpMethod.Post),
            await Status(served.Address, "Host", $"example.test:{new Uri(root).Port}"),
            await Status(served.Address, "Origin", "http://example.test"),
            await Status($"{root}{token}/start", "Origin", "null", HttpMethod.Post),
            await Status($"{root}{token}/start", "Origin", "http://127.0.0.1:1", HttpMethod.Post),
        ];
        Assert.All(refused, status => Assert.InRange(status, 400, 499));
    }

    [Fact]
    public void It_listens_on_the_loopback_address_alone()
    {
        using Served served = new();
        var listening = IPGlobalProperties.GetIPGlobalProperties().GetActiveTcpListeners().Where(end => end.Port == new Uri(served.Address).Port);
        Assert.Equal([IPAddress.Loopback], listening.Select(end => end.Address));
    }

    [Theory]
    [InlineData("../outside.json")]
    [InlineData("..\\outside.json")]
    [InlineData("ABSOLUTE")]
    [InlineData("link.json")]
    [InlineData("notes.txt")]
    [InlineData("..")]
    [InlineData("")]
    public async Task Nothing_is_written_outside_the_folder_or_in_another_format(string name)
    {
        using Served served = new(Probe.Net);
        string outside = served.Scratch.Write("outside.json", "kept");
        Assert.SkipWhen(OperatingSystem.IsWindows() && name == "link.json", "Links need a privilege on Windows.");
        if (name == "link.json")
        {
            File.CreateSymbolicLink(served.Scratch["net/link.json"], outside);
        }

        var (status, _) = await Call(served, "save", Saving(await Result(served, "start"), name == "ABSOLUTE" ? outside : name));
        Assert.Equal(HttpStatusCode.BadRequest, status);
        Assert.Equal("kept", File.ReadAllText(outside));
        Assert.Equal(name == "link.json" ? 3 : 2, Directory.GetFiles(served.Scratch.Folder, "*", SearchOption.AllDirectories).Length);
    }

    [Fact]
    public async Task A_change_on_disk_is_overwritten_only_when_that_is_accepted()
    {
        using Served served = new(Probe.Net);
        var request = Saving(await Result(served, "start"), Served.FileName);
        File.WriteAllText(served.Path, Samples.Json);
        var warnings = (await Result(served, "save", request))["warnings"];
        Assert.Contains("changed on disk", (string)Assert.Single(warnings.AsArray()));
        Assert.Equal(Samples.Json, File.ReadAllText(served.Path));

        request["accepted"] = warnings.DeepClone();
        await Result(served, "save", request);
        Assert.Equal(Probe.Net, File.ReadAllText(served.Path));
    }

    [Fact]
    public async Task Another_tools_file_is_saved_beside_itself_with_the_same_meaning()
    {
        foreach (string text in (string[])[Samples.Pnml, Samples.Pipe, Samples.GreatSpn, Samples.Oris])
        {
            using Served served = new(text, name: "net.xml");
            var opened = await Result(served, "start");
            Assert.Equal(("net.json", false), ((string)opened["name"], (bool)opened["isOwn"]));
            Assert.All(opened["model"]["draft"]["places"].AsArray(), place => Assert.NotNull(place["at"]));
            await Result(served, "save", Saving(opened, "net.json"));
            Assert.Equal(text, File.ReadAllText(served.Path));
            Assert.Equal(Tool.Run("graph", served.Path).Succeeded(), Tool.Run("graph", served.Scratch["net/net.json"]).Succeeded());
        }
    }

    [Fact]
    public async Task Solving_gives_the_command_lines_numbers()
    {
        using Served served = new(File.ReadAllText(Tool.Example("series-system")));
        var solved = await Result(served, "solve", Solving(await Result(served, "start")));
        Assert.Equal(Tool.Run("solve", served.Path, "--format", "json").Succeeded(), (string)solved["json"]);
    }

    [Fact]
    public async Task A_file_that_the_command_line_refuses_is_not_solved()
    {
        using Served served = new(Probe.Net.Replace("\"rate\": \"x\"", "\"rate\": \"x\", \"gaurd\": \"false\""));
        var (_, answer) = await Call(served, "solve", Solving(await Result(served, "start")));
        Assert.Contains("gaurd", (string)answer["problem"]);
    }

    [Fact]
    public void A_wrong_call_is_refused_before_anything_is_served()
    {
        using Served served = new(Probe.Net);
        (string Cause, string[] Arguments)[] calls =
        [
            ("broken.json:1:", [served.Scratch.Write("broken.json", "{\"places\": ]")]),
            ("folder does not exist", [served.Scratch["nowhere/new.json"]]),
            ("no such file", [served.Scratch["missing.pnml"]]),
            ("Cannot listen", [served.Path, "--port", $"{new Uri(served.Address).Port}"]),
        ];
        foreach (var (cause, arguments) in calls)
        {
            var outcome = Tool.Run(["edit", "--no-browser", .. arguments]);
            Assert.Equal((2, ""), (outcome.Code, outcome.Output));
            Assert.Contains(cause, outcome.Error);
        }
    }

    private static JsonObject Saving(JsonNode opened, string name) =>
        new() { ["name"] = name, ["model"] = opened["model"].DeepClone(), ["isOwn"] = opened["isOwn"].DeepClone(), ["accepted"] = new JsonArray() };

    private static JsonObject Solving(JsonNode opened) =>
        new() { ["model"] = opened["model"].DeepClone(), ["analyses"] = new JsonArray(), ["maxStates"] = 1000 };

    private async Task<(HttpStatusCode Status, JsonNode Answer)> Call(Served served, string action, JsonNode request)
    {
        using StringContent content = new(request?.ToJsonString() ?? "{}");
        using var response = await client.PostAsync($"{served.Address.Replace("?token=", "")}/{action}", content, Cancellation);
        return (response.StatusCode, JsonNode.Parse((await response.Content.ReadAsStringAsync(Cancellation)).TrimEnd().Split('\n')[^1]));
    }

    private async Task<JsonNode> Result(Served served, string action, JsonNode request = null)
    {
        var (_, answer) = await Call(served, action, request);
        Assert.Null((string)answer["problem"]);
        return answer["result"];
    }
}
