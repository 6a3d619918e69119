# The cohort-component model from one census to the next. A population holds the geometric mean of
# its two censuses, and the `columns` growth_rate and growth_span.

# The years between each population's censuses, or NA if its cohorts cannot be followed.
census_gaps <- function(series) {
  none <- rep(NA_real_, length(series))
  first <- series[[1]]
  if (is.null(first$columns$growth_span) || is.null(first$columns$growth_rate)) return(none)
  if (length(first$age) < 3) return(none)
  last <- length(first$age)
  from <- rows_below(first, 20, fewest = 2)[1]
  gap <- vapply(series, function(pop) pop$columns$growth_span[last], 0)
  # Spans that overlap belong to a series' own growth rates, and not to censuses.
  year <- years_of(series)
  if (any(utils::head(year + gap / 2, -1) - 0.5 > (year - gap / 2)[-1], na.rm = TRUE)) return(none)
  known <- vapply(series, function(pop) all(is.finite(pop$columns$growth_rate[from:last])), NA)
  ifelse(known & gap >= 4 & gap <= first$age[last] - first$age[from], gap, NA_real_)
}

# One interval. `earlier` is the result of the one before, whose age structure it may start from.
census_interval <- function(pop, gap, earlier, law, anchor, default_tolerance) {
  group <- open_group(pop, law, anchor)
  change <- exp(pop$columns$growth_rate * gap / 2)
  census <- pop
  census$exposure <- pop$exposure / change
  census$deaths <- pop$deaths / change
  first <- open_exposure(census)
  second <- group$exposure^2 / first
  window <- window_below(census, 20, unheap = TRUE)
  below <- seq_along(window$m)

  guess <- backward_date(replace(group, "exposure", first), window, NULL, NA, default_tolerance)
  continues <- isTRUE(abs(pop$year - gap / 2 - earlier$ended) <= 0.5) &&
    abs(log(first / earlier$second)) <= 0.2
  start <- if (continues) earlier$at_end else guess$structure
  counted <- c(window$exposure, start * first / sum(start))

  # A cohort's size is its count over the life table's person-years. At each age, the interval
  # sees the cohorts that were up to `gap` years younger at the first census.
  younger <- interpolator(length(below) + group$k - gap, length(counted))
  survived <- function(m) {
    lived <- person_years(c(window$m, m))
    sizes <- counted / lived
    passed <- cumsum(sizes) - sizes / 2
    list(
      mean = lived[-below] * (passed[-below] - younger(passed)) / gap,
      at_end = lived[-below] * younger(sizes)
    )
  }
  # What the projection leaves unexplained at the second census has built up evenly.
  trial <- survived(guess$m[-below])
  group$rate <- open_deaths(pop) / (sum(trial$mean) * sqrt(second / sum(trial$at_end)))
  fit <- match_open_rate(group, function(m) survived(m)$mean, default_tolerance)
  at_end <- survived(fit$m)$at_end
  list(
    ex = fit$ex, slope = fit$slope, adjustment = second / sum(at_end), gap = gap,
    history = gap + if (continues) earlier$history else 0,
    at_end = at_end, second = second, ended = pop$year + gap / 2
  )
}

# The cohort-component model's result for each date, be it of a series or between two censuses.
follow_cohorts <- function(series, law = "kannisto", anchor = "smooth", default_tolerance = FALSE) {
  gap <- census_gaps(series)
  results <- rep(list(attempt(give_up("growth"))), length(series))
  dates <- which(is.na(gap))
  if (length(dates) && series[[1]]$has_history) {
    results[dates] <- by_date(
      follow(series[dates], component_date, NULL, law, anchor, default_tolerance, details = TRUE)
    )
  }
  earlier <- NULL
  for (i in which(!is.na(gap))) {
    results[[i]] <- earlier <- attempt(
      census_interval(series[[i]], gap[i], earlier, law, anchor, default_tolerance)
    )
  }
  results
}

by_date <- function(table) lapply(seq_len(nrow(table)), function(i) lapply(table, `[`, i))
