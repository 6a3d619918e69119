# The choice of an estimator for each date of a series. `estimate(name)` gives that estimator's
# results for all the dates, and `stated` holds the user's growth rates, or is NULL.

auto_series <- function(series, stated, estimate) {
  known <- list()
  lapply(seq_along(series), function(i) {
    pop <- series[[i]]
    result <- NULL
    for (name in candidates(pop, !is.null(stated), later = i > 1)) {
      if (!is.null(result) && !may_replace(result$status, pop, name)) next
      if (is.null(known[[name]])) known[[name]] <<- estimate(name)
      if (is.null(result) || known[[name]][[i]]$status == "ok") result <- known[[name]][[i]]
    }
    if (is.null(result)) attempt(give_up("growth")) else result
  })
}

# The estimators that the ages and columns allow, the most accurate first.
candidates <- function(pop, stated, later) {
  a <- open_age_of(pop)
  published <- a >= 40 && a <= 95
  anchored <- length(pop$age) >= 3
  fitted <- range(fitted_ages(shipped_table("calibrated")))
  best <- if (a >= fitted[1] && a <= fitted[2]) {
    "calibrated"
  } else if (pop$counts && later) {
    "cohort_component"
  } else if (stated) {
    "iterative"
  }
  with_open_rate <- c(
    if (anchored) c(best, if (pop$counts) "backward_projection"),
    if (published && (stated || later && pop$counts)) "horiuchi_coale"
  )
  c(
    if (pop$has_open_rate) with_open_rate,
    if (anchored && published) "regression",
    if (pop$has_open_rate && a > 95) "classical"
  )
}

# The next estimator may step in where data are lacking, but not where they are wrong. Above age
# 95, good data often allow no curve, and there 1/M will do if M is a usual rate.
may_replace <- function(status, pop, name) {
  if (status == reasons[["exposure"]]) {
    below <- rows_below(pop, 20, fewest = 2)
    return(!any(pop$deaths[below] > 0 & pop$exposure[below] == 0, na.rm = TRUE))
  }
  rate <- open_deaths(pop) / open_exposure(pop)
  no_curve <- name == "classical" && isTRUE(rate >= 0.25 && rate <= 2)
  status %in% reasons[c("missing", "few", "growth", if (no_curve) c("falling", "steep", "scale"))]
}
