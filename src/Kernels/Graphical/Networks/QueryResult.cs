using System.ComponentModel;
using System.Globalization;
using System.Text;
using System.Text.Json.Serialization;
using FastSampling.Text;

namespace FastSampling.Graphical;

/// <summary>Probabilities given the evidence, exact or estimated, each with its Monte Carlo standard error.</summary>
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
public sealed class QueryResult
{
    /// <summary>
    /// The error given for an exact result: half a unit in the sixth decimal. The true rounding is far less, but a caller may divide by
    /// an error, or take from it a tolerance against a printed value.
    /// </summary>
    private const double ExactError = 5e-7;

    private readonly NetworkQuery query;
    private readonly double[] probabilities,
        errors;

    internal QueryResult(NetworkQuery query, double[] probabilities, double[] errors)
    {
        (this.query, this.probabilities, this.errors) = (query, probabilities, errors);
        for (int node = 0; node < query.Graph.Count; node++)
        {
            for (int state = 0; state < query.Graph.StateCounts[node] && query.Observed[node] >= 0; state++)
            {
                probabilities[query.Graph.FirstCell[node] + state] = state == query.Observed[node] ? 1 : 0;
                errors[query.Graph.FirstCell[node] + state] = 0;
            }
        }
    }

    /// <summary>The method that gave the probabilities. It is never <see cref="QueryMethod.Automatic"/>.</summary>
    public QueryMethod Method { get; internal init; }

    /// <summary>The seed that repeats this query. An exact result is the same for every seed.</summary>
    public long Seed => query.Seed;

    /// <summary>The attempts made, or for Gibbs the sweeps kept. An exact result makes none, and gives the number asked for.</summary>
    public long Draws { get; internal init; }

    /// <summary>Another name for <see cref="Draws"/>.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public long Samples => Draws;

    /// <summary>
    /// About how many independent samples the run is worth: those accepted in logic sampling, Kish's figure
    /// for weighted samples, and that of the slowest state in Gibbs. An exact result gives <see cref="Draws"/>.
    /// </summary>
    public double Ess { get; internal init; }

    /// <summary>Another name for <see cref="Ess"/>.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public double EffectiveSamples => Ess;

    /// <summary>The probability of the evidence. Null if Gibbs was asked for, or if no weighted sample agreed with it.</summary>
    public double? EvidenceProbability => LogEvidence is { } log ? Math.Exp(log) : null;

    /// <summary>The standard error of <see cref="EvidenceProbability"/>, and null when that is.</summary>
    public double? EvidenceMcse => EvidenceProbability * RelativeEvidenceError;

    /// <summary>Another name for <see cref="EvidenceMcse"/>.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public double? EvidenceStandardError => EvidenceMcse;

    /// <summary>The log of <see cref="EvidenceProbability"/>, which stays finite when that underflows, and is null when that is.</summary>
    public double? LogEvidence { get; internal init; }

    /// <summary>What the method found out about this result, each with what to do about it. Empty after a healthy run.</summary>
    public IReadOnlyList<Finding> Findings => Found;

    /// <summary>Whether none of the <see cref="Findings"/> has the severity <see cref="FindingSeverity.Warning"/>.</summary>
    public bool IsReliable => Found.IsReliable;

    /// <summary>The messages of the <see cref="Findings"/>, notices included.</summary>
    public IReadOnlyList<string> Warnings => Found.Messages;

    internal FindingList Found { get; init; } = FindingList.None;

    internal double RelativeEvidenceError { get; init; }

    /// <summary>The probability that a node is in a state.</summary>
    /// <exception cref="ArgumentException">There is no such node or state.</exception>
    public double Probability(string node, string state) => probabilities[Cell(node, state)];

    /// <summary>
    /// The standard error of <see cref="Probability"/>. It is zero only for an observed node, since a state never drawn may just be rare.
    /// An exact result gives 5e-7, which is far more than its rounding.
    /// </summary>
    /// <exception cref="ArgumentException">There is no such node or state.</exception>
    public double Mcse(string node, string state) => errors[Cell(node, state)];

    /// <summary>Another name for <see cref="Mcse"/>.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public double StandardError(string node, string state) => Mcse(node, state);

    /// <summary>The probability that the nodes of <see cref="QueryOptions.Joint"/> are in these states, given in the same order.</summary>
    /// <exception cref="ArgumentException">The states do not match those nodes.</exception>
    /// <exception cref="InvalidOperationException">The query named no joint nodes.</exception>
    public double JointProbability(params ReadOnlySpan<string> states) => probabilities[JointCell(states)];

    /// <summary>The standard error of <see cref="JointProbability"/>.</summary>
    /// <exception cref="ArgumentException">The states do not match the joint nodes.</exception>
    /// <exception cref="InvalidOperationException">The query named no joint nodes.</exception>
    public double JointMcse(params ReadOnlySpan<string> states) => errors[JointCell(states)];

    /// <summary>Another name for <see cref="JointMcse"/>.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public double JointStandardError(params ReadOnlySpan<string> states) => JointMcse(states);

    /// <summary>A table of the unobserved nodes' marginals, then the probability of the evidence, the method and any findings.</summary>
    public override string ToString()
    {
        NetworkGraph graph = query.Graph;
        List<string[]> rows =
        [
            ["node", "state", "probability", "mcse"],
        ];
        for (int node = 0; node < graph.Count; node++)
        {
            for (int state = 0; state < graph.StateCounts[node] && query.Observed[node] < 0; state++)
            {
                int cell = graph.FirstCell[node] + state;
                string name = state == 0 ? graph.Nodes[node].Name : "";
                rows.Add([
                    name,
                    graph.Nodes[node].States[state],
                    TextTable.Cell(probabilities[cell], "F6"),
                    TextTable.Cell(errors[cell], "F6"),
                ]);
            }
        }

        var text = new StringBuilder().AppendLine(TextTable.Align([.. rows], labels: 2));

        if (LogEvidence is not null)
            text.AppendLine(
                CultureInfo.InvariantCulture,
                $"Probability of the evidence: {EvidenceProbability:G6} (error {EvidenceMcse:G2}, log {LogEvidence:G6})"
            );
        if (Method == QueryMethod.Exact)
            text.Append("Exact, by a junction tree");
        else
            text.Append(CultureInfo.InvariantCulture, $"{Method}: {Draws:N0} samples, worth about {Ess:N0} independent ones");
        return text + TextTable.Paragraphs(Findings);
    }

    internal static QueryResult Exact(NetworkQuery query, double[] probabilities, double logEvidence) =>
        new(query, probabilities, Array.ConvertAll(probabilities, _ => ExactError))
        {
            Method = QueryMethod.Exact,
            Draws = query.Options.Draws,
            Ess = query.Options.Draws,
            LogEvidence = logEvidence,
            RelativeEvidenceError = query.HasEvidence ? ExactError : 0,
        };

    /// <summary>These probabilities, with another result's probability of the evidence and perhaps one more warning.</summary>
    internal QueryResult WithEvidenceOf(QueryResult? other, Finding? warning) =>
        new(query, probabilities, errors)
        {
            Method = Method,
            Draws = Draws,
            Ess = Ess,
            LogEvidence = other?.LogEvidence,
            RelativeEvidenceError = other?.RelativeEvidenceError ?? 0,
            Found = Found.With(warning),
        };

    /// <summary>The name of a node on which two independent results lie more than so many errors apart, or null.</summary>
    internal string? FindDisagreement(QueryResult other, double limit)
    {
        for (int cell = 0; cell < probabilities.Length; cell++)
        {
            if (Math.Abs(probabilities[cell] - other.probabilities[cell]) > limit * double.Hypot(errors[cell], other.errors[cell]))
                return query.NameOfCell(cell);
        }

        return null;
    }

    private int Cell(string node, string state)
    {
        int number = query.Graph.FindNode(node, nameof(node));
        return query.Graph.FirstCell[number] + query.Graph.FindState(number, state, nameof(state));
    }

    private int JointCell(ReadOnlySpan<string> states)
    {
        if (query.JointCells == 0)
            throw new InvalidOperationException("The query has no joint distribution. Name its nodes in QueryOptions.Joint.");
        if (states.Length != query.JointNodes.Length)
            throw new ArgumentException(
                $"Give one state for each of {string.Join(", ", query.JointNodes.Select(query.Graph.Label))}.",
                nameof(states)
            );
        int cell = query.FirstJointCell;
        for (int i = 0; i < states.Length; i++)
            cell += query.JointDigits[i].Stride * query.Graph.FindState(query.JointNodes[i], states[i], nameof(states));
        return cell;
    }
}
