# Written by generate.py from the Python library. Do not edit by hand.

verb_names <- c(
  "abridge", "adjust", "backtest", "backward_projection", "behavioral", "both_sexes",
  "calibrated", "classical", "cohort_component", "collapse", "combined",
  "completeness", "constrained_flexible", "constrained_gompertz",
  "constrained_kannisto", "correct", "cross_check", "diagnose", "extinct_generation",
  "extrapolate", "fit_law", "fitted_rates", "from_censuses", "from_january",
  "goodness_of_fit", "heaping", "hmd_smooth", "horiuchi_coale", "iterative",
  "iterative_endogenous", "life_expectancy", "life_table", "misreport",
  "misreporting_bias", "mitra", "pool", "preston_bennett", "preston_elo",
  "preston_population", "prospective", "read_hld", "read_hmd", "read_table",
  "refit_calibrated", "refit_regression", "regression", "select_law",
  "simulated_country", "simulated_truth", "spread_open", "survivor_ratio", "tidy",
  "ungroup"
)

abridge <- function(data, ..., open_age = NULL, width = 5, by = NULL, errors = "warn") {
  forward("abridge", "data")
}

adjust <- function(
  data, ..., completeness = NULL, census_ratio = NULL, ages = NULL, start_age = 0, by = NULL,
  errors = "warn"
) {
  forward("adjust", "data")
}

backtest <- function(
  data, ..., open_ages = c(65, 75, 85), methods = NULL, growth_rate = NULL, interval = NULL,
  by = NULL, errors = "warn"
) {
  forward("backtest", "data")
}

backward_projection <- function(series, ...) UseMethod("backward_projection")

backward_projection.data.frame <- function(
  series, ..., open_age = NULL, law = "kannisto", anchor = "smooth", structure = FALSE,
  interval = NULL, by = NULL, errors = "warn"
) {
  forward("backward_projection", "series")
}

behavioral <- function(
  data, ..., law = "kannisto", start_age = NULL, open_age = NULL, growth_rate = NULL,
  min_evidence = 25, by = NULL, errors = "warn"
) {
  forward("behavioral", "data")
}

both_sexes <- function(data, ..., sex_ratio, by = NULL, errors = "warn") {
  forward("both_sexes", "data")
}

calibrated <- function(
  data, ..., open_age = NULL, growth_rate = NULL, coefficients = NULL, interval = NULL, by = NULL,
  errors = "warn"
) {
  forward("calibrated", "data")
}

classical <- function(pop, ...) UseMethod("classical")

classical.data.frame <- function(
  pop, ..., open_age = NULL, interval = NULL, by = NULL, errors = "warn"
) {
  forward("classical", "pop")
}

cohort_component <- function(series, ...) UseMethod("cohort_component")

cohort_component.data.frame <- function(
  series, ..., open_age = NULL, law = "kannisto", anchor = "smooth", structure = FALSE,
  interval = NULL, by = NULL, errors = "warn"
) {
  forward("cohort_component", "series")
}

collapse <- function(data, ..., open_age = NULL, width = NULL, by = NULL) {
  forward("collapse", "data")
}

combined <- function(pop, ...) UseMethod("combined")

combined.data.frame <- function(
  pop, ..., open_age = NULL, growth_rate = NULL, fallback = "classical", interval = NULL,
  by = NULL, errors = "warn"
) {
  forward("combined", "pop")
}

completeness <- function(
  data, method = "ggb_seg", ..., ages = c(30, 65), ggb_ages = NULL, open_age = NULL, ex = "west",
  fit = "sd_ratio", growth_form = "difference", birthdays = "cohort", seg_form = "groups",
  average = NULL, growth_from = "balance", growth_rate = NULL, deaths_lag = 0,
  under_five_mortality = NULL, under_five_completeness = NULL, country = NULL, by_age = FALSE,
  by = NULL, errors = "warn"
) {
  forward("completeness", "data")
}

constrained_flexible <- function(
  data, ..., open_age = NULL, ex = "auto", growth_rate = NULL, coherent = FALSE, max_age = 110,
  interval = NULL, by = NULL, errors = "warn"
) {
  forward("constrained_flexible", "data")
}

constrained_gompertz <- function(
  data, ..., open_age = NULL, ex = "auto", growth_rate = NULL, anchor = "smooth",
  coherent = FALSE, max_age = 110, interval = NULL, by = NULL, errors = "warn"
) {
  forward("constrained_gompertz", "data")
}

constrained_kannisto <- function(
  data, ..., open_age = NULL, ex = "auto", growth_rate = NULL, anchor = "smooth",
  coherent = FALSE, max_age = 110, interval = NULL, by = NULL, errors = "warn"
) {
  forward("constrained_kannisto", "data")
}

correct <- function(
  data, ..., completeness = "auto", interval = 0.95, borrow = NULL, open_age = NULL,
  growth_rate = NULL, by = NULL, errors = "warn"
) {
  forward("correct", "data")
}

cross_check <- function(
  data, method, ..., tolerance = NULL, default_tolerance = FALSE, by = NULL, errors = "warn"
) {
  forward("cross_check", "data")
}

diagnose <- function(data, ..., borrow = NULL, by = NULL, errors = "warn") {
  forward("diagnose", "data")
}

extinct_generation <- function(
  data, ..., open_age = NULL, start_age = NULL, ex = NULL, by = NULL, errors = "warn"
) {
  forward("extinct_generation", "data")
}

extrapolate <- function(pop, ...) UseMethod("extrapolate")

extrapolate.data.frame <- function(
  pop, ..., law = "kannisto", open_age = NULL, window = 20, coherent = FALSE, max_age = 110,
  interval = NULL, by = NULL, errors = "warn"
) {
  forward("extrapolate", "pop")
}

fit_law <- function(pop, ...) UseMethod("fit_law")

fit_law.data.frame <- function(
  pop, law = "kannisto", ..., start_age = NULL, likelihood = "auto", makeham = FALSE, by = NULL,
  errors = "warn"
) {
  forward("fit_law", "pop")
}

fitted_rates <- function(
  data, law = "kannisto", ..., start_age = NULL, max_age = NULL, ages = NULL, likelihood = "auto",
  makeham = FALSE, by = NULL, errors = "warn"
) {
  forward("fitted_rates", "data")
}

from_censuses <- function(
  first, second = NULL, deaths = NULL, ..., migrants = NULL, dates = NULL, deaths_are = NULL,
  by = NULL
) {
  forward("from_censuses")
}

from_january <- function(population, deaths = NULL, ..., by = NULL) {
  forward("from_january")
}

goodness_of_fit <- function(
  data, law = "kannisto", ..., start_age = NULL, against = NULL, likelihood = "auto",
  makeham = FALSE, by = NULL, errors = "warn"
) {
  forward("goodness_of_fit", "data")
}

heaping <- function(
  data, ..., of = NULL, start_age = NULL, end_age = NULL, by = NULL, errors = "warn"
) {
  forward("heaping", "data")
}

hmd_smooth <- function(pop, ...) UseMethod("hmd_smooth")

hmd_smooth.data.frame <- function(pop, ..., max_age = 110, by = NULL, errors = "warn") {
  forward("hmd_smooth", "pop")
}

horiuchi_coale <- function(pop, ...) UseMethod("horiuchi_coale")

horiuchi_coale.data.frame <- function(
  pop, ..., open_age = NULL, growth_rate = NULL, beta = "hmd", interval = NULL, by = NULL,
  errors = "warn"
) {
  forward("horiuchi_coale", "pop")
}

iterative <- function(pop, ...) UseMethod("iterative")

iterative.data.frame <- function(
  pop, ..., open_age = NULL, growth_rate = NULL, law = "kannisto", anchor = "smooth",
  interval = NULL, by = NULL, errors = "warn"
) {
  forward("iterative", "pop")
}

iterative_endogenous <- function(pop, ...) UseMethod("iterative_endogenous")

iterative_endogenous.data.frame <- function(
  pop, ..., open_age = NULL, law = "kannisto", anchor = "smooth", interval = NULL, by = NULL,
  errors = "warn"
) {
  forward("iterative_endogenous", "pop")
}

life_expectancy <- function(
  data, method = "auto", ..., open_age = NULL, growth_rate = NULL, interval = NULL, by = NULL,
  errors = "warn"
) {
  forward("life_expectancy", "data")
}

life_table <- function(pop, ...) UseMethod("life_table")

life_table.data.frame <- function(
  pop, ..., open_age = NULL, ex = NULL, growth_rate = NULL, ax = NULL, radix = 100000,
  survival_ratios = FALSE, interval = NULL, by = NULL, errors = "warn"
) {
  forward("life_table", "pop")
}

misreport <- function(
  data, pattern, ..., deaths_completeness = NULL, exposure_completeness = NULL, by = NULL
) {
  forward("misreport", "data")
}

misreporting_bias <- function(
  data, pattern, ..., methods = NULL, open_age = NULL, start_age = NULL, ex = NULL,
  deaths_completeness = NULL, exposure_completeness = NULL, by = NULL, errors = "warn"
) {
  forward("misreporting_bias", "data")
}

mitra <- function(pop, ...) UseMethod("mitra")

mitra.data.frame <- function(
  pop, ..., open_age = NULL, growth_rate = NULL, mean_age = "regression", diagnostics = TRUE,
  interval = NULL, by = NULL, errors = "warn"
) {
  forward("mitra", "pop")
}

pool <- function(data, over = NULL, ..., width = NULL, missing = "keep", by = NULL) {
  forward("pool", "data")
}

preston_bennett <- function(
  data, ..., open_age = NULL, start_age = NULL, growth_rate = NULL, ex = NULL, by = NULL,
  errors = "warn"
) {
  forward("preston_bennett", "data")
}

preston_elo <- function(
  data, ..., open_age = NULL, start_age = NULL, growth_rate = NULL, ex = NULL, by = NULL,
  errors = "warn"
) {
  forward("preston_elo", "data")
}

preston_population <- function(...) {
  forward("preston_population")
}

prospective <- function(data, ..., years = NULL, by = NULL, errors = "warn") {
  forward("prospective", "data")
}

read_hld <- function(path, ..., open_rate = "published") {
  forward("read_hld")
}

read_hmd <- function(...) {
  forward("read_hmd")
}

read_table <- function(
  ..., age = NULL, deaths = NULL, exposure = NULL, mx = NULL, at_risk = NULL, year = NULL,
  sex = NULL, open = NULL, qx = NULL, lx = NULL, ax = NULL, values = NULL, sheet = NULL,
  cells = NULL, header = NULL, columns = NULL, labels = NULL, encoding = NULL, separator = NULL,
  decimal = NULL, dash = NULL, absent = NULL, unit = NULL, rate_per = NULL, unknown = "drop",
  by = NULL, explain = FALSE
) {
  forward("read_table")
}

refit_calibrated <- function(reference, ..., open_ages = seq(55, 90, 5), by = NULL) {
  forward("refit_calibrated")
}

refit_regression <- function(reference, ..., open_ages = seq(40, 95, 1), by = NULL) {
  forward("refit_regression")
}

regression <- function(
  data, ..., open_age = NULL, coefficients = NULL, interval = NULL, by = NULL, errors = "warn"
) {
  forward("regression", "data")
}

select_law <- function(
  data, ..., start_ages = NULL, significance = 0.01, likelihood = "auto", makeham = FALSE,
  by = NULL, errors = "warn"
) {
  forward("select_law", "data")
}

simulated_country <- function(..., seed = 0, misreported = TRUE) {
  forward("simulated_country")
}

simulated_truth <- function(...) {
  forward("simulated_truth")
}

spread_open <- function(
  data, ..., life_table, open_age = NULL, growth_rate = NULL, max_age = 110, by = NULL,
  errors = "warn"
) {
  forward("spread_open", "data")
}

survivor_ratio <- function(
  data, ..., open_age = NULL, start_age = NULL, total = NULL, total_age = 90, by = NULL,
  errors = "warn"
) {
  forward("survivor_ratio", "data")
}

tidy <- function(
  data, ..., age = NULL, deaths = NULL, exposure = NULL, mx = NULL, at_risk = NULL, year = NULL,
  sex = NULL, open = NULL, qx = NULL, lx = NULL, ax = NULL, unknown = "drop", by = NULL
) {
  forward("tidy", "data")
}

ungroup <- function(data, ..., open_age = NULL, by = NULL) {
  forward("ungroup", "data")
}
