# Ediev (2016), Table A1, by the open ages 40, 55, 65, 75, 85 and 95.
table_a1 <- local({
  shared <- list(
    alpha = c(1.0, 1.1, 1.4, 1.4, 1.4, 1.4),
    original = c(0.283, 0.207, 0.095, 0.095, 0.095, 0.095)
  )
  list(
    female = c(shared, list(
      hmd = c(0.321, 0.241, 0.100, 0.109, 0.104, 0.062),
      C = c(50.045, 61.025, 69.200, 77.701, 86.460, 95.591),
      k1 = c(0.241, 0.303, 0.335, 0.380, 0.470, 0.626),
      k2 = c(-4.918, -4.503, -3.670, -2.676, -1.883, -0.867)
    )),
    male = c(shared, list(
      hmd = c(0.330, 0.236, 0.102, 0.108, 0.102, 0.058),
      C = c(50.924, 61.406, 69.229, 77.563, 86.355, 95.633),
      k1 = c(0.196, 0.269, 0.318, 0.379, 0.482, 0.609),
      k2 = c(-3.919, -3.722, -3.180, -2.398, -1.863, -0.914)
    )),
    total = c(shared, list(
      hmd = c(0.308, 0.234, 0.099, 0.108, 0.102, 0.061),
      C = c(50.839, 61.115, 69.117, 77.583, 86.405, 95.518),
      k1 = c(0.206, 0.293, 0.335, 0.387, 0.477, 0.658),
      k2 = c(-3.849, -4.030, -3.324, -2.481, -1.803, -0.929)
    ))
  )
})

# The coefficients at a population's open age, by linear interpolation.
coefficients_for <- function(pop) {
  ages <- c(40, 55, 65, 75, 85, 95)
  a <- open_age_of(pop)
  if (a < 40 || a > 95) stop("the published coefficients cover open ages from 40 to 95")
  i <- findInterval(a, ages, rightmost.closed = TRUE)
  share <- (a - ages[i]) / (ages[i + 1] - ages[i])
  lapply(table_a1[[pop$sex]], function(k) k[i] + share * (k[i + 1] - k[i]))
}

corrected <- function(rate, log_factor) {
  if (!abs(log_factor) < log(3)) give_up("wild")
  exp(log_factor) / rate
}

classical.default <- function(pop, open_age = NULL, ...) {
  refuse_unused(...)
  list(ex = 1 / open_rate(pool_ages(pop, open_age)))
}

horiuchi_coale.default <- function(pop, growth_rate, open_age = NULL, beta = c("hmd", "original"),
                                   ...) {
  refuse_unused(...)
  pop <- pool_ages(pop, open_age)
  k <- coefficients_for(pop)
  rate <- open_rate(pop)
  check_growth(growth_rate)
  ex <- corrected(rate, -k[[match.arg(beta)]] * growth_rate * rate^-k$alpha)
  list(ex = ex, growth_rate = growth_rate)
}

# Ediev's eqs. 3 and 4, before any check of the result.
mitra_terms <- function(pop, growth_rate, mean_age) {
  rate <- open_rate(pop)
  check_growth(growth_rate)
  if (identical(mean_age, "regression")) {
    k <- coefficients_for(pop)
    mean_age <- k$C + (k$k1 + k$k2 * growth_rate) / rate
  } else if (is.character(mean_age)) {
    stop("'mean_age' must be \"regression\", \"observed\" or a number")
  } else if (!isTRUE(mean_age > open_age_of(pop))) {
    give_up("mean_age")
  }
  bracket <- 1 / rate - (1 + growth_rate / rate) * (mean_age - open_age_of(pop))
  list(rate = rate, mean_age = mean_age, log_factor = -growth_rate * bracket)
}

mitra.default <- function(pop, growth_rate, open_age = NULL, mean_age = "regression", ...) {
  refuse_unused(...)
  if (identical(mean_age, "observed")) mean_age <- observed_mean_age(pop, open_age)
  terms <- mitra_terms(pool_ages(pop, open_age), growth_rate, mean_age)
  ex <- corrected(terms$rate, terms$log_factor)
  list(ex = ex, growth_rate = growth_rate, mean_age = terms$mean_age)
}

# `fallback` is evaluated only for an outlier.
combined.default <- function(pop, growth_rate, open_age = NULL,
                             fallback = classical(pop, open_age)$ex, ...) {
  refuse_unused(...)
  terms <- mitra_terms(pool_ages(pop, open_age), growth_rate, "regression")
  ex <- if (terms$log_factor > 0) fallback else corrected(terms$rate, terms$log_factor)
  check_target(ex)
  list(ex = ex, growth_rate = growth_rate)
}

observed_mean_age <- function(pop, open_age) {
  if (is.null(open_age) || open_age >= open_age_of(pop) || !pop$counts) {
    stop("an observed mean age needs counts at ages above 'open_age'")
  }
  last <- length(pop$age)
  m <- ifelse(pop$exposure > 0, pop$deaths / pop$exposure, 0)
  n <- diff(pop$age)
  within <- pop$age[-last] + n / 2 - (n^2 - 1) * pmin(m[-last], 3 / n) / 12
  if (pop$age[last] <= 95) {
    k <- coefficients_for(pop)
    oldest <- k$C + k$k1 / m[last]
  } else {
    oldest <- pop$age[last] + min(1 / m[last], 2)
  }
  counted <- pop$age >= open_age & (is.na(pop$exposure) | pop$exposure > 0)
  mean_age <- sum((c(within, oldest) * pop$exposure)[counted]) / sum(pop$exposure[counted])
  if (is.finite(mean_age)) mean_age else NA_real_
}
