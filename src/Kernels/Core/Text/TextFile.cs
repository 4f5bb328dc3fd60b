using System.Buffers;
using System.Text;
using System.Text.Unicode;

namespace FastSampling.Text;

/// <summary>
/// Reads text however it was saved: UTF-8, UTF-16 or UTF-32 by its byte-order mark, UTF-16 without one, and otherwise
/// UTF-8 if the whole file is valid as that, or else Windows-1252.
/// </summary>
internal static class TextFile
{
    private const int BlockSize = 1 << 16;

    /// <summary>Opens a file of any size, to be read a line at a time.</summary>
    /// <exception cref="InvalidDataException">The file is not text.</exception>
    public static TextReader Open(string path)
    {
        FileStream stream = OpenShared(path);
        try
        {
            if (!stream.CanSeek)
                throw new InvalidDataException($"{path} is a pipe or a device. Save its contents to a file first.");
            return Open(stream, path);
        }
        catch
        {
            stream.Dispose();
            throw;
        }
    }

    /// <summary>Whether an opened file is in a legacy code page, of which Windows-1252 is only the likeliest.</summary>
    public static bool IsGuessed(TextReader text) => text is StreamReader { CurrentEncoding.CodePage: 1252 };

    /// <summary>The notice for a file whose encoding was guessed, or null if none of its names depends on the guess.</summary>
    public static Finding? GuessedNames(string path, IEnumerable<string> names)
    {
        string[] doubtful = [.. names.Where(name => !Ascii.IsValid(name)).Distinct()];
        if (doubtful.Length == 0)
            return null;
        string message =
            $"{Path.GetFileName(path)} is not Unicode, so it was read as Windows-1252. "
            + $"If the name '{doubtful[0]}' looks wrong, save the file as UTF-8.";
        return Finding.Of(FindingCodes.EncodingGuessed, message, doubtful);
    }

    /// <summary>A file's text, with every line ending as \n.</summary>
    /// <exception cref="InvalidDataException">The file is larger than <paramref name="maxBytes"/>, or is not text.</exception>
    public static string ReadAllText(string path, int maxBytes, out bool isGuessed)
    {
        using FileStream stream = OpenShared(path);
        if (stream.CanSeek && stream.Length > maxBytes)
            throw TooLarge();

        // A pipe has no length, and a file may grow.
        var bytes = new MemoryStream();
        var block = new byte[BlockSize];
        int count;
        while ((count = stream.Read(block)) > 0)
        {
            if (bytes.Length + count > maxBytes)
                throw TooLarge();
            bytes.Write(block, 0, count);
        }

        return ReadToEnd(bytes, path, out isGuessed);

        InvalidDataException TooLarge() => new(FormattableString.Invariant($"{path} is larger than the limit of {maxBytes:N0} bytes."));
    }

    /// <summary>The text in some bytes, with every line ending as \n.</summary>
    /// <exception cref="InvalidDataException">The bytes are not text.</exception>
    public static string Decode(byte[] bytes) => ReadToEnd(new MemoryStream(bytes), "The input", out _);

    /// <summary>
    /// Writes UTF-8 with \n line endings beside the path and then moves it there, so that a failure leaves the old file whole.
    /// </summary>
    public static void Replace(string path, Action<TextWriter> write) =>
        AtomicFile.Replace(
            path,
            target => Path.Combine(Path.GetDirectoryName(target)!, Path.GetRandomFileName() + ".tmp"),
            file =>
            {
                using var text = new StreamWriter(file, new UTF8Encoding(false), BlockSize, leaveOpen: true) { NewLine = "\n" };
                write(text);
            }
        );

    // A spreadsheet keeps its file open for writing, and on Windows a file can be replaced only if its readers allow deletion.
    private static FileStream OpenShared(string path) => new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);

    private static string ReadToEnd(Stream stream, string name, out bool isGuessed)
    {
        using StreamReader reader = Open(stream, name);
        isGuessed = IsGuessed(reader);
        return reader.ReadToEnd().Replace("\r\n", "\n", StringComparison.Ordinal).Replace('\r', '\n');
    }

    private static StreamReader Open(Stream stream, string name)
    {
        stream.Position = 0;
        Encoding encoding = Detect(stream, name);
        stream.Position = 0;
        var reader = new StreamReader(stream, encoding, detectEncodingFromByteOrderMarks: true, BlockSize);

        // A tool that did not know the first mark may have put a second before it.
        while (reader.Peek() == '\uFEFF')
            reader.Read();
        return reader;
    }

    private static Encoding Detect(Stream stream, string name)
    {
        var block = new byte[BlockSize];
        int count = stream.ReadAtLeast(block, block.Length, throwOnEndOfStream: false);
        ReadOnlySpan<byte> start = block.AsSpan(0, count);
        if (start is [0xEF, 0xBB, 0xBF, ..] or [0xFF, 0xFE, ..] or [0xFE, 0xFF, ..] or [0, 0, 0xFE, 0xFF, ..])
            return Encoding.UTF8; // The reader follows the mark.

        // Digits and punctuation have a zero high byte in UTF-16, while other text has no zero byte at all.
        int evenZeros = 0,
            oddZeros = 0;
        for (int i = 0; i + 1 < count; i += 2)
        {
            evenZeros += start[i] == 0 ? 1 : 0;
            oddZeros += start[i + 1] == 0 ? 1 : 0;
        }

        if (Math.Max(evenZeros, oddZeros) > count / 8 && Math.Max(evenZeros, oddZeros) > 8 * Math.Min(evenZeros, oddZeros))
            return oddZeros > evenZeros ? Encoding.Unicode : Encoding.BigEndianUnicode;
        if (start is [0x1F, 0x8B, ..] or [(byte)'P', (byte)'K', 3, 4, ..])
            throw new InvalidDataException($"{name} is an archive or a workbook, not text. Unpack it, or save it as plain text.");
        if (start.Contains((byte)0))
            throw new InvalidDataException($"{name} holds binary data, not text.");
        return IsUtf8(stream, block, count) ? Encoding.UTF8 : CodePagesEncodingProvider.Instance.GetEncoding(1252)!;
    }

    private static bool IsUtf8(Stream stream, byte[] block, int count)
    {
        var characters = new char[block.Length];
        while (
            Utf8.ToUtf16(block.AsSpan(0, count), characters, out int used, out _, replaceInvalidSequences: false, isFinalBlock: false)
            != OperationStatus.InvalidData
        )
        {
            // A character may straddle two blocks.
            int left = count - used;
            Array.Copy(block, used, block, 0, left);
            count = left + stream.Read(block, left, block.Length - left);
            if (count == left)
                return left == 0;
        }

        return false;
    }
}
