using System.Runtime.CompilerServices;
using FastSampling.CompilerServices;
using FastSampling.Simd;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace FastSampling.Models;

/// <summary>A continuous coordinate whose conditional distribution depends strongly on one discrete unknown.</summary>
/// <param name="Coordinate">Its place in a position.</param>
/// <param name="Site">The discrete unknown's place in a position.</param>
/// <param name="Centres">Its conditional mode for each value of that unknown.</param>
/// <param name="Scales">Its conditional standard deviation for each value.</param>
internal sealed record Governed(int Coordinate, int Site, double[] Centres, double[] Scales);

/// <summary>
/// Writes each governed coordinate as x = centre + scale z, with the centre and scale of its discrete unknown's value. A Gibbs update of
/// that unknown then holds z, and so carries x from a spike to a slab. HMC sees a z of the same size in both.
/// </summary>
internal sealed class GovernedScales(CompiledModel target, Governed[] governed) : ReparameterisedModel(target)
{
    /// <exception cref="InvalidDataException">The values do not fit this model.</exception>
    public static GovernedScales Read(BinaryReader reader, CompiledModel target)
    {
        int[] levels = Unknowns.Levels(target.Layout);
        var list = new List<Governed>();
        for (int left = reader.ReadInt32(); left > 0; left--)
        {
            (int coordinate, int site) = (reader.ReadInt32(), reader.ReadInt32());
            if ((uint)coordinate >= (uint)target.Dimension || (uint)(site - target.Dimension) >= (uint)levels.Length)
                throw new InvalidDataException("its scales are damaged");

            int values = levels[site - target.Dimension];
            list.Add(new Governed(coordinate, site, new double[values], new double[values]));
            reader.ReadDoubles(list[^1].Centres);
            reader.ReadDoubles(list[^1].Scales);
        }

        return new GovernedScales(target, [.. list]);
    }

    public override void Write(BinaryWriter writer)
    {
        writer.Write(governed.Length);
        foreach (Governed one in governed)
        {
            writer.Write(one.Coordinate);
            writer.Write(one.Site);
            writer.WriteDoubles(one.Centres);
            writer.WriteDoubles(one.Scales);
        }
    }

    public override void ToTarget(ReadOnlySpan<double> own, Span<double> position)
    {
        own.CopyTo(position);
        foreach ((int coordinate, int site, double[] centres, double[] scales) in governed)
            position[coordinate] = centres[(int)own[site]] + scales[(int)own[site]] * own[coordinate];
    }

    public override void FromTarget(ReadOnlySpan<double> position, Span<double> own)
    {
        position.CopyTo(own);
        foreach ((int coordinate, int site, double[] centres, double[] scales) in governed)
            own[coordinate] = (position[coordinate] - centres[(int)own[site]]) / scales[(int)own[site]];
    }

    protected override Coordinates<T> CreateCoordinates<T>() => new Scaled<T>(this, governed);

    private sealed class Scaled<T>(GovernedScales model, Governed[] governed) : Coordinates<T>(model)
        where T : unmanaged, ILanes<T>
    {
        private readonly double[][] logScales = Array.ConvertAll(governed, one => Array.ConvertAll(one.Scales, Math.Log));

        [MethodImpl(AggressiveOptimization)]
        protected override T ToTarget(ReadOnlySpan<T> own, Span<T> coordinates)
        {
            T logJacobian = 0.0;
            own[..coordinates.Length].CopyTo(coordinates);
            for (int i = 0; i < governed.Length; i++)
            {
                (int coordinate, int site, double[] centres, double[] scales) = governed[i];
                coordinates[coordinate] = T.MultiplyAdd(Pick(scales, own[site]), own[coordinate], Pick(centres, own[site]));
                logJacobian += Pick(logScales[i], own[site]);
            }

            return logJacobian;
        }

        [MethodImpl(AggressiveOptimization)]
        protected override void PullBack(ReadOnlySpan<T> own, Span<T> gradient)
        {
            foreach (Governed one in governed)
                gradient[one.Coordinate] *= Pick(one.Scales, own[one.Site]);
        }

        [MethodImpl(AggressiveInlining)]
        private static T Pick(double[] table, T index)
        {
            T result = table[0];
            for (int value = 1; value < table.Length; value++)
                result = T.Where(T.Equal(index, value), table[value], result);
            return result;
        }
    }
}
