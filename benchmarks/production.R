# Rscript production.R MODEL INPUT DRAWS ITERATIONS
# Two chains, a sixth of each as warm-up, thinned by 5. Prints the CPU seconds of compiling, and
# of warm-up with sampling.
suppressMessages(library(rjags))
arguments <- commandArgs(trailingOnly = TRUE)
source(arguments[2])
iterations <- as.integer(arguments[4])
cpu <- function(work) sum(system.time(work)[c("user.self", "sys.self")])

starts <- lapply(1:2, function(seed) c(start, .RNG.name = "base::Mersenne-Twister", .RNG.seed = seed))
compiling <- cpu(model <- jags.model(arguments[1], data, starts, 2, n.adapt = 0, quiet = TRUE))
sampling <- cpu({
  adapt(model, iterations %/% 6, end.adaptation = TRUE, progress.bar = "none")
  draws <- coda.samples(model, c("K", "r", "psi", "sigma", "b_bmsy"),
                        iterations - iterations %/% 6, thin = 5, progress.bar = "none")
})
write.csv(as.matrix(draws), arguments[3], row.names = FALSE)
cat(compiling, sampling, "\n")
