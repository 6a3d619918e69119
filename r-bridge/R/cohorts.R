# The two models that follow cohorts from date to date. The state of a date holds,
# for the window and the open group, the `age`, the rates `m` and what is `carried` on.

# A function that reads a vector by single age at fixed fractional positions.
interpolator <- function(position, size) {
  left <- pmin.int(floor(position), size - 1)
  share <- position - left
  function(values) values[left] * (1 - share) + values[left + 1] * share
}

log_survivors <- function(m) cumsum(c(0, log((2 - m) / (2 + m))))

# The earlier date's cohorts `gap` years on, at the positions `at`, as a function of the
# later date's rates. They live half of the gap at each date's rates.
survive <- function(earlier, gap, at) {
  size <- length(earlier$m)
  halfway <- interpolator(at + 0.5 - gap / 2, size + 1)
  born <- interpolator(at - gap, size)(earlier$carried / person_years(earlier$m))
  reached <- born * exp(halfway(log_survivors(earlier$m)))
  function(m) reached * person_years(m)[at] / exp(halfway(log_survivors(m)))
}

# One date of backward projection; a fresh start without an `earlier` state.
backward_date <- function(group, window, earlier, gap, default_tolerance) {
  span <- length(window$m)
  below <- seq_len(span)
  share_left <- person_years
  if (!is.null(earlier)) {
    seen <- which(seq_along(earlier$m) - gap >= 1)
    projected <- survive(earlier, gap, seen)
    share_left <- function(m) replace(person_years(m), seen, projected(m))
  }
  last <- if (window$coarse) min(5, span) else 1
  fading <- 0.9^group$k
  distance <- group$k + (span - 1) / 2 - fading * (span - last) / 2

  reconstruct <- function(m) {
    left <- share_left(c(window$m, m))
    sizes <- log(window$exposure / left[below])
    centre <- sum(sizes) / span
    flat <- left[-below] * exp(centre + (sum(sizes[span + 1 - 1:last]) / last - centre) * fading)
    trend <- match_size(function(r) sum(flat * exp(-r * distance)), group$exposure)
    list(structure = flat * exp(-trend * distance), trend = trend, left = left)
  }
  fit <- match_open_rate(group, function(m) reconstruct(m)$structure, default_tolerance)
  found <- reconstruct(fit$m)
  within_limits(found$trend)
  list(
    ex = fit$ex, slope = fit$slope, m = c(window$m, fit$m), carried = found$left,
    structure = found$structure, trend = found$trend
  )
}

# One date of the cohort-component model.
component_date <- function(group, window, earlier, gap, default_tolerance) {
  if (is.null(earlier)) {
    fit <- backward_date(group, window, NULL, NA, default_tolerance)
  } else {
    projected <- survive(earlier, gap, length(window$m) + group$k)
    weights <- function(m) {
      w <- projected(c(window$m, m))
      if (window$coarse && gap <= 1.5) {
        w[1] <- w[1] + max(-0.2 * w[1], min(0.6 * (group$exposure - sum(w)), 0.2 * w[1]))
      }
      w
    }
    fit <- match_open_rate(group, weights, default_tolerance)
    fit$structure <- weights(fit$m)
    fit$m <- c(window$m, fit$m)
    fit$adjustment <- group$exposure / sum(projected(fit$m))
    if (abs(log(fit$adjustment)) > 0.2 + 0.02 * gap) give_up("structure")
  }
  fit$carried <- c(window$exposure, fit$structure * group$exposure / sum(fit$structure))
  fit
}

anchor_ratio <- function(group) group$point$rate / group$rate

# The group with its anchor moved towards the earlier date's ratio to the open rate.
borrow_anchor <- function(group, earlier_ratio, gap) {
  change <- earlier_ratio / anchor_ratio(group)
  if (abs(log(change)) > 0.5) return(group)
  with_anchor(group, group$point$rate * change^(0.5^gap))
}

# Runs `one_date` along a series. A date that fails leaves no trace. `details` adds the
# `adjustment`: the open group's exposure over that which was projected.
follow <- function(series, one_date, open_age, law, anchor, default_tolerance, details = FALSE) {
  year <- years_of(series)
  blank <- rep(NA_real_, length(series))
  result <- list(year = unname(year), ex = blank, slope = blank, history = blank, status = "")
  if (details) result$adjustment <- blank
  state <- NULL
  advance <- function(pop, now) {
    group <- open_group(pop, law, anchor)
    window <- window_below(pop, 20, unheap = TRUE)
    estimate <- function(group, earlier, gap, start) {
      fit <- one_date(group, window, earlier, gap, default_tolerance)
      c(fit, list(age = window$age, year = now, start = start, ratio = anchor_ratio(group)))
    }
    afresh <- function(...) estimate(group, NULL, NA, now)
    if (is.null(state)) return(afresh())
    if (!identical(window$age, state$age)) stop("the dates of a series need the same ages")
    gap <- round(now - state$year, 9)
    if (gap > length(window$m)) return(afresh())
    tryCatch({
      steadied <- if (anchor == "smooth") borrow_anchor(group, state$ratio, gap) else group
      estimate(steadied, state, gap, state$start)
    }, oldage_failure = afresh)
  }
  for (i in seq_along(series)) {
    fit <- attempt(advance(pool_ages(series[[i]], open_age), year[i]))
    result$status[i] <- fit$status
    if (fit$status != "ok") next
    state <- fit
    result$ex[i] <- fit$ex
    result$slope[i] <- fit$slope
    if (details) result$adjustment[i] <- c(fit$adjustment, NA)[1]
    result$history[i] <- if (is.na(fit$year)) 0 else fit$year - fit$start
  }
  list2DF(result)
}

backward_projection.default <- function(series, open_age = NULL, law = c("kannisto", "gompertz"),
                                        anchor = c("smooth", "observed"), default_tolerance = FALSE,
                                        ...) {
  refuse_unused(...)
  follow(series, backward_date, open_age, match.arg(law), match.arg(anchor), default_tolerance)
}

cohort_component.default <- function(series, open_age = NULL, law = c("kannisto", "gompertz"),
                                     anchor = c("smooth", "observed"), default_tolerance = FALSE,
                                     ...) {
  refuse_unused(...)
  follow(series, component_date, open_age, match.arg(law), match.arg(anchor), default_tolerance)
}
