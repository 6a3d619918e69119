# The calibrated estimator: a base estimate that suits the data at hand, times exp(correction).

calibrated_series <- function(series, coefficients = shipped_table("calibrated")) {
  followed <- followed_if_possible(series, censuses = "two_censuses" %in% coefficients$model)
  growth <- growth_since(series)
  lapply(seq_along(series), function(i) attempt({
    pop <- series[[i]]
    past <- if (!is.null(followed)) long_past(series, i, followed[[i]], growth[[i]])
    base <- if (is.null(past)) best_alone(pop) else c(followed[[i]], past)
    rate <- open_rate(pop)
    point <- find_anchor(pop, "smooth")
    features <- c(
      ln_rate = log(rate), anchor = log(point$rate / rate), male = share_male(pop),
      slope_10 = point$slope, slope = or_na(base[["slope"]]), base = log(base$ex * rate),
      growth_rate = or_na(base[["growth_rate"]])
    )
    model <- base$situation
    share <- 1
    if (pop$counts) {
      window <- window_below(pop, 20, unheap = TRUE)
      features <- c(features, features_of_counts(pop, window, base))
      if (window$coarse && model %in% c("one_date", "growth", "annual")) {
        model <- paste0(model, "_grouped")
      }
      share <- min(length(window$m) / 20, 1)
    } else if (point$rate > rate) {
      give_up("falling")
    }
    correction <- polynomial(terms_at(coefficients, model, open_age_of(pop)), features)
    list(ex = base$ex * exp(share * correction$weight * correction$value))
  }))
}

or_na <- function(value) if (length(value)) value else NA_real_

# How the other estimators differ from the base, and what the ages below the open age say.
features_of_counts <- function(pop, window, base) {
  backward <- if (base$situation == "one_date") base else attempt(backward_alone(pop))
  followed <- !is.null(base[["history"]])
  stable <- if (followed) attempt(iterative(pop, usable_growth(base$growth_rate)))
  near <- rows_below(pop, 10, fewest = 2)
  far <- setdiff(rows_below(pop, 20, fewest = 2), near)
  c(
    cohort_features(pop, window, or_na(backward[["trend"]])), grouped = window$coarse,
    backward = log(or_na(backward[["ex"]]) / base$ex),
    iterative = log(or_na(stable[["ex"]]) / base$ex),
    adjustment = log(or_na(base[["adjustment"]])), history = log(or_na(base[["history"]])),
    gap = log(or_na(base[["spacing"]])),
    growth_near = mean(or_na(pop$columns$growth_rate[near])),
    growth_far = mean(or_na(pop$columns$growth_rate[far]))
  )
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
