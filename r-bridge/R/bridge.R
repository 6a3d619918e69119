# What Python's cross_check() calls. Nothing here is exported.

# A table has `age`, `last_width`, `has_open_rate`, `has_history`, a `sex` and a `year` for each
# population, `columns` by age within population, and `given` numbers by population.
populations_in <- function(table) {
  size <- length(table$age)
  lapply(seq_along(table$sex), function(i) {
    own <- lapply(table$columns, `[`, (i - 1) * size + seq_len(size))
    # Heaping is measured in a single column, which makes no rates.
    mx <- if (is.null(own[["mx"]])) rep(NA_real_, size) else own[["mx"]]
    pop <- population(
      table$age, own[["deaths"]], own[["exposure"]], mx, table$sex[i], table$year[i],
      own[["at_risk"]], table$last_width
    )
    given <- lapply(table$given, `[`, i)
    c(pop, list(columns = own, given = given), table[c("has_open_rate", "has_history")])
  })
}

# The counts of each population from `open_age` on, and on request their mean age.
pooled_totals <- function(table, open_age, mean_age) {
  pops <- populations_in(table)
  pooled <- lapply(pops, pool_ages, open_age)
  totals <- list(
    deaths = vapply(pooled, open_deaths, 0), exposure = vapply(pooled, open_exposure, 0)
  )
  if (mean_age) totals$mean_age <- vapply(pops, observed_mean_age, 0, open_age)
  totals
}

# The `quantities` of each population of a table, and the number of its status. The first
# is laid out on `ages`, if any. Each `together` populations form a series, or a set of sexes.
answer <- function(method, table, together, quantities, ages, options) {
  shipped$folder <- options$folder
  pops <- populations_in(table)
  results <- rep(list(attempt(give_up("missing"))), length(pops))
  # Python pads the shorter series with empty populations.
  present <- which(!vapply(pops, function(pop) all(is.na(unlist(pop$columns))), NA))
  for (members in split(present, (present - 1) %/% together)) {
    results[members] <- run_at_open_ages(method, pops[members], options)
  }
  collect <- function(name) {
    by_age <- length(ages) && name == quantities[1]
    blank <- rep(NA_real_, if (by_age) length(ages) else 1)
    as.vector(vapply(results, function(result) {
      if (is.null(result[[name]])) return(blank)
      if (by_age) on_ages(result, name, ages) else result[[name]]
    }, blank))
  }
  status <- match(vapply(results, `[[`, "", "status"), statuses())
  c(sapply(quantities, collect, simplify = FALSE), list(status = status, statuses = statuses()))
}

# A result's values at `ages`. Where a curve's single ages share a group, that gets their mean rate.
on_ages <- function(result, name, ages) {
  values <- result[[name]]
  if (name != "mx" || all(result$age %in% ages)) return(values[match(ages, result$age)])
  group <- findInterval(result$age, ages)
  shared <- group >= group[anyDuplicated(group)]
  lived <- replace(rep(1, length(values)), shared, person_years(values[shared]))
  group_totals(lived * values, group) / group_totals(lived, group)
}

# Python says at which age it has closed each population whose top ages are thin.
run_at_open_ages <- function(method, pops, options) {
  chosen <- unlist(lapply(pops, function(pop) pop$given[["chosen_open_age"]]))
  if (is.null(chosen)) return(run_method(method, pops, options))
  results <- vector("list", length(pops))
  for (age in unique(chosen)) {
    own <- chosen == age
    results[own] <- run_method(method, lapply(pops, pooled_at, age), options)[own]
  }
  results
}

# A population of a table, pooled together with its columns. The growth of the open group is that
# between the sums of the two censuses.
pooled_at <- function(pop, open_age) {
  if (open_age == open_age_of(pop)) return(pop)
  old <- pop$age >= open_age
  columns <- lapply(pop$columns, `[`, pop$age <= open_age)
  if (!is.null(columns$growth_rate)) {
    span <- c(pop$columns$growth_span[old], 1)[1]
    half <- ifelse(pop$exposure == 0, 1, exp(pop$columns$growth_rate * span / 2))[old]
    growth <- log(sum(pop$exposure[old] * half) / sum(pop$exposure[old] / half)) / span
    columns$growth_rate[sum(!old) + 1] <- growth
  }
  pop$has_open_rate <- pop$has_open_rate && pop$counts
  pop$columns <- columns
  pool_ages(pop, open_age)
}

statuses <- function() c("ok", unname(reasons))

# Calls `f` with its first arguments, and with those of the options that it knows.
offer <- function(f, options, ...) {
  known <- setdiff(names(formals(f)), names(list(...)))
  do.call(f, c(list(...), options[names(options) %in% known]))
}

# An earlier attempt's result, or its failure once more.
outcome <- function(result) {
  if (result$status != "ok") give_up(match(result$status, reasons))
  result
}

# A list with the result and the status of each population.
run_method <- function(method, pops, options) {
  estimate <- function(name) run_method(name, pops, options["default_tolerance"])
  together <- switch(method,
    backward_projection = by_date(offer(backward_projection.default, options, pops)),
    cohort_component = offer(follow_cohorts, options, pops),
    calibrated = offer(calibrated_series, options, pops),
    auto = auto_series(pops, estimate),
    correct = correct_all(pops, options)
  )
  if (!is.null(together)) return(together)
  stated <- unlist(lapply(pops, stated_growth))
  if (!is.null(options[["estimator"]])) nested <- estimate(options$estimator)
  ex_of <- function(i) {
    if (is.null(options[["estimator"]])) pops[[i]]$given[["ex"]] else outcome(nested[[i]])$ex
  }
  delayedAssign("measured", growth_rates(pops))
  growth <- function(i) if (is.null(stated)) measured[i] else usable_growth(stated[i])
  sexes <- vapply(pops, `[[`, "", "sex")

  lapply(seq_along(pops), function(i) {
    pop <- pops[[i]]
    attempt(switch(method,
      classical = classical(pop),
      horiuchi_coale = offer(horiuchi_coale.default, options, pop, growth(i)),
      mitra = {
        if (!is.null(pop$given[["mean_age"]])) options$mean_age <- pop$given$mean_age
        offer(mitra.default, options, pop, growth(i))
      },
      combined = combined(pop, growth(i), fallback = ex_of(i)),
      iterative = offer(iterative.default, options, pop, growth(i)),
      iterative_endogenous = offer(iterative_endogenous.default, options, pop),
      regression = offer(regression_ex, options, pop),
      life_table = {
        offer(life_table.default, options, pop, ex = ex_of(i), ax = chosen_ax(pop, options))
      },
      constrained_kannisto = offer(constrained, options, pop, ex_of(i), law = "kannisto"),
      constrained_gompertz = offer(constrained, options, pop, ex_of(i), law = "gompertz"),
      constrained_flexible = offer(flexible_curve, options, pop, ex_of(i)),
      extrapolate = {
        coherent <- isTRUE(options[["coherent"]])
        if (coherent && !all(c("female", "male") %in% sexes)) give_up("sexes")
        other <- match(c(female = "male", male = "female")[pop$sex], sexes)
        offer(extrapolate.default, options, pop, other_sex = if (coherent) pops[[other]])
      },
      hmd_smooth = offer(hmd_smooth.default, options, pop, pops[sexes != "total"]),
      fit_law = offer(fit_law.default, options, pop),
      heaping = offer(heaping_indexes, options, pop),
      ggb = , seg = , seg_delta = , ggb_seg = , brass = , preston_coale = {
        completeness_by(method, pop, options)
      },
      stop("there is no method ", method)
    ))
  })
}

chosen_ax <- function(pop, options) {
  ax <- c(pop$columns[["ax"]], rep(NA_real_, length(pop$age)))[seq_along(pop$age)]
  replace(ax, match(options[["ax_ages"]], pop$age), options[["ax_values"]])
}

# Python holds two censuses as their geometric mean and their growth. The methods for one census of
# a stable population are those for two equal ones, where the intercept is the growth rate.
completeness_by <- function(method, pop, options) {
  twin <- c(brass = "ggb", preston_coale = "seg_delta")[method]
  years <- half <- 1
  if (is.na(twin)) {
    years <- pop$columns$growth_span[length(pop$age)]
    half <- ifelse(pop$exposure == 0, 1, exp(pop$columns$growth_rate * years / 2))
  }
  counts <- censuses(
    pop$age, pop$exposure / half, pop$exposure * half, pop$deaths, years, pop$columns$migrants,
    pop$sex, options[["open_age"]]
  )
  if (!is.null(pop$given[["ex"]])) options$ex <- pop$given[["ex"]]
  if (method == "preston_coale" && is.null(options[["average"]])) options$average <- "trimean"
  offer(get(if (is.na(twin)) method else twin), options, counts)
}
