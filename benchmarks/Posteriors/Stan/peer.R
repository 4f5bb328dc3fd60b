#!/usr/bin/env Rscript
# Times Stan's NUTS on one reference posterior and prints "metric,seconds,ess,ess_per_second,gradients" for each metric:
# the medians over seeds. Four chains run in turn on one core, each with 1,000 warm-up and 2,000 kept draws. The seconds
# are Stan's own clock, which leaves out compiling, and the ESS is the smallest bulk or tail ESS of any quantity.
# A run is capped at five minutes of processor time. The chains that ended by then count, and if none did the figures are NaN.
#
#   peer.R NAME DATA.json SEEDS [METRIC,METRIC]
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

cap <- 300

# A chain runs in a process of its own, since Stan cannot be stopped from inside R.
chain <- function(id, seed, metric, allowed) {
  job <- parallel::mcparallel({
    system2("prlimit", c("--pid", Sys.getpid(), paste0("--cpu=", ceiling(allowed))))
    fit <- sampling(model, data, chains = 1, chain_id = id, warmup = 1000, iter = 3000, seed = seed, refresh = 0, control = list(metric = metric))
    list(draws = as.matrix(fit), seconds = sum(get_elapsed_time(fit)), gradients = sum(get_sampler_params(fit)[[1]][, "n_leapfrog__"]))
  })
  result <- parallel::mccollect(job)[[1]]
  if (inherits(result, "try-error")) stop(result)
  result
}

run <- function(seed, metric) {
  chains <- list()
  total <- function(field) sum(vapply(chains, `[[`, 0, field))
  for (id in 1:4) {
    result <- if (total("seconds") < cap) chain(id, seed, metric, cap - total("seconds"))
    if (is.null(result)) break
    chains[[id]] <- result
  }
  if (length(chains) == 0) return(rep(NaN, 4))

  ess <- min(sapply(setdiff(colnames(chains[[1]]$draws), "lp__"), function(q) {
    draws <- sapply(chains, function(one) one$draws[, q])
    min(ess_bulk(draws), ess_tail(draws))
  }))
  c(total("seconds"), ess, ess / total("seconds"), total("gradients"))
}

for (metric in strsplit(if (length(arguments) > 3) arguments[4] else "diag_e,dense_e", ",")[[1]]) {
  runs <- suppressWarnings(sapply(seeds, run, metric))
  writeLines(paste(c(metric, sprintf("%.17g", apply(runs, 1, function(row) if (anyNA(row)) NaN else median(row)))), collapse = ","))
}
