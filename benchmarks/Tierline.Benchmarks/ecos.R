# Solves each file that ConeBenchmark wrote with ECOS, and prints the least of its own solve time and the objective.
suppressMessages({ library(Matrix); library(ECOSolveR) })
for (file in commandArgs(trailingOnly = TRUE)) {
  data <- read.table(file, col.names = c("kind", "row", "column", "value"))
  of <- function(...) data[data$kind %in% c(...), ]
  cost <- of("c")$value
  all <- sparseMatrix(of("a")$row, of("a")$column, x = of("a")$value, dims = c(max(data$row), length(cost)))
  conic <- of("inequality", "cone")
  equal <- of("equality")
  cones <- list(l = nrow(of("inequality")), q = as.integer(of("size")$value), e = 0L)
  runs <- lapply(1:40, function(run) ECOS_csolve(cost, all[conic$row, ], conic$value, cones, all[equal$row, ], equal$value))
  stopifnot(runs[[1]]$retcodes[["exitFlag"]] %in% c(0, 10))
  cat(sprintf("%.9f %.12g\n", min(sapply(runs, function(run) run$timing[["tsolve"]])), runs[[1]]$summary[["pcost"]]))
}
