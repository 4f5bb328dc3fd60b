namespace FastSampling.Graphical;

/// <summary>Draws whole networks for importance sampling, with weights that have a known upper bound.</summary>
internal abstract class Proposal
{
    public abstract QueryMethod Method { get; }

    /// <summary>The log of the largest possible weight. The mean weight is the probability of the evidence.</summary>
    public abstract double LogBound { get; }

    /// <summary>How many rounded factors make up a weight.</summary>
    public abstract int Factors { get; }

    /// <summary>How many draws in a row depend on each other: 1, or a whole block.</summary>
    public virtual int GroupSize => 1;

    /// <summary>Sets the states that are the same in every draw.</summary>
    public abstract void Prepare(SampleBlock block);

    /// <summary>Draws a block, and sets its weights, which start as 1 or 0, to their shares of the bound.</summary>
    public abstract void Draw(SampleBlock block, Span<float> mantissas, Span<int> exponents);
}
