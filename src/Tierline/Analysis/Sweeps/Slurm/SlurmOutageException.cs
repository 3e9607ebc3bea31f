namespace Tierline.Analysis.Sweeps.Slurm;

/// <summary>Slurm stopped answering during a sweep. The message says what became of the jobs, and what to do.</summary>
internal sealed class SlurmOutageException(string message) : Exception(message);
