using System.Text;
using System.Text.Unicode;
using Tierline.Studies;

namespace Tierline.Formats.Tables;

/// <summary>A file's bytes, read once and within a size limit, and the one place where bytes become text.</summary>
internal sealed record InputFile(string Path, byte[] Bytes)
{
    private const int WesternCodePage = 1252;

    public bool IsZip => Bytes.AsSpan().StartsWith("PK\u0003\u0004"u8);

    /// <exception cref="InvalidInputException">It cannot be read, or is too large.</exception>
    public static InputFile Read(string path, int mostBytes = Limits.FileBytes)
    {
        try
        {
            using var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0);
            // A pipe or a device has no length to trust, so the limit is also held while reading.
            long known = stream.CanSeek ? stream.Length : 0;
            using var bytes = new MemoryStream((int)(known <= mostBytes ? known : 0));
            byte[] buffer = new byte[Math.Clamp(known, 1 << 12, 1 << 16)];
            for (int count; known <= mostBytes && bytes.Length <= mostBytes && (count = stream.Read(buffer)) > 0; )
                bytes.Write(buffer, 0, count);
            return Math.Max(known, bytes.Length) <= mostBytes
                ? new InputFile(path, bytes.ToArray())
                : throw new InvalidInputException(path, $"the file is larger than the limit of {mostBytes >> 20} MB.");
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InvalidInputException(
                path,
                Directory.Exists(path) ? "expected a file, found a folder."
                    : File.Exists(path) ? $"the file cannot be read: {fault.Message}"
                    : "there is no such file."
            );
        }
    }

    /// <summary>An encoding by name or number, such as <c>windows-1251</c>, <c>cp932</c> or <c>utf-8</c>.</summary>
    public static Encoding? FindEncoding(string name) =>
        int.TryParse(name.StartsWith("cp", StringComparison.OrdinalIgnoreCase) ? name[2..] : name, out int number)
            ? number is > 0 and < 65536
                ? CodePagesEncodingProvider.Instance.GetEncoding(number)
                : null
            : CodePagesEncodingProvider.Instance.GetEncoding(name)
                ?? Encoding
                    .GetEncodings()
                    .FirstOrDefault(known => known.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
                    ?.GetEncoding();

    /// <summary>
    /// The text, with plain line ends. Unicode is recognised by its mark or its form. Anything else is in
    /// <paramref name="codePage"/>, or if that is not given and the text looks Western, in Windows-1252.
    /// </summary>
    /// <exception cref="InvalidInputException">It is not text, or its code page cannot be told.</exception>
    public string Text(InputLog log, Encoding? codePage = null)
    {
        Encoding encoding = Bytes switch
        {
            [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
            [0xFF, 0xFE, ..] or [not 0, 0, not 0, 0, ..] => Encoding.Unicode,
            [0xFE, 0xFF, ..] or [0, not 0, 0, not 0, ..] => Encoding.BigEndianUnicode,
            _ when Bytes.Contains<byte>(0) => throw new InvalidInputException(
                Path,
                "expected text, found a binary file. Save tables as CSV or .xlsx."
            ),
            _ when Utf8.IsValid(Bytes) => Encoding.UTF8,
            _ => codePage is { CodePage: not 65001 } ? codePage : GuessWestern(log),
        };
        return encoding
            .GetString(Bytes)
            .TrimStart('\uFEFF')
            .Replace("\r\n", "\n", StringComparison.Ordinal)
            .Replace('\r', '\n');
    }

    private Encoding GuessWestern(InputLog log)
    {
        const string remedy = "Save it as UTF-8, or name its code page in study.yaml, as in 'encoding: windows-1251'.";
        Utf8.ToUtf16(Bytes, new char[Bytes.Length], out int valid, out _, replaceInvalidSequences: false);
        int line = Bytes.AsSpan(0, valid).Count((byte)'\n') + 1;
        // Western words seldom hold three accented letters in a row; other scripts always do.
        bool isOtherScript = Enumerable
            .Range(2, Math.Max(0, Bytes.Length - 2))
            .Any(i => (Bytes[i] & Bytes[i - 1] & Bytes[i - 2]) > 127);
        if (isOtherScript || Encoding.UTF8.GetString(Bytes).Any(c => c is > '\u007F' and not '\uFFFD'))
            throw new InvalidInputException(
                Path,
                "the encoding is neither UTF-8 nor the Western code page throughout, "
                    + "and guessing would garble names. "
                    + remedy,
                line
            );
        log.Warning(
            Path,
            line,
            null,
            $"this is not UTF-8, so it was read as Windows-1252. If names look wrong: {remedy}"
        );
        return CodePagesEncodingProvider.Instance.GetEncoding(WesternCodePage)!;
    }
}
