using FastSampling.CompilerServices;
using FastSampling.Numerics;
using FastSampling.Simd;

namespace FastSampling.Models;

/// <summary>
/// Finds standard normal coordinates that the model only uses times a scale, and gives the layer that undoes that. With strong data such
/// products are bent ridges, which conditionals can straighten only between the products themselves.
/// </summary>
/// <remarks>
/// If the data see z e^(a t), they cannot tell a rise in t from a stretch of z. So t's gradient is a times the sum of z (g + z), where
/// g + z is the data's part of z's gradient, plus a function of t alone from its prior. Regression finds each a.
/// </remarks>
internal static class Centring
{
    // With more candidates than this, the elements of a parameter share one exponent.
    private const int MostSeparate = 96;

    // A cubic stands for the scale's prior.
    private const int PriorTerms = 4;

    // The regression may leave this share of the gradient's variance, as it does where an exponent varies a little.
    private const double Unexplained = 0.1;

    // An exponent this close to a multiple of a half is that multiple.
    private const double Rounding = 0.03;

    /// <summary>The layer for draws in the model's coordinates, or null if no scale has such coordinates.</summary>
    public static ConditionalLayer? Find(TrainingDraws draws, ModelLayout layout, int[] scales)
    {
        Parameter[] levels = Array.FindAll(layout.Parameters, one => one.Dimension > 1);
        bool areSeparate = levels.Sum(one => one.Dimension) <= Math.Min(MostSeparate, draws.Drawn / 3);
        int[][] groups =
        [
            .. levels
                .Select(one => Enumerable.Range(one.PositionOffset, one.Dimension).Except(scales).ToArray())
                .SelectMany(members => areSeparate ? members.Select(member => (int[])[member]) : [members]),
        ];
        var columns = new Columns(groups.Length + PriorTerms + 1, draws.Count);
        for (int group = 0; group < groups.Length; group++)
            Array.ForEach(groups[group], member => AddStretch(draws, member, columns[group]));

        var regression = new StepwiseRegression(groups.Length + PriorTerms);
        List<Term>[] exponents = Array.ConvertAll(groups, _ => new List<Term>());
        foreach (int scale in scales)
        {
            if (!Explains(regression, columns, draws, scale))
                continue;
            for (int group = 0; group < groups.Length; group++)
            {
                double exponent = regression.Coefficient(group),
                    round = Math.Round(2 * exponent) / 2;
                if ((Math.Abs(exponent - round) < Rounding ? round : exponent) is not 0 and var kept)
                    exponents[group].Add(new Term(scale, kept));
            }
        }

        Conditional[] conditionals =
        [
            .. groups
                .Zip(exponents)
                .Where(pair => pair.Second.Count > 0)
                .SelectMany(pair => pair.First.Select(member => Divided(member, [.. pair.Second], draws))),
        ];
        return conditionals.Length > 0 ? new ConditionalLayer(conditionals) : null;
    }

    private static void AddStretch(TrainingDraws draws, int coordinate, Span<double> sum)
    {
        Span<double> values = draws.Values[coordinate],
            slopes = draws.Slopes[coordinate];
        for (int draw = 0; draw < sum.Length; draw++)
        {
            double value = values[draw] + draws.Centres[coordinate];
            sum[draw] += value * (slopes[draw] + value);
        }
    }

    private static bool Explains(StepwiseRegression regression, Columns columns, TrainingDraws draws, int scale)
    {
        int groups = columns.Count - PriorTerms - 1;
        columns[groups].Fill(1);
        for (int power = 1; power < PriorTerms; power++)
            SpanMath.Multiply(columns[groups + power - 1], draws.Values[scale], columns[groups + power]);
        draws.Slopes[scale].CopyTo(columns[groups + PriorTerms]);
        regression.Load(columns, groups + PriorTerms);
        for (int column = groups; column < groups + PriorTerms; column++)
            regression.Enter(column);

        double before = regression.Squares;
        for (int column = 0; column < groups; column++)
            regression.Enter(column);
        regression.Select(0, groups, 0, TrainingDraws.Significance / draws.Count, most: 0);
        return regression.Squares < Unexplained * before;
    }

    private static Conditional Divided(int coordinate, Term[] exponents, TrainingDraws draws)
    {
        var none = new LinearForm(0, []);
        var logFactor = new LinearForm(-exponents.Sum(term => term.Weight * draws.Centres[term.Coordinate]), exponents);
        return new(coordinate, 1, new Expert(1, logFactor, none), new Expert(Math.Exp(-Conditional.LargestLogRoot), none, none), 0, none);
    }
}
