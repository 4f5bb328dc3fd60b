# Writes posterior.txt and loo.txt beside itself: draws, and what R's posterior and loo packages make of them.
# Each line is a key and its numbers. Draws are listed one chain after another.
setwd(dirname(sub("--file=", "", grep("--file=", commandArgs(), value = TRUE))))
options(warn = -1)
set.seed(20)

begin <- function(file, package) {
  out <<- file
  cat("#", package, format(packageVersion(package)), "\n", file = out)
}
put <- function(key, values, digits = 17) cat(key, paste0(paste(sprintf("%.*g", digits, values), collapse = " "), "\n"), file = out, append = TRUE)

# Inputs are rounded to keep the files small, and read back so that both sides start from the same doubles.
short <- function(x, digits = 6) { x[] <- as.numeric(sprintf("%.*g", digits, x)); x }
ar <- function(n, chains, r) sapply(seq_len(chains), function(i) as.numeric(arima.sim(list(ar = r), n)))
noise <- function(n, chains, f = rnorm) matrix(f(n * chains), n)

begin("posterior.txt", "posterior")
cases <- list(
  independent = noise(100, 4),
  correlated = ar(250, 4, 0.9),
  antithetic = ar(2000, 1, -0.85),
  odd = ar(101, 3, 0.5),
  sixteen = ar(50, 16, 0.3),
  shifted = noise(100, 4) + rep(c(0, 0, 0, 1), each = 100),
  scaled = noise(100, 4) * rep(c(1, 1, 1, 4), each = 100),
  cauchy = noise(200, 2, rcauchy),
  skewed = exp(6 * ar(200, 2, 0.4)),
  binary = noise(200, 4, function(n) rbinom(n, 1, 0.3)),
  counts = noise(151, 2, function(n) rpois(n, 3)),
  sticky = matrix(rep(rnorm(120), each = 5), 200),
  unmixed = ar(1200, 2, 0.5) + rep(c(0, 3), each = 1200),
  stuck = cbind(noise(100, 3), 0.1),
  offset = 5000 + noise(100, 2) / 10)
for (n in 4:14) cases[[paste0("length", n)]] <- noise(n, 2)
for (n in 4:8) cases[[paste0("single", n)]] <- noise(n, 1)
cases$infinite <- replace(cases$odd, c(1, 170), Inf)
cases$mostlyInfinite <- replace(cases$length14, 1:20, Inf)
for (name in names(cases)) {
  x <- short(cases[[name]])
  put(paste0(name, ".chains"), ncol(x))
  put(paste0(name, ".draws"), x, 6)
  put(paste0(name, ".summary"), c(mean(x), sd(x), quantile(x, c(0, 0.05, 0.5, 0.975, 1)),
    posterior::mcse_mean(x), posterior::rhat(x), posterior::ess_bulk(x), posterior::ess_tail(x)))
}
put("unmixed.acf", acf(short(cases$unmixed)[, 1], lag.max = 600, plot = FALSE)$acf, 13)

begin("loo.txt", "loo")
ratios <- list(light = rnorm(400, sd = 0.3), heavy = rexp(1000, 1.1), bounded = -rexp(300), few = rnorm(21), tooFew = rnorm(20),
  tied = rep(rnorm(250), each = 2), correlated = rnorm(600))
for (name in names(ratios)) {
  x <- short(ratios[[name]])
  efficiency <- if (name == "correlated") 0.6 else 1
  fit <- loo::psis(x, r_eff = efficiency)
  put(paste0(name, ".ratios"), x, 6)
  put(paste0(name, ".efficiency"), efficiency)
  put(paste0(name, ".smoothed"), fit$log_weights, 13)
  put(paste0(name, ".k"), fit$diagnostics$pareto_k)
}

# Two models of eight observations, the last an outlier, with 4 correlated chains of 250 draws.
y <- c(rnorm(7), 7)
mu <- mean(y) + 0.3 * ar(250, 4, 0.5)
fits <- list()
for (name in c("narrow", "wide")) {
  ll <- short(sapply(y, function(value) dnorm(value, mu, if (name == "narrow") 0.7 else 2.5, log = TRUE), simplify = "array"), 5)
  fit <- fits[[name]] <- loo::loo(ll, r_eff = loo::relative_eff(exp(ll)))
  put(paste0(name, ".logLikelihood"), aperm(ll, c(3, 2, 1)), 5)  # [draw][chain][observation]
  put(paste0(name, ".pointwise"), fit$pointwise[, "elpd_loo"])
  put(paste0(name, ".k"), fit$diagnostics$pareto_k)
  put(paste0(name, ".estimates"), c(fit$estimates["elpd_loo", ], fit$estimates["p_loo", 1]))
}
put("narrow.difference", loo::loo_compare(fits)["narrow", c("elpd_diff", "se_diff")])
