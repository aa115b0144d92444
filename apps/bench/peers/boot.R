# Times boot and boot.ci on a mean or a penalised regression. Prints the median in milliseconds.
# Usage: Rscript boot.R FOLDER RESAMPLES REPEATS (mean | logistic | quantile)
library(boot)
args <- commandArgs(trailingOnly = TRUE)
read <- function(name) {
  path <- file.path(args[1], name)
  readBin(path, "double", file.size(path) / 8)
}
x <- read("x")
penalty <- 1

# Both fits get analytic gradients, which is the fair way to call BFGS.
minimise <- function(loss, gradient) {
  optim(c(0, 0), function(t) loss(t) + penalty * sum(t^2),
        function(t) gradient(t) + 2 * penalty * t, method = "BFGS")$par[2]
}
statistic <- switch(args[4],
  mean = function(data, i) mean(data[i]),
  logistic = {
    signed <- (2 * read("label") - 1) * cbind(1, x) / sqrt(2)
    function(data, i) {
      z <- signed[i, ]
      minimise(function(t) mean(log1p(exp(-z %*% t))),
               function(t) -drop(crossprod(z, plogis(-z %*% t))) / nrow(z))
    }
  },
  quantile = {
    design <- cbind(1, x)
    outcome <- read("y")
    function(data, i) {
      z <- design[i, ]
      y <- outcome[i]
      minimise(function(t) mean(abs(y - z %*% t)) / 2,
               function(t) -drop(crossprod(z, sign(y - z %*% t))) / (2 * nrow(z)))
    }
  })

milliseconds <- function(resamples) {
  1000 * system.time({
    suppressWarnings(boot.ci(boot(x, statistic, R = resamples), conf = 0.9, type = "perc"))
  })[["elapsed"]]
}
set.seed(1)
invisible(milliseconds(3))
cat(median(replicate(as.integer(args[3]), milliseconds(as.integer(args[2])))))
