# The choice of an estimator for each date of a series, which is pooled at the open age.

# The growth rate that the user has stated, as an option or else in a column, or NULL.
stated_growth <- function(pop) c(pop$given[["growth_rate"]], rev(pop$columns$growth_rate))[1]

# What is known of a date that the cohort-component model has reached from five or more unbroken
# years or from a census before it, or NULL. The fitted corrections need that much.
long_past <- function(series, i, followed, growth) {
  if (followed$status != "ok") return(NULL)
  if (!is.null(followed[["gap"]])) {
    situation <- if (followed$history > followed$gap) "more_censuses" else "two_censuses"
    stated <- stated_growth(series[[i]])
    return(list(situation = situation, spacing = followed$gap, growth_rate = stated))
  }
  years <- followed$history
  if (!isTRUE(years >= 5 && growth[["span"]] <= years + 1e-6)) return(NULL)
  reach <- min(years, 20)
  ago <- series[[i]]$year - years_of(series)[which(vapply(series, open_exposure, 0) > 0)]
  gap <- reach / min(max(sum(ago > 0 & ago <= reach + 1e-6), 1), 20)
  situation <- if (years < 20) "years_5" else if (gap > 1.5) "years_20" else "annual"
  list(situation = situation, spacing = gap, growth_rate = growth[["rate"]])
}

# The cohort-component model's results, or NULL for rates alone. A growth rate that is given as an
# option overrules those between censuses.
followed_if_possible <- function(series, censuses = TRUE) {
  if (!series[[1]]$counts) return(NULL)
  if (!censuses || !is.null(series[[1]]$given[["growth_rate"]])) {
    for (i in seq_along(series)) series[[i]]$columns$growth_span <- NULL
  }
  if (length(series) > 1 || !is.na(census_gaps(series))) follow_cohorts(series)
}

# The best estimate from one date alone, and the name of its situation.
best_alone <- function(pop) {
  stated <- c(stated_growth(pop), NA)[1]
  if (!is.na(stated) || !pop$counts && !has_coefficients(pop)) {
    fit <- iterative(pop, usable_growth(stated))
    return(c(fit, situation = if (pop$counts) "growth" else "rates_growth"))
  }
  if (!pop$counts) return(c(regression_ex(pop), situation = "rates"))
  c(backward_alone(pop), situation = "one_date")
}

backward_alone <- function(pop) {
  group <- open_group(pop, "kannisto", "smooth")
  backward_date(group, window_below(pop, 20, unheap = TRUE), NULL, NA, FALSE)
}

has_coefficients <- function(pop) open_age_of(pop) >= 40 && open_age_of(pop) <= 95

# `estimate(name)` gives another estimator's results for all the dates.
auto_series <- function(series, estimate) {
  pop <- series[[1]]
  anchored <- length(pop$age) >= 3
  stated <- !is.null(stated_growth(pop))
  fallbacks <- c(
    horiuchi_coale = has_coefficients(pop) && pop$has_open_rate &&
      (stated || pop$has_history && pop$counts),
    regression = has_coefficients(pop) && anchored,
    classical = pop$has_open_rate && open_age_of(pop) > 95
  )
  fallbacks <- names(which(fallbacks))
  fitted <- fitted_ages(shipped_table("calibrated"))
  if (!pop$has_open_rate || !anchored || !(pop$counts || stated || has_coefficients(pop))) {
    results <- estimate(fallbacks[1])
  } else if (open_age_of(pop) >= min(fitted) && open_age_of(pop) <= max(fitted)) {
    results <- calibrated_series(series)
  } else {
    # Without a correction, even a short history is better than none.
    followed <- followed_if_possible(series)
    results <- lapply(seq_along(series), function(i) {
      found <- followed[[i]]
      usable <- identical(found$status, "ok") && (i > 1 || !is.null(found[["gap"]]))
      if (usable) found else attempt(best_alone(series[[i]]))
    })
  }
  for (name in fallbacks) {
    wanted <- which(unlist(Map(may_replace, results, series, name)))
    other <- if (length(wanted)) estimate(name)
    for (i in wanted) if (other[[i]]$status == "ok") results[[i]] <- other[[i]]
  }
  results
}

# A fallback may step in where data are lacking, but not where they are wrong. Above age 95, good
# data often allow no curve, and there 1/M will do if M is a usual rate.
may_replace <- function(result, pop, name) {
  if (result$status == reasons[["exposure"]]) {
    below <- rows_below(pop, 20, fewest = 2)
    return(!any(pop$deaths[below] > 0 & pop$exposure[below] == 0, na.rm = TRUE))
  }
  rate <- open_deaths(pop) / open_exposure(pop)
  no_curve <- name == "classical" && isTRUE(rate >= 0.25 && rate <= 2)
  lacking <- c("missing", "few", "growth", if (no_curve) c("falling", "steep", "scale"))
  result$status %in% reasons[lacking]
}
