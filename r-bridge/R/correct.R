# The steps of Python's correct() that follow the estimate of the faults. A population comes with
# that estimate: the `columns` log_coverage and log_misstatement are the logs of the factors that
# correct each group's rate, and `registered` has the deaths that were really counted. The
# `settings` are the range of plausible `slopes`, the ages at which a curve `starts`, and for each
# the `enough_deaths` that must lie above it.

five_year_top <- function(age) max(intersect(seq(0, 85, 5), age[1]:max(age)), age[1])

# The first age from which all groups are single, but at least `lowest`.
single_from <- function(age, lowest) max(age[-1][diff(age) > 1], lowest)

# Deaths over exposure. Where there is nothing to divide, half a death at a typical rate is added.
steady_rates <- function(pop, years) {
  typical <- 0.002 + 1 / (1 + exp(-0.1 * (pop$age + 0.5 - 102)))
  empty <- pop$exposure == 0 | (pop$age == open_age_of(pop) & pop$deaths == 0)
  (pop$deaths + empty * 0.5 / years) / (pop$exposure + empty * 0.5 / years / typical)
}

# The corrected rates of the closed groups, and 1/e of the open one. If misstated ages are
# corrected, that is the group from 85 on.
corrected_rates <- function(pop) {
  faults <- pop$given
  factors <- pop$columns$log_coverage
  closure <- faults$own_closure
  if (faults$weight > 0) {
    pop <- pool_ages(pop, five_year_top(pop$age))
    factors <- pop$columns$log_pooled_coverage + faults$weight * pop$columns$log_misstatement
    closure <- faults$closure
  }
  last <- length(pop$age)
  steady_rates(pop, faults$years) * exp(factors[1:last] + closure * (1:last == last))
}

# Single ages from `from` on get smooth rates that keep the rate of each five-year group.
smooth_single_ages <- function(pop, m, from) {
  wide <- single_from(pop$age, max(pop$age[1], 5))
  lowest <- ceiling(wide / 5) * 5
  top <- five_year_top(pop$age)
  if (top - lowest < 15 || from >= top) return(m)
  rows <- which(pop$age >= lowest & pop$age < top)
  group <- (pop$age[rows] - lowest) %/% 5 + 1
  rates <- rowsum(m[rows] * pop$exposure[rows], group) / rowsum(pop$exposure[rows], group)
  smooth <- split_rates(pop$age[rows], group, as.vector(rates))
  changed <- pop$age[rows] >= from & is.finite(smooth)
  replace(m, rows[changed], smooth[changed])
}

# The Kannisto curve to 110+ that has the life expectancy `ex`. It passes through the anchor of
# `below`, unless that needs a slope outside the range of good data. Then the slope is `held`.
held_curve <- function(below, ex, slopes) {
  a <- open_age_of(below)
  found <- if (length(below$age) >= 3) attempt(constrained(below, ex))
  slope <- or_na(found[["slope"]])
  if (isTRUE(slope >= slopes[1] && slope <= slopes[2])) {
    return(list(m = found$mx[found$age >= a], held = FALSE))
  }
  slope <- min(max(if (is.na(slope)) 0.11 else slope, slopes[1]), slopes[2])
  rates <- function(level) links$kannisto$from(level + slope * seq_along(a:110))
  level <- find_root(
    function(level) log(ex / sum(person_years(rates(level)))), -15, 15, c("optimum", "optimum")
  )
  list(m = rates(level), held = TRUE)
}

curve_starts <- function(age, wanted) {
  wide <- single_from(age, age[1] + 3)
  if (wide >= five_year_top(age)) return(five_year_top(age))
  starts <- sort(intersect(wanted, wide:max(age)), decreasing = TRUE)
  if (length(starts)) starts else max(age)
}

# The curve begins at the highest age that has enough deaths above it and a plausible slope.
complete_rates <- function(pop, m, settings) {
  rates <- population(pop$age[seq_along(m)], mx = m, sex = pop$sex)
  ex <- life_table(rates, open_age = open_age_of(rates))$ex
  starts <- curve_starts(pop$age, settings$starts)
  people <- pop$exposure * pop$given$years
  for (a in starts) {
    at <- match(a, pop$age)
    last <- a == min(starts)
    needed <- settings$enough_deaths[settings$starts == a]
    enough <- all(sum_from_each_age(pop$columns$registered)[at] >= needed)
    if (!last && !(at <= length(m) && enough && all(utils::tail(people[1:(at - 1)], 10) > 0))) next
    below <- population(pop$age[1:at], m[1:at] * people[1:at], people[1:at])
    curve <- attempt(held_curve(below, ex[at], settings$slopes))
    if (last || curve$status == "ok" && (!curve$held || a <= 80)) break
  }
  kept <- seq_len(at - 1)
  list(age = c(pop$age[kept], a:110), mx = c(m[kept], outcome(curve)$m), start = a)
}

correct_one <- function(pop, settings) {
  if (anyNA(c(pop$deaths, pop$exposure, pop$columns$log_coverage))) give_up("missing")
  registered <- pop$columns$registered
  if (sum(registered[pop$age >= min(60, open_age_of(pop))]) == 0) give_up("few")
  adult <- pop$age >= 5 & pop$age < 85 & pop$exposure > 0
  too_high <- pop$deaths >= pop$exposure * pop$given$completeness
  if (any(adult & too_high & registered >= 20)) give_up("scale")
  m <- smooth_single_ages(pop, corrected_rates(pop), pop$given$smooth_from)
  found <- complete_rates(pop, m, settings)
  if (any(pop$exposure[pop$age < found$start] == 0)) give_up("exposure")
  found
}

# A sex's curve drawn anew beside the line `middle` of logits, with the same life expectancy. The
# gap starts as it was, and then narrows exponentially or widens linearly, so it keeps its sign.
beside <- function(m, middle) {
  gap <- sum(c(2, -1) * (links$kannisto$to(m) - middle)[1:2])
  rates <- function(pace) {
    t <- pace * seq_along(m)
    links$kannisto$from(middle + gap * ifelse(t > 0, exp(-t), 1 - t))
  }
  excess <- function(pace) sum(person_years(rates(pace))) - sum(person_years(m))
  if (!isTRUE(excess(-1000) * excess(1000) <= 0)) give_up("optimum")
  rates(uniroot(excess, c(-1000, 1000), tol = 1e-14)$root)
}

# Women's and men's curves are redrawn if they cross, and the total is made from them.
agree_sexes <- function(results, pops) {
  at <- function(sex) which(vapply(pops, `[[`, "", "sex") == sex & is_ok(results))
  pair <- c(at("female"), at("male"))
  if (length(pair) < 2) return(results)
  start <- max(vapply(results[pair], `[[`, 0, "start"))
  old <- results[[pair[1]]]$age >= start
  m <- vapply(results[pair], `[[`, as.double(old), "mx")
  if (all(c(-1, 1) %in% sign(m[old, 1] - m[old, 2]))) {
    middle <- rowMeans(links$kannisto$to(m[old, ]))
    curves <- m[old, ]
    m[old, ] <- tryCatch(apply(curves, 2, beside, middle), oldage_failure = function(...) curves)
  }
  for (i in 1:2) results[[pair[i]]]$mx <- m[, i]

  for (total in at("total")) {
    people <- vapply(pops[pair], `[[`, pops[[1]]$exposure, "exposure")
    young <- seq_len(sum(!old))
    share <- people[young, 1] / rowSums(people)[young]
    if (pops[[1]]$given$rates_alone) {
      # The reported total shows how the sexes are weighted.
      rates <- lapply(pops[c(pair, total)], function(pop) (pop$deaths / pop$exposure)[young])
      share <- pmin(pmax((rates[[3]] - rates[[2]]) / (rates[[1]] - rates[[2]]), 0), 1)
    }
    # At the ages of the curves, each sex's people are spread as in its own life table.
    lived <- apply(m[old, ], 2, function(rates) proportions(person_years(rates)))
    above <- colSums(people[pops[[1]]$age >= start, , drop = FALSE])
    lived <- lived %*% diag(if (sum(above) > 0) above else c(1, 1))
    share <- c(share, lived[, 1] / rowSums(lived))
    share[is.na(share)] <- 0.5
    results[[total]]$mx <- share * m[, 1] + (1 - share) * m[, 2]
  }
  results
}

is_ok <- function(results) vapply(results, `[[`, "", "status") == "ok"

# The life tables of the sexes and dates of one place.
correct_all <- function(pops, settings) {
  results <- lapply(pops, function(pop) attempt(correct_one(pop, settings)))
  for (date in split(seq_along(pops), paste(vapply(pops, `[[`, 0, "year")))) {
    results[date] <- agree_sexes(results[date], pops[date])
  }
  Map(function(found, pop) {
    if (found$status != "ok") return(found)
    table <- life_table(population(found$age, mx = found$mx, sex = pop$sex), open_age = 110)
    c(table, status = "ok")
  }, results, pops)
}
