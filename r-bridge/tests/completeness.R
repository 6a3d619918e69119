source("support/helpers.R")

# A stable population, counted ten years apart. 70% of its deaths are registered.
hazard <- function(x) 0.003 + kannisto(x)
at <- function(year) stable(hazard, 0.02, first = 0, year = year)
middle <- at(2005)
counted <- function(first_coverage) {
  censuses(
    middle$age, first_coverage * at(2000)$exposure, at(2010)$exposure, 0.7 * middle$deaths,
    years = 10, sex = "female", open_age = 90
  )
}

equal <- counted(1)
for (fit in c("sd_ratio", "ols", "tls", "tukey")) {
  expect_near(ggb(equal, fit = fit)$completeness, 0.7, 0.01)
}
expect_near(seg(equal, ex = middle$ex(90))$completeness, 0.7, 0.005)
expect_near(seg(equal, "auto")$completeness, 0.7, 0.01)

# If the first census misses 5%, the mean of the two is too low by the root of that.
unequal <- counted(0.95)
for (found in list(ggb(unequal, growth_form = "log"), ggb_seg(unequal, growth_form = "log"))) {
  expect_near(found$census_ratio, 0.95, 0.002)
  expect_near(found$completeness, 0.7 / sqrt(0.95), 0.01)
}

expect_error(ggb(equal, ages = c(0, 65)), "neither the first nor the last")
equal$deaths[12] <- NA
expect_failure(ggb(equal), "missing")
