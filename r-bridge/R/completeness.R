# The completeness of registered deaths, from two censuses and the deaths between them.

censuses <- function(age, pop1, pop2, deaths, years, migrants = NULL,
                     sex = c("total", "female", "male"), open_age = NULL) {
  if (is.null(migrants)) migrants <- numeric(length(age))
  for (census in list(pop1, pop2)) population(age, deaths, census)
  if (!is.numeric(migrants) || length(migrants) != length(age)) stop("give 'migrants' for each age")
  if (!is.numeric(years) || length(years) != 1 || isTRUE(years <= 0)) {
    stop("'years' must be the time between the censuses")
  }
  starts <- age[age %% 5 == 0 & age <= c(open_age, 95)[1]]
  if (!is.null(open_age) && !open_age %in% starts) stop("no five-year group begins at 'open_age'")
  runs <- split(starts, cumsum(diff(c(-Inf, starts)) > 5))
  if (max(lengths(runs), 0) < 5) stop("this needs single ages or five-year groups")
  starts <- runs[[if (is.null(open_age)) which.max(lengths(runs)) else length(runs)]]
  group <- findInterval(age, starts)
  sums <- function(x) as.vector(rowsum(as.double(x)[group > 0], group[group > 0]))
  list(
    age = starts, pop1 = sums(pop1), pop2 = sums(pop2), deaths = sums(deaths),
    migrants = sums(migrants), years = years, sex = match.arg(sex)
  )
}

check_censuses <- function(counts) {
  if (!is.list(counts) || is.null(counts[["years"]])) stop("expected one result of censuses()")
}

# The yearly number who reach each age. The first group and the open one have none.
birthdays_of <- function(counts, form) {
  inner <- seq_along(counts$age)[-c(1, length(counts$age))]
  mean_of <- function(earlier, later) sqrt(earlier[inner - 1] * later[inner])
  people <- sqrt(counts$pop1 * counts$pop2)
  reaching <- if (form == "cohort") mean_of(counts$pop1, counts$pop2) else mean_of(people, people)
  c(NA, reaching / 5, NA)
}

# The positions of the groups in a range. "auto" takes the run that has the least `misfit`, of
# eight groups or more from 15 to 75: the longest of equals, and then the youngest.
groups_in <- function(counts, ages, misfit) {
  inner <- counts$age[-c(1, length(counts$age))]
  if (identical(ages, "auto")) {
    open <- match(intersect(inner, 15:75), counts$age)
    if (length(open) < 8) stop("\"auto\" needs eight closed groups from 15 to 75")
    runs <- expand.grid(first = open, size = length(open):8)
    runs <- runs[runs$first + runs$size - 1 <= max(open), ]
    runs <- Map(function(first, size) first + seq_len(size) - 1, runs$first, runs$size)
    used <- runs[[order(vapply(runs, misfit, 0))[1]]]
  } else {
    if (length(ages) != 2 || !all(ages %in% inner) || ages[2] - ages[1] < 10) {
      stop("a range of ages needs three five-year groups, and neither the first nor the last")
    }
    used <- which(counts$age >= ages[1] & counts$age <= ages[2])
  }
  if (any(counts$pop1[used] * counts$pop2[used] == 0, na.rm = TRUE)) give_up("exposure")
  used
}

line_slopes <- list(
  sd_ratio = function(x, y) sd(y) / sd(x),
  ols = function(x, y) cov(x, y) / var(x),
  # The first principal axis of the points.
  tls = function(x, y) {
    axis <- eigen(var(cbind(x, y)), symmetric = TRUE)$vectors[, 1]
    axis[2] / axis[1]
  },
  # Tukey's line gives the lowest and the highest third of the points one median residual.
  tukey = function(x, y) {
    third <- seq_len((length(x) + 1) %/% 3)
    low <- order(x)[third]
    high <- rev(order(x))[third]
    gap <- function(b) median(y[low] - b * x[low]) - median(y[high] - b * x[high])
    if (gap(0) >= 0 || gap(1000) <= 0) give_up("line")
    uniroot(gap, c(0, 1000), tol = 1e-14)$root
  }
)

# Above any age, entries less growth equal deaths. This is the line through those two rates.
balance_line <- function(counts, ages, fit, growth_form, birthdays) {
  check_censuses(counts)
  above <- lapply(counts[c("pop1", "pop2", "deaths", "migrants")], sum_from_each_age)
  people <- sqrt(above$pop1 * above$pop2)
  growth <- switch(match.arg(growth_form, c("difference", "log")),
    difference = (above$pop2 - above$pop1) / people,
    log = log(above$pop2 / above$pop1)
  ) / counts$years
  entries <- birthdays_of(counts, match.arg(birthdays, c("cohort", "four_counts")))
  x <- above$deaths / people
  y <- (entries + above$migrants) / people - growth

  used <- groups_in(counts, ages, function(i) -cov(x[i], y[i])^2 / (var(x[i]) * var(y[i])))
  x <- x[used]
  y <- y[used]
  if (anyNA(c(x, y))) give_up("missing")
  if (!isTRUE(cov(x, y) > 0)) give_up("line")
  fit <- match.arg(fit, names(line_slopes))
  slope <- line_slopes[[fit]](x, y)
  centre <- if (fit == "tukey") median else mean
  list(slope = slope, intercept = centre(y - slope * x), ages = range(counts$age[used]))
}

credible <- function(completeness) {
  if (!isTRUE(completeness >= 0.02 && completeness <= 5)) give_up("completeness")
  completeness
}

ggb <- function(counts, ages = c(30, 65), fit = "sd_ratio", growth_form = "difference",
                birthdays = "cohort") {
  line <- balance_line(counts, ages, fit, growth_form, birthdays)
  ratio <- exp(line$intercept * counts$years)
  c(list(completeness = credible(1 / line$slope), census_ratio = ratio), line)
}

# Life expectancy in the open group of the West model life table that has the same ratio of deaths
# at ages 10 to 39 to deaths at 40 to 59 (Bennett and Horiuchi 1984).
west_ex <- function(counts, growth, rule) {
  column <- paste0("e", max(counts$age))
  if (counts$age[1] > 10 || is.null(shipped_table("west_coale_demeny")[[column]])) {
    stop("the model life tables need ages from 10 and an open age from 65 to 95; give 'ex'")
  }
  adult <- counts$age %in% 10:55
  dx <- counts$deaths[adult] * exp(5 * cumsum(growth[adult]) - 2.5 * growth[adult])
  ratio <- sum(dx[1:6]) / sum(dx[7:10])
  if (is.na(ratio)) give_up("few")
  mean(vapply(if (counts$sex == "total") c("female", "male") else counts$sex, function(sex) {
    of_sex <- function(table) table[table$sex == sex, ]
    ratios <- of_sex(shipped_table("west_bennett_horiuchi"))
    if (rule == "linear") return(approx(ratios$ratio, ratios[[column]], ratio, rule = 2)$y)
    # The splines are followed only a little way past the tables.
    level <- splinefun(ratios$ratio, ratios$level)(min(ratio, max(ratios$ratio) + 0.3))
    tables <- of_sex(shipped_table("west_coale_demeny"))
    splinefun(tables$level, tables[[column]])(min(max(level, 1), 30))
  }, 0))
}

# By age, the population rebuilt from the deaths above that age, over the counted one.
generation_ratios <- function(counts, delta, ex, seg_form, birthdays) {
  people <- sqrt(counts$pop1 * counts$pop2)
  growth <- log(counts$pop2 / counts$pop1) / counts$years - counts$migrants / people
  growth <- replace(growth, which(counts$pop1 + counts$pop2 == 0), 0) + delta
  if (is.character(ex)) ex <- west_ex(counts, growth, match.arg(ex, c("west", "linear")))
  check_target(ex)
  last <- length(growth)
  z <- growth[last] * ex
  reaching <- counts$deaths * c(exp(2.5 * growth[-last]), exp(z) - z^2 / 6)
  for (i in (last - 1):1) reaching[i] <- reaching[i] + reaching[i + 1] * exp(5 * growth[i])
  ratios <- switch(match.arg(seg_form, c("groups", "exact")),
    groups = 2.5 * (reaching + c(reaching[-1], NA)) / people,
    exact = reaching / birthdays_of(counts, match.arg(birthdays, c("cohort", "four_counts")))
  )
  list(ratios = ratios, ex_open = ex)
}

averages <- list(
  mean = mean, median = median,
  trimean = function(x) mean(quantile(x, c(0.25, 0.5, 0.5, 0.75)))
)

seg <- function(counts, ages = c(30, 65), ex = "west", delta = 0, seg_form = "groups",
                birthdays = "cohort", average = "mean") {
  check_censuses(counts)
  found <- generation_ratios(counts, delta, ex, seg_form, birthdays)
  used <- groups_in(counts, ages, function(i) mean((found$ratios[i] - mean(found$ratios[i]))^2))
  if (anyNA(found$ratios[used])) give_up("missing")
  list(
    completeness = credible(averages[[match.arg(average, names(averages))]](found$ratios[used])),
    census_ratio = exp(delta * counts$years), ex_open = found$ex_open,
    ages = range(counts$age[used])
  )
}

ggb_seg <- function(counts, ages = c(30, 65), ex = "west", ggb_ages = ages, fit = "sd_ratio",
                    growth_form = "difference", seg_form = "groups", birthdays = "cohort",
                    average = "mean") {
  ratio <- exp(balance_line(counts, ggb_ages, fit, growth_form, birthdays)$intercept * counts$years)
  counts$pop1 <- counts$pop1 / ratio
  found <- seg(counts, ages, ex, 0, seg_form, birthdays, average)
  # That is against the second census, which is this much smaller than the mean of the two.
  found$completeness <- credible(found$completeness / sqrt(ratio))
  found$census_ratio <- ratio
  found
}

# Extinct generations, with the growth balance's intercept added to every growth rate.
seg_delta <- function(counts, ages = c(30, 65), ex = "west", ggb_ages = ages, fit = "sd_ratio",
                      growth_form = "difference", seg_form = "groups", birthdays = "cohort",
                      average = "mean") {
  delta <- balance_line(counts, ggb_ages, fit, growth_form, birthdays)$intercept
  seg(counts, ages, ex, delta, seg_form, birthdays, average)
}
