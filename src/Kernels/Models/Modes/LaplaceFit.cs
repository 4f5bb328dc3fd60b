using System.Runtime.Intrinsics;
using FastSampling.Numerics;

namespace FastSampling.Models;

/// <summary>
/// Gives a summit a normal shape, by Laplace's method where it is smooth and from the width along each axis where it is not, and then a
/// mass by importance sampling from that shape. It allocates nothing.
/// </summary>
internal sealed class LaplaceFit(Climber climber, XoshiroRandom random)
{
    private const int Batch = 16;
    private const int Draws = 64;

    // A normal falls by a half at one standard deviation. A probe within this factor of that fall gives the width by proportion.
    private const double FallTolerance = 4;
    private const double FirstWidth = 1e-3;
    private const double LargestRescaling = 30;
    private const int MostProbes = 16;

    // If the first probe is higher by this much, the climb had stalled on a slope.
    private const double StallRise = 2 * Summits.Valley;

    // The step of the differences that give the Hessian, in widths. It is short, so that a narrow ridge keeps its small curvature.
    public const double DifferenceStep = 1e-3;

    // A curvature this many times what the width implies, or this small a part of it, is that of a kink or a flat top.
    private const double CurvatureTolerance = 10;

    // How far the log of the mass may be below Laplace's, in a regular mode. Further, and few jumps to it would be accepted.
    private const double MassTolerance = 3;

    // A mode is nearly normal if at this share of the normal's draws the two densities are within this log ratio.
    private const double CloseShare = 0.7,
        CloseLogRatio = 1;

    // A shoulder is looked for at up to 2^16 times a mode's width, along so many rays, past a dip in the log of the mass of at least this.
    private const int Doublings = 16,
        Rays = 4;
    private const double LeastDip = 1;

    private readonly int dimension = climber.Model.Layout.Dimension,
        width = climber.Model.Layout.PositionLength;
    private readonly double[] points = new double[Batch * climber.Model.Layout.PositionLength],
        values = new double[Batch];
    private readonly double[] gradients = new double[Batch * climber.Model.Layout.Dimension],
        widths = new double[climber.Model.Layout.Dimension];
    private readonly SaddleTest saddles = new(climber, random);
    private readonly double[] logWeights = new double[Draws];
    private readonly double[] hessian = new double[climber.Model.Layout.Dimension is var size and <= Mode.LargestDense ? size * size : 0];

    /// <summary>Fills in a mode whose position and height are set. Returns false if it is no summit after all, or has no width.</summary>
    public bool Fit(Mode mode)
    {
        for (int first = 0; first < dimension; first += Batch / 2)
        {
            if (!FindWidths(mode.Position, mode.Height, first, widths.AsSpan(first, Math.Min(Batch / 2, dimension - first))))
                return false;
        }

        AffineMap shape = mode.Shape;
        mode.Position.AsSpan(0, dimension).CopyTo(shape.Centre);
        if (hessian.Length > 0 && FactorHessian(mode))
        {
            InvertHessian(shape);
            if (Weigh(mode))
                return true;
        }

        Array.Clear(shape.Lower);
        for (int i = 0; i < dimension; i++)
            shape.Lower[shape.IsDiagonal ? i : i * dimension + i] = widths[i];
        mode.IsRegular = Weigh(mode) && hessian.Length == 0;
        return mode.IsRegular || !saddles.CurvesUpwards(mode.Position, widths);
    }

    /// <summary>
    /// Looks for a wide hill that a mode stands on, and that has no summit of its own, as where a spike and a slab share a centre. The mass
    /// in shells around the mode then falls and rises again, in every direction.
    /// </summary>
    public bool FitShoulder(Mode mode, ReadOnlySpan<Mode> known, Mode shoulder)
    {
        (double lowest, double best, double bestScale) = (double.PositiveInfinity, double.NegativeInfinity, 0);
        for (int doubling = 1; doubling <= Doublings; doubling++)
        {
            double scale = 1 << doubling,
                shell = LowestOnShell(mode, scale) + dimension * Math.Log(scale);
            if (shell > lowest + LeastDip && shell > best)
                (best, bestScale) = (shell, scale);
            lowest = Math.Min(lowest, shell);
        }

        // A mass that still grows at the last shell is that of an improper posterior, which warm-up reports.
        if (bestScale is 0 or 1 << Doublings || IsExplained(mode, bestScale, known))
            return false;

        shoulder.CopyFrom(mode);
        foreach (ref double entry in shoulder.Shape.Lower.AsSpan())
            entry *= bestScale;
        shoulder.Height = best - dimension * (Math.Log(bestScale) - 0.5);
        Weigh(shoulder);
        return double.IsFinite(shoulder.LogMass);
    }

    /// <summary>Whether on some ray the density is about what the known modes' normal distributions give.</summary>
    private bool IsExplained(Mode mode, double scale, ReadOnlySpan<Mode> known)
    {
        LowestOnShell(mode, scale);
        Span<double> white = gradients.AsSpan(0, dimension);
        for (int ray = 0; ray < Rays; ray++)
        {
            foreach (Mode other in known)
            {
                other.Shape.Whiten(points.AsSpan(ray * width, dimension), white);
                if (values[ray] < other.Height - 0.5 * Special.Dot(white, white) + LeastDip)
                    return true;
            }
        }

        return false;
    }

    private double LowestOnShell(Mode mode, double scale)
    {
        for (int ray = 0; ray < Rays; ray++)
        {
            Span<double> point = points.AsSpan(ray * width, width);
            mode.Position.CopyTo(point);
            for (int i = 0; i < dimension; i++)
                point[i] = (ray % 2 == 0) == (ray < 2 || i % 2 == 0) ? scale : -scale;
            mode.Shape.Apply(point[..dimension]);
        }

        climber.Evaluate(points, values.AsSpan(0, Rays));
        return Math.Min(Math.Min(values[0], values[1]), Math.Min(values[2], values[3]));
    }

    /// <summary>For up to eight axes from the first: the distance at which the log density falls by a half, on the wider side.</summary>
    private bool FindWidths(ReadOnlySpan<double> position, double height, int first, Span<double> found)
    {
        for (int k = 0; k < found.Length; k++)
            found[k] = FirstWidth * (1 + Math.Abs(position[first + k]));

        for (int probe = 0; probe < MostProbes; probe++)
        {
            Straddle(position, first, found, 1);
            climber.Evaluate(points, values.AsSpan(0, 2 * found.Length));
            bool settled = true;
            for (int k = 0; k < found.Length; k++)
            {
                if (probe == 0 && Math.Max(values[2 * k], values[2 * k + 1]) > height + StallRise)
                    return false;

                // Later probes change less, so that they close in on a cliff, where no distance gives the wanted fall.
                double fall = Math.Max(height - Math.Max(values[2 * k], values[2 * k + 1]), 0);
                double most = probe < MostProbes / 2 ? LargestRescaling : Math.Pow(LargestRescaling, 1.0 / (probe + 2 - MostProbes / 2));
                found[k] *= Math.Clamp(Math.Sqrt(0.5 / fall), 1 / most, most);
                settled &= fall is > 0.5 / FallTolerance and < 0.5 * FallTolerance;
            }

            if (settled)
                return true;
        }

        // What is left is a cliff if the width stayed in range, and otherwise a plateau or a needle.
        for (int k = 0; k < found.Length; k++)
        {
            if (found[k] / (1 + Math.Abs(position[first + k])) is < 1e-13 or > 1e9)
                return false;
        }

        return true;
    }

    /// <summary>Sets two points for each axis, one on either side of the position.</summary>
    private void Straddle(ReadOnlySpan<double> position, int first, ReadOnlySpan<double> distances, double share)
    {
        for (int row = 0; row < 2 * distances.Length; row++)
        {
            position.CopyTo(points.AsSpan(row * width));
            points[row * width + first + row / 2] += (row % 2 == 0 ? share : -share) * distances[row / 2];
        }
    }

    /// <summary>
    /// The Hessian in units of the widths, with rows and columns reversed so that its factor inverts to a lower triangle.
    /// </summary>
    private bool FactorHessian(Mode mode)
    {
        Array.Clear(hessian);
        for (int first = 0; first < dimension; first += Batch / 2)
        {
            int count = Math.Min(Batch / 2, dimension - first);
            Straddle(mode.Position, first, widths.AsSpan(first, count), DifferenceStep);
            climber.Evaluate(points, values.AsSpan(0, 2 * count), gradients);
            for (int k = 0; k < count; k++)
            {
                for (int i = 0; i < dimension; i++)
                {
                    double half =
                        (gradients[(2 * k + 1) * dimension + i] - gradients[2 * k * dimension + i]) * widths[i] / (4 * DifferenceStep);
                    hessian[^(i * dimension + first + k + 1)] += half;
                    hessian[^((first + k) * dimension + i + 1)] += half;
                }
            }
        }

        for (int i = 0; i < dimension; i++)
        {
            if (hessian[i * dimension + i] is not (> 1 / CurvatureTolerance and < CurvatureTolerance))
                return false;
        }

        return Cholesky.TryFactor(hessian, dimension);
    }

    private void InvertHessian(AffineMap shape)
    {
        Cholesky.InvertReversed(hessian, shape.Lower, dimension);
        for (int i = 0; i < shape.Lower.Length; i++)
            shape.Lower[i] *= widths[i / dimension];
    }

    /// <summary>Sets the mass under the shape as it now stands, and returns whether that is about what Laplace's method gives.</summary>
    private bool Weigh(Mode mode)
    {
        mode.Shape.Update();
        for (int first = 0; first < Draws; first += Batch)
        {
            for (int row = 0; row < Batch; row++)
            {
                Span<double> point = points.AsSpan(row * width, width),
                    white = point[..dimension];
                mode.Position.CopyTo(point);
                random.FillNormal(white);
                logWeights[first + row] = 0.5 * Special.Dot(white, white);
                mode.Shape.Apply(white);
            }

            // A draw above the summit has strayed into another mode.
            climber.Evaluate(points, values);
            for (int row = 0; row < Batch; row++)
                logWeights[first + row] += Math.Min(values[row] - mode.Height, 0);
        }

        double excess = Special.LogSumExp(logWeights) - Math.Log(Draws);
        int close = 0;
        foreach (double logWeight in logWeights)
            close += Math.Abs(logWeight) < CloseLogRatio ? 1 : 0;
        mode.IsNearlyNormal = close > CloseShare * Draws;
        mode.LogMass = mode.Height + mode.Shape.LogDeterminant + dimension * LogTerms.HalfLogTwoPi + excess;
        return mode.IsRegular = excess > -MassTolerance;
    }
}
