using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using FastSampling.CompilerServices;
using FastSampling.Simd;

namespace FastSampling.Models;

/// <summary>
/// Evaluates a model at one point in each lane. It owns the scratch memory, so each thread needs its own. That memory
/// grows to fit on the first evaluation; later ones allocate nothing. <see cref="ModelLayout"/> defines the vectors.
/// </summary>
/// <remarks>Every lane runs the user's code, so a spare lane should repeat a real one.</remarks>
internal sealed class Evaluator<T>
    where T : unmanaged, ILanes<T>
{
    private readonly ModelLayout layout;
    private readonly Workspace workspace;
    private readonly Transforms<T> transforms;
    private readonly CarriedLogs<T>? logs;
    private readonly AlignedBuffer<T> natural;
    private readonly AlignedBuffer<T> naturalGradient;
    private CompiledModel model;

    public Evaluator(CompiledModel model)
    {
        this.model = model;
        layout = model.Layout;
        workspace = new Workspace(T.Count, layout.QuantityCount, model.CarriedLogs);
        logs = model.CarriedLogs.Length > 0 ? new CarriedLogs<T>(model, workspace) : null;
        transforms = new Transforms<T>(layout);
        natural = new AlignedBuffer<T>(layout.QuantityCount);
        naturalGradient = new AlignedBuffer<T>(layout.QuantityCount);
    }

    /// <summary>The model. It may be replaced by one of the same method, whose layout differs at most in where its bounds are.</summary>
    public CompiledModel Model
    {
        get => model;
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        set
        {
            if (value == model)
                return;
            model = value;
            transforms.Use(value.Layout);
        }
    }

    /// <summary>What to check before each evaluation, if anything.</summary>
    public StopSignal? Stop { get; set; }

    /// <summary>The log density of a position, Jacobian included.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T LogDensity(ReadOnlySpan<T> position) =>
        layout.IsUnconstrained ? ConstrainedLogDensity(position) : Constrain(position, natural.Span) + ConstrainedLogDensity(natural.Span);

    /// <summary>
    /// The log density of a position, and its gradient in the first <c>Dimension</c> vectors of <paramref name="gradient"/>.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public T Gradient(ReadOnlySpan<T> position, Span<T> gradient)
    {
        if (layout.IsUnconstrained)
            return BodyGradient(position, gradient);

        T logJacobian = Constrain(position, natural.Span),
            value = BodyGradient(natural.Span, naturalGradient.Span);
        transforms.Backpropagate(natural.Span, naturalGradient.Span, gradient);
        if (logs is not null)
            transforms.Backpropagate(logs, NotRejected(value), gradient);
        return logJacobian + value;
    }

    /// <summary>All the quantities of a position, derived ones too.</summary>
    public void Quantities(ReadOnlySpan<T> position, Span<T> quantities)
    {
        Constrain(position, quantities);
        DeriveConstrained(quantities);
    }

    /// <summary>Writes the unknowns of a position among the quantities, keeps their carried logs, and returns the log Jacobian.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T Constrain(ReadOnlySpan<T> position, Span<T> quantities)
    {
        T logJacobian = transforms.Constrain(position, quantities);
        if (logs is not null)
            transforms.Carry(position, logs);
        return logJacobian;
    }

    /// <summary>The user's method at the quantities that were last constrained. Their discrete ones may have changed since.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T ConstrainedLogDensity(ReadOnlySpan<T> quantities)
    {
        T logDensity;
        Stop?.Check();
        do logDensity = CallValue(quantities[..layout.QuantityCount]);
        while (workspace.GrewForRetry());
        return logDensity;
    }

    /// <summary>The user's method at quantities that lie in the support: no transform and no Jacobian.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T NaturalLogDensity(ReadOnlySpan<T> quantities)
    {
        logs?.Fill(quantities);
        return ConstrainedLogDensity(quantities);
    }

    /// <summary>As <see cref="NaturalLogDensity"/>, with the derivative by each quantity.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T NaturalGradient(ReadOnlySpan<T> quantities, Span<T> gradient)
    {
        logs?.Fill(quantities);
        T logDensity = BodyGradient(quantities, gradient);
        logs?.Backpropagate(quantities, NotRejected(logDensity), gradient);
        return logDensity;
    }

    /// <summary>Computes the derived quantities from the others, in place.</summary>
    public void Derive(Span<T> quantities)
    {
        if (layout.HasDerived)
            logs?.Fill(quantities);
        DeriveConstrained(quantities);
    }

    /// <summary>As <see cref="Derive"/>, for the quantities that were last constrained.</summary>
    public void DeriveConstrained(Span<T> quantities)
    {
        if (!layout.HasDerived)
            return;

        quantities = quantities[..layout.QuantityCount];
        do
        {
            if (typeof(T) == typeof(Lanes512))
                Model.Derive512(ref LaneSpan.First<T, Vector512<double>>(quantities), workspace);
            else if (typeof(T) == typeof(Lanes256))
                Model.Derive256(ref LaneSpan.First<T, Vector256<double>>(quantities), workspace);
            else
                Model.Derive128(ref LaneSpan.First<T, Vector128<double>>(quantities), workspace);
        } while (workspace.GrewForRetry());
    }

    /// <summary>A body zeroes the gradient of a point that it rejects, but leaves the adjoints of the logs.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T NotRejected(T logDensity) => ~T.Equal(logDensity, double.NegativeInfinity);

    /// <summary>The derivative by each quantity, apart from what reaches it through its carried logs.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private T BodyGradient(ReadOnlySpan<T> quantities, Span<T> gradient)
    {
        T logDensity;
        Stop?.Check();
        gradient = gradient[..layout.QuantityCount];
        do
        {
            for (int i = 0; i < gradient.Length; i++)
                gradient[i] = 0.0;
            logs?.ClearAdjoints();
            logDensity = CallGradient(quantities[..gradient.Length], gradient);
        } while (workspace.GrewForRetry());
        return logDensity;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private T CallValue(ReadOnlySpan<T> quantities)
    {
        if (typeof(T) == typeof(Lanes512))
            return LaneSpan.Wrap<Vector512<double>, T>(Model.Value512(ref LaneSpan.First<T, Vector512<double>>(quantities), workspace));
        if (typeof(T) == typeof(Lanes256))
            return LaneSpan.Wrap<Vector256<double>, T>(Model.Value256(ref LaneSpan.First<T, Vector256<double>>(quantities), workspace));
        return LaneSpan.Wrap<Vector128<double>, T>(Model.Value128(ref LaneSpan.First<T, Vector128<double>>(quantities), workspace));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private T CallGradient(ReadOnlySpan<T> quantities, Span<T> gradient)
    {
        if (typeof(T) == typeof(Lanes512))
            return LaneSpan.Wrap<Vector512<double>, T>(
                Model.Gradient512(
                    ref LaneSpan.First<T, Vector512<double>>(quantities),
                    ref LaneSpan.First<T, Vector512<double>>(gradient),
                    workspace
                )
            );
        if (typeof(T) == typeof(Lanes256))
            return LaneSpan.Wrap<Vector256<double>, T>(
                Model.Gradient256(
                    ref LaneSpan.First<T, Vector256<double>>(quantities),
                    ref LaneSpan.First<T, Vector256<double>>(gradient),
                    workspace
                )
            );
        return LaneSpan.Wrap<Vector128<double>, T>(
            Model.Gradient128(
                ref LaneSpan.First<T, Vector128<double>>(quantities),
                ref LaneSpan.First<T, Vector128<double>>(gradient),
                workspace
            )
        );
    }
}
