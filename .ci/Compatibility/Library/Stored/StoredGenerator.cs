namespace Compatibility.Stored;

/// <summary>A saved generator continues with the same raw stream.</summary>
internal sealed record StoredGenerator(string Name, XoshiroRandom Original, Action<XoshiroRandom> Use) : IStoredFile
{
    // Several times the numbers that a generator makes at once.
    private const int Length = 10_000;

    public static IEnumerable<IStoredFile> All() =>
        [
            new StoredGenerator("generator-unused", new(1), _ => { }),
            new StoredGenerator("generator-stream", new(-2, stream: 5), random => random.NextUInt64()),
            new StoredGenerator("generator-after-bytes", new(3), random => random.NextBytes(new byte[1003])),
            new StoredGenerator("generator-after-normal", new(4), random => new Normal(0, 1).Sample(random)),
            new StoredGenerator("generator-after-fill", new(5), random => new Gamma(2, 1).Fill(random, new double[1001])),
        ];

    public void Write(string folder)
    {
        Use(Original);
        File.WriteAllBytes(Path.Combine(folder, "state"), Original.SaveState());
        Notes.Write(folder, Next(Original));
    }

    public void Read(string folder)
    {
        var restored = new XoshiroRandom(0);
        restored.RestoreState(File.ReadAllBytes(Path.Combine(folder, "state")));
        int same = Next(restored).AsSpan().CommonPrefixLength(Notes.Read<ulong[]>(folder));
        Expect.Equal(Length, same, "the length of the common stream");
    }

    private static ulong[] Next(XoshiroRandom random) => [.. Enumerable.Range(0, Length).Select(_ => random.NextUInt64())];
}
