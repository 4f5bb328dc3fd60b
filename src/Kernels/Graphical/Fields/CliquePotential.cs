namespace FastSampling.Graphical;

/// <summary>
/// A non-negative function of some nodes of a <see cref="MarkovRandomField"/>. The field's probability is proportional to the product of
/// them all.
/// </summary>
/// <param name="Nodes">The nodes' numbers, all different.</param>
/// <param name="Values">
/// The potential (not its log) for each combination of their states, with the last node changing fastest.
/// Give equal potentials the same array, and the field stores them once.
/// </param>
public readonly record struct CliquePotential(IReadOnlyList<int> Nodes, IReadOnlyList<double> Values);
