# The tables of coefficients that ship with the Python library, and the models that they hold.

# Python says in which `folder` they are. Without Python, the package has copies of those that its
# exported functions need. Each is read once.
shipped <- new.env()

shipped_table <- function(name) {
  folder <- shipped$folder
  if (is.null(folder)) folder <- system.file("coefficients", package = "oldage")
  path <- file.path(folder, paste0(name, ".csv"))
  if (is.null(shipped[[path]])) shipped[[path]] <- utils::read.csv(path, check.names = FALSE)
  shipped[[path]]
}

# A table of corrections has a row for each model and term, and a column for some open ages.
fitted_ages <- function(table) as.numeric(grep("^[0-9]+$", names(table), value = TRUE))

# The named terms of one model, interpolated linearly to an open age.
terms_at <- function(table, model, open_age) {
  ages <- fitted_ages(table)
  rows <- table$model == model
  before <- max(ages[ages <= open_age])
  after <- min(ages[ages >= open_age])
  share <- if (after > before) (open_age - before) / (after - before) else 0
  column <- function(age) table[[as.character(age)]][rows]
  structure((1 - share) * column(before) + share * column(after), names = table$term[rows])
}

# A quadratic polynomial in standardised features. Each feature is first moved into the range of
# the fit, and the further they had to move, the lower is the `weight` that the `value` deserves.
polynomial <- function(terms, features) {
  if (!length(terms)) return(list(value = 0, weight = 0))
  used <- sub("^scale\\((.*)\\)$", "\\1", grep("^scale\\(", names(terms), value = TRUE))
  if (length(lacking <- setdiff(used, names(features)))) stop("R has no feature ", lacking[1])
  part <- function(name) terms[sprintf("%s(%s)", name, used)]
  x <- ifelse(is.finite(features[used]), features[used], part("centre"))
  inside <- pmin(pmax(x, part("low")), part("high"))
  z <- structure((inside - part("centre")) / part("scale"), names = used)

  pairs <- grep("*", names(terms), fixed = TRUE, value = TRUE)
  products <- vapply(strsplit(pairs, "*", fixed = TRUE), function(pair) prod(z[pair]), 0)
  value <- terms[["constant"]] + sum(terms[used] * z) + sum(terms[pairs] * products)
  moved <- sqrt(sum(((x - inside) / part("scale"))^2))
  list(
    value = min(max(value, terms[["least"]]), terms[["most"]]),
    weight = approx(c(0.5, 2), c(1, 0), moved, rule = 2)$y
  )
}

share_male <- function(pop) c(female = 0, total = 0.5, male = 1)[[pop$sex]]

# Eq. 14 of Ediev's "Six new models", with a row of coefficients for each open age.
regression_ex <- function(pop, coefficients = shipped_table("regression")) {
  fit <- if (is.na(pop$year)) "without_year" else "with_year"
  k <- coefficients[coefficients$open_age == open_age_of(pop) & coefficients$fit == fit, ]
  if (nrow(k) != 1) stop("the regression has no coefficients for this open age")
  rate <- find_anchor(pop, "smooth")$rate
  if (rate < k$low / 2 || rate > 2 * k$high) give_up("range")

  log_ex <- function(m) k$constant + k$ln_rate * log(m) + k$rate * m + k$rate_squared * m^2
  # Outside the fitted range, log e(a) goes on along a straight line in the log rate.
  nearest <- min(max(rate, k$low), k$high)
  beyond <- log(rate / nearest) * (log_ex(k$high) - log_ex(k$low)) / log(k$high / k$low)

  decades <- unlist(k[startsWith(names(k), "period_")])
  decades <- decades[!is.na(decades)]
  middles <- as.numeric(sub("period_", "", names(decades))) + 5
  # The later of two decades that are equally near.
  period <- decades[order(abs(middles - pop$year), -middles)[1]]
  list(ex = exp(log_ex(nearest) + beyond + k$male * share_male(pop) + sum(period, na.rm = TRUE)))
}

# A constrained Kannisto curve with a fitted level and bend added to its logits.
flexible_curve <- function(pop, ex, max_age = 110, default_tolerance = FALSE) {
  table <- shipped_table("flexible")
  a <- open_age_of(pop)
  point <- find_anchor(pop, "smooth")
  plain <- attempt(constrained(pop, ex, max_age = max_age))
  shift <- 0
  if (plain$status == "ok") {
    features <- c(
      ln_anchor = log(point$rate), male = share_male(pop), slope_10 = point$slope,
      slope = plain$slope
    )
    level <- polynomial(terms_at(table, "level", a), features)
    bend <- polynomial(terms_at(table, "bend", a), features)
    u <- pmin((curve_ages(a, max_age) - a) / (103 - a), 1)
    shift <- level$weight * (level$value - bend$value * u * (1 - u))
  }
  rates <- anchored_curve(point, "kannisto", curve_ages(a, max_age), shift)
  meet_target(pop, rates, ex, max_age, default_tolerance)
}
