using MemoryPack;
using Tierline.Solvers;
using Tierline.Solvers.Mpi;

namespace Tierline.Markets.Concurrency;

internal enum FailureKind : byte
{
    Cancelled,
    Infeasible,
    Solver,
    Other,
}

/// <summary>An exception on its way to rank 0, where it is thrown as it would have been there.</summary>
[MemoryPackable]
internal sealed partial record Failure(FailureKind Kind, string Message)
{
    public static Failure Of(Exception fault) =>
        fault switch
        {
            OperationCanceledException => new(FailureKind.Cancelled, fault.Message),
            InfeasibleStudyException => new(FailureKind.Infeasible, fault.Message),
            SolverException => new(FailureKind.Solver, fault.Message),
            OutOfMemoryException => new(FailureKind.Other, "Its memory ran out. Use more machines."),
            _ => new(FailureKind.Other, fault.Message),
        };

    public Exception From(int rank) =>
        Kind switch
        {
            FailureKind.Cancelled => new OperationCanceledException(Message),
            FailureKind.Infeasible => new InfeasibleStudyException(Message),
            FailureKind.Solver => new SolverException(Message),
            _ => new MpiException($"Rank {rank} failed. {Message}"),
        };
}
