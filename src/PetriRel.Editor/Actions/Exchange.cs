using System.Net;
using System.Runtime.CompilerServices;
using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace PetriRel.Editor.Actions;

/// <summary>
/// One call from the page. The answer is lines of JSON: <c>progress</c> while the work lasts, then its <c>result</c> or its <c>problem</c>.
/// The page cancels by hanging up, which the next line of progress finds out.
/// </summary>
internal sealed class Exchange(string body, CancellationToken cancellation) : IProgress<SolveProgress>
{
    private static readonly TimeSpan Beat = TimeSpan.FromMilliseconds(150);

    private static readonly JsonSerializerOptions Wire = new(JsonSerializerDefaults.Web)
    {
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.KebabCaseLower) },
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
    };

    private volatile StrongBox<SolveProgress>? latest;

    public CancellationToken Cancellation => cancellation;

    public static async Task Run(Func<Exchange, object> action, string body, HttpListenerResponse response, CancellationToken stop)
    {
        using var hangUp = CancellationTokenSource.CreateLinkedTokenSource(stop);
        var exchange = new Exchange(body, hangUp.Token);
        var work = Task.Factory.StartNew(() => exchange.Attempt(action), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        (response.ContentType, response.SendChunked) = ("application/x-ndjson", true);
        bool started = false;
        try
        {
            while (await Task.WhenAny(work, Task.Delay(Beat, CancellationToken.None)) != work)
            {
                // The status goes out with the first line, so it waits until the work reports: a refusal comes before that.
                if (exchange.latest is { } progress)
                {
                    started = true;
                    await response.OutputStream.WriteAsync(Line(new { Progress = progress.Value }), CancellationToken.None);
                }
            }

            var (status, line) = await work;
            if (!started)
            {
                response.StatusCode = (int)status;
            }

            await response.OutputStream.WriteAsync(line, CancellationToken.None);
        }
        finally
        {
            await hangUp.CancelAsync();
            await work;
        }
    }

    public T Read<T>()
    {
        try
        {
            return JsonSerializer.Deserialize<T>(body, Wire) ?? throw new JsonException("It is null.");
        }
        catch (JsonException problem)
        {
            throw new InputException($"The request cannot be read. {problem.Message}");
        }
    }

    public void Report(SolveProgress value) => latest = new(value);

    private static byte[] Line(object content) => Encoding.UTF8.GetBytes(JsonSerializer.Serialize(content, Wire) + "\n");

    private (HttpStatusCode Status, byte[] Line) Attempt(Func<Exchange, object> action)
    {
        try
        {
            return (HttpStatusCode.OK, Line(new { Result = action(this) }));
        }
        catch (Exception thrown)
        {
            var problem = thrown is AggregateException several ? several.Flatten().InnerExceptions[0] : thrown;
            var (status, message) = problem switch
            {
                InputException or IOException or UnauthorizedAccessException => (HttpStatusCode.BadRequest, problem.Message),
                UnsolvableException or OperationCanceledException => (HttpStatusCode.UnprocessableContent, problem.Message),
                OutOfMemoryException =>
                    (HttpStatusCode.UnprocessableContent, "The memory ran out. Make the net smaller, for instance by counting like components in one place."),
                SolverFaultException => (HttpStatusCode.InternalServerError, problem.Message),
                _ => (HttpStatusCode.InternalServerError, $"This is a fault of PetriRel, not of your model. {problem.GetType().Name}: {problem.Message}"),
            };
            return (status, Line(new { Problem = message }));
        }
    }
}
