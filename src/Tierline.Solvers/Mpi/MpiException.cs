namespace Tierline.Solvers.Mpi;

/// <summary>The processes of one job cannot start, or cannot reach each other any more.</summary>
internal sealed class MpiException(string message) : InvalidOperationException(message);
