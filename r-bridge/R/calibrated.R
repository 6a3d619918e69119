# The calibrated estimator: a base estimate that suits the data at hand, times exp(correction).
# Populations are pooled at the open age. `stated` holds the user's growth rates, or NA.

calibrated_series <- function(series, stated, coefficients = shipped_table("calibrated")) {
  counts <- series[[1]]$counts
  if (counts && length(series) > 1) {
    followed <- follow(series, component_date, NULL, "kannisto", "smooth", FALSE, details = TRUE)
    growth <- growth_since(series)
  }
  lapply(seq_along(series), function(i) attempt({
    pop <- series[[i]]
    past <- if (counts && length(series) > 1) past_of(series, i, followed, growth[[i]])
    found <- if (counts) base_from_counts(pop, stated[i], past) else base_from_rates(pop, stated[i])
    point <- find_anchor(pop, "smooth")
    features <- c(
      ln_rate = log(open_rate(pop)), anchor = log(point$rate / open_rate(pop)),
      male = share_male(pop), slope_10 = point$slope, found$features
    )
    correction <- polynomial(terms_at(coefficients, found$situation, open_age_of(pop)), features)
    list(ex = found$ex * exp(found$share * correction$weight * correction$value))
  }))
}

base_from_rates <- function(pop, stated) {
  rate <- open_rate(pop)
  if (find_anchor(pop, "smooth")$rate > rate) give_up("falling")
  if (is.na(stated)) {
    ex <- regression_ex(pop)$ex
    return(list(situation = "rates", ex = ex, share = 1, features = c(base = log(ex * rate))))
  }
  base <- iterative(pop, usable_growth(stated))
  features <- c(slope = base$slope, growth_rate = stated)
  list(situation = "rates_growth", ex = base$ex, share = 1, features = features)
}

# What five or more unbroken years before date `i` add, or NULL if there are fewer.
past_of <- function(series, i, followed, growth) {
  years <- followed$history[i]
  if (!isTRUE(years >= 5 && growth[["span"]] <= years + 1e-6)) return(NULL)
  reach <- min(years, 20)
  ago <- followed$year[i] - followed$year[which(vapply(series, open_exposure, 0) > 0)]
  dates <- sum(ago > 0 & ago <= reach + 1e-6)
  list(
    base = followed[i, ], years = years, growth = growth[["rate"]],
    gap = reach / min(max(dates, 1), 20)
  )
}

base_from_counts <- function(pop, stated, past) {
  growth <- if (is.null(past)) stated else past$growth
  stable <- attempt(iterative(pop, usable_growth(growth)))
  if (is.null(past) && !is.na(stated)) outcome(stable)
  group <- open_group(pop, "kannisto", "smooth")
  window <- window_below(pop, 20, unheap = TRUE)
  backward <- attempt(backward_date(group, window, NULL, NA, FALSE))
  named <- function(situation) if (window$coarse) paste0(situation, "_grouped") else situation

  if (!is.null(past)) {
    base <- past$base
    situation <- named("annual")
    if (past$gap > 1.5) situation <- "years_20"
    if (past$years < 20) situation <- "years_5"
  } else if (!is.na(stated)) {
    base <- stable
    situation <- named("growth")
  } else {
    base <- outcome(backward)
    situation <- named("one_date")
  }
  or_na <- function(value) if (is.null(value)) NA_real_ else value
  features <- c(
    cohort_features(pop, window, or_na(backward$trend)),
    slope = base$slope, growth_rate = growth, grouped = window$coarse,
    backward = log(or_na(backward$ex) / base$ex), iterative = log(or_na(stable$ex) / base$ex),
    adjustment = log(or_na(base$adjustment)), history = log(or_na(past$years)),
    gap = log(or_na(past$gap))
  )
  share <- min(length(window$m) / 20, 1)
  list(situation = situation, ex = base$ex, share = share, features = features)
}

# What the four five-year groups below the open age say. Group 1 is the oldest, and a group that
# the table lacks is NA. `trend` is the growth from cohort to cohort above the open age.
cohort_features <- function(pop, window, trend) {
  span <- length(window$m)
  deaths <- window$exposure * window$m
  lived <- person_years(c(window$m, 1))[seq_len(span)]
  by_group <- function(x) colSums(matrix(rev(x)[1:20], 5))
  births <- log(by_group(window$exposure) / by_group(lived))
  log_rate <- log(by_group(deaths) / by_group(window$exposure))
  cells <- list(x = seq_len(span) - span, deaths = deaths, exposure = window$exposure)
  slope_20 <- gompertz_line(cells)$slope

  growth <- diff(births) / 5
  growth <- c(ifelse(is.na(growth), trend, growth), trend)
  spread <- sqrt(mean((growth - mean(growth))^2))
  c(
    slope_20 = slope_20, roughness = abs(find_anchor(pop, "smooth")$slope - slope_20),
    curvature = sum(c(1, -1, -1, 1) * log_rate),
    balance = log(open_deaths(pop) / mean(utils::tail(window$exposure, 5))),
    last_cohort = log(window$exposure[span] / lived[span]) - births[1],
    cohorts_ = -diff(births), cohort_growth = trend,
    steady_growth = min(mean(growth[1:3]), trend) - spread / 2,
    evenness = if (span >= 20) -log(spread + 1e-6) else NA
  )
}
