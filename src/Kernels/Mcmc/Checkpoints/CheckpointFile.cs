using System.Buffers.Binary;
using System.Numerics;
using static System.FormattableString;

namespace FastSampling.Mcmc;

/// <summary>
/// The envelope of a checkpoint, little-endian: eight bytes of signature, a 32-bit version, the 64-bit length of the contents,
/// the contents, and a CRC-32C of all that comes before it.
/// </summary>
internal static class CheckpointFile
{
    /// <summary>The first version, which is still written for chains that need nothing later.</summary>
    public const int FirstVersion = 1;

    /// <summary>Adds the coordinates that the search for modes chose.</summary>
    public const int VersionWithCoordinates = 2;

    /// <summary>Adds how HMC refines its step, and the coordinates that its warm-up learned.</summary>
    public const int VersionWithTransport = 3;

    /// <summary>Adds the code, severity and quantities of each finding.</summary>
    public const int VersionWithFindings = 4;

    private const int HeaderLength = 20;
    private const int ChecksumLength = 4;

    private static ReadOnlySpan<byte> Signature => "FSCHAIN\n"u8;

    /// <summary>Writes beside the file and renames over it, so the path always holds a whole checkpoint, old or new.</summary>
    public static void Write(string path, int version, Action<BinaryWriter> writeContents)
    {
        using var memory = new MemoryStream();
        using var writer = new BinaryWriter(memory);
        writer.Write(Signature);
        writer.Write(version);
        writer.Write(0L);
        writeContents(writer);
        BinaryPrimitives.WriteInt64LittleEndian(memory.GetBuffer().AsSpan(HeaderLength - sizeof(long)), memory.Length - HeaderLength);
        writer.Write(Checksum(memory.GetBuffer().AsSpan(0, (int)memory.Length)));

        if (Directory.Exists(path))
            throw new IOException($"The checkpoint cannot be saved as '{path}', which is a folder.");
        Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);

        // One fixed name, so that killed writers leave no more than one file behind.
        AtomicFile.Replace(
            path,
            target => target + ".partial",
            file =>
            {
                memory.WriteTo(file);
                file.Flush(flushToDisk: true);
            }
        );
    }

    /// <summary>A reader of the contents.</summary>
    /// <exception cref="InvalidDataException">The file is not a whole checkpoint. The message is a clause that says why.</exception>
    public static BinaryReader Read(string path, out int version)
    {
        using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.Read | FileShare.Delete);
        Span<byte> header = stackalloc byte[HeaderLength];
        int read = file.ReadAtLeast(header, HeaderLength, throwOnEndOfStream: false);
        if (!Signature.StartsWith(header[..Math.Min(read, Signature.Length)]))
            throw new InvalidDataException("it is not a FastSampling checkpoint");
        if (read < HeaderLength)
            throw new InvalidDataException(Invariant($"it is truncated, at {read} bytes"));

        version = BinaryPrimitives.ReadInt32LittleEndian(header[Signature.Length..]);
        if (version is < FirstVersion or > VersionWithFindings)
            throw new InvalidDataException(
                Invariant($"it has format version {version}, and this library reads versions up to {VersionWithFindings}")
            );

        long contents = BinaryPrimitives.ReadInt64LittleEndian(header[^sizeof(long)..]),
            whole = HeaderLength + contents + ChecksumLength;
        if (contents < 0 || contents > Array.MaxLength - HeaderLength - ChecksumLength || whole < file.Length)
            throw new InvalidDataException("it is damaged: its length is not the one it records");
        if (whole > file.Length)
            throw new InvalidDataException(Invariant($"it is truncated, at {file.Length} of {whole} bytes"));

        byte[] bytes = new byte[whole];
        header.CopyTo(bytes);
        file.ReadExactly(bytes.AsSpan(HeaderLength));
        if (Checksum(bytes.AsSpan(..^ChecksumLength)) != BinaryPrimitives.ReadUInt32LittleEndian(bytes.AsSpan(^ChecksumLength)))
            throw new InvalidDataException("it is damaged: its checksum does not match");
        return new BinaryReader(new MemoryStream(bytes, HeaderLength, (int)contents, writable: false));
    }

    private static uint Checksum(ReadOnlySpan<byte> bytes)
    {
        uint crc = uint.MaxValue;
        for (; bytes.Length >= sizeof(ulong); bytes = bytes[sizeof(ulong)..])
            crc = BitOperations.Crc32C(crc, BinaryPrimitives.ReadUInt64LittleEndian(bytes));
        foreach (byte value in bytes)
            crc = BitOperations.Crc32C(crc, value);
        return ~crc;
    }
}
