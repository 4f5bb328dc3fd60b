using FastSampling.CompilerServices;
using FastSampling.Models;
using FastSampling.Simd;

namespace FastSampling.MonteCarlo;

/// <summary>The proposal of one run of importance sampling, and the warnings that its weights cannot give.</summary>
internal sealed class ImportancePlan
{
    private readonly CompiledModel model;
    private readonly ImportanceOptions options;
    private readonly long seed;
    private readonly (IPositionDistribution Density, Survey Survey, NeckCover Neck, Finding? Doubt)? fitted;

    public ImportancePlan(CompiledModel model, ImportanceOptions options, long seed)
    {
        (this.model, this.options, this.seed) = (model, options, seed);
        if (options.Proposal is not null)
            return;

        var chains = ProposalFit.FromChains(model, options, seed, options.SearchForModes);
        var neck = NeckCover.Find(chains, null, options.CancellationToken);
        IPositionDistribution density = chains.Clusters is { } clusters
            ? neck.Around(clusters, chains)
            : neck.Density ?? (IPositionDistribution)chains.Fit();
        fitted = (density, chains.Survey, neck, chains.Doubt);
    }

    /// <summary>Findings are worked out when they are first read, by which time the run's token no longer applies.</summary>
    private ImportanceOptions Uncancellable => options with { CancellationToken = default };

    public BlockStream Open()
    {
        int size = Block.SizeFor(model.Layout.QuantityCount);
        Proposal OpenProposal() =>
            fitted is var (density, survey, _, _)
                ? density.Open(survey.OpenTarget(), size)
                : new GivenProposal(options.Proposal!, model, size);
        return new BlockStream(model.Layout.QuantityCount, seed, options, () => new Maker(OpenProposal(), size));
    }

    /// <summary>Adds to a result's findings those of mass that its draws never reached.</summary>
    public void Warn(ImportanceResult result, List<Finding> findings)
    {
        Finding?[] found = [];
        if (fitted is var (_, survey, neck, doubt))
        {
            found = [doubt, survey.BoundWarning(result.LogEvidenceMcse), neck.Warning(isUsed: neck.Density is not null)];
        }
        else if (ProposalFit.IsSmallEnough(model.Layout) && ProposalFit.FromDraws(model, Uncancellable, result) is { } draws)
        {
            found = [draws.Survey.BoundWarning(result.LogEvidenceMcse), NeckCover.Audit(draws, result, CancellationToken.None)];
        }

        findings.AddRange(found.OfType<Finding>());
    }

    private sealed class Maker(Proposal proposal, int size) : IBlockMaker
    {
        private readonly Columns scratch = new(1, size);

        public void Make(long index, XoshiroRandom random, Block block)
        {
            proposal.Weigh(random, block, scratch[0]);
            proposal.Derive(block);
        }
    }
}
