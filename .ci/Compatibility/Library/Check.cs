namespace Compatibility;

/// <summary>A named action that throws if a promise is broken.</summary>
public sealed record Check(string Name, Action Run)
{
    /// <summary>Runs every check, prints the failures and a count, and returns an exit code. Having no checks is a failure.</summary>
    public static int RunAll(string title, IEnumerable<Check> checks)
    {
        int count = 0;
        int failed = 0;
        foreach (Check check in checks)
        {
            count++;
            try
            {
                check.Run();
            }
            catch (Exception exception)
            {
                failed++;
                Console.WriteLine($"FAILED {check.Name}: {exception}");
            }
        }

        Console.WriteLine($"{title}: {count - failed} of {count} hold");
        return count > 0 && failed == 0 ? 0 : 1;
    }
}
