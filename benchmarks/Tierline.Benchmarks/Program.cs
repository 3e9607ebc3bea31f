using System.Globalization;
using Tierline.Benchmarks;

// usage, from the checkout's root: [NAME]... [--data DIR] [--limit SECONDS] [--tierline PROGRAM] [--released PROGRAM]
string? Option(string name) => args.SkipWhile(word => word != name).Skip(1).FirstOrDefault();

CultureInfo.DefaultThreadCurrentCulture = CultureInfo.InvariantCulture;
string[] names = [.. args.TakeWhile(word => !word.StartsWith("--", StringComparison.Ordinal))];
DirectoryInfo scratch = Directory.CreateTempSubdirectory("tierline-benchmarks-");
try
{
    var bench = new Bench(Environment.CurrentDirectory, scratch.FullName, Option("--tierline"))
    {
        Data = Option("--data"),
        Limit = Option("--limit") ?? "600",
        ReleasedProgram = Option("--released"),
    };
    Benchmark[] all = [.. new ExampleSuite(bench).All, .. new ScaleSuite(bench).All, .. new FeatureSuite(bench).All];
    if (names.Except(all.Select(benchmark => benchmark.Name)).Any())
    {
        Console.Error.WriteLine($"The benchmarks are: {string.Join(", ", all.Select(benchmark => benchmark.Name))}.");
        return 2;
    }
    IEnumerable<Benchmark> chosen = names.Length == 0 ? all : names.Select(name => all.First(one => one.Name == name));
    foreach (Benchmark benchmark in chosen)
    {
        if (benchmark.NeedsData && bench.Data is null)
            Console.Error.WriteLine($"Skipped {benchmark.Name}, which needs --data.");
        else
            benchmark.Run();
    }
    return 0;
}
finally
{
    scratch.Delete(recursive: true);
}
