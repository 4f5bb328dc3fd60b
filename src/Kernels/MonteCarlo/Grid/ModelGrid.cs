using FastSampling.CompilerServices;
using FastSampling.Models;
using FastSampling.MonteCarlo;
using static System.FormattableString;

namespace FastSampling;

/// <summary>Integration of a model on a grid.</summary>
public static class ModelGrid
{
    /// <summary>
    /// Finds the normalising constant and the means of a model of a few unknowns, by the midpoint rule. The result is not random.
    /// </summary>
    /// <exception cref="ArgumentException">The grid is too large, whose size the message gives, or an option is out of range.</exception>
    /// <exception cref="InvalidOperationException">
    /// The density is zero on the whole grid, or NaN at a point that the message gives.
    /// </exception>
    public static GridResult IntegrateOnGrid(this IModel model, GridOptions? options = null)
    {
        CompiledModel compiled = Unknowns.Compiled(model);
        options ??= new GridOptions();
        Require.That(options.Points is null or (>= 4 and <= 1 << 20), options.Points, "from 4 to 1,048,576", nameof(options.Points));
        Require.That(options.MaxSize is >= 1 and <= 1_000_000_000_000, options.MaxSize, "from 1 to 1e12", nameof(options.MaxSize));
        var run = options with { Seed = options.Seed ?? 0 };
        long seed = run.Begin();

        ModelLayout layout = compiled.Layout;
        int points = options.Points
            ?? layout.Dimension switch
            {
                1 => 4096,
                2 => 512,
                3 => 64,
                4 => 23,
                _ => 16,
            };
        RefuseIfTooLarge(layout, points, options.MaxSize);
        (double Lower, double Upper)[]? box = options.Ranges is null && layout.Dimension > 0 ? null : Box(layout, options.Ranges);
        ProposalFit? chains = box is null ? ProposalFit.FromChains(compiled, run, seed, options.SearchForModes) : null;
        Patch?[] patches = chains is null ? [null] : [.. Patch.Cover(chains)];
        ColumnModel OpenTarget() => chains?.Survey.OpenTarget() ?? ColumnModel.For(compiled);

        int[] sides = layout.Dimension > 0 ? [points, points * 3 / 4, points / 2] : [points];
        Mesh[][] meshes = Array.ConvertAll(sides, side => Array.ConvertAll(patches, patch => new Mesh(layout, side, box, patch)));
        WeightedSums[][] sums = Array.ConvertAll(meshes, parts => Mesh.Sum(parts, OpenTarget, run));
        long size = meshes[0].Sum(mesh => mesh.Size);
        return sums[0][0].Weight > 0
            ? new GridResult(compiled.Name, layout.Names, size, sums, chains)
            : throw new InvalidOperationException(
                Invariant($"The density of {compiled.Name} is zero at all {size:N0} points of the grid. Check the Ranges.")
            );
    }

    private static void RefuseIfTooLarge(ModelLayout layout, int points, long most)
    {
        int[] levels = Unknowns.Levels(layout);
        double size = levels.Aggregate(Math.Pow(points, layout.Dimension), (product, count) => product * count);
        if (size <= most)
            return;
        string stated =
            size < 1e15
                ? Invariant($"{size:N0}")
                : Invariant($"about 10^{layout.Dimension * Math.Log10(points) + levels.Sum(count => Math.Log10(count)):F0}");
        throw new ArgumentException(
            Invariant($"The grid would have {stated} points, ")
                + Invariant($"for {layout.Dimension} continuous unknowns at {points} points each and {levels.Length} discrete ones. ")
                + Invariant($"That is over the MaxSize of {most:N0}. ")
                + "Use fewer Points, or ImportanceSample or SequentialMonteCarlo, whose cost does not grow that way."
        );
    }

    private static (double Lower, double Upper)[] Box(ModelLayout layout, IReadOnlyDictionary<string, (double Lower, double Upper)>? ranges)
    {
        ranges ??= new Dictionary<string, (double, double)>();
        var box = new (double Lower, double Upper)[layout.Dimension];
        var unused = new HashSet<string>(ranges.Keys);
        foreach (Parameter parameter in layout.Parameters)
        {
            if (parameter.IsJoint)
                throw new ArgumentException(
                    $"'{parameter.Name}' does not fill a box, so it cannot have a range. Leave Ranges null.",
                    nameof(ranges)
                );
            for (int element = 0; element < parameter.Dimension; element++)
            {
                string name = parameter.NameOf(element);
                if (!ranges.TryGetValue(name, out (double Lower, double Upper) range) && !ranges.TryGetValue(parameter.Name, out range))
                    range = (parameter.Lower, parameter.Upper);
                unused.ExceptWith([name, parameter.Name]);
                box[parameter.PositionOffset + element] = (Math.Max(range.Lower, parameter.Lower), Math.Min(range.Upper, parameter.Upper));
            }
        }

        if (unused.Count > 0)
            throw new ArgumentException($"Ranges names '{unused.First()}', which is not a continuous unknown.", nameof(ranges));
        int bad = Array.FindIndex(box, range => !(range.Upper - range.Lower is > 0 and < double.PositiveInfinity));
        return bad < 0
            ? box
            : throw new ArgumentException(
                Invariant($"'{layout.Names[Mesh.NaturalColumns(layout)[bad]]}' runs from {box[bad].Lower} to {box[bad].Upper}. ")
                    + "Give it a finite range within its bounds, lower end first.",
                nameof(ranges)
            );
    }
}
