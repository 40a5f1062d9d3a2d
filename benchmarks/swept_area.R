# The peer of swept_area.py. Prints CPU seconds as boot is usually called, CPU seconds with the
# influence values given, and the last year's BCa limits in tonnes.
library(boot)
hauls <- read.csv(commandArgs(trailingOnly = TRUE)[1])

five_intervals <- function(year, give_influence) {
  stratum <- factor(year$stratum)
  raised <- year$area_km2 * year$catch_kg / year$swept_area_km2 / 1000
  part <- raised / ave(raised, stratum, FUN = length)
  se <- sqrt(sum(tapply(raised, stratum, function(x) var(x) / length(x))))
  classical <- sum(part) + qnorm(c(0.025, 0.975)) * se
  replicates <- boot(part, function(x, i) sum(x[i]), R = 10000, strata = stratum)
  influence <- if (give_influence) raised - ave(raised, stratum)
  limits <- boot.ci(replicates, type = c("norm", "basic", "perc", "bca"), L = influence)
  list(classical = classical, bca = limits$bca[4:5])
}

set.seed(1)
years <- split(hauls, hauls$year)
usual <- system.time(lapply(years, five_intervals, FALSE))
best <- system.time(results <- lapply(years, five_intervals, TRUE))
cat(sum(usual[1:2]), sum(best[1:2]), results[[length(results)]]$bca)
