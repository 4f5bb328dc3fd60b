using System.Runtime.CompilerServices;
using FastSampling.CompilerServices;

namespace FastSampling.Models;

/// <summary>
/// Proposes positions to climb from: at many scales, from the priors, at the model's landmarks, and beside a known summit.
/// </summary>
internal sealed class StartPoints(Climber climber, Landmarks landmarks, XoshiroRandom random)
{
    // The range of scales for an unconstrained unknown. Landmarks reach further, and a model that loops over an unknown stays quick.
    private const double SmallestScale = 0.3;
    private const double LargestScale = 3000;

    // Standard deviations of a logarithm: the widest reaches from 1e-4 to 1e4.
    private const double SmallestLogScale = 1;
    private const double LargestLogScale = 4.5;

    // A start at a landmark is moved by this share of its scale, since a point of symmetry may be a saddle with no slope.
    private const double Nudge = 0.01;

    private readonly double[] natural = new double[LongestUnknown(climber.Model.Layout)],
        coordinates = new double[climber.Model.Layout.PositionLength];

    /// <summary>That of the current data, since a refit may have moved the bounds.</summary>
    private ModelLayout Layout => climber.Model.Layout;

    /// <summary>Draws every coordinate at one scale, from 0 for the smallest to 1 for the largest.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AtScale(Span<double> position, double size)
    {
        double scale = LinearScale(size);
        foreach (Parameter parameter in Layout.Parameters)
        {
            int count = parameter.Kind == ParameterKind.Discrete ? parameter.Length : parameter.Dimension;
            for (int i = 0; i < count; i++)
                position[parameter.PositionOffset + i] = Coordinate(parameter, i, size, scale);
        }
    }

    /// <summary>
    /// Moves each unknown that has landmarks to a draw around one of them. Where that is its prior, this is a prior draw.
    /// </summary>
    public void AroundLandmarks(Span<double> position) => MoveToLandmarks(position, number: -1, spread: 1);

    /// <summary>Moves each unknown that has landmarks to its n-th, or to zero if it has fewer: such a centre leaves no trace.</summary>
    public void AtLandmark(Span<double> position, int number) => MoveToLandmarks(position, number, Nudge);

    /// <summary>Changes a position in one of the ways in which modes tend to differ: in one coordinate, in sign, or in order.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Vary(Span<double> position, int kind, int coordinate, double size)
    {
        Parameter owner = Layout.OwnerOf(coordinate);
        int element = coordinate - owner.PositionOffset;
        Span<double> block = position.Slice(owner.PositionOffset, owner.Dimension);
        if (kind % 4 == 0)
        {
            foreach (ref double value in block)
                value = -value;
        }
        else if (kind % 4 == 1 && block.Length > 1)
        {
            Swap(position, owner.Dimension, element, random.Next(block.Length));
        }
        else
        {
            double fresh = Coordinate(owner, element, size, LinearScale(size));
            block[element] = owner.IsUnconstrained ? block[element] + fresh : fresh;
        }
    }

    private static double LinearScale(double size) => SmallestScale * Math.Exp(size * Math.Log(LargestScale / SmallestScale));

    private static int LongestUnknown(ModelLayout layout)
    {
        int longest = 0;
        foreach (Parameter parameter in layout.Parameters)
            longest = Math.Max(longest, parameter.Dimension > 0 ? parameter.Length : 0);
        return longest;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Coordinate(Parameter parameter, int element, double size, double linearScale)
    {
        if (parameter.Kind == ParameterKind.Discrete)
            return random.Next((int)parameter.Upper);
        if (parameter.IsLinear(element))
            return linearScale * random.NextNormal();

        bool isScale = parameter.Kind is ParameterKind.Real or ParameterKind.Ordered or ParameterKind.Covariance;
        if (!parameter.IsInterval)
            return double.Lerp(SmallestLogScale, LargestLogScale, isScale ? size : 0) * random.NextNormal();

        // Uniform between the bounds.
        double uniform = random.NextOpenUniform();
        return Math.Log(uniform / (1 - uniform));
    }

    /// <summary>Exchanges two elements in all the unknowns of one length, as relabelling a mixture's components does.</summary>
    private void Swap(Span<double> position, int length, int first, int second)
    {
        foreach (Parameter parameter in Layout.Parameters)
        {
            if (parameter.Kind != ParameterKind.Real || parameter.Dimension != length)
                continue;
            Span<double> block = position[parameter.PositionOffset..];
            (block[first], block[second]) = (block[second], block[first]);
        }
    }

    /// <summary>An unknown whose landmarks lie outside its support, or whose support depends on others, stays where it is.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MoveToLandmarks(Span<double> position, int number, double spread)
    {
        foreach (Parameter parameter in Layout.Parameters)
        {
            if (parameter.Kind is not (ParameterKind.Real or ParameterKind.Ordered) || parameter.IsLinked || !HasLandmarks(parameter))
                continue;

            Span<double> values = natural.AsSpan(0, parameter.Length);
            for (int i = 0; i < values.Length; i++)
                values[i] = Near(parameter.Offset + i, parameter.Kind == ParameterKind.Ordered ? -1 : number, spread);
            for (int row = 0; parameter.Kind == ParameterKind.Ordered && row < parameter.RowCount; row++)
                values.Slice(row * parameter.RowLength, parameter.RowLength).Sort();

            InverseTransforms.Write(parameter, values, coordinates);
            for (int i = parameter.PositionOffset; i < parameter.PositionOffset + parameter.Dimension; i++)
                position[i] = double.IsFinite(coordinates[i]) ? coordinates[i] : position[i];
        }
    }

    private bool HasLandmarks(Parameter parameter)
    {
        for (int i = 0; i < parameter.Length; i++)
        {
            if (landmarks.CountOf(parameter.Offset + i) > 0)
                return true;
        }

        return false;
    }

    /// <summary>A value near a quantity's landmark of this number, or near any of them for a negative number.</summary>
    private double Near(int quantity, int number, double spread)
    {
        int count = landmarks.CountOf(quantity);
        number = number < 0 ? random.Next(count + (count < landmarks.Most ? 1 : 0)) : number;
        (double centre, double scale) = number < count ? landmarks[quantity, number] : (0, 0);
        return centre + spread * (scale > 0 ? scale : 1) * random.NextNormal();
    }
}
