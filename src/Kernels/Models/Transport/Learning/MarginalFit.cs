using System.Numerics;
using System.Runtime.CompilerServices;
using FastSampling.Numerics;
using FastSampling.Simd;
using static System.Runtime.CompilerServices.MethodImplOptions;
using static FastSampling.Models.TrainingDraws;

namespace FastSampling.Models;

/// <summary>Fits a <see cref="Marginal"/> to each coordinate that is skewed or long-tailed, by Gauss and Newton's method.</summary>
internal sealed class MarginalFit(TrainingDraws draws)
{
    private const int Parameters = 4;
    private const int MostSteps = 8,
        MostHalvings = 5;

    // The inverse starts from the last guess's, so it needs few of Newton's steps.
    private const int InverseSteps = 3;

    // A cubic costs as much as this many terms of a mean.
    private const double TermsPerCubic = 4;

    // A cubic bends the straight ridges between its coordinate and others, so it must explain this share of the divergence.
    private const double LeastShare = 0.2;

    private readonly Columns columns = new(Parameters + 1, draws.Drawn),
        standard = new(1, draws.Drawn);
    private readonly StepwiseRegression regression = new(Parameters);

    public Marginal? Fit(int coordinate)
    {
        var best = new Marginal(coordinate, 0, draws.Unit(coordinate), 0, 0);
        if (double.IsNaN(best.Unit))
            return null;

        standard[0].Clear();
        Matrices.AddScaled(1 / best.Unit, draws.Values[coordinate][..draws.Drawn], standard[0]);
        double loss = Linearise(best),
            chance = draws.Chance(columns[Parameters]);
        regression.Enter(0);
        regression.Enter(1);
        double straight = regression.Squares,
            needed = TermsPerCubic * draws.Floor + Math.Max(2 * chance, LeastShare) * straight;
        for (int step = 0; step < MostSteps; step++)
        {
            for (int column = 0; column < Parameters; column++)
                regression.Enter(column);
            if (step == 0 ? !(straight - regression.Squares > needed / 2) : loss - regression.Squares < chance * loss / 4 + draws.Floor / 4)
                break;
            if (!Improve(ref best, ref loss))
                break;
        }

        if (!(straight - loss > needed))
            return null;

        return best with
        {
            Centre = best.Centre + draws.Centres[coordinate],
        };
    }

    /// <summary>Takes the regression's step, halved until it is valid and lowers the loss.</summary>
    private bool Improve(ref Marginal best, ref double loss)
    {
        Span<double> change = stackalloc double[Parameters];
        for (int column = 0; column < Parameters; column++)
            change[column] = regression.Coefficient(column);

        double share = 1;
        for (int halving = 0; halving < MostHalvings; halving++, share /= 2)
        {
            double growth = 1 + share * change[1];
            var next = new Marginal(
                best.Coordinate,
                best.Centre + best.Unit * share * change[0],
                best.Unit * growth,
                (best.Skew + share * change[2]) / growth,
                (best.Tails + share * change[3]) / growth
            );
            next = next.WithinBounds();
            if (growth > 0 && next.IsValid && Linearise(next) is var nextLoss && nextLoss < loss)
            {
                (best, loss) = (next, nextLoss);
                return true;
            }
        }

        return false;
    }

    /// <summary>
    /// Loads the regression of the residuals on their fall by each coefficient of the cubic, and returns their squared sum.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    private double Linearise(Marginal guess)
    {
        Span<Vector<double>> values = Vectors(draws.Values[guess.Coordinate]),
            slopes = Vectors(draws.Slopes[guess.Coordinate]),
            inverses = Vectors(standard[0]),
            cells = Vectors(columns.Cells);
        int stride = columns.Stride / Vector<double>.Count;
        Vector<double> one = Vector<double>.One,
            range = new(Marginal.Range),
            skew = new(guess.Skew);
        for (int i = 0; i < inverses.Length; i++)
        {
            Vector<double> wanted = (values[i] - new Vector<double>(guess.Centre)) * (1 / guess.Unit),
                u = inverses[i],
                near,
                slope,
                run;
            for (int step = 0; ; step++)
            {
                near = Vector.ClampNative(u, -range, range);
                slope = one + near * (2 * skew + 3 * guess.Tails * near);
                run = one / slope;
                if (step == InverseSteps)
                    break;
                Vector<double> change = (wanted - near * (one + near * (skew + guess.Tails * near))) * run - (u - near);
                u += step + 1 < InverseSteps ? Vector.ClampNative(change, -one, one) : change;
            }

            Vector<double> inside = Vector.ConditionalSelect(Vector.Equals(u, near), one, Vector<double>.Zero),
                beyond = (inverses[i] = u) - near,
                gradient = guess.Unit * slopes[i],
                bend = inside * (2 * skew + 6 * guess.Tails * near),
                pull = bend * run,
                byImage = (one + bend * gradient + inside * 6 * guess.Tails * run - pull * pull) * run,
                bySlope = gradient - pull * run;
            cells[i] = byImage;
            cells[i + stride] = byImage * u - bySlope;
            cells[i + 2 * stride] = near * (byImage * (near + 2 * beyond) - 2 * bySlope) - 2 * inside * run;
            cells[i + 3 * stride] = near * (near * (byImage * (near + 3 * beyond) - 3 * bySlope) - 6 * inside * run);
            cells[i + 4 * stride] = u + slope * gradient + pull;
        }

        regression.Load(columns, Parameters);
        return regression.Squares;
    }
}
