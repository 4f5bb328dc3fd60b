using FastSampling.Graphical;

namespace FastSampling.Tests.Graphical;

public class TopicMistakeTests
{
    [Fact]
    public void Mistakes_are_named()
    {
        Assert.Contains(
            "Word 1 of document 2 has the id 3",
            Assert
                .Throws<ArgumentException>(() =>
                    LdaModel.Fit(
                        [
                            [],
                            [0],
                            [1, 3],
                        ],
                        3
                    )
                )
                .Message
        );
        Assert.Contains(
            "id -1",
            Assert
                .Throws<ArgumentException>(() =>
                    LdaModel.Fit(
                        [
                            [-1],
                        ],
                        3
                    )
                )
                .Message
        );
        Assert.Contains(
            "id 3",
            Assert
                .Throws<ArgumentException>(() =>
                    LdaModel
                        .Fit(
                            [
                                [0],
                            ],
                            3
                        )
                        .Infer([3])
                )
                .Message
        );
        Assert.Contains(
            "Alpha",
            Assert
                .Throws<ArgumentOutOfRangeException>(() =>
                    LdaModel.Fit(
                        [
                            [0],
                        ],
                        3,
                        new() { Alpha = double.NaN }
                    )
                )
                .Message
        );
        Assert.Contains(
            "2^30",
            Assert
                .Throws<ArgumentException>(() =>
                    LdaModel.Fit(
                        [
                            [0],
                        ],
                        int.MaxValue
                    )
                )
                .Message
        );
    }
}
