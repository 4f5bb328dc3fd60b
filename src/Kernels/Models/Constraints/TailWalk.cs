using FastSampling.CompilerServices;

namespace FastSampling.Models;

/// <summary>One direction of a coordinate that is a logarithm or a logit. Depth is the coordinate times the sign.</summary>
/// <param name="Coordinate">Its place in a position.</param>
/// <param name="Sign">1 or -1.</param>
/// <param name="Edge">About the depth at which the value rounds to its bound, or overflows.</param>
internal readonly record struct Tail(int Coordinate, int Sign, double Edge)
{
    private const double Underflow = 744;
    private const double Overflow = 709;

    public static Tail Of(Parameter parameter, int element, int sign)
    {
        double edge = parameter.Kind switch
        {
            ParameterKind.Simplex => Underflow,
            ParameterKind.CholeskyCorrelation => Underflow / 2,
            ParameterKind.Covariance => 0.5
                * (
                    sign > 0 ? Overflow
                    : element == 0 ? Underflow
                    : LostMass.RoundingDepth
                ),
            _ when parameter.IsLinked => parameter.IsInterval || sign < 0 ? LostMass.RoundingDepth : Overflow,
            _ when parameter.IsInterval => Resolution(sign < 0 ? parameter.Lower : parameter.Upper) + parameter.LogWidth,
            _ when sign > 0 => Overflow,
            ParameterKind.Ordered => element % parameter.RowLength == 0 ? Underflow : LostMass.RoundingDepth,
            _ => Resolution(double.IsFinite(parameter.Lower) ? parameter.Lower : parameter.Upper),
        };
        return new Tail(parameter.PositionOffset + element, sign, Math.Max(edge, 1));
    }

    /// <summary>Minus the log of the gap between a bound and the next double.</summary>
    private static double Resolution(double bound) => -Math.Log(Math.BitIncrement(Math.Abs(bound)) - Math.Abs(bound));
}

/// <summary>
/// Follows the density from a draw down one tail, until it has fallen away or stops being finite. A power of the distance from a
/// bound is a straight line here, so the slope before such a cliff tells how much mass lies beyond it.
/// </summary>
internal sealed class TailWalk(Tail tail, double[] draw, Func<double[], double> logDensity, double least)
{
    private const double FirstStep = 0.25;
    private const double StepGrowth = 1.5;
    private const int Bisections = 8;

    // In edges. A density that is finite this deep does not depend on the rounded value.
    private const double Deepest = 4;

    // In edges. A square underflows halfway to the edge. Minus infinity well before that is the model's own truncation.
    private const double FirstUnderflow = 0.4;

    private readonly double[] position = [.. draw];
    private readonly double start = Math.Min(tail.Sign * draw[tail.Coordinate], FirstUnderflow * tail.Edge);
    private readonly double negligible = Math.Log(least) - 2;
    private double peak = double.NegativeInfinity,
        logMass = double.NegativeInfinity;

    /// <summary>The share of the mass along this line that is lost.</summary>
    public double LostShare()
    {
        if (Walk(direction: 1) is not { } cliff)
            return 0;
        double depth = cliff.Depth;
        bool isRounding = depth > FirstUnderflow * tail.Edge || (depth > LostMass.RoundingDepth && cliff.Beyond != double.NegativeInfinity);
        if (!isRounding)
            return 0;

        // Rounding makes a staircase of the last stretch, so the line is drawn through two points before it.
        double run = depth / 8,
            nearer = At(depth - run),
            fall = (At(depth - 2 * run) - nearer) / run,
            height = nearer - fall * run;
        if (!(fall > 0))
            return 1;
        Walk(direction: -1);
        return Special.Logistic(height - Math.Log(fall) - logMass);
    }

    /// <summary>
    /// Adds up the mass on one side of the start. Returns the last finite depth and the value after it, if it meets a cliff.
    /// </summary>
    private (double Depth, double Beyond)? Walk(int direction)
    {
        (double depth, double height) = (start, At(start));
        for (
            double step = FirstStep;
            double.IsFinite(height) && Math.Abs(depth) < Deepest * Math.Max(tail.Edge, -start);
            step *= StepGrowth
        )
        {
            peak = Math.Max(peak, height);
            if (height < peak + negligible)
                break;

            // A step ends short of the edge before one crosses it, so that the walk does not show a healthy model its bound.
            double next = depth + direction * step;
            next = depth < tail.Edge - 1 ? Math.Min(next, tail.Edge - 1) : next;
            double nextHeight = At(next),
                beyond = nextHeight;
            bool isCliff = !double.IsFinite(nextHeight);
            if (isCliff)
                (next, nextHeight) = LastFinite(depth, height, next);
            AddMass(Math.Abs(next - depth), height, nextHeight);
            if (isCliff)
                return (next, beyond);
            (depth, height) = (next, nextHeight);
        }

        return null;
    }

    private (double Depth, double Height) LastFinite(double inside, double height, double outside)
    {
        for (int i = 0; i < Bisections; i++)
        {
            double middle = (inside + outside) / 2,
                value = At(middle);
            if (double.IsFinite(value))
                (inside, height) = (middle, value);
            else
                outside = middle;
        }

        return (inside, height);
    }

    /// <summary>The integral of an exponential between two heights.</summary>
    private void AddMass(double width, double first, double second)
    {
        double gap = Math.Abs(first - second),
            mean = gap == 0 ? 1 : -Special.Expm1(-gap) / gap;
        logMass = Special.LogSumExp(logMass, Math.Max(first, second) + Math.Log(width * mean));
    }

    private double At(double depth)
    {
        position[tail.Coordinate] = tail.Sign * depth;
        return logDensity(position);
    }
}
