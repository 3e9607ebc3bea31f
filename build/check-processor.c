/* Linked into the native program that is compiled for AVX2. It runs before .NET does, which would only abort. */
#include <stdio.h>
#include <unistd.h>

__attribute__((constructor)) static void check_processor(void)
{
    __builtin_cpu_init();
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2") && __builtin_cpu_supports("fma"))
        return;
    fputs("error: This build of tierline needs a processor with AVX2, which this one lacks.\n"
          "Make one that runs here too, in Tierline's source folder:\n"
          "  dotnet publish src/Tierline.Cli -c Release -p:UseAvx2=false -o tierline\n"
          "On a cluster, you can instead choose newer nodes, as with --partition or --sbatch constraint=NAME.\n",
          stderr);
    _exit(1);
}
