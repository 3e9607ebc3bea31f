using System.Globalization;
using System.Security.Cryptography;
using System.Text.Json.Nodes;
using nietras.SeparatedValues;
using Tierline.Formats;
using Tierline.Studies;

namespace Tierline.Tests.Support;

/// <summary>A test class with a temporary folder, in which names are relative.</summary>
public abstract class Scratch : IDisposable
{
    protected string Folder { get; } = Directory.CreateTempSubdirectory("tierline-test-").FullName;

    public void Dispose()
    {
        Directory.Delete(Folder, recursive: true);
        GC.SuppressFinalize(this);
    }

    protected static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    protected string At(string name) => Path.Combine(Folder, name);

    protected string Write(string name, string text)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(At(name))!);
        File.WriteAllText(At(name), text);
        return At(name);
    }

    protected string Read(string name) => File.ReadAllText(At(name));

    /// <summary>Replaces text that must be there.</summary>
    protected void Edit(string name, string old, string replacement)
    {
        Assert.Contains(old, Read(name), StringComparison.Ordinal);
        Write(name, Read(name).Replace(old, replacement, StringComparison.Ordinal));
    }

    protected string Copy(string source, string name = "study")
    {
        foreach (string file in Directory.GetFiles(source, "*", SearchOption.AllDirectories))
        {
            string target = Path.Combine(At(name), Path.GetRelativePath(source, file));
            Directory.CreateDirectory(Path.GetDirectoryName(target)!);
            File.WriteAllBytes(target, File.ReadAllBytes(file));
        }
        return At(name);
    }

    protected string Save(Study study, string name = "study")
    {
        StudyFolder.Save(study, At(name));
        return At(name);
    }

    protected JsonNode JsonOf(string name) => JsonNode.Parse(Read(name))!;

    protected List<Dictionary<string, string>> Rows(string name)
    {
        using SepReader reader = new SepReaderOptions(new Sep(',')) { Unescape = true }.FromFile(At(name));
        List<Dictionary<string, string>> rows = [];
        while (reader.MoveNext())
            rows.Add(
                reader.Header.ColNames.ToDictionary(column => column, column => reader.Current[column].ToString())
            );
        return rows;
    }

    /// <summary>
    /// Every file below a folder with its contents, to show that two folders are the same or that one is unchanged.
    /// </summary>
    protected string Snapshot(string name) =>
        string.Join(
            '\n',
            Directory
                .GetFiles(At(name), "*", SearchOption.AllDirectories)
                .Order(StringComparer.Ordinal)
                .Select(file => $"{Path.GetRelativePath(At(name), file)} {HashOf(file)}")
        );

    private static string HashOf(string file) => Convert.ToHexString(SHA256.HashData(File.ReadAllBytes(file)));
}
