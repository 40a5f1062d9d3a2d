# The peer of cpue.py: Rscript cpue.R lm|gam|bam REPORTS.csv [FACTOR...]
# Prints CPU seconds, the Tweedie power (0 for lm), then each year's index, then each one's error.
arguments <- commandArgs(trailingOnly = TRUE)
reports <- read.csv(arguments[2], stringsAsFactors = TRUE)
when <- as.POSIXlt(as.character(reports$date), tz = "UTC")
reports <- transform(reports, year = factor(when$year), month = factor(when$mon), day = when$yday)
terms <- c("0", "year", arguments[-(1:2)])

if (arguments[1] == "lm") {
  model <- reformulate(terms, "log(catch_t / effort)")
  seconds <- system.time(fit <- lm(model, reports))
  power <- 0
} else {
  suppressMessages(library(mgcv))
  smooths <- c("s(depth_m)", "s(day, bs = 'cc')", "te(lon, lat)", "offset(log(effort))")
  model <- reformulate(c(terms, smooths), "catch_t")
  knots <- list(day = c(0, 366))
  seconds <- system.time(
    fit <- if (arguments[1] == "gam") {
      gam(model, tw(), reports, knots = knots, method = "REML")
    } else {
      bam(model, tw(), reports, knots = knots, discrete = TRUE)
    }
  )
  power <- fit$family$getTheta(TRUE)
}

years <- seq_len(nlevels(reports$year))
contrast <- diag(length(years)) - 1 / length(years)
errors <- sqrt(diag(contrast %*% vcov(fit)[years, years] %*% contrast))
cat(sprintf("%.10g", c(sum(seconds[1:2]), power, exp(contrast %*% coef(fit)[years]), errors)))
