# A population is a plain list. Rates alone are held as
# deaths in an exposure of 1, with `counts` false.

population <- function(age, deaths = NULL, exposure = NULL, mx = NULL,
                       sex = c("total", "female", "male"), year = NA_real_,
                       at_risk = NULL, last_width = Inf) {
  counts <- !is.null(deaths) && !(is.null(exposure) && is.null(at_risk))
  if (counts && is.null(exposure)) exposure <- rep(NA, length(deaths))
  if (!counts) {
    if (is.null(mx)) stop("give 'deaths' and 'exposure', or 'mx'")
    deaths <- mx
    exposure <- rep(1, length(mx))
  }
  if (!is.numeric(age) || !length(age) || anyNA(age) || any(age %% 1 != 0) ||
        is.unsorted(age, strictly = TRUE)) {
    stop("'age' must be the increasing lower bounds of the groups, in whole years")
  }
  for (values in c(list(deaths, exposure), if (!is.null(at_risk)) list(at_risk))) {
    if (!is.numeric(values) && !all(is.na(values))) stop("counts and rates must be numbers")
    if (length(values) != length(age)) stop("give one count or rate for each age")
    if (any(values < 0, na.rm = TRUE)) stop("counts and rates cannot be negative")
  }
  if (!is.numeric(year) || length(year) != 1) stop("'year' must be one number")
  list(
    age = age, deaths = as.double(deaths), exposure = as.double(exposure),
    at_risk = at_risk, counts = counts, sex = match.arg(sex), year = year,
    last_width = last_width
  )
}

# The populations of a long data frame with one sex, in the order of their years.
populations <- function(data) {
  if (!is.data.frame(data) || is.null(data[["age"]])) stop("'data' must have a column 'age'")
  sex <- if (is.null(data[["sex"]])) "total" else unique(as.character(data[["sex"]]))
  if (length(sex) != 1) stop("'data' must hold one sex; split() it first")
  if (anyNA(data[["year"]])) stop("a year is missing")
  years <- if (is.null(data[["year"]])) list(data) else split(data, data[["year"]])
  lapply(years, function(rows) {
    if (anyDuplicated(rows$age)) stop("an age occurs twice in a year; split() 'data' first")
    rows <- rows[order(rows$age), ]
    year <- if (is.null(rows[["year"]])) NA_real_ else rows[["year"]][1]
    population(
      rows$age, rows[["deaths"]], rows[["exposure"]], rows[["mx"]], sex, year, rows[["at_risk"]]
    )
  })
}

check_population <- function(pop) {
  if (!is.list(pop) || is.null(pop$last_width)) stop("expected one result of population()")
}

sum_from_each_age <- function(values) rev(cumsum(rev(values)))

open_age_of <- function(pop) pop$age[length(pop$age)]

pool_ages <- function(pop, open_age = NULL) {
  check_population(pop)
  if (pop$last_width != Inf) stop("the last age group must be open")
  if (is.null(open_age) || open_age == open_age_of(pop)) return(pop)
  last <- match(open_age, pop$age)
  if (is.na(last)) stop("no age group begins at 'open_age'")
  closed <- seq_len(last - 1)
  pool <- function(values) {
    c(values[closed], if (pop$counts) sum_from_each_age(values)[last] else NA)
  }
  pop$age <- pop$age[seq_len(last)]
  pop$deaths <- pool(pop$deaths)
  pop$exposure <- pool(pop$exposure)
  pop$at_risk <- pop$at_risk[seq_len(last)]
  pop
}

open_deaths <- function(pop) pop$deaths[length(pop$age)]

open_exposure <- function(pop) pop$exposure[length(pop$age)]

open_rate <- function(pop) {
  rate <- open_deaths(pop) / open_exposure(pop)
  if (is.na(open_deaths(pop) + open_exposure(pop))) give_up("missing")
  if (!is.finite(rate) || rate == 0) give_up("open")
  rate
}

closed_rates <- function(pop) {
  last <- length(pop$age)
  if (anyNA(pop$deaths[-last]) || anyNA(pop$exposure[-last])) give_up("missing")
  if (any(pop$exposure[-last] == 0)) give_up("exposure")
  pop$deaths[-last] / pop$exposure[-last]
}

fastest_growth <- 0.25

check_growth <- function(growth_rate) {
  if (length(growth_rate) != 1) stop("'growth_rate' must be one number")
  if (is.na(growth_rate)) give_up("growth")
}

# A growth rate that a user has stated, which may be a percentage by mistake.
usable_growth <- function(growth_rate) {
  if (isTRUE(abs(growth_rate) > fastest_growth)) give_up("too_fast")
  growth_rate
}

growth_rates <- function(series, open_age = NULL) {
  vapply(growth_since(series, open_age), `[[`, 0, "rate")
}

# For each date, the `rate` of growth over the `span` of years that is nearest to ten.
growth_since <- function(series, open_age = NULL) {
  year <- unname(years_of(series))
  size <- unname(vapply(series, function(pop) {
    if (pop$counts) open_exposure(pool_ages(pop, open_age)) else NA_real_
  }, 0))
  usable <- which(size > 0)
  lapply(seq_along(series), function(now) {
    # From the latest back, so that the later date wins a tie.
    earlier <- rev(usable[usable < now])
    if (!length(earlier) || !now %in% usable) return(c(rate = NA_real_, span = NA_real_))
    then <- earlier[which.min(round(abs(year[now] - year[earlier] - 10), 9))]
    span <- year[now] - year[then]
    c(rate = log(size[now] / size[then]) / span, span = span)
  })
}

years_of <- function(series) {
  if (!all(vapply(series, is.list, NA))) stop("'series' must be a list of populations")
  year <- vapply(series, function(pop) as.double(pop$year), 0)
  if (length(year) > 1 && (anyNA(year) || is.unsorted(year, strictly = TRUE))) {
    stop("the populations of a series need increasing years")
  }
  year
}
