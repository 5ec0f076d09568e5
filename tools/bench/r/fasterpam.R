# Rscript fasterpam.R FILE DIMS K RUNS, where FILE holds row-major float64 points.
# Prints a line for each run: the seconds of dist and pam together, and the cost.
library(cluster)
args <- commandArgs(trailingOnly = TRUE)
values <- readBin(args[1], "double", file.size(args[1]) / 8)
points <- matrix(values, ncol = as.integer(args[2]), byrow = TRUE)
for (seed in seq_len(as.integer(args[4]))) {
  set.seed(seed)
  invisible(gc())
  seconds <- system.time({
    fit <- pam(dist(points), as.integer(args[3]), variant = "faster", nstart = 1,
               keep.diss = FALSE, keep.data = FALSE)
  })[["elapsed"]]
  cat(seconds, sprintf("%.17g", fit$objective[["swap"]] * nrow(points)), "\n")
}
