namespace Tierline.Cli;

/// <summary>What <c>tierline</c> tells the program that ran it.</summary>
internal enum ExitCode
{
    Done = 0,

    /// <summary>A fault of ours or of the machine, or a mismatch found by <c>verify</c>.</summary>
    Fault = 1,

    BadInput = 2,

    Infeasible = 3,

    /// <summary>The time limit or Ctrl-C, or a plan that could not be proven.</summary>
    Stopped = 4,
}
