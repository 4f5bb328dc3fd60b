using FastSampling.CompilerServices;
using FastSampling.Simd;

namespace FastSampling.Models;

/// <summary>Evaluates a model at a single point, with the same vector code that the samplers run.</summary>
internal abstract class PointEvaluator
{
    private readonly int bits = VectorWidth.Bits;

    public bool IsCurrent => bits == VectorWidth.Bits;

    public static PointEvaluator Create(CompiledModel model) =>
        VectorWidth.Bits switch
        {
            512 => new AtWidth<Lanes512>(model),
            256 => new AtWidth<Lanes256>(model),
            _ => new AtWidth<Lanes128>(model),
        };

    public abstract double Evaluate(ReadOnlySpan<double> unconstrained, Span<double> gradient, bool withGradient);

    private static void Validate(ModelLayout layout, ReadOnlySpan<double> unconstrained, Span<double> gradient, bool withGradient)
    {
        if (unconstrained.Length != layout.PositionLength)
        {
            string discrete = layout.DiscreteCount == 0 ? "" : $" followed by {layout.DiscreteCount} discrete unknowns";
            throw new ArgumentException(
                $"The model has {layout.Dimension} coordinates{discrete}, but {unconstrained.Length} values were given.",
                nameof(unconstrained)
            );
        }

        if (withGradient && gradient.Length != layout.Dimension)
            throw new ArgumentException(
                $"The gradient has {layout.Dimension} elements, but there is room for {gradient.Length}.",
                nameof(gradient)
            );

        foreach (Parameter parameter in layout.Parameters)
        {
            for (int i = 0; parameter.Kind == ParameterKind.Discrete && i < parameter.Length; i++)
            {
                double value = unconstrained[parameter.PositionOffset + i];
                if (!Lanes128.All(Support.ContainsElement<Lanes128>(parameter, value, Boundary.Excluded)))
                {
                    string rule = Support.Rule(parameter, Boundary.Excluded);
                    throw new ArgumentException(
                        FormattableString.Invariant($"'{parameter.Name}' must be {rule}, but it is {value}."),
                        nameof(unconstrained)
                    );
                }
            }
        }
    }

    private sealed class AtWidth<T>(CompiledModel model) : PointEvaluator
        where T : unmanaged, ILanes<T>
    {
        private readonly Evaluator<T> evaluator = new(model);
        private readonly AlignedBuffer<T> position = new(model.Layout.PositionLength);
        private readonly AlignedBuffer<T> slopes = new(model.Layout.Dimension);

        public override double Evaluate(ReadOnlySpan<double> unconstrained, Span<double> gradient, bool withGradient)
        {
            Validate(evaluator.Model.Layout, unconstrained, gradient, withGradient);
            for (int i = 0; i < unconstrained.Length; i++)
                position.Span[i] = unconstrained[i];
            if (!withGradient)
                return evaluator.LogDensity(position.Span)[0];

            double logDensity = evaluator.Gradient(position.Span, slopes.Span)[0];
            for (int i = 0; i < gradient.Length; i++)
                gradient[i] = slopes.Span[i][0];
            return logDensity;
        }
    }
}
