source("support/helpers.R")

# Gompertz populations that grow by 2% a year, with their rate and mean age by integration.
for (case in list(
  list(a = 65, mu = 0.025, b = 0.09, rate = 0.06440, xbar = 73.389, hc = 14.214, mitra = 14.182),
  list(a = 75, mu = 0.05, b = 0.10, rate = 0.10259, xbar = 80.953, hc = 9.309, mitra = 9.247),
  list(a = 85, mu = 0.12, b = 0.10, rate = 0.18561, xbar = 88.812, hc = 5.281, mitra = 5.264)
)) with(case, {
  pop <- stable(function(x) mu * exp(b * (x - a)), 0.02)
  expect_near(1 / classical(pop, a)$ex, rate, 1e-5)
  expect_near(horiuchi_coale(pop, 0.02, a, beta = "original")$ex, hc, 1e-3)
  expect_near(mitra(pop, 0.02, a, mean_age = xbar)$ex, mitra, 1e-3)
  expect_near(mitra(pop, 0.02, a, mean_age = "observed")$mean_age, xbar, 0.025)
})

pop <- stable(kannisto, 0.02)
expect_near(combined(pop, 0.02, 75, fallback = stop("not needed"))$ex, mitra(pop, 0.02, 75)$ex, 0)
expect_near(combined(pop, -0.02, 75, fallback = 7)$ex, 7, 0)
expect_failure(mitra(pop, NA, 75), "growth")
expect_error(mitra(pop, 0.02, 100), "40 to 95")

# In a stable population all four projection models hold, so they find the truth.
series <- lapply(2000:2003, function(year) stable(kannisto, 0.02, year = year))
for (dates in list(series, lapply(series, in_fives))) {
  expect_near(iterative(dates[[1]], 0.02, 75)$ex, pop$ex(75), 0.02)
  expect_near(iterative_endogenous(dates[[1]], 75)$growth_rate, 0.02, 0.001)
  expect_near(backward_projection(dates, 75)$ex, pop$ex(75), 0.02)
  expect_near(cohort_component(dates, 75)$ex, pop$ex(75), 0.02)
}

# A date that fails leaves no trace.
series[[2]]$deaths[50] <- NA
with_gap <- cohort_component(series, 75)
stopifnot(is.na(with_gap$ex[2]), grepl("missing", with_gap$status[2]))
expect_near(with_gap$ex[-2], cohort_component(series[-2], 75)$ex, 0)
expect_near(with_gap$history[-2], c(0, 2, 3), 0)

# These names are generics too, which must not swallow a misspelt argument.
expect_error(mitra(pop, 0.02, opn_age = 75), "unused argument \\(opn_age = 75")
expect_near(mitra(open = 75, growth_rate = 0.02, pop = pop)$ex, mitra(pop, 0.02, 75)$ex, 0)
