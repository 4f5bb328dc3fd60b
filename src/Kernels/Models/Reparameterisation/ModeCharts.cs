using System.Runtime.CompilerServices;
using FastSampling.CompilerServices;
using FastSampling.Numerics;
using FastSampling.Simd;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace FastSampling.Models;

/// <summary>
/// Gives each mode its own whitened coordinates z, and adds a discrete unknown k that says whose are in use: x = centre_k + L_k z. The
/// density is the target's at x, times the share of x that a Student t at mode k claims, times det L_k. So x keeps the target's
/// distribution whatever the shapes are, each k sees one round hill, and a Gibbs update of k is a jump between modes. This is the
/// augmented target of Pompe, Holmes and Łatuszyński (2020) with their deterministic jump.
/// </summary>
internal sealed class ModeCharts : ReparameterisedModel
{
    // With normal tails a wide mode would claim the flanks of a distant narrow one, where its own chains never go.
    private const double DegreesOfFreedom = 10;

    private Mode[] charts,
        earlier;
    private int earlierCount;

    public ModeCharts(CompiledModel target, int capacity)
        : base(target, new Parameter("mode", ParameterKind.Discrete, upper: capacity))
    {
        Mode[] Allocate() => [.. Enumerable.Range(0, capacity).Select(_ => new Mode(Dimension, target.Layout.PositionLength))];
        (charts, earlier) = (Allocate(), Allocate());
    }

    public int Capacity => charts.Length;

    /// <summary>The number in use. The others have no density.</summary>
    public int Count { get; private set; }

    public Mode this[int chart] => charts[chart];

    private double TailPower => (DegreesOfFreedom + Dimension) / 2;

    /// <summary>Where the chart's number lies in a position.</summary>
    public int ChartSlot => Layout.PositionLength - 1;

    /// <exception cref="InvalidDataException">The values cannot be charts of this model.</exception>
    public static ModeCharts Read(BinaryReader reader, CompiledModel target)
    {
        (int capacity, int count) = (reader.ReadInt32(), reader.ReadInt32());
        if (count < 1 || count > capacity || capacity > ModeSearch.MostModes)
            throw new InvalidDataException("its modes are damaged");

        var model = new ModeCharts(target, capacity) { Count = count };
        foreach (Mode chart in model.charts.AsSpan(0, count))
        {
            chart.LogMass = reader.ReadDouble();
            reader.ReadDoubles(chart.Shape.Centre);
            reader.ReadDoubles(chart.Shape.Lower);
            chart.Shape.Centre.CopyTo(chart.Position, 0);
            chart.Shape.Update();
        }

        return model;
    }

    public override void Write(BinaryWriter writer)
    {
        writer.Write(Capacity);
        writer.Write(Count);
        foreach (Mode chart in charts.AsSpan(0, Count))
        {
            writer.Write(chart.LogMass);
            writer.WriteDoubles(chart.Shape.Centre);
            writer.WriteDoubles(chart.Shape.Lower);
        }
    }

    /// <summary>Takes copies of as many of the modes as it has room for. It allocates nothing.</summary>
    public void Use(ReadOnlySpan<Mode> modes)
    {
        Undo();
        Count = Math.Min(modes.Length, Capacity);
        for (int chart = 0; chart < Count; chart++)
            charts[chart].CopyFrom(modes[chart]);
    }

    /// <summary>Goes back to the charts before the last <see cref="Use"/>.</summary>
    public void Undo() => (charts, Count, earlier, earlierCount) = (earlier, earlierCount, charts, Count);

    public override void ToTarget(ReadOnlySpan<double> own, Span<double> position)
    {
        own[..position.Length].CopyTo(position);
        charts[(int)own[ChartSlot]].Shape.Apply(position[..Dimension]);
    }

    /// <summary>Takes the chart that claims the largest share of the position.</summary>
    public override void FromTarget(ReadOnlySpan<double> position, Span<double> own)
    {
        (int best, double largest) = (0, double.NegativeInfinity);
        Span<double> white = own[..Dimension];
        position.CopyTo(own);
        for (int chart = 0; chart < Count; chart++)
        {
            charts[chart].Shape.Whiten(position, white);
            double claim = LogPeak(chart) - TailPower * Math.Log(DegreesOfFreedom + Special.Dot(white, white));
            (best, largest) = claim > largest ? (chart, claim) : (best, largest);
        }

        charts[best].Shape.Whiten(position, white);
        own[ChartSlot] = best;
    }

    protected override Coordinates<T> CreateCoordinates<T>() => new Charted<T>(this);

    private double LogPeak(int chart) => LogShare(chart) - charts[chart].Shape.LogDeterminant;

    private double LogShare(int chart) => charts[chart].LogMass - charts[0].LogMass;

    private sealed class Charted<T>(ModeCharts model) : Coordinates<T>(model)
        where T : unmanaged, ILanes<T>
    {
        // A claim below this changes no bit of the gradient, unless the point is so far off that the product would overflow.
        private const double NegligibleShare = 1e-30;

        private readonly int size = model.Dimension;
        private readonly AlignedBuffer<T> work = new(model.Dimension),
            whitened = new(model.Capacity * model.Dimension),
            shares = new(model.Capacity),
            spreads = new(model.Capacity);
        private T ownSpread;

        [MethodImpl(AggressiveOptimization)]
        protected override T ToTarget(ReadOnlySpan<T> own, Span<T> coordinates)
        {
            // A chart that is not in use stands on the first one's ground, with no density.
            T logShare = double.NegativeInfinity;
            for (int chart = 0; chart < model.Count; chart++)
            {
                T lanes = T.Equal(own[model.ChartSlot], chart);
                if (chart > 0 && !T.Any(lanes))
                    continue;

                AffineMap shape = model[chart].Shape;
                own[..size].CopyTo(work.Span);
                shape.Multiply(work.Span, 1, 1, inverse: false, []);
                for (int i = 0; i < size; i++)
                    coordinates[i] =
                        chart == 0 ? work.Span[i] + shape.Centre[i] : T.Where(lanes, work.Span[i] + shape.Centre[i], coordinates[i]);
                logShare = T.Where(lanes, model.LogShare(chart), logShare);
            }

            ownSpread = DegreesOfFreedom + SpanMath.Scale(1.0, own[..size], work.Span);
            return logShare - model.TailPower * T.Log(ownSpread) - LogTotalClaim(coordinates);
        }

        [MethodImpl(AggressiveOptimization)]
        protected override void PullBack(ReadOnlySpan<T> own, Span<T> gradient)
        {
            for (int chart = 0; chart < model.Count; chart++)
            {
                T share = shares.Span[chart],
                    lanes = share > NegligibleShare;
                if (!T.Any(lanes))
                    continue;

                share *= 2 * model.TailPower / spreads.Span[chart];
                Span<T> slope = whitened.Span.Slice(chart * size, size);
                model[chart].Shape.MultiplyTransposed(slope, inverse: true);
                for (int i = 0; i < size; i++)
                    gradient[i] = T.Where(lanes, T.MultiplyAdd(share, slope[i], gradient[i]), gradient[i]);
            }

            T pull = 2 * model.TailPower / ownSpread;
            for (int chart = 0; chart < model.Count; chart++)
            {
                T lanes = T.Equal(own[model.ChartSlot], chart);
                if (!T.Any(lanes))
                    continue;

                gradient.CopyTo(work.Span);
                model[chart].Shape.MultiplyTransposed(work.Span, inverse: false);
                for (int i = 0; i < size; i++)
                    gradient[i] = T.Where(lanes, work.Span[i] - pull * own[i], gradient[i]);
            }
        }

        /// <summary>The log of the sum of the claims. It leaves each one's z and its share of the point.</summary>
        [MethodImpl(AggressiveOptimization | NoInlining)]
        private T LogTotalClaim(ReadOnlySpan<T> coordinates)
        {
            Span<T> claims = shares.Span[..model.Count];
            T largest = double.NegativeInfinity,
                total = 0.0;
            for (int chart = 0; chart < claims.Length; chart++)
            {
                AffineMap shape = model[chart].Shape;
                Span<T> white = whitened.Span.Slice(chart * size, size);
                for (int i = 0; i < size; i++)
                    white[i] = coordinates[i] - shape.Centre[i];
                shape.Multiply(white, 1, 1, inverse: true, claims.Slice(chart, 1));
                spreads.Span[chart] = DegreesOfFreedom + claims[chart];
                claims[chart] = model.LogPeak(chart) - model.TailPower * T.Log(spreads.Span[chart]);
                largest = T.Where(claims[chart] > largest, claims[chart], largest);
            }

            foreach (ref T claim in claims)
                total += claim = T.Exp(claim - largest);
            foreach (ref T claim in claims)
                claim /= total;
            return largest + T.Log(total);
        }
    }
}
