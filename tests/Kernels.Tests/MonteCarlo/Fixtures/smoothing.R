# Rscript smoothing.R > smoothing.csv
# Exponential targets, weighed at evenly spaced quantiles of an Exponential(1) proposal.
x <- qexp((seq_len(1024) - 0.5) / 1024)
cat("rate,k,mean,largest\n")
for (rate in c(0.15, 0.5, 0.8, 1.5)) {
  fit <- suppressWarnings(loo::psis(dexp(x, rate, log = TRUE) - dexp(x, log = TRUE), r_eff = 1))
  w <- weights(fit, log = FALSE)
  cat(sprintf("%g,%.15g,%.15g,%.15g\n", rate, loo::pareto_k_values(fit), sum(w * x), max(w)))
}
