using FastSampling.Models;

namespace FastSampling.Tests.Sampling;

/// <summary>Transport maps with arbitrary coefficients, which fit no posterior but use every kind of part.</summary>
internal static class Maps
{
    public static TransportMap Arbitrary(int size, int seed)
    {
        var random = new Random(seed);
        double Within(double limit) => limit * (2 * random.NextDouble() - 1);

        ConditionalLayer Layer(int[] order)
        {
            LinearForm Form(int place) =>
                new(Within(0.3), [.. order[..place].TakeLast(2).Select(parent => new Term(parent, Within(0.15)))]);
            Expert Some(int place, LinearForm logFactor) => new(1 + Within(0.5), logFactor, Form(place));

            LinearForm shared = Form(1);
            return new ConditionalLayer([
                .. Enumerable
                    .Range(1, size - 1)
                    .Select(place =>
                        place % 5 == 3
                            ? Conditional.Linear(order[place], 1 + Within(0.5), Form(place))
                            : new Conditional(
                                order[place],
                                1 + Within(0.3),
                                Some(place, shared),
                                Some(place, Form(place)),
                                Within(1),
                                Form(place)
                            )
                            {
                                AddsVariances = random.Next(2) == 0,
                            }
                    ),
            ]);
        }

        int[] forwards = [.. Enumerable.Range(0, size)];
        Marginal[] marginals = Array.ConvertAll(forwards, one =>
            new Marginal(one, Within(0.5), 1 + Within(0.3), Within(0.2), 0.01).WithinBounds()
        );

        // Walls are for a coordinate of about their width, which would leave a small model with none that is moved much.
        Walls[] walls = size > 2 ? [new(2, Walls.Narrowest), new(7, 40)] : [];
        return new TransportMap(
            new MarginalLayer(marginals),
            [Layer(forwards), Layer([.. Enumerable.Reverse(forwards)])],
            new WallLayer(walls),
            new FloorLayer(size > 2 ? [new(1, 3), new(4, Floor.Softest), new(5, 2)] : [new(1, 2)])
        );
    }
}
