namespace Tierline.Solvers;

/// <summary>A solver could not be loaded, refused a call, or ended without an answer that can be trusted.</summary>
internal sealed class SolverException(string message) : InvalidOperationException(message);
