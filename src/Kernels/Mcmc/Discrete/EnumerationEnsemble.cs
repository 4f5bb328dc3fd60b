using FastSampling.CompilerServices;
using FastSampling.Models;
using FastSampling.Simd;

namespace FastSampling.Mcmc;

/// <summary>
/// Gibbs sampling with all the discrete unknowns in one block, whose table is computed once. The draws are exact and
/// independent, whatever zeros or separate modes the posterior has.
/// </summary>
internal sealed class EnumerationEnsemble(CompiledModel model, SampleOptions options) : Ensemble(model, options)
{
    private readonly JointTable table = new(model.Layout);

    public override string MethodName => "enumeration";

    public override void Adapt() => Resettle();

    public override void Resettle()
    {
        if (table.Undefined >= 0)
            Findings.Add(
                Finding.Of(
                    FindingCodes.UndefinedDensity,
                    $"The log density is NaN or infinite at {table.Describe(table.Undefined)}. "
                        + "Such values were given probability 0; return double.NegativeInfinity if that is what you mean."
                )
            );
        Burn(Options.Warmup ?? 0);
    }

    protected override ChainGroup CreateGroup<T>(Evaluator<T> evaluator) => new Group<T>(evaluator, this, fillsTable: Groups[0] is null);

    /// <summary>A random start could miss a small support, but the table knows where it is.</summary>
    protected override void FindStarts()
    {
        if (Options.Starts is not null || (!table.HasSupport && !Stop.IsRaised))
        {
            base.FindStarts();
            return;
        }

        foreach (ChainGroup group in Groups)
        {
            for (int lane = 0; lane < group.Lanes; lane++)
                table.Write(table.Draw(0.5), group.Cells, group.Lanes, lane);
        }

        Refresh();
    }

    private sealed class Group<T> : ChainGroup<T>
        where T : unmanaged, ILanes<T>
    {
        private readonly EnumerationEnsemble owner;
        private readonly AlignedBuffer<T> scratch;
        private readonly bool fillsTable;

        public Group(Evaluator<T> evaluator, EnumerationEnsemble owner, bool fillsTable)
            : base(evaluator, Statistic.BasicCount, 0)
        {
            (this.owner, this.fillsTable, scratch) = (owner, fillsTable, new(PositionLength));
            SetModel(evaluator.Model);
        }

        public override void SetModel(CompiledModel model)
        {
            base.SetModel(model);
            if (fillsTable)
                owner.table.Fill(Evaluator, scratch.Span, owner.Options.CancellationToken);
        }

        public override void Refresh() => State[PositionLength] = Evaluator.LogDensity(State[..PositionLength]);

        protected override void Advance(long firstTransition, int count, int thin, Span<T> rows)
        {
            Span<double> cells = Cells;
            State[PositionLength + Statistic.Acceptance] = 1.0;
            for (int draw = 0; draw < count; draw++)
            {
                // Thinning passes over draws here as it does for any other kernel.
                T uniform = 0.0;
                for (int step = 0; step < thin; step++)
                    uniform = Random.NextUniform();
                for (int lane = 0; lane < T.Count; lane++)
                {
                    int combination = owner.table.Draw(uniform[lane]);
                    owner.table.Write(combination, cells, T.Count, lane);
                    cells[PositionLength * T.Count + lane] = owner.table.LogDensity(combination);
                }

                State.CopyTo(rows[(draw * RowLength)..]);
            }
        }
    }
}
