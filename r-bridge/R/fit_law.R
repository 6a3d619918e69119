# Maximum likelihood for the laws, with optim(). A fit is list(law, loss).

law_sizes <- c(
  gompertz = 2, kannisto = 2, gamma_gompertz = 3, aalen_hougaard_limit = 3, aalen_hougaard = 4
)

fit_law.default <- function(pop, law = "kannisto", start_age = NULL,
                            likelihood = c("auto", "poisson", "binomial"), makeham = FALSE, ...) {
  refuse_unused(...)
  check_population(pop)
  law <- match.arg(law, names(law_sizes))
  likelihood <- match.arg(likelihood)
  if (!pop$counts) stop("a likelihood needs counts")
  if (is.null(start_age)) start_age <- max(80, pop$age[1])
  binomial <- likelihood == "binomial" || (likelihood == "auto" && !is.null(pop$at_risk))
  data <- if (binomial) binomial_likelihood(pop, start_age) else poisson_likelihood(pop, start_age)
  size <- law_sizes[[law]] + makeham
  if (sum(data$deaths > 0) < size) give_up("few")
  data$centre <- sum(data$deaths * data$x) / sum(data$deaths)

  fit <- fit_two_parameters(data, if (law == "kannisto") law else "gompertz")
  if (size > 2) fit <- fit_wider(data, law, fit, makeham)
  loglik <- data$best - fit$loss
  c(fit$law, loglik = loglik, aic = 2 * size - 2 * loglik)
}

# optim() cannot take a difference across a loss that is not finite.
guarded <- function(data, law_of) {
  function(p) {
    loss <- data$loss(law_of(p))
    if (is.finite(loss)) loss else 1e100
  }
}

# The law with a log or logit rate of p[1] at the mean age at death, and the slope p[2].
line_law <- function(p, name, centre) {
  a <- links[[name]]$from(p[1] - p[2] * centre)
  if (name == "gompertz") return(list(a = a, b = p[2], alpha = NA_real_, delta = 0))
  list(a = a, b = p[2], alpha = 1, delta = p[2])
}

fit_two_parameters <- function(data, name) {
  law_of <- function(p) line_law(p, name, data$centre)
  crude <- min(sum(data$deaths) / sum(data$exposure), 0.5)
  errors <- 1 / sqrt(c(sum(data$deaths), sum(data$deaths * (data$x - data$centre)^2)))
  found <- optim(
    c(links[[name]]$to(crude), 0.1), guarded(data, law_of), method = "BFGS",
    control = list(parscale = errors, reltol = 1e-13, maxit = 1000)
  )
  if (found$convergence != 0) give_up("optimum")
  if (found$par[2] <= 0) give_up("falling")
  list(law = law_of(found$par), loss = found$value)
}

# A frailty law's hazard is proportional to exp(b x) / (1 + bend (exp(b x) - 1) / alpha)^alpha,
# with bend = delta a / b. `level` is its log at the mean age at death. The search ends
# at b = 10 and bend / alpha = 1e12.
frailty_law <- function(level, b, bend, alpha, centre) {
  b <- min(b, 10)
  bend <- min(bend, 1e12 * alpha)
  impossible <- list(a = NaN, b = 1, alpha = 1, delta = 0)
  if (!isTRUE(b > 0 && bend > 0 && alpha > 0)) return(impossible)
  a <- exp(level) / law_hazard(list(a = 1, b = b, alpha = alpha, delta = bend * b), centre)
  delta <- bend * b / a
  if (is.finite(delta)) list(a = a, b = b, alpha = alpha, delta = delta) else impossible
}

# BFGS, restarted in coordinates in which the curvature is the same in all directions,
# since these likelihoods are long curved ridges.
climb <- function(loss, p, scale) {
  axes <- diag(scale, length(p))
  origin <- 0 * p
  steps <- rep(1e-3, length(p))
  value <- loss(p)
  for (restart in 1:40) {
    moved <- function(z) loss(p + drop(axes %*% z))
    curvature <- eigen(optimHess(origin, moved, control = list(ndeps = 10 * steps)), TRUE)
    axes <- axes %*% curvature$vectors
    stretch <- pmin(1 / sqrt(abs(curvature$values)), 3 / sqrt(colSums(axes^2)))
    axes <- axes %*% diag(pmax(stretch, 1e-3), length(p))
    found <- optim(origin, moved, method = "BFGS",
                   control = list(ndeps = steps, reltol = 1e-13, maxit = 12))
    p <- p + drop(axes %*% found$par)
    if (value - found$value < 1e-8) break
    value <- found$value
  }
  p
}

# A search of the law `name` from one start, with a Makeham term if the start has one.
search_from <- function(start, data, name) {
  centre <- data$centre
  level <- log(law_hazard(start[c("a", "b", "alpha", "delta")], centre))
  if (law_sizes[[name]] == 2) {
    a <- links[[name]]$to(start$a)
    p <- c(a + start$b * centre, start$b)
    senescent <- function(p) line_law(p, name, centre)
  } else {
    p <- c(level, log(start$b), log(start$delta * start$a / start$b))
    if (name == "aalen_hougaard") p[4] <- log(start$alpha)
    senescent <- function(p) {
      alpha <- if (name == "aalen_hougaard") exp(p[4]) else start$alpha
      frailty_law(p[1], exp(p[2]), exp(p[3]), alpha, centre)
    }
  }
  law_of <- senescent
  if (!is.null(start$makeham)) {
    p <- c(p, sqrt(start$makeham))
    law_of <- function(p) c(senescent(p), makeham = p[length(p)]^2)
  }
  if (!all(is.finite(p))) return(list(law = start, loss = Inf))
  loss <- guarded(data, law_of)
  p <- climb(loss, p, 1 / sqrt(sum(data$deaths)))
  list(law = law_of(p), loss = loss(p))
}

# The first of the fits that no other one beats. Limits come first, so a search that
# only creeps towards one does not replace it.
best_fit <- function(fits) {
  loss <- vapply(fits, function(fit) fit$loss, 0)
  fits[[which(loss <= min(loss) + 1e-9)[1]]]
}

# Shapes of the four-parameter law that follow a Gompertz line at the mean age at death.
aalen_hougaard_starts <- function(line, centre) {
  level <- log(line$a) + line$b * centre
  shape <- function(b, k, alpha) frailty_law(level, b, k * alpha, alpha, centre)
  steep <- function(b, k) shape(b, k, max(1 - line$b / b, 0.05))
  list(
    shape(1.1 * line$b, 0.01, 3), shape(1.2 * line$b, 0.2, 0.4), shape(line$b, 1e3, 0.03),
    shape(line$b / 4, 1e-3, 0.5), steep(0.5, 0.1), steep(0.5, 1e-4), steep(3, 0.3), steep(3, 10)
  )
}

# Gamma-Gompertz shapes that end in a plateau, where the data could favour them: a fall from a
# spike, for deaths heaped on the start age, and steps, for a handful of deaths.
plateau_starts <- function(data, rival) {
  shape <- function(from, b, ratio) {
    older <- data$x > from
    plateau <- sum(data$deaths[older]) / sum(data$exposure[older])
    list(a = ratio * plateau, b = b, alpha = 1, delta = b / plateau)
  }
  ages <- data$x[data$deaths > 0][1] + c(-0.5, 0, 0.5, 1.5)
  steps <- lapply(ages[ages < max(data$x)], function(age) shape(age, 4, exp(-4 * age)))
  rates <- data$deaths / data$exposure
  c(
    Filter(function(law) isTRUE(data$loss(law) < rival$loss + 2), steps),
    if (isTRUE(rates[1] > rates[2])) list(shape(0, 2.5, 100))
  )
}

fit_wider <- function(data, name, simple, makeham) {
  search <- function(starts, name) lapply(starts, search_from, data = data, name = name)
  line <- simple$law
  bent <- function(alpha) {
    list(list(a = line$a, b = 1.1 * line$b, alpha = alpha, delta = 0.05),
         list(a = line$a, b = 3 * line$b, alpha = alpha, delta = 0.5))
  }
  fits <- list(simple)
  if (name %in% c("aalen_hougaard_limit", "aalen_hougaard")) {
    fits <- c(fits, search(bent(Inf), "aalen_hougaard_limit"))
  }
  if (name %in% c("gamma_gompertz", "aalen_hougaard")) {
    gamma <- best_fit(search(bent(1), "gamma_gompertz"))
    fits <- c(fits, list(gamma), search(plateau_starts(data, gamma), "gamma_gompertz"))
  }
  if (name == "aalen_hougaard") {
    fits <- c(fits, search(c(list(gamma$law), aalen_hougaard_starts(line, data$centre)), name))
  }
  if (makeham) fits <- c(fits, lapply(fits, add_makeham, data = data, name = name))
  fit <- best_fit(fits)
  if (makeham && is.null(fit$law$makeham)) fit$law$makeham <- 0
  if (fit$law$delta == 0 && name == "gamma_gompertz") fit$law$alpha <- 1
  if (fit$law$delta == 0 && name == "aalen_hougaard_limit") fit$law$alpha <- Inf
  fit
}

# A search with a Makeham term, from a fit without one, and within the same limit if any.
add_makeham <- function(fit, data, name) {
  start <- fit$law
  if (start$delta == 0) name <- "gompertz"
  if (isTRUE(start$alpha == Inf)) name <- "aalen_hougaard_limit"
  start$makeham <- 0.2 * law_hazard(start, 0.5)
  search_from(start, data, name)
}
