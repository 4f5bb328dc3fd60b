using FastSampling.Models;

namespace FastSampling.Mcmc;

/// <summary>
/// A <see cref="TransportMap"/> in a checkpoint: its marginals, its layers and its walls. Each list begins with its length.
/// A floor is listed among the walls, with minus its sharpness for a width.
/// </summary>
internal static class TransportFormat
{
    public static void Write(BinaryWriter writer, TransportMap map)
    {
        WriteList(writer, map.Marginals.Marginals, one =>
        {
            writer.Write(one.Coordinate);
            writer.WriteDoubles([one.Centre, one.Unit, one.Skew, one.Tails]);
        });
        WriteList(writer, map.Layers, layer => WriteList(writer, layer.Conditionals, one => Write(writer, one)));
        WriteList(writer, [.. map.Walls.Walls, .. map.Floors.Floors.Select(one => new Walls(one.Coordinate, -one.Sharpness))], one =>
        {
            writer.Write(one.Coordinate);
            writer.Write(one.Width);
        });
    }

    /// <exception cref="InvalidDataException">The values are not an invertible map of so many coordinates.</exception>
    public static TransportMap Read(BinaryReader reader, int size)
    {
        Marginal[] marginals = ReadList(reader, () =>
            new Marginal(ReadCoordinate(reader, size), ReadFinite(reader), ReadFinite(reader), ReadFinite(reader), ReadFinite(reader))
        );
        Conditional[][] layers = ReadList(reader, () => ReadList(reader, () => ReadConditional(reader, size)));
        Walls[] listed = ReadList(reader, () => new Walls(ReadCoordinate(reader, size), ReadFinite(reader))),
            walls = Array.FindAll(listed, one => one.Width >= 0);
        Floor[] floors = [.. listed.Where(one => one.Width < 0).Select(one => new Floor(one.Coordinate, -one.Width))];
        Check(Array.TrueForAll(floors, one => one.Sharpness is >= Floor.Softest and <= Floor.Sharpest));
        Check(floors.Index().All(one => one.Item.Coordinate > (one.Index == 0 ? 0 : floors[one.Index - 1].Coordinate)));
        Check(Array.TrueForAll(walls, one => one.Width is >= Walls.Narrowest and <= Walls.Widest));
        Check(Array.TrueForAll(marginals, one => one is { IsValid: true, Unit: > 0 }) && Array.TrueForAll(layers, IsTriangular));
        return new TransportMap(
            new MarginalLayer(marginals),
            Array.ConvertAll(layers, layer => new ConditionalLayer(layer)),
            new WallLayer(walls),
            new FloorLayer(floors)
        );
    }

    private static void Write(BinaryWriter writer, Conditional one)
    {
        writer.Write(one.Coordinate);
        writer.WriteDoubles([one.Unit, one.First.Root, one.Second.Root, one.Overlap]);
        writer.Write(one.AddsVariances);
        foreach (LinearForm form in one.Forms)
        {
            writer.Write(form.Constant);
            WriteList(writer, form.Terms, term =>
            {
                writer.Write(term.Coordinate);
                writer.Write(term.Weight);
            });
        }
    }

    private static Conditional ReadConditional(BinaryReader reader, int size)
    {
        LinearForm Form() => new(ReadFinite(reader), ReadList(reader, () => new Term(ReadCoordinate(reader, size), ReadFinite(reader))));

        int coordinate = ReadCoordinate(reader, size);
        (double unit, double first, double second) = (ReadFinite(reader), ReadFinite(reader), ReadFinite(reader));
        (double overlap, bool addsVariances) = (ReadFinite(reader), reader.ReadBoolean());
        Check(unit > 0 && first > 0 && second >= 0 && overlap >= Conditional.LeastOverlap);
        return new Conditional(coordinate, unit, new Expert(first, Form(), Form()), new Expert(second, Form(), Form()), overlap, Form())
        {
            AddsVariances = addsVariances,
        };
    }

    /// <summary>Whether no coordinate has two conditionals, and none is used before its own.</summary>
    private static bool IsTriangular(Conditional[] layer)
    {
        HashSet<int> waiting = [.. layer.Select(one => one.Coordinate)];
        return Array.TrueForAll(layer, one =>
            !one.Forms.Any(form => form.Terms.Any(term => waiting.Contains(term.Coordinate))) && waiting.Remove(one.Coordinate)
        );
    }

    private static void WriteList<TItem>(BinaryWriter writer, TItem[] items, Action<TItem> write)
    {
        writer.Write(items.Length);
        Array.ForEach(items, write);
    }

    private static TItem[] ReadList<TItem>(BinaryReader reader, Func<TItem> read)
    {
        int count = reader.ReadInt32();
        Check(count >= 0 && count <= reader.BaseStream.Length / sizeof(int));
        return [.. Enumerable.Range(0, count).Select(_ => read())];
    }

    private static int ReadCoordinate(BinaryReader reader, int size)
    {
        int coordinate = reader.ReadInt32();
        Check((uint)coordinate < (uint)size);
        return coordinate;
    }

    private static double ReadFinite(BinaryReader reader)
    {
        double value = reader.ReadDouble();
        Check(double.IsFinite(value));
        return value;
    }

    private static void Check(bool isSound)
    {
        if (!isSound)
            throw new InvalidDataException("its learned coordinates are damaged");
    }
}
