using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using System.Runtime.CompilerServices;
using FastSampling.Diagnostics;
using FastSampling.Models;
using FastSampling.Numerics;
using FastSampling.Results;
using FastSampling.Simd;
using FastSampling.Text;
using static System.Diagnostics.CodeAnalysis.DynamicallyAccessedMemberTypes;

namespace FastSampling.Mcmc;

/// <summary>
/// A small model's first fit is nearly all compiling. So while the caller compiles the start of a run, a second thread compiles
/// what comes later, in about the order it is needed. This happens once in a process, and changes nothing but the time.
/// </summary>
internal static class EarlyCompilation
{
    private const BindingFlags Declared =
        BindingFlags.DeclaredOnly | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.Instance | BindingFlags.Static;
    private const DynamicallyAccessedMemberTypes Compiled = PublicMethods | NonPublicMethods | PublicConstructors | NonPublicConstructors;
    private static int started;

    public static void Start(SampleOptions? options)
    {
        bool hamiltonian = options is null or { Method: SamplingMethod.Auto or SamplingMethod.Hmc or SamplingMethod.Nuts };
        if (
            RuntimeFeature.IsDynamicCodeCompiled
            && hamiltonian
            && Environment.ProcessorCount > 1
            && options is not { Threads: 1 }
            && Interlocked.Exchange(ref started, 1) == 0
        )
            new Thread(CompileAll) { IsBackground = true, Name = "FastSampling compiler" }.UnsafeStart();
    }

    private static void CompileAll()
    {
        Compile(
            VectorWidth.Bits == 512 ? Lbfgs512()
            : VectorWidth.Bits == 256 ? Lbfgs256()
            : Lbfgs128()
        );
        Compile(typeof(Summits));
        Compile(typeof(StartPoints));
        Compile(typeof(LaplaceFit));
        Compile(typeof(AffineMap));
        Compile(typeof(Approach));
        Compile(typeof(Window));
        Compile(typeof(Moves));
        Compile(typeof(Matrices));
        Compile(typeof(Cholesky));
        Compile(typeof(OrderStatistics));
        Compile(typeof(MassMatrixEstimator));
        Compile(typeof(LowRankCorrection));
        Compile(typeof(SymmetricEigen));
        Compile(typeof(PackedMatrix));
        Compile(
            VectorWidth.Bits == 512 ? Hmc512()
            : VectorWidth.Bits == 256 ? Hmc256()
            : Hmc128()
        );
        Compile(typeof(StepSizeAdaptation));
        Compile(typeof(RobbinsMonro));
        Compile(typeof(Mixing));
        Compile(typeof(SlowestDirection));

        Compile(typeof(PosteriorCollector));
        Compile(typeof(Shortfall));
        Compile(typeof(Moments));
        Compile(typeof(SortedDraws));
        Compile(typeof(RankedChains));
        Compile(typeof(SplitChains));
        Compile(typeof(Convergence));
        Compile(typeof(SummaryTable));
        Compile(typeof(TextTable));

        // Only some fits learn coordinates, and those take long enough to profit still.
        Compile(typeof(TrainingDraws));
        Compile(typeof(TailTrial));
        Compile(typeof(ConditionalResiduals));
        Compile(typeof(StepwiseRegression));
        Compile(typeof(ConditionalDescent));
        Compile(typeof(ConditionalGuess));
        Compile(typeof(ConditionalSearch));
        Compile(typeof(MarginalFit));
        Compile(typeof(MarginalProfile));
    }

    // One method for each width, since naming a lane type loads it.
    [return: DynamicallyAccessedMembers(Compiled)]
    private static Type Hmc512() => typeof(Hmc<Lanes512>);

    [return: DynamicallyAccessedMembers(Compiled)]
    private static Type Hmc256() => typeof(Hmc<Lanes256>);

    [return: DynamicallyAccessedMembers(Compiled)]
    private static Type Hmc128() => typeof(Hmc<Lanes128>);

    [return: DynamicallyAccessedMembers(Compiled)]
    private static Type Lbfgs512() => typeof(Lbfgs<Lanes512>);

    [return: DynamicallyAccessedMembers(Compiled)]
    private static Type Lbfgs256() => typeof(Lbfgs<Lanes256>);

    [return: DynamicallyAccessedMembers(Compiled)]
    private static Type Lbfgs128() => typeof(Lbfgs<Lanes128>);

    private static void Compile([DynamicallyAccessedMembers(Compiled)] Type type)
    {
        RuntimeTypeHandle[]? lanes = type.IsGenericType ? [type.GenericTypeArguments[0].TypeHandle] : null;
        foreach (MethodBase constructor in type.GetConstructors(Declared))
            Compile(constructor, lanes);
        foreach (MethodBase method in type.GetMethods(Declared))
            Compile(method, lanes);
    }

    private static void Compile(MethodBase method, RuntimeTypeHandle[]? lanes)
    {
        if (
            !method.IsAbstract
            && !method.ContainsGenericParameters
            && (method.MethodImplementationFlags & MethodImplAttributes.AggressiveInlining) == 0
        )
            RuntimeHelpers.PrepareMethod(method.MethodHandle, lanes);
    }
}
