using FastSampling.Threading;

namespace FastSampling.Tests.Core;

public class TeamTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(4)]
    public void Each_piece_runs_once_with_a_workspace_of_its_own(int threads)
    {
        int[] runs = new int[2000];
        Team.For(
            runs.Length,
            threads,
            () => new int[1],
            (users, piece) =>
            {
                runs[piece] += Interlocked.Increment(ref users[0]);
                Thread.SpinWait(200);
                Interlocked.Decrement(ref users[0]);
            }
        );
        Assert.All(runs, count => Assert.Equal(1, count));
    }

    [Fact]
    public void The_lowest_failing_piece_is_the_one_that_throws()
    {
        using var laterHasFailed = new ManualResetEventSlim();
        Exception thrown = Assert.Throws<InvalidOperationException>(() => Team.For(8, 2, piece =>
            {
                if (piece == 0)
                    laterHasFailed.Wait(200);
                laterHasFailed.Set();
                throw new InvalidOperationException($"Piece {piece}");
            }));
        Assert.Equal("Piece 0", thrown.Message);
    }
}
