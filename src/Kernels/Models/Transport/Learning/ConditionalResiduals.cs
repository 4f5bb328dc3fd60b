using System.Numerics;
using System.Runtime.CompilerServices;
using FastSampling.Numerics;
using FastSampling.Simd;
using static System.Runtime.CompilerServices.MethodImplOptions;
using static FastSampling.Models.ConditionalGuess;
using static FastSampling.Models.TrainingDraws;

namespace FastSampling.Models;

/// <summary>
/// What a guess at one coordinate's conditional does at every draw: the residual u + g in the new coordinate, and its derivatives.
/// </summary>
internal sealed class ConditionalResiduals(TrainingDraws draws)
{
    // Residuals count as squares up to about this, and linearly beyond, so that one wild draw does not decide a fit.
    private const double LeastOutlier = 4;
    private const double OutlierInTypicalResiduals = 2;

    // One element of a large level changes its parents' gradients less than chance does.
    private const double HarmByChance = 0.2;

    private readonly Columns work = new((int)Column.Count, draws.Count),
        slopes = new(Math.Min(Couplings.MostParents, draws.Values.Count), draws.Count);
    private int coordinate;
    private double outlier;

    /// <summary>The columns of work. The means, their shares and the derivatives of the shape are each in their usual order.</summary>
    private enum Column
    {
        FirstShare,
        SecondShare,
        SharedShare,
        FirstMean,
        SecondMean,
        SharedMean,
        ByFirstLogRoot,
        BySecondLogRoot,
        ByOverlap,
        FirstRoot,
        SecondRoot,
        Mask,
        Value,
        Slope,
        Scale,
        Standard,
        Residual,
        Weight,
        WeightOfMean,
        Loss,
        Count,
    }

    /// <summary>The scale that suits the coordinate if it depends on nothing. Guesses are in this unit.</summary>
    public double Unit { get; private set; }

    /// <summary>The residuals of the last guess.</summary>
    public ReadOnlySpan<double> Residuals => this[Column.Residual];

    private Span<double> this[Column column] => work[(int)column];

    /// <summary>Turns to a coordinate. Returns false if its draws or its gradient never changed.</summary>
    public bool Begin(int next)
    {
        (coordinate, outlier, Unit) = (next, double.PositiveInfinity, draws.Unit(next));
        draws.WriteMask(next, this[Column.Mask]);
        this[Column.Value].Clear();
        this[Column.Slope].Clear();
        Matrices.AddScaled(1 / Unit, draws.Values[next], this[Column.Value]);
        Matrices.AddScaled(Unit, draws.Slopes[next], this[Column.Slope]);
        return !double.IsNaN(Unit);
    }

    /// <summary>From now on, residuals that are far larger than the present ones count less.</summary>
    public void LimitOutliers() => outlier = double.Hypot(LeastOutlier, OutlierInTypicalResiduals * Size(Residuals[..draws.Drawn]));

    /// <summary>Makes a guess the present one, and sets its loss.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Evaluate(ConditionalGuess guess)
    {
        for (int mean = 0; mean < Means; mean++)
        {
            ReadOnlySpan<double> weights = mean == 0 || !guess.IsLinear ? guess.Mean(mean) : [0];
            Span<double> column = this[Column.FirstMean + mean];
            column.Fill(weights[^1]);
            for (int parent = 0; parent < weights.Length - 1; parent++)
            {
                if (weights[parent] != 0)
                    Matrices.AddScaled(weights[parent], draws.Values[guess.Parents[parent]], column);
            }
        }

        WriteRoots(guess, 0);
        WriteRoots(guess, 1);
        Combine(guess.IsLinear ? 0 : guess.Shape[Overlap], guess.AddsVariances);
        guess.Loss = Matrices.Dot(this[Column.Loss], this[Column.Loss]);
    }

    /// <summary>Writes by how much each weighted residual falls as one of a guess's weights rises.</summary>
    public void WriteByWeight(ConditionalGuess guess, int index, Span<double> result)
    {
        (int mean, int parent) = Math.DivRem(index, guess.Parents.Length + 1);
        Multiply(this[Column.FirstShare + mean], this[Column.WeightOfMean], result);
        if (parent < guess.Parents.Length)
            Multiply(result, draws.Values[guess.Parents[parent]], result);
    }

    /// <summary>The same for a parameter of its shape.</summary>
    public void WriteByShape(ConditionalGuess guess, int index, Span<double> result)
    {
        (int driver, int expert) = Math.DivRem(index - Exponents, 2);
        if (index < Exponents)
            this[Column.ByFirstLogRoot + index].CopyTo(result);
        else
            WriteByExponent(guess.Drivers[driver], expert, result);
    }

    /// <summary>The same for an exponent of any coordinate.</summary>
    public void WriteByExponent(int driver, int expert, Span<double> result) =>
        Multiply(this[Column.ByFirstLogRoot + expert], draws.Values[driver], result);

    public void WriteWeighted(Span<double> result) => Multiply(this[Column.Residual], this[Column.Weight], result);

    /// <summary>
    /// Rewrites the draws in the present guess's coordinate, so that its parents' gradients become those at a fixed value of that. A true
    /// conditional makes them smaller. Returns false, and changes nothing, if they would grow by more than the guess gains.
    /// </summary>
    public bool TryEliminate(ConditionalGuess guess, double gain)
    {
        Span<double> adjoint = this[Column.Loss];
        for (int parent = 0; parent < guess.Parents.Length; parent++)
            draws.Slopes[guess.Parents[parent]].CopyTo(slopes[parent]);
        for (int mean = 0; mean < (guess.IsLinear ? 1 : Means); mean++)
        {
            Multiply(this[Column.FirstShare + mean], this[Column.Slope], adjoint);
            for (int parent = 0; parent < guess.Parents.Length; parent++)
            {
                if (guess.Mean(mean)[parent] != 0)
                    Matrices.AddScaled(guess.Mean(mean)[parent], adjoint, slopes[parent]);
            }
        }

        for (int expert = 0; expert < 2 && !guess.IsLinear; expert++)
        {
            WriteByLogRoot(guess.Shape[Overlap], guess.AddsVariances ? 1 : -1, expert, adjoint);
            for (int driver = 0; driver < guess.Drivers.Length; driver++)
                Matrices.AddScaled(guess.Exponent(driver, expert), adjoint, slopes[Array.IndexOf(guess.Parents, guess.Drivers[driver])]);
        }

        // At its best scale, a coordinate's divergence is twice its spread times its gradient's, less a constant.
        double harm = 0;
        for (int parent = 0; parent < guess.Parents.Length; parent++)
        {
            ReadOnlySpan<double> before = draws.Slopes[guess.Parents[parent]][..draws.Drawn];
            harm += 2 * draws.Spreads[guess.Parents[parent]] * (Size(slopes[parent][..draws.Drawn]) - Size(before));
        }

        if (!(harm < gain + HarmByChance))
            return false;

        for (int parent = 0; parent < guess.Parents.Length; parent++)
            slopes[parent].CopyTo(draws.Slopes[guess.Parents[parent]]);
        Multiply(this[Column.Slope], this[Column.Scale], draws.Slopes[coordinate]);
        this[Column.Standard].CopyTo(draws.Values[coordinate]);
        draws.Recentre(coordinate);
        draws.DropUnexplained(Residuals, 2 * outlier);
        return true;
    }

    [MethodImpl(AggressiveOptimization)]
    private static void Multiply(Span<double> left, Span<double> right, Span<double> result)
    {
        Span<Vector<double>> a = Vectors(left),
            b = Vectors(right),
            product = Vectors(result);
        for (int i = 0; i < product.Length; i++)
            product[i] = a[i] * b[i];
    }

    private Span<Vector<double>> Wide(Column column) => Vectors(this[column]);

    [MethodImpl(AggressiveOptimization)]
    private void WriteRoots(ConditionalGuess guess, int expert)
    {
        Span<double> roots = this[Column.FirstRoot + expert];
        if (guess.IsLinear)
        {
            roots.Fill(expert == 0 ? Math.Exp(guess.Shape[FirstLogRoot]) : 0);
            return;
        }

        roots.Clear();
        for (int driver = 0; driver < guess.Drivers.Length; driver++)
            Matrices.AddScaled(guess.Exponent(driver, expert), draws.Values[guess.Drivers[driver]], roots);
        var limit = new Vector<double>(Expert.LargestLogFactor);
        foreach (ref Vector<double> log in Vectors(roots))
            log = Vector.ClampNative(log, -limit, limit);
        SpanMath.Exp(roots, -guess.Shape[expert], roots);
    }

    [MethodImpl(AggressiveOptimization)]
    private void Combine(double overlap, bool addsVariances)
    {
        Span<Vector<double>> cells = Vectors(work.Cells);
        int stride = work.Stride / Vector<double>.Count;
        double inverseOutlier = 1 / outlier;
        Vector<double> one = Vector<double>.One;
        for (int i = 0; i < draws.Count / Vector<double>.Count; i++)
        {
            Span<Vector<double>> row = cells[i..];
            Vector<double> first = row[(int)Column.FirstRoot * stride],
                second = row[(int)Column.SecondRoot * stride],
                length = Vector.SquareRoot(first * (first + overlap * second) + second * second),
                inverse = one / length,
                root = addsVariances ? inverse : length,
                scale = row[(int)Column.Scale * stride] = addsVariances ? length : inverse,
                mask = row[(int)Column.Mask * stride];
            (first, second) = (first * inverse, second * inverse);
            Vector<double> firstShare = row[(int)Column.FirstShare * stride] = first * first,
                secondShare = row[(int)Column.SecondShare * stride] = second * second,
                sharedShare = row[(int)Column.SharedShare * stride] = first * second,
                ofFirst = firstShare * row[(int)Column.FirstMean * stride],
                ofBoth = sharedShare * row[(int)Column.SharedMean * stride],
                mean = ofFirst + ofBoth + secondShare * row[(int)Column.SecondMean * stride],
                standard = row[(int)Column.Standard * stride] = (row[(int)Column.Value * stride] - mean) * root,
                force = scale * row[(int)Column.Slope * stride],
                residual = row[(int)Column.Residual * stride] = mask * (standard + force);

            // The pseudo-Huber loss, and the weights that make least squares lower it.
            Vector<double> stretch = Vector.SquareRoot(one + residual * inverseOutlier * (residual * inverseOutlier)),
                weight = row[(int)Column.Weight * stride] = mask / Vector.SquareRoot(stretch);
            row[(int)Column.Loss * stride] = residual / Vector.SquareRoot(0.5 * (one + stretch));

            Vector<double> ofPrecision = firstShare + 0.5 * overlap * sharedShare,
                byLogScale = weight * (addsVariances ? standard - force : force - standard),
                byMean = row[(int)Column.WeightOfMean * stride] = weight * root,
                byFirst = ofPrecision * byLogScale + byMean * (2 * (ofFirst - ofPrecision * mean) + ofBoth);
            row[(int)Column.ByFirstLogRoot * stride] = byFirst;
            row[(int)Column.BySecondLogRoot * stride] = byLogScale - byFirst;
            row[(int)Column.ByOverlap * stride] = sharedShare * (0.5 * byLogScale - byMean * mean);
        }
    }

    /// <summary>The derivative of the log density by an expert's log root, at a fixed new coordinate.</summary>
    [MethodImpl(AggressiveOptimization)]
    private void WriteByLogRoot(double overlap, double power, int expert, Span<double> result)
    {
        Span<Vector<double>> share = Wide(Column.FirstShare + expert),
            shared = Wide(Column.SharedShare),
            ownMean = Wide(Column.FirstMean + expert),
            sharedMean = Wide(Column.SharedMean),
            value = Wide(Column.Value),
            slope = Wide(Column.Slope),
            scale = Wide(Column.Scale),
            standard = Wide(Column.Standard),
            byLogRoot = Vectors(result);
        for (int i = 0; i < byLogRoot.Length; i++)
        {
            Vector<double> ofPrecision = share[i] + 0.5 * overlap * shared[i],
                offset = scale[i] * standard[i],
                ofMean = 2 * (share[i] * ownMean[i] - ofPrecision * (value[i] - offset)) + shared[i] * sharedMean[i];
            byLogRoot[i] = slope[i] * ofMean + power * ofPrecision * (slope[i] * offset + Vector<double>.One);
        }
    }
}
