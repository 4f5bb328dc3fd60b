#!/usr/bin/env Rscript
# Times Stan's NUTS on one reference posterior and prints "metric,seconds,ess,ess_per_second,gradients" for each metric:
# the medians over seeds. Four chains run in turn on one core, each with 1,000 warm-up and 2,000 kept draws. The seconds
# are Stan's own clock, which leaves out compiling, and the ESS is the smallest bulk or tail ESS of any quantity.
#
#   peer.R NAME DATA.json SEEDS
#
# Needs Debian's r-base-dev and r-cran-{rstan,posterior,bh,rcppeigen,jsonlite,codetools}.
# STAN_PEER_CACHE names the folder that keeps compiled models.
suppressMessages({ library(rstan); library(posterior); library(jsonlite) })

arguments <- commandArgs(trailingOnly = TRUE)
name <- arguments[1]
data <- fromJSON(arguments[2])
seeds <- seq_len(as.integer(arguments[3]))
here <- dirname(sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE)))
cache <- Sys.getenv("STAN_PEER_CACHE", file.path(dirname(tempdir()), "stan-peer"))

saved <- file.path(cache, paste0(name, ".rds"))
if (!file.exists(saved)) {
  # CmdStan compiles at -O3 too. Debian's prebuilt rstan crashes with -march=native.
  dir.create(cache, showWarnings = FALSE, recursive = TRUE)
  writeLines("CXX14FLAGS = -O3 -w", file.path(cache, "Makevars"))
  Sys.setenv(R_MAKEVARS_USER = file.path(cache, "Makevars"))
  model <- stan_model(file.path(here, paste0(name, ".stan")), boost_lib = "/usr/include")
  saveRDS(model, saved)
} else {
  model <- readRDS(saved)
}

run <- function(seed, metric) {
  fit <- sampling(model, data, chains = 4, cores = 1, warmup = 1000, iter = 3000, seed = seed, refresh = 0, control = list(metric = metric))
  draws <- as.array(fit)
  ess <- min(sapply(setdiff(dimnames(draws)[[3]], "lp__"), function(q) min(ess_bulk(draws[, , q]), ess_tail(draws[, , q]))))
  seconds <- sum(get_elapsed_time(fit))
  c(seconds, ess, ess / seconds, sum(sapply(get_sampler_params(fit), function(chain) sum(chain[, "n_leapfrog__"]))))
}

for (metric in c("diag_e", "dense_e")) {
  runs <- suppressWarnings(sapply(seeds, run, metric))
  writeLines(paste(c(metric, apply(runs, 1, median)), collapse = ","))
}
