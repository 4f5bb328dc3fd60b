using FastSampling.Models;

namespace FastSampling.Mcmc;

/// <summary>
/// Looks for a finite jump in the log density among the chains. It follows the line through two of them, and keeps halving the piece
/// whose rise its slopes explain least. What is unexplained vanishes with the piece's length, unless there is a jump in it.
/// </summary>
internal sealed class JumpFinder(Ensemble ensemble, Window window)
{
    // A smaller jump costs no acceptance worth the name.
    private const double SmallestJump = 0.05;

    // After so many the piece is a thousandth of a standard deviation, which no leapfrog step resolves.
    private const int Halvings = 12;

    // A line runs this many times the distance between its chains past each, since all may be on the high side of a large jump.
    private const double Overshoot = 1;

    private const int MostLines = 16;

    private readonly Climber climber = Climber.For(ensemble.Model);
    private readonly double[] point = new double[ensemble.PositionLength],
        own = new double[ensemble.PositionLength],
        other = new double[ensemble.PositionLength],
        gradient = new double[window.Dimension],
        value = new double[1];

    public bool Find() => Enumerable.Range(0, Math.Min(window.Chains, MostLines)).Any(HasJumpBeside);

    private bool HasJumpBeside(int chain)
    {
        ensemble.ReadPosition(chain, own);
        window.Positions.Slice((chain + 1) % window.Chains * other.Length, other.Length).CopyTo(other);
        ensemble.ToModel(other);
        (Probe left, Probe right) = (At(-Overshoot), At(1 + Overshoot));
        for (int halving = 0; halving < Halvings; halving++)
        {
            Probe middle = At((left.Time + right.Time) / 2);
            (left, right) = Unexplained(left, middle) > Unexplained(middle, right) ? (left, middle) : (middle, right);
            if (halving > 0 && Unexplained(left, right) < SmallestJump)
                return false;
        }

        // Far below the chains, a sheer smooth face can pass for a jump.
        return Math.Max(left.Height, right.Height) > At(0).Height - ChainRestarts.Margin(ensemble);
    }

    /// <summary>The error of the trapezoid rule. It is zero at the edge of the support, which is a wall and no jump.</summary>
    private static double Unexplained(Probe left, Probe right) =>
        Math.Abs(right.Height - left.Height - (right.Time - left.Time) * (left.Slope + right.Slope) / 2) is var error
        && double.IsFinite(error)
            ? error
            : 0;

    /// <summary>The chain is at time 0, and where the next one began the window is at time 1.</summary>
    private Probe At(double time)
    {
        for (int i = 0; i < point.Length; i++)
            point[i] = i < gradient.Length ? double.Lerp(own[i], other[i], time) : own[i];
        climber.Evaluate(point, value, gradient);

        double slope = 0;
        for (int i = 0; i < gradient.Length; i++)
            slope += gradient[i] * (other[i] - own[i]);
        return new Probe(time, value[0], slope);
    }

    private readonly record struct Probe(double Time, double Height, double Slope);
}
