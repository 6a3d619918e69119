# Curves that are fitted to the counts by Poisson likelihood, with optim().

# Half the Poisson deviance. Near the optimum it is small, so it keeps the digits
# that the log-likelihood would lose.
poisson_loss <- function(deaths, expected) {
  some <- deaths > 0
  excess <- expected[some] / deaths[some] - 1
  sum(deaths[some] * (excess - log1p(excess))) + sum(expected[!some])
}

# Parallel lines link(m) = level + slope * x, one for each set of cells in `sets`.
fit_lines <- function(sets, law) {
  for (cells in sets) check_deaths(cells)
  joined <- function(name) unlist(lapply(sets, function(cells) cells[[name]][cells$exposure > 0]))
  deaths <- joined("deaths")
  exposure <- joined("exposure")
  set <- rep(seq_along(sets), vapply(sets, function(cells) sum(cells$exposure > 0), 0))
  centre <- sum(deaths * joined("x")) / sum(deaths)
  design <- cbind(diag(length(sets))[set, , drop = FALSE], joined("x") - centre)

  rates <- function(p) links[[law]]$from(drop(design %*% p))
  loss <- function(p) poisson_loss(deaths, exposure * rates(p))
  gradient <- function(p) {
    m <- rates(p)
    drop(crossprod(design, (exposure * m - deaths) * if (law == "kannisto") 1 - m else 1))
  }
  crude <- pmin(rowsum(deaths, set) / rowsum(exposure, set), 0.5)
  fit <- optim(
    c(links[[law]]$to(crude), 0.1), loss, gradient, method = "BFGS",
    control = list(parscale = 1 / sqrt(colSums(deaths * design^2) + 1), reltol = 0, maxit = 1000)
  )
  slope <- fit$par[length(sets) + 1]
  # Rates near 1 can drive a logistic curve to a step or a plateau, which has no finite line.
  if (fit$convergence != 0 || max(design %*% fit$par) > 30) give_up("optimum")
  list(level = fit$par[seq_along(sets)] - slope * centre, slope = slope)
}

extrapolate.default <- function(pop, open_age = NULL, law = c("kannisto", "gompertz"), window = 20,
                                max_age = 110, other_sex = NULL, ...) {
  refuse_unused(...)
  law <- match.arg(law)
  pop <- pool_ages(pop, open_age)
  sets <- list(groups_below(pop, window))
  if (!is.null(other_sex)) sets[[2]] <- groups_below(pool_ages(other_sex, open_age), window)
  line <- fit_lines(sets, law)
  if (line$slope <= 0) give_up("falling")
  m <- links[[law]]$from(line$level[1] + line$slope * curve_ages(open_age_of(pop), max_age))
  extend(pop, m, line$slope, max_age)
}

# The single ages that the HMD fits: from 80 on, and the open group only if it is 110+ or higher.
hmd_cells <- function(pop) {
  top <- open_age_of(pop)
  if (!pop$counts || top < 85 || !all(80:top %in% pop$age)) {
    stop("this needs counts in single ages from 80 to at least 84")
  }
  used <- pop$age >= 80 & (pop$age < top | top >= 110)
  cells <- list(x = pop$age[used] + 0.5, deaths = pop$deaths[used], exposure = pop$exposure[used])
  if (anyNA(cells, recursive = TRUE)) give_up("missing")
  cells
}

hmd_curve <- function(cells, x) {
  line <- fit_lines(list(cells), "kannisto")
  if (line$slope < 0) give_up("falling")
  list(m = links$kannisto$from(line$level + line$slope * x), slope = line$slope)
}

# Methods Protocol, eqs. 56 to 58: the mean of the sexes' curves, weighted by women's share of the
# exposure. The logit of that share is a quadratic in age, fitted by weighted least squares.
hmd_both_sexes <- function(sexes, x) {
  own <- sexes[match(c("female", "male"), vapply(sexes, `[[`, "", "sex"))]
  if (any(lengths(own) == 0)) give_up("sexes")
  female <- hmd_cells(own[[1]])
  male <- hmd_cells(own[[2]])
  if (!identical(female$x, male$x)) stop("the sexes need the same ages")
  both <- female$exposure > 0 & male$exposure > 0
  if (sum(both) < 3) give_up("few")
  powers <- function(age) outer(age - 95, 0:2, `^`)
  fit <- lm.wfit(
    powers(female$x[both]), log(female$exposure / male$exposure)[both],
    (female$exposure + male$exposure)[both]
  )
  share <- links$kannisto$from(drop(powers(x) %*% fit$coefficients))
  list(m = share * hmd_curve(female, x)$m + (1 - share) * hmd_curve(male, x)$m, slope = NA_real_)
}

hmd_smooth.default <- function(pop, sexes = list(), max_age = 110, ...) {
  refuse_unused(...)
  for (one in c(list(pop), sexes)) check_population(one)
  cells <- hmd_cells(pop)
  x <- curve_ages(80, max_age)
  curve <- if (pop$sex == "total") attempt(hmd_both_sexes(sexes, x))
  if (is.null(curve[["m"]])) curve <- hmd_curve(cells, x)

  thin <- function(one) one$age[which(one$age >= 80 & one$deaths <= 100)]
  first <- min(thin(pop), unlist(lapply(sexes, thin)), 95, open_age_of(pop))
  if (max_age < first) stop("'max_age' is below the first smoothed age")
  extend(pool_ages(pop, first), curve$m[x > first], curve$slope, max_age)
}
