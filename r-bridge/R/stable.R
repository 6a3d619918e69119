# What the four structural models share, and the two for stable populations.

highest_rate <- 1.9

# The open group of a pooled population, and its rates as a function of the slope.
open_group <- function(pop, law, anchor) {
  rate <- open_rate(pop)
  point <- find_anchor(pop, anchor)
  x <- curve_ages(open_age_of(pop))
  group <- list(
    rate = rate, exposure = open_exposure(pop), k = seq_along(x), x = x, law = law, point = point
  )
  group <- with_anchor(group, point$rate)
  chance <- if (pop$counts) 4 / sqrt(open_deaths(pop)) else 0
  if (log(point$rate / rate) > chance) give_up("falling")
  group
}

with_anchor <- function(group, rate) {
  group$point$rate <- rate
  curve <- anchored_curve(group$point, group$law, group$x)
  capped <- function(slope) pmin.int(curve(slope), highest_rate)
  group$rates <- if (group$law == "gompertz") capped else curve
  group
}

# The curve on which the structure `weights(m)` has the open group's death rate.
match_open_rate <- function(group, weights, default_tolerance) {
  slope <- find_root(function(b) {
    m <- group$rates(b)
    w <- weights(m)
    log(sum(w * m) / sum(w) / group$rate)
  }, -0.05, 1, c("falling", "steep"), default_tolerance)
  m <- group$rates(slope)
  list(ex = sum(person_years(m)), slope = slope, m = m)
}

# The growth rate at which `size(r)`, which falls, is `wanted`; or else the nearer limit.
match_size <- function(size, wanted) {
  residual <- function(r) log(wanted / size(r))
  if (residual(-fastest_growth) >= 0) return(-fastest_growth)
  if (residual(fastest_growth) <= 0) return(fastest_growth)
  precise_root(residual, -fastest_growth, fastest_growth)
}

within_limits <- function(r) {
  if (abs(r) >= fastest_growth) give_up("structure")
  r
}

iterative.default <- function(pop, growth_rate, open_age = NULL, law = c("kannisto", "gompertz"),
                              anchor = c("smooth", "observed"), default_tolerance = FALSE, ...) {
  refuse_unused(...)
  group <- open_group(pool_ages(pop, open_age), match.arg(law), match.arg(anchor))
  check_growth(growth_rate)
  discount <- exp(-growth_rate * group$k)
  fit <- match_open_rate(group, function(m) person_years(m) * discount, default_tolerance)
  list(ex = fit$ex, slope = fit$slope, growth_rate = growth_rate)
}

iterative_endogenous.default <- function(pop, open_age = NULL, law = c("kannisto", "gompertz"),
                                         anchor = c("smooth", "observed"),
                                         default_tolerance = FALSE, ...) {
  refuse_unused(...)
  pop <- pool_ages(pop, open_age)
  group <- open_group(pop, match.arg(law), match.arg(anchor))
  window <- window_below(pop, 10)
  last <- window$age >= open_age_of(pop) - 5
  below <- seq_len(sum(last))
  k <- c(below - length(below), group$k)
  ratio <- group$exposure / sum(window$exposure[last])

  growth_for <- function(m) {
    lived <- person_years(c(window$m[last], m))
    match_size(function(r) {
      stable <- lived * exp(-r * k)
      sum(stable[-below]) / sum(stable[below])
    }, ratio)
  }
  weights <- function(m) person_years(m) * exp(-growth_for(m) * group$k)
  fit <- match_open_rate(group, weights, default_tolerance)
  list(ex = fit$ex, slope = fit$slope, growth_rate = within_limits(growth_for(fit$m)))
}
