using Tierline.Benchmarks;

// usage, from the checkout's root: [NAME]... [--cases DIR] [--limit SECONDS] [--tierline PROGRAM]
string? Option(string name) => args.SkipWhile(word => word != name).Skip(1).FirstOrDefault();
string[] names = [.. args.TakeWhile(word => !word.StartsWith("--", StringComparison.Ordinal))];
DirectoryInfo scratch = Directory.CreateTempSubdirectory("tierline-benchmarks-");
try
{
    var suite = new Suite(
        Environment.CurrentDirectory,
        scratch.FullName,
        Option("--cases"),
        Option("--limit") ?? "600",
        Option("--tierline")
    );
    if (names.Except(suite.Benchmarks.Select(benchmark => benchmark.Name)).Any())
    {
        Console.Error.WriteLine(
            $"The benchmarks are: {string.Join(", ", suite.Benchmarks.Select(benchmark => benchmark.Name))}."
        );
        return 2;
    }
    foreach (
        (string name, bool needsCases, Action run) in suite.Benchmarks.Where(benchmark =>
            names.Length == 0 || names.Contains(benchmark.Name)
        )
    )
    {
        if (needsCases && Option("--cases") is null)
            Console.Error.WriteLine($"Skipped {name}, which needs --cases.");
        else
            run();
    }
    return 0;
}
finally
{
    scratch.Delete(recursive: true);
}
