using System.Runtime.CompilerServices;
using static System.FormattableString;

namespace FastSampling.Graphical;

/// <summary>Range checks whose messages name the argument or option.</summary>
internal static class Ranges
{
    public static void Check(double value, double least, double most, [CallerArgumentExpression(nameof(value))] string name = "")
    {
        if (!(value >= least && value <= most))
            throw new ArgumentOutOfRangeException(name, Invariant($"{name} must be from {least} to {most}, but is {value}."));
    }

    public static void CheckIndex(int value, int count, [CallerArgumentExpression(nameof(value))] string name = "") =>
        Check(value, 0, count - 1, name);
}
