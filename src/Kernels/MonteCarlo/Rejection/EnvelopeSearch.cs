using FastSampling.CompilerServices;
using FastSampling.Distributions;
using FastSampling.Models;
using FastSampling.Simd;
using static System.FormattableString;

namespace FastSampling.MonteCarlo;

/// <summary>
/// Looks for the largest ratio of target to proposal, by climbing from the best of some draws. A given envelope is searched
/// too: it may fail only where the proposal hardly ever goes, which sampling would never notice.
/// </summary>
internal sealed class EnvelopeSearch
{
    private const int Batch = 64;
    private const int PilotDraws = 4096;
    private const int Starts = 3;
    private const int MostAxes = 64;
    private const double Margin = 1e-3;

    // A failure where the target is this many logs below its bulk moves no measurable mass.
    private const double Negligible = 30;

    private readonly CompiledModel model;
    private readonly ModelLayout layout;
    private readonly CancellationToken cancellation;
    private readonly GivenProposal proposal;
    private readonly Columns positions,
        quantities;
    private readonly double[] ratios = new double[Batch],
        logProposal = new double[Batch],
        logJacobian = new double[Batch];
    private double[] scales = [];
    private double floor,
        leastLogProposal = double.PositiveInfinity;
    private Found best = new([], double.NegativeInfinity, 0);

    public EnvelopeSearch(IDistribution distribution, CompiledModel model, CancellationToken cancellation)
    {
        (this.model, layout, this.cancellation) = (model, model.Layout, cancellation);
        proposal = new GivenProposal(distribution, model, Batch);
        (positions, quantities) = (new Columns(layout.PositionLength, Batch), new Columns(layout.QuantityCount, Batch));
    }

    /// <summary>Returns the given log envelope if no point is found above it, or else one that is just above all that were found.</summary>
    public double Settle(double? given, long key)
    {
        List<Found> pilot = Pilot(new XoshiroRandom(key), given is null ? 256 * PilotDraws : PilotDraws);
        if (pilot.Count == 0)
            return given ?? throw IndependentSampler.NoWeight(256 * PilotDraws);

        best = pilot[0];
        var position = new double[layout.PositionLength];
        for (
            int start = 0;
            start < Math.Min(Starts, pilot.Count) && !RejectionMaker.Exceeds(best.LogRatio, given ?? double.MaxValue);
            start++
        )
        {
            if (!Unknowns.Unconstrain(layout, pilot[start].Point, position))
                continue;
            floor = pilot[start].LogRatio + pilot[start].LogProposal - Negligible;
            double height = Climb(position, pilot[start].LogRatio);
            if (start == 0 && ScanAxes(position, height) is var higher && higher > height)
                Climb(position, higher);
        }

        if (given is { } logEnvelope)
            return RejectionMaker.Exceeds(best.LogRatio, logEnvelope)
                ? throw RejectionMaker.Violation(model, best.Point, best.LogRatio, logEnvelope)
                : logEnvelope;
        if (best.LogRatio > pilot[0].LogRatio + Negligible && best.LogProposal < leastLogProposal)
        {
            throw new InvalidOperationException(
                "No envelope fits: "
                    + Invariant($"the log ratio of {model.Name} to the proposal reaches {best.LogRatio:G6} at ")
                    + Invariant($"{Unknowns.Describe(model, best.Point)}. ")
                    + "The proposal must cover the model's support, with tails at least as heavy."
            );
        }

        return best.LogRatio + Margin;
    }

    /// <summary>The best draw of each batch, best first. It also learns the proposal's spread.</summary>
    private List<Found> Pilot(XoshiroRandom random, int mostDraws)
    {
        var found = new List<Found>();
        for (int drawn = 0; drawn < PilotDraws || (found.Count == 0 && drawn < mostDraws); drawn += Batch)
        {
            cancellation.ThrowIfCancellationRequested();
            proposal.Draw(random, quantities, logProposal);
            proposal.Evaluate(quantities, ratios);
            double largest = WeightKernels.LogRatio(ratios, logProposal);
            if (!(largest < double.PositiveInfinity))
                proposal.RefuseWeights(quantities, ratios, logProposal);
            foreach (double logDensity in logProposal)
                leastLogProposal = Math.Min(leastLogProposal, logDensity);
            if (largest > double.NegativeInfinity)
                found.Add(At(Array.IndexOf(ratios, largest)));
        }

        var inside = new double[Batch];
        var position = new double[layout.PositionLength];
        for (int i = 0; i < Batch; i++)
        {
            inside[i] = Unknowns.Unconstrain(layout, quantities.Point(i), position) ? 1 : 0;
            positions.SetPoint(i, position);
        }

        scales = new double[layout.Dimension];
        for (int i = 0; i < scales.Length; i++)
            scales[i] = WeightKernels.Sums(inside, positions[i], 0).StandardDeviation is > 0 and < double.PositiveInfinity and double spread
                ? spread
                : 1;
        found.Sort((left, right) => right.LogRatio.CompareTo(left.LogRatio));
        return found;
    }

    /// <summary>Conjugate gradients (Polak and Ribière) on finite differences, since a proposal has no derivative.</summary>
    private double Climb(double[] position, double height)
    {
        double[] direction = new double[scales.Length],
            previous = new double[scales.Length];
        for (int step = 0; step < 100; step++)
        {
            double[] slope = Slope(position, height);
            double turn = Math.Max(1e-300, Special.Dot(slope, slope) - Special.Dot(slope, previous)) / Special.Dot(previous, previous);
            for (int i = 0; i < slope.Length; i++)
                direction[i] = slope[i] + (double.IsFinite(turn) ? turn * direction[i] : 0);
            double length = Math.Sqrt(Special.Dot(direction, direction)),
                before = height;
            if (!(length > 0 && length < double.PositiveInfinity))
                break;

            height = Along(position, direction, height, i => Math.Pow(2, (i - 43) / 2.0) / length, out double moved);
            height = Along(position, direction, height, i => (moved > 0 ? moved : 1e-8 / length) * (i - 31.5) / 64, out _);
            if (!(height > before + 1e-9))
                break;
            previous = slope;
        }

        return height;
    }

    private double[] Slope(double[] position, double height)
    {
        var slope = new double[scales.Length];
        for (int first = 0; first < slope.Length; first += Batch / 2)
        {
            int count = Math.Min(Batch / 2, slope.Length - first);
            Repeat(position);
            for (int i = 0; i < 2 * count; i++)
                positions[first + i / 2][i] += (i % 2 == 0 ? 1e-6 : -1e-6) * scales[first + i / 2];
            Score();

            // At the edge of the support only a slope that leads away from it counts.
            for (int i = 0; i < count; i++)
            {
                (double up, double down) = (ratios[2 * i] - height, ratios[2 * i + 1] - height);
                slope[first + i] =
                    double.IsFinite(up - down) ? (up - down) / 2
                    : double.IsFinite(up) ? Math.Max(up, 0)
                    : double.IsFinite(down) ? -Math.Max(down, 0)
                    : 0;
            }
        }

        return slope;
    }

    private double Along(double[] position, double[] direction, double height, Func<int, double> stepAt, out double moved)
    {
        Repeat(position);
        for (int i = 0; i < Batch; i++)
        {
            double step = stepAt(i);
            for (int column = 0; column < direction.Length; column++)
                positions[column][i] += step * direction[column] * scales[column];
        }

        int top = Score();
        moved = ratios[top] > height ? stepAt(top) : 0;
        return MoveIfHigher(position, height, top);
    }

    /// <summary>Tries each coordinate far out on both sides, and each discrete unknown at its first values.</summary>
    private double ScanAxes(double[] position, double height)
    {
        for (int column = 0; column < Math.Min(position.Length, MostAxes); column++)
        {
            Repeat(position);
            for (int i = 0; i < Batch; i++)
                positions[column][i] =
                    column < scales.Length ? position[column] + (i % 2 == 0 ? 1 : -1) * scales[column] * Math.Pow(1.6, i / 2 - 6) : i;
            height = MoveIfHigher(position, height, Score());
        }

        return height;
    }

    private double MoveIfHigher(double[] position, double height, int top)
    {
        if (!(ratios[top] > height))
            return height;
        positions.CopyRows(top, position);
        return ratios[top];
    }

    private void Repeat(double[] position)
    {
        for (int column = 0; column < position.Length; column++)
            positions[column].Fill(position[column]);
    }

    /// <summary>Finds the log ratio at each position, and returns the index of the largest.</summary>
    private int Score()
    {
        cancellation.ThrowIfCancellationRequested();
        proposal.Target.Constrain(positions, quantities, logJacobian);
        proposal.Target.Evaluate(quantities, ratios);
        proposal.LogDensity(positions, quantities, logJacobian, logProposal);
        int top = 0;
        for (int i = 0; i < Batch; i++)
        {
            // Plus infinity this far out is overflow, as when x^-0.5 is taken before its log.
            ratios[i] =
                ratios[i] >= floor && ratios[i] < double.PositiveInfinity && !double.IsNaN(logProposal[i])
                    ? ratios[i] - logProposal[i]
                    : double.NegativeInfinity;
            top = ratios[i] > ratios[top] ? i : top;
        }

        if (ratios[top] > best.LogRatio)
            best = At(top);
        return top;
    }

    private Found At(int index) => new(quantities.Point(index), ratios[index], logProposal[index]);

    private sealed record Found(double[] Point, double LogRatio, double LogProposal);
}
