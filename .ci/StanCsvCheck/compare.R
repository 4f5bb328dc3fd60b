# rstan reads what the library writes, the library reads what Stan wrote, and posterior must agree with its summaries of both.
options(warn = 2)
program <- commandArgs(trailingOnly = TRUE)[1]

run <- function(...) read.delim(text = system2("dotnet", shQuote(c(program, ...)), stdout = TRUE))

one_based <- function(names) vapply(strsplit(names, "[][,]"), function(parts)
  if (length(parts) == 1) parts else sprintf("%s[%s]", parts[1], paste(as.integer(parts[-1]) + 1, collapse = ",")), "")

compare <- function(label, ours, files) {
  fit <- rstan::read_stan_csv(files)
  draws <- as.array(fit)
  names <- one_based(ours$name)

  # The elements of an array that was kept in part have flat names, such as theta_3.
  if (label == "part") names <- gsub("[[,]", "_", sub("]", "", names, fixed = TRUE))
  stopifnot(setequal(c(names, "lp__"), dimnames(draws)[[3]]))

  # posterior warns when it caps an ESS.
  theirs <- suppressWarnings(t(sapply(names, function(name) {
    x <- as.matrix(draws[, , name])
    c(mean(x), sd(x), quantile(x, 0.05), posterior::mcse_mean(x), posterior::rhat(x), posterior::ess_bulk(x), posterior::ess_tail(x))
  })))
  mine <- as.matrix(ours[2:8])
  error <- max(abs(mine - theirs) / pmax(1, abs(theirs)), na.rm = TRUE)
  if (any(is.na(mine) != is.na(theirs)) || error > 1e-8) {
    print(mine - theirs)
    stop(label, ": the summaries differ.")
  }

  # rstan shapes a matrix by the order of its columns, not by their names.
  for (name in grep("\\[.*,", names, value = TRUE)) {
    parts <- strsplit(name, "[][,]")[[1]]
    shaped <- rstan::extract(fit, parts[1])[[1]][, as.integer(parts[2]), as.integer(parts[3])]
    stopifnot(all(sort(shaped) == sort(draws[, , name])))
  }

  sampler <- do.call(rbind, rstan::get_sampler_params(fit, inc_warmup = FALSE))
  stopifnot(sum(sampler[, colnames(sampler) == "divergent__"]) == ours$divergences[1])
  stopifnot(any(grepl("Inference for Stan model", capture.output(suppressWarnings(print(fit))))))
  cat(sprintf("%s: %d chains, %d quantities, largest difference %.1e\n", label, length(files), length(names), error))
}

for (case in c("nuts", "hmc", "slice", "part", "foreign")) {
  folder <- tempfile()
  ours <- run("write", case, folder)
  compare(case, ours, list.files(folder, full.names = TRUE))
}

files <- list.files(system.file("misc", package = "rstan"), "^rstan_doc_ex_[0-9].csv$", full.names = TRUE)
compare("rstan's own files", run("read", files), files)
