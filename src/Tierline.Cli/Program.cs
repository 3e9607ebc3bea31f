using Tierline.Cli;
using Tierline.Cli.Terminal;

using var interrupts = Interrupts.FromSignals();
return CommandLine.Run(args, Screen.OfProcess(), interrupts);
