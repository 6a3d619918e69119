# Gompertz and Kannisto curves: straight lines in the log or the logit of the rate.

links <- list(
  kannisto = list(to = function(m) log(m / (1 - m)), from = function(y) 1 / (1 + exp(-y))),
  gompertz = list(to = log, from = exp)
)

# The middles of the single ages in which a curve is computed. The last is open.
curve_ages <- function(open_age, max_age = 110) {
  if (max_age < open_age) stop("'max_age' is below the open age")
  open_age:max(110, open_age + 15, max_age) + 0.5
}

# The closed groups that begin within `years` below the open age, and at least `fewest`.
rows_below <- function(pop, years, fewest) {
  last <- length(pop$age) - 1
  if (last < fewest) stop("the table has too few age groups below the open age")
  min(sum(pop$age < open_age_of(pop) - years) + 1, last - fewest + 1):last
}

# Those groups as cells to fit a line to, each at its middle.
groups_below <- function(pop, years, fewest = 2) {
  i <- rows_below(pop, years, fewest)
  deaths <- pop$deaths[i]
  exposure <- pop$exposure[i]
  if (anyNA(deaths) || anyNA(exposure)) give_up("missing")
  if (any(deaths > 0 & exposure == 0)) give_up("exposure")
  if (any(pop$age[i] < 90 & deaths >= exposure & (deaths >= 20 | !pop$counts))) give_up("scale")
  list(x = (pop$age[i] + pop$age[i + 1]) / 2, deaths = deaths, exposure = exposure)
}

# A line has a finite Poisson fit unless all deaths are at one end of the exposed ages.
check_deaths <- function(cells) {
  exposed <- cells$x[cells$exposure > 0]
  died <- cells$x[cells$exposure > 0 & cells$deaths > 0]
  if (!length(died) || max(died) == min(exposed) || min(died) == max(exposed)) give_up("few")
}

# The point that a curve passes through: a rate, and the exact age that it belongs to.
find_anchor <- function(pop, anchor) {
  if (anchor == "observed") {
    cell <- groups_below(pop, 0, fewest = 1)
    if (cell$deaths == 0) give_up("few")
    return(list(rate = cell$deaths / cell$exposure, age = cell$x))
  }
  cells <- groups_below(pop, if (length(rows_below(pop, 10, 2)) < 3) 15 else 10)
  age <- open_age_of(pop) - 0.5
  cells$x <- cells$x - age
  c(gompertz_line(cells), age = age)
}

# The Poisson log-linear fit: its `slope`, and its `rate` at x = 0. The expected deaths have the
# observed total and mean age.
gompertz_line <- function(cells) {
  check_deaths(cells)
  x <- cells$x
  observed <- sum(cells$deaths * x) / sum(cells$deaths)
  slope <- find_root(function(b) {
    expected <- cells$exposure * exp(b * x)
    sum(expected * x) / sum(expected) - observed
  }, -5, 5, c("few", "few"))
  list(rate = sum(cells$deaths) / sum(cells$exposure * exp(slope * x)), slope = slope)
}

# The rates at exact ages `x` on the curves through the anchor, as a function of the slope.
# `shift` is added by age to the log or the logit.
anchored_curve <- function(point, law, x, shift = 0) {
  if (law == "kannisto" && point$rate >= 1) give_up("scale")
  level <- links[[law]]$to(point$rate) + shift
  from <- links[[law]]$from
  distance <- x - point$age
  function(slope) from(level + slope * distance)
}

# Single-age rates `m` from `first_age` on, cut at `max_age` with the same life expectancy there.
close_curve <- function(m, first_age, max_age) {
  closed <- max_age - first_age
  c(m[seq_len(closed)], 1 / sum(person_years(m[(closed + 1):length(m)])))
}

# The observed rates below the open age, and a curve from there on.
extend <- function(pop, m, slope, max_age) {
  a <- open_age_of(pop)
  list(
    age = c(pop$age[pop$age < a], a:max_age),
    mx = c(closed_rates(pop), close_curve(m, a, max_age)),
    slope = slope
  )
}

constrained <- function(pop, ex, open_age = NULL, law = c("kannisto", "gompertz"),
                        anchor = c("smooth", "observed"), max_age = 110,
                        default_tolerance = FALSE) {
  pop <- pool_ages(pop, open_age)
  x <- curve_ages(open_age_of(pop), max_age)
  rates <- anchored_curve(find_anchor(pop, match.arg(anchor)), match.arg(law), x)
  meet_target(pop, rates, ex, max_age, default_tolerance)
}

# The one of the curves `rates(slope)` that has the life expectancy `ex`.
meet_target <- function(pop, rates, ex, max_age, default_tolerance) {
  check_target(ex)
  slope <- find_root(
    function(b) log(ex / sum(person_years(rates(b)))),
    0, 1, c("falling", "steep"), default_tolerance
  )
  m <- rates(slope)
  c(extend(pop, m, slope, max_age), ex_open = sum(person_years(m)))
}
