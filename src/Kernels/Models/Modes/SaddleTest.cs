namespace FastSampling.Models;

/// <summary>
/// Tells a summit from a place where a climb merely stalled, as it does deep in a funnel. There the log density curves upwards in some
/// direction, which conjugate gradients on the Hessian soon meet (Steihaug 1983). It allocates nothing.
/// </summary>
internal sealed class SaddleTest(Climber climber, XoshiroRandom random)
{
    private const int Iterations = 12;

    // In units of the widths along the axes. A funnel has -0.4, and a flat ridge has zero and some rounding.
    private const double UpwardCurvature = -0.02;

    private readonly int dimension = climber.Model.Layout.Dimension;
    private readonly double[] points = new double[2 * climber.Model.Layout.PositionLength],
        gradients = new double[2 * climber.Model.Layout.Dimension],
        values = new double[2];
    private readonly double[] residual = new double[climber.Model.Layout.Dimension],
        direction = new double[climber.Model.Layout.Dimension];

    public bool CurvesUpwards(ReadOnlySpan<double> position, ReadOnlySpan<double> widths)
    {
        random.FillNormal(residual);
        residual.CopyTo(direction, 0);
        for (int iteration = 0; iteration < Math.Min(Iterations, dimension); iteration++)
        {
            double size = Special.Dot(direction, direction),
                before = Special.Dot(residual, residual);
            ReadOnlySpan<double> product = MultiplyByHessian(position, widths, LaplaceFit.DifferenceStep / Math.Sqrt(size));
            double curvature = Special.Dot(direction, product);
            if (!(curvature > 0))
                return curvature < UpwardCurvature * size;

            for (int i = 0; i < dimension; i++)
                residual[i] -= before / curvature * product[i];
            double carried = Special.Dot(residual, residual) / before;
            for (int i = 0; i < dimension; i++)
                direction[i] = residual[i] + carried * direction[i];
        }

        return false;
    }

    private ReadOnlySpan<double> MultiplyByHessian(ReadOnlySpan<double> position, ReadOnlySpan<double> widths, double step)
    {
        for (int side = 0; side < 2; side++)
        {
            position.CopyTo(points.AsSpan(side * position.Length));
            for (int i = 0; i < dimension; i++)
                points[side * position.Length + i] += (side == 0 ? step : -step) * widths[i] * direction[i];
        }

        climber.Evaluate(points, values, gradients);
        for (int i = 0; i < dimension; i++)
            gradients[i] = (gradients[dimension + i] - gradients[i]) * widths[i] / (2 * step);
        return gradients.AsSpan(0, dimension);
    }
}
