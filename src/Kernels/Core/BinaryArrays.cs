namespace FastSampling;

/// <summary>Arrays in a stored format, whose lengths the reader knows.</summary>
internal static class BinaryArrays
{
    public static void WriteDoubles(this BinaryWriter writer, ReadOnlySpan<double> values)
    {
        foreach (double value in values)
            writer.Write(value);
    }

    public static void ReadDoubles(this BinaryReader reader, Span<double> values)
    {
        foreach (ref double value in values)
            value = reader.ReadDouble();
    }
}
