using System.Runtime.CompilerServices;
using FastSampling.Models;
using FastSampling.MonteCarlo;
using static System.FormattableString;

namespace FastSampling;

/// <summary>
/// An endless stream of independent draws. It allocates nothing once it has started. It runs its own threads, but takes
/// calls from one at a time.
/// </summary>
public abstract class IndependentSampler
{
    private readonly Averager averager;
    private Block? current;
    private int taken;

    private protected IndependentSampler(string[] names, long seed, BlockStream stream)
    {
        (Names, Seed, Stream) = (Array.AsReadOnly(names), seed, stream);
        averager = new Averager(stream.BlockSize);
    }

    /// <summary>The quantities of a draw, in order, derived ones too.</summary>
    public IReadOnlyList<string> Names { get; }

    /// <summary>The seed that repeats this stream.</summary>
    public long Seed { get; }

    private protected BlockStream Stream { get; }

    private protected virtual bool IsWeighted => false;

    /// <summary>
    /// Estimates a quantity's mean from fresh draws, without storing them. For an event, use a derived quantity that is 1 or 0.
    /// </summary>
    /// <param name="name">One of <see cref="Names"/>.</param>
    /// <param name="until">When to stop. The default is 100,000 draws.</param>
    /// <exception cref="KeyNotFoundException">There is no quantity of that name.</exception>
    /// <exception cref="InvalidOperationException">The quantity is not finite at some draw, or sampling failed.</exception>
    public MonteCarloEstimate Expectation(string name, StoppingRule? until = null)
    {
        int column = Unknowns.IndexOf(Names, name);
        averager.Start(until);
        current = null;
        while (!averager.IsDone)
        {
            Block block = NextBlock(averager.Wanted);
            if (averager.Add(block, block.Points[column], IsWeighted) is >= 0 and int bad)
                throw NotFinite(column, block.Points.Point(bad));
        }

        return averager.Sums.Weight > 0 ? averager.Mean : throw NoWeight(averager.Draws);
    }

    internal static int WholeDraws(Span<double> draws, int quantities) =>
        draws.Length % quantities == 0
            ? draws.Length / quantities
            : throw new ArgumentException(
                Invariant($"The span holds {draws.Length} numbers, which is not a multiple of the {quantities} in a draw."),
                nameof(draws)
            );

    internal static InvalidOperationException NoWeight(long draws) =>
        new(Invariant($"The model's density is zero at all {draws:N0} draws. Use a proposal that covers its support, or more draws."));

    /// <summary>The next block with the stream's draws, of which about so many more are wanted.</summary>
    private protected virtual Block NextBlock(double wanted) => Stream.Next(wanted);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private protected void Copy(Span<double> draws, Span<double> logWeights)
    {
        int width = Names.Count,
            count = WholeDraws(draws, width);
        int done = 0;
        while (done < count)
        {
            if (current is null || taken == current.Count)
            {
                current = null;
                (current, taken) = (NextBlock(count - done), 0);
            }

            int part = Math.Min(current.Count - taken, count - done);
            current.Points.CopyRows(taken, draws.Slice(done * width, part * width));
            if (!logWeights.IsEmpty)
                current.Values.Slice(taken, part).CopyTo(logWeights[done..]);
            (taken, done) = (taken + part, done + part);
        }
    }

    private InvalidOperationException NotFinite(int column, double[] draw) =>
        new(
            Invariant($"'{Names[column]}' is {draw[column]}, so it has no mean. The draw starts ")
                + Invariant($"{string.Join(", ", Names.Take(12).Select((name, i) => Invariant($"{name} = {draw[i]}")))}.")
        );
}

/// <summary>A stream of independent draws that follow the target with no weights.</summary>
public abstract class ExactSampler : IndependentSampler
{
    private protected ExactSampler(string[] names, long seed, BlockStream stream)
        : base(names, seed, stream) { }

    /// <summary>Writes the next draws. How they are split between calls does not change them.</summary>
    /// <param name="draws">Laid out [draw][quantity], in the order of <see cref="IndependentSampler.Names"/>.</param>
    /// <exception cref="ArgumentException">The span does not hold a whole number of draws.</exception>
    /// <exception cref="InvalidOperationException">
    /// The method's conditions fail at some point, which the message gives. Discard earlier draws too.
    /// </exception>
    public void Fill(Span<double> draws) => Copy(draws, []);
}
