life_table.default <- function(pop, open_age = NULL, ex = NULL, ax = NULL, ...) {
  refuse_unused(...)
  check_population(pop)
  if (pop$last_width != Inf) stop("the last age group must be open")
  if (!is.null(ax) && length(ax) != length(pop$age)) stop("give one 'ax', or NA, for each age")
  if (is.null(open_age) && is.null(ex)) {
    pop <- close_thin_ages(pop)
  } else {
    pop <- pool_ages(pop, open_age)
  }
  if (!is.null(ex)) check_target(ex)
  m <- closed_rates(pop)
  top <- if (is.null(ex)) open_rate(pop) else 1 / ex
  n <- diff(pop$age)

  a <- usual_ax(pop$age[seq_along(n)], n, m, pop$sex)
  chosen <- which(!is.na(ax[seq_along(n)]))
  a[chosen] <- ax[chosen]
  if (any(a > n)) give_up("ax")
  a <- pmin(a, 1 / m)

  # Years lived in each group, and deaths there, for one person who enters it.
  lived <- c(n / (1 + (n - a) * m), 1 / top)
  qx <- c(pmin(lived[seq_along(n)] * m, 1), 1)
  lx <- 1e5 * cumprod(c(1, 1 - qx[seq_along(n)]))
  # Worked from the top down, ex is defined even at ages that nobody reaches.
  remaining <- lived
  for (i in rev(seq_along(n))) remaining[i] <- lived[i] + (1 - qx[i]) * remaining[i + 1]
  list2DF(list(
    age = pop$age, n = c(n, Inf), mx = c(m, top), qx = qx, ax = c(a, 1 / top),
    lx = lx, dx = lx * qx, Lx = lx * lived, Tx = lx * remaining, ex = remaining
  ))
}

check_target <- function(ex) {
  if (!is.numeric(ex) || length(ex) != 1) stop("'ex' must be one number, such as mitra(...)$ex")
  if (!isTRUE(ex > 0)) give_up("target")
}

# Person-years by single age for one survivor at the first. The last rate is
# the open group's. This is life_table() cut down for the solvers' inner loop.
person_years <- function(m) {
  last <- length(m)
  lived <- 1 / (1 + m / 2)
  high <- m > 2
  lived[high] <- 1 / m[high]
  lived[last] <- 1 / m[last]
  survival <- 1 - lived * m
  survival[high] <- 0
  lived * cumprod(c(1, survival[-last]))
}

close_thin_ages <- function(pop) {
  last <- length(pop$age)
  if (!pop$counts) return(close_thin_rates(pop))
  if (anyNA(pop$deaths) || anyNA(pop$exposure)) give_up("missing")
  people <- sum_from_each_age(pop$exposure)
  if (any(pop$age < 85 & pop$exposure == 0 & people > 0)) give_up("exposure")
  if (pop$age[last] < 100 && pop$exposure[last] > 0 && pop$deaths[last] == 0) give_up("open")
  gap_below <- c(FALSE, cumsum(pop$exposure == 0)[-last] > 0)
  possible <- !gap_below & people > 0 & sum_from_each_age(pop$deaths) > 0
  if (!any(possible)) give_up("open")
  pool_ages(pop, max(pop$age[possible]))
}

close_thin_rates <- function(pop) {
  if (open_age_of(pop) < 100) return(pop)
  first_gap <- min(pop$age[pop$age >= 95 & is.na(pop$deaths)], Inf)
  positive <- which(pop$age < first_gap & pop$deaths > 0)
  if (!length(positive)) give_up("open")
  kept <- seq_len(max(positive))
  if (anyNA(pop$deaths[pop$age < first_gap])) give_up("missing")
  population(pop$age[kept], mx = pop$deaths[kept], sex = pop$sex)
}

# The ax of closed groups that begin at `age` and are `n` years wide.
usual_ax <- function(age, n, m, sex) {
  ax <- n / 2
  if (any(n > 1)) ax[n > 1] <- wide_ax(age, n, m)[n > 1]
  if (!length(age) || age[1] > 0) return(ax)
  if (n[1] > 1) {
    ax[1] <- min(0.6 + 5 * m[1], 1) * n[1] / 5
    return(ax)
  }
  sexes <- if (sex == "total") c("female", "male") else sex
  ax[1] <- mean(infant_ax(m[1])[sexes])
  if (isTRUE(n[2] == 4)) ax[2] <- mean(child_ax(m[1])[sexes])
  ax
}

# Andreev and Kingkade's rule, from the HMD Methods Protocol.
infant_ax <- function(m0) {
  c(
    female = c(0.14903 - 2.05527 * m0, 0.04667 + 3.88089 * m0, 0.31411)[
      findInterval(m0, c(0, 0.01724, 0.06891))
    ],
    male = c(0.14929 - 1.99545 * m0, 0.02832 + 3.26021 * m0, 0.29915)[
      findInterval(m0, c(0, 0.0230, 0.08307))
    ]
  )
}

# Coale and Demeny's rule for ages 1 to 4.
child_ax <- function(m0) {
  if (m0 >= 0.107) return(c(female = 1.361, male = 1.352))
  c(female = 1.522 - 1.518 * m0, male = 1.651 - 2.816 * m0)
}

# A log-linear hazard within each group, with the slope of its neighbours.
wide_ax <- function(age, n, m) {
  own <- seq_along(age)
  neighbour <- function(other) ifelse(other %in% own[age >= 5], other, own)
  before <- neighbour(own - 1)
  after <- neighbour(own + 1)
  middle <- age + n / 2
  slope <- log(m[after] / m[before]) / (middle[after] - middle[before])
  slope[!is.finite(slope)] <- 0
  slope <- pmax(-0.2, pmin(slope, 0.2))
  z <- pmax(n * m, 1e-4)
  mean_time <- 1 / z - 1 / expm1(z)
  n * (1 / z - 1 / expm1(z * exp(slope * n * (0.5 - mean_time))))
}
