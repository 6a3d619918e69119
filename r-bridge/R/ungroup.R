# Single ages from closed age groups, for the models that follow cohorts.

# The matrix that takes a value for each group to the single-age series with those
# group means and the least squared changes of slope along `axis`.
smoother <- function(axis, group) {
  bends <- diff(diff(diag(length(axis))) / diff(axis))
  means <- outer(seq_len(max(group)), group, "==") / tabulate(group)
  size <- nrow(means)
  lagrange <- rbind(cbind(crossprod(bends), t(means)), cbind(means, matrix(0, size, size)))
  solve(lagrange)[seq_along(axis), length(axis) + seq_len(size)]
}

# In place of each value that is not finite, the mean of its nearest finite neighbours.
fill_gaps <- function(values) {
  known <- which(is.finite(values))
  if (length(known) == length(values)) return(values)
  if (length(known) < 2) return(rep(sum(values[known]), length(values)))
  approx(known, values[known], seq_along(values), "constant", rule = 2, f = 0.5)$y
}

# The groups whose level is a token for zero, such as 1e-8: 30 times below the levels on both
# sides, or at an end of the table 1,000 times below the one side.
stand_ins <- function(level) {
  sunken <- function(x, factor) {
    keep_or_move <- function(last, now) if (is.finite(now) && now * factor > last) now else last
    last <- Reduce(keep_or_move, x, 0, accumulate = TRUE)[seq_along(x)]
    !is.finite(x) | x * factor <= last
  }
  leading <- cumprod(rev(sunken(rev(level), 1000)))
  trailing <- rev(cumprod(rev(sunken(level, 1000))))
  (sunken(level, 30) & rev(sunken(rev(level), 30))) | leading | trailing
}

group_totals <- function(values, group) as.vector(rowsum(values, group))

# `pattern` times a smooth positive factor, so that its groups nearly have the totals `wanted`.
reshape_to <- function(wanted, pattern, group, smooth) {
  wanted[stand_ins(wanted / group_totals(pattern, group))] <- 0
  for (pass in 1:3) {
    missed <- log(wanted / group_totals(pattern, group))
    pattern <- pattern * exp(drop(smooth %*% fill_gaps(missed)))
  }
  pattern
}

# The same, scaled so that they have those totals exactly.
fit_to <- function(wanted, pattern, group, smooth) {
  pattern <- reshape_to(wanted, pattern, group, smooth)
  pattern * (wanted / group_totals(pattern, group))[group]
}

# Childhood is stretched, so that its steep fall in mortality counts as a straight line.
smoother_for_deaths <- function(age, group) smoother(age - 20 * exp(-age / 2), group)

# A first guess at the rates by single age, from the rates `m` of the groups.
rough_rates <- function(m, group, smooth) {
  reshape_to(tabulate(group) * m, rep(1, length(group)), group, smooth) * any(m > 0, na.rm = TRUE)
}

closed_years <- function(m) person_years(c(pmin(m, highest_rate), 1))[seq_along(m)]

# The counts at the single ages `age`, each of which belongs to one `group`.
split_groups <- function(age, group, deaths, exposure) {
  stretched <- smoother_for_deaths(age, group)
  lived <- closed_years(rough_rates(deaths / exposure, group, stretched))
  single <- fit_to(exposure, lived, group, smoother(age, group))
  list(deaths = fit_to(deaths, single, group, stretched), exposure = single)
}

# The rates at single ages whose life table has the rates `m` in its groups.
split_rates <- function(age, group, m) {
  stretched <- smoother_for_deaths(age, group)
  single <- rough <- rough_rates(m, group, stretched)
  for (pass in 1:10) {
    lived <- closed_years(ifelse(is.na(single), rough, single))
    single <- fit_to(m * group_totals(lived, group), lived, group, stretched) / lived
  }
  single
}

# The `years` below the open age in single ages: their exposure and rates.
window_below <- function(pop, years, unheap = FALSE) {
  if (!pop$counts) stop("this method needs deaths and exposures")
  i <- rows_below(pop, years, fewest = 2)
  cells <- list(deaths = pop$deaths[i], exposure = pop$exposure[i])
  if (anyNA(cells, recursive = TRUE)) give_up("missing")
  if (any(cells$exposure == 0)) give_up("exposure")
  a <- open_age_of(pop)
  age <- pop$age[i[1]]:(a - 1)
  heaped <- FALSE
  if (length(age) > length(i)) {
    cells <- split_groups(age, findInterval(age, pop$age[i]), cells$deaths, cells$exposure)
  } else if (unheap && length(age) >= 10) {
    round <- which(age %% 5 == 0 & age > age[1] & age < a - 1)
    beside <- sum(cells$exposure[c(round - 1, round + 1)]) / 2
    heaped <- sum(cells$exposure[round]) > 1.15 * beside
    if (heaped) {
      group <- pmax(length(age) %/% 5 - (a - 1 - age) %/% 5, 1)
      pooled <- lapply(cells, group_totals, group)
      cells <- split_groups(age, group, pooled$deaths, pooled$exposure)
    }
  }
  list(
    age = age, exposure = cells$exposure, m = pmin(cells$deaths / cells$exposure, highest_rate),
    coarse = heaped || a - pop$age[max(i)] > 1
  )
}
