using FastSampling.CompilerServices;
using FastSampling.Models;
using FastSampling.Randomness;
using FastSampling.Simd;
using static System.FormattableString;

namespace FastSampling.Mcmc;

/// <summary>
/// Finds each chain a position where the log density is finite: the one given, or a random one from the chain's own stream.
/// </summary>
internal sealed class StartFinder(Ensemble ensemble)
{
    private const int Attempts = 200;
    private const int Redraws = 10;

    private readonly ModelLayout layout = ensemble.Model.Layout;
    private readonly double[] position = new double[ensemble.Model.Layout.PositionLength];
    private readonly GivenStarts? given = ensemble.Options.Starts is { } starts ? new GivenStarts(ensemble.Model.Layout, starts) : null;
    private NaturalPoint? natural;

    /// <exception cref="ArgumentException">A given start is not valid.</exception>
    /// <exception cref="InvalidOperationException">No start was found for any chain.</exception>
    public void Find()
    {
        bool[] found = new bool[ensemble.Chains],
            complete = new bool[ensemble.Chains];
        int left = found.Length;
        for (int attempt = 0; attempt < Attempts && left > 0; attempt++)
        {
            for (int chain = 0; chain < found.Length; chain++)
                complete[chain] = !found[chain] && Propose(chain, Radius(attempt));

            ensemble.Refresh();
            left = 0;
            for (int chain = 0; chain < found.Length; chain++)
            {
                found[chain] = double.IsFinite(ensemble.LogDensity(chain));
                left += found[chain] ? 0 : 1;
                if (complete[chain] && !found[chain])
                    throw BadStart(chain);
            }
        }

        if (left > 0)
            ShareStarts(found);
        if (given is null)
            ReplaceWildStarts();
    }

    /// <summary>
    /// An explosive recursion can put a start at a log density of -1e100, from where the way back is longer than the whole run.
    /// Only starts that are worse than the best by such a factor are drawn again, so the rest stay dispersed.
    /// </summary>
    private void ReplaceWildStarts()
    {
        double best = double.NegativeInfinity;
        for (int chain = 0; chain < ensemble.Chains; chain++)
            best = Math.Max(best, ensemble.LogDensity(chain));

        double wild = best - 1e6 * (100 + Math.Abs(best));
        double[]?[] kept = new double[ensemble.Chains][];
        for (int attempt = 0; attempt < Redraws; attempt++)
        {
            bool any = false;
            for (int chain = 0; chain < kept.Length; chain++)
            {
                kept[chain] = ensemble.LogDensity(chain) < wild ? new double[ensemble.Groups[0].StateLength] : null;
                for (int slot = 0; slot < kept[chain]?.Length; slot++)
                    kept[chain]![slot] = ensemble[chain, slot];
                if (kept[chain] is null)
                    continue;
                Propose(chain, 2);
                any = true;
            }

            if (!any)
                return;
            ensemble.Refresh();
            for (int chain = 0; chain < kept.Length; chain++)
            {
                if (
                    kept[chain] is not { } old
                    || (
                        double.IsFinite(ensemble.LogDensity(chain))
                        && ensemble.LogDensity(chain) > old[ensemble.PositionLength + Statistic.LogDensity]
                    )
                )
                    continue;
                for (int slot = 0; slot < old.Length; slot++)
                    ensemble[chain, slot] = old[slot];
            }
        }
    }

    /// <summary>
    /// Mostly 2. Later attempts go nearer the origin, where less overflows, and farther out, for a support that lies there.
    /// </summary>
    private static double Radius(int attempt) =>
        attempt < 20 || attempt % 4 == 3 ? 2
        : attempt % 4 == 0 ? 2.0 / (1L << (attempt / 16))
        : 2.0 * (1L << (attempt / 10 - 1));

    private bool Propose(int chain, double radius)
    {
        XoshiroState stream = ensemble.GetStream(chain);
        foreach (Parameter parameter in layout.Parameters)
        {
            // A constrained coordinate is a logarithm or a logit, so it saturates far out.
            double reach = parameter.IsUnconstrained ? radius : Math.Min(radius, 16);
            for (int i = 0; i < (parameter.Kind == ParameterKind.Discrete ? parameter.Length : parameter.Dimension); i++)
            {
                double uniform = (stream.Next() >> 11) * (1.0 / (1L << 53));
                position[parameter.PositionOffset + i] =
                    parameter.Kind == ParameterKind.Discrete ? Math.Floor(uniform * parameter.Upper) : reach * (2 * uniform - 1);
            }
        }

        ensemble.SetStream(chain, stream);
        bool complete = given is not null && given.Apply(chain, position);
        double[] values = ensemble.IsOnNaturalScale ? Quantities() : position;
        for (int i = 0; i < values.Length; i++)
            ensemble[chain, i] = values[i];
        return complete;
    }

    /// <summary>Where the support is hard to hit, chains that missed it start from those that did not.</summary>
    private void ShareStarts(bool[] found)
    {
        int[] donors = [.. Enumerable.Range(0, found.Length).Where(chain => found[chain])];
        if (donors.Length == 0 || given is not null)
        {
            int failed = Array.IndexOf(found, false);
            Propose(failed, 2);
            throw new InvalidOperationException(
                Invariant($"{ensemble.Model.Name} has no finite log density at any of {Attempts} random starts of chain ")
                    + Invariant($"{failed}. {Diagnose()} Check the data and the constraints on the unknowns, or give Starts.")
            );
        }

        for (int chain = 0; chain < found.Length; chain++)
        {
            if (!found[chain])
                ensemble.CopyChain(donors[chain % donors.Length], chain);
        }
    }

    private ArgumentException BadStart(int chain)
    {
        given!.Apply(chain, position);
        return new ArgumentException(Invariant($"Chain {chain} cannot begin at the start it was given. {Diagnose()}"));
    }

    private double[] Quantities() => (natural ??= new NaturalPoint(ensemble.Model)).Quantities(position);

    private string Diagnose()
    {
        double[] quantities = Quantities();
        return $"At {Unknowns.Describe(layout, quantities, "G4")}: {natural!.Fault(position).TrimEnd('.')}.";
    }

    /// <summary>Evaluates the model at a single position.</summary>
    private sealed class NaturalPoint(CompiledModel model)
    {
        private readonly Evaluator<Lanes128> evaluator = new(model);
        private readonly Lanes128[] point = new Lanes128[model.Layout.PositionLength];
        private readonly Lanes128[] values = new Lanes128[model.Layout.QuantityCount];

        public double[] Quantities(double[] position)
        {
            for (int i = 0; i < point.Length; i++)
                point[i] = position[i];
            evaluator.Quantities(point, values);
            return Array.ConvertAll(values, value => value[0]);
        }

        public string Fault(double[] position)
        {
            double[] quantities = Quantities(position);
            double logDensity = evaluator.LogDensity(point)[0];
            if (model.Layout.Linked.Length > 0 && Support.Violation<Lanes128>(model.Layout, values, 0) is { } crossed)
                return crossed;
            if (!double.IsFinite(logDensity) || !model.HasGradient)
                return model.Explain(quantities) ?? Invariant($"the log density is {logDensity}");

            var gradient = new Lanes128[values.Length];
            evaluator.NaturalGradient(values, gradient);
            int bad = Array.FindIndex(gradient, slope => !double.IsFinite(slope[0]));
            return bad < 0 ? "the gradient overflows" : Invariant($"the derivative by {model.Layout.Names[bad]} is {gradient[bad][0]}");
        }
    }
}
